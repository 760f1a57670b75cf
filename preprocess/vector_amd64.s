//go:build !purego

#include "textflag.h"

// Predicates and rounding modes.
#define LESS    $0x11
#define AT_MOST $0x12
#define UNEQUAL $0x04
#define NEAREST $0x08
#define FLOOR   $0x09

// UP_TO leaves in BX a bit for each of the 64 floats at SI, set if its magnitude
// is at most Y1.
#define UP_TO(SHIFT, COMPARE, MOVEMASK, lanes) \
	VPCMPEQD Y2, Y2, Y2          \
	SHIFT    $1, Y2, Y2          \
	MOVL     $(64/lanes), CX     \
	XORL     BX, BX              \
loop:                                \
	VPAND    (SI), Y2, Y0        \
	COMPARE  AT_MOST, Y1, Y0, Y0 \
	MOVEMASK Y0, AX              \
	ORQ      AX, BX              \
	RORQ     $lanes, BX          \
	ADDQ     $32, SI             \
	DECL     CX                  \
	JNE      loop                \
	VZEROUPPER

// func upToFloat32AVX2(block *float32, limit float32) uint64
TEXT ·upToFloat32AVX2(SB), NOSPLIT, $0-24
	MOVQ         block+0(FP), SI
	VBROADCASTSS limit+8(FP), Y1
	UP_TO(VPSRLD, VCMPPS, VMOVMSKPS, 8)
	MOVQ         BX, ret+16(FP)
	RET

// func upToFloat64AVX2(block *float64, limit float64) uint64
TEXT ·upToFloat64AVX2(SB), NOSPLIT, $0-24
	MOVQ         block+0(FP), SI
	VBROADCASTSD limit+8(FP), Y1
	UP_TO(VPSRLQ, VCMPPD, VMOVMSKPD, 4)
	MOVQ         BX, ret+16(FP)
	RET

// func wholeWhenScaledAVX2(samples *float32, n int, scale float32) bool
TEXT ·wholeWhenScaledAVX2(SB), NOSPLIT, $0-25
	MOVQ         samples+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSS scale+16(FP), Y2

loop:
	VMULPS    (SI), Y2, Y0
	VROUNDPS  FLOOR, Y0, Y1
	VCMPPS    LESS, Y0, Y1, Y1
	VMOVMSKPS Y1, AX
	TESTL     AX, AX
	JNE       done
	ADDQ      $32, SI
	SUBQ      $8, CX
	JNE       loop

done:
	SETEQ ret+24(FP)
	VZEROUPPER
	RET

DATA ten<>(SB)/8, $10.0
DATA million<>(SB)/8, $1e6
DATA largest<>(SB)/8, $0x7fefffffffffffff
GLOBL ten<>(SB), RODATA|NOPTR, $8
GLOBL million<>(SB), RODATA|NOPTR, $8
GLOBL largest<>(SB), RODATA|NOPTR, $8

// func shortDecimalsAVX2(samples *float64, n int) bool
TEXT ·shortDecimalsAVX2(SB), NOSPLIT, $0-17
	MOVQ         samples+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSD million<>(SB), Y4
	VBROADCASTSD ten<>(SB), Y5
	VBROADCASTSD largest<>(SB), Y6
	VPCMPEQD     Y7, Y7, Y7
	VPSRLQ       $1, Y7, Y7
	LEAQ         ·scales(SB), DI
	MOVL         $0x0b14, DX // picks the exponent from the upper half of a float

loop:
	BEXTRL      DX, 4(SI), AX
	BEXTRL      DX, 12(SI), BX
	BEXTRL      DX, 20(SI), R8
	BEXTRL      DX, 28(SI), R9
	VMOVSD      (DI)(AX*8), X1
	VMOVHPD     (DI)(BX*8), X1, X1
	VMOVSD      (DI)(R8*8), X2
	VMOVHPD     (DI)(R9*8), X2, X2
	VINSERTF128 $1, X2, Y1, Y1

	VPAND     (SI), Y7, Y0
	VMULPD    Y5, Y1, Y2
	VMULPD    Y0, Y2, Y3
	VCMPPD    LESS, Y4, Y3, Y3
	VBLENDVPD Y3, Y2, Y1, Y1      // the scale
	VMULPD    Y0, Y1, Y2
	VROUNDPD  NEAREST, Y2, Y2
	VMINPD    Y4, Y2, Y2          // the digits
	VDIVPD    Y1, Y2, Y2
	VCMPPD    UNEQUAL, Y0, Y2, Y2
	VCMPPD    AT_MOST, Y6, Y0, Y3 // finite
	VTESTPD   Y2, Y3
	JNE       done
	ADDQ      $32, SI
	SUBQ      $4, CX
	JNE       loop

done:
	SETEQ ret+16(FP)
	VZEROUPPER
	RET
