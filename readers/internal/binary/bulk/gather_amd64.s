//go:build !purego

#include "textflag.h"

// The offset of each word in a 16-byte lane, in all four of its bytes.
DATA words<>+0(SB)/8, $0x0404040400000000
DATA words<>+8(SB)/8, $0x0c0c0c0c08080808
GLOBL words<>(SB), RODATA|NOPTR, $16

// LOAD puts the word at an address into the lanes of Y that the mask selects.
// Eight of these beat VPGATHERDD, which many processors run in microcode.
#define LOAD(address, mask, Y) \
	VPBROADCASTD address, Y2 \
	VPBLENDD     $mask, Y2, Y, Y

// func gatherAVX2(dst *int32, src *byte, n, stride int, order, sign uint32, left, right uint) (sum int32)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-60
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ stride+24(FP), DX
	LEAQ (DX)(DX*2), BX // three strides

	MOVL           order+32(FP), AX
	VMOVD          AX, X3
	VPBROADCASTD   X3, Y3
	VBROADCASTI128 words<>(SB), Y2
	VPADDB         Y2, Y3, Y3
	MOVL           sign+36(FP), AX
	VMOVD          AX, X4
	VPBROADCASTD   X4, Y4
	VMOVQ          left+40(FP), X5
	VPBROADCASTD   X5, Y5
	VMOVQ          right+48(FP), X6
	VPBROADCASTD   X6, Y6
	VPXOR          Y7, Y7, Y7 // the sums

eight:
	VPBROADCASTD (SI), Y0
	LOAD((SI)(DX*1), 0x02, Y0)
	LOAD((SI)(DX*2), 0x04, Y0)
	LOAD((SI)(BX*1), 0x08, Y0)
	LEAQ         (SI)(DX*4), SI
	VPBROADCASTD (SI), Y1
	LOAD((SI)(DX*1), 0x20, Y1)
	LOAD((SI)(DX*2), 0x40, Y1)
	LOAD((SI)(BX*1), 0x80, Y1)
	LEAQ         (SI)(DX*4), SI
	VPBLENDD     $0xf0, Y1, Y0, Y0

	VPSHUFB Y3, Y0, Y0
	VPSLLVD Y5, Y0, Y0
	VPXOR   Y4, Y0, Y0
	VPSRAVD Y6, Y0, Y0
	VMOVDQU Y0, (DI)
	VPADDD  Y0, Y7, Y7
	ADDQ    $32, DI
	SUBQ    $8, CX
	JNZ     eight

	VEXTRACTI128 $1, Y7, X0
	VPADDD       X0, X7, X7
	VPHADDD      X7, X7, X7
	VPHADDD      X7, X7, X7
	VMOVD        X7, AX
	VZEROUPPER
	MOVL         AX, sum+56(FP)
	RET
