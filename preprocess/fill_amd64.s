//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SPLAT puts a constant in every 32-bit lane of Y, of which X is the lower half.
#define SPLAT(constant, X, Y) \
	MOVL         constant, AX \
	VMOVD        AX, X        \
	VPBROADCASTD X, Y

DATA lanes<>+0(SB)/8, $0x0706050403020100
GLOBL lanes<>(SB), RODATA|NOPTR, $8

// These routines take eight critical items at a time.
//
//	DX  the filler  CX   the first item  Y0      samples, then levels
//	SI  samples     R8   index           Y1, Y2  values, then scratch
//	BX  the count   R9   keys            Y8      k × golden + offset
//	                R10  values
//
// Y9 to Y14 hold constants of the keys. Each routine uses Y3 to Y5 in its own way.

#define BEGIN_FILL \
	MOVQ         filler_index(DX), R8                  \
	MOVQ         filler_keys(DX), R9                   \
	MOVQ         filler_values(DX), R10                \
	XORL         CX, CX                                \
	SPLAT($const_golden32, X9, Y9)                     \
	VPMOVZXBD    lanes<>(SB), Y8                       \
	VPMULLD      Y9, Y8, Y8                            \
	VPBROADCASTD (filler_noise+noise_offset)(DX), Y0   \
	VPADDD       Y0, Y8, Y8                            \
	VPSLLD       $3, Y9, Y9                            \
	VPBROADCASTD (filler_noise+noise_salt)(DX), Y10    \
	VPBROADCASTD (filler_noise+noise_mask)(DX), Y11    \
	SPLAT($0x21f0aaad, X12, Y12)                       \
	SPLAT($0x735a2d97, X13, Y13)                       \
	MOVQ         $(1<<61), AX                          \
	VMOVQ        AX, X14                               \
	VPBROADCASTQ X14, Y14

// GATHER loads the samples of the items.
#define GATHER \
	VMOVDQU    (R8)(CX*4), Y1 \
	VPCMPEQD   Y2, Y2, Y2     \
	VPXOR      Y0, Y0, Y0     \
	VPGATHERDD Y2, (SI)(Y1*4), Y0

// XORSHIFT sets Y1 to x ^ x>>bits.
#define XORSHIFT(bits, x) \
	VPSRLD $bits, x, Y2 \
	VPXOR  Y2, x, Y1

// STORE_KEYS joins four levels to their noise, and stores the keys.
#define STORE_KEYS(UNPACK, offset) \
	UNPACK  Y0, Y1, Y2  \
	VPSRLQ  $2, Y2, Y2  \
	VPADDQ  Y14, Y2, Y2 \
	VMOVDQU Y2, offset(R9)(CX*8)

// PUT stores the keys and the values, and moves on.
#define PUT \
	VMOVUPD Y1, (R10)(CX*8)    \
	VMOVUPD Y2, 32(R10)(CX*8)  \
	XORSHIFT(16, Y8)           \
	VPMULLD Y12, Y1, Y1        \
	VPXOR   Y10, Y1, Y1        \
	XORSHIFT(15, Y1)           \
	VPMULLD Y13, Y1, Y1        \
	XORSHIFT(15, Y1)           \
	VPAND   Y11, Y1, Y1        \
	VPERMQ  $0xd8, Y0, Y0      \
	VPERMQ  $0xd8, Y1, Y1      \
	STORE_KEYS(VPUNPCKLDQ, 0)  \
	STORE_KEYS(VPUNPCKHDQ, 32) \
	VPADDD  Y9, Y8, Y8         \
	ADDQ    $8, CX             \
	CMPQ    CX, BX

// func fillInt32AVX2(f *filler, samples *int32, n int)
TEXT ·fillInt32AVX2(SB), NOSPLIT, $0-24
	MOVQ         f+0(FP), DX
	MOVQ         samples+8(FP), SI
	MOVQ         n+16(FP), BX
	VBROADCASTSD filler_baseline(DX), Y3
	VBROADCASTSD filler_gain(DX), Y4
	VPBROADCASTD filler_flip(DX), Y5
	BEGIN_FILL

loop:
	GATHER
	VEXTRACTI128 $1, Y0, X2
	VCVTDQ2PD    X0, Y1
	VCVTDQ2PD    X2, Y2
	VSUBPD       Y3, Y1, Y1
	VSUBPD       Y3, Y2, Y2
	VDIVPD       Y4, Y1, Y1
	VDIVPD       Y4, Y2, Y2
	VPXOR        Y5, Y0, Y0
	PUT
	JNE          loop

	VZEROUPPER
	RET

// LEVEL_OF takes the magnitude of each float32, negates it if the sign is set,
// and adds 2³¹, as levelOf does. Y5 holds the sign bit.
#define LEVEL_OF \
	VPANDN  Y0, Y5, Y3 \
	VPSIGND Y0, Y3, Y3 \
	VPXOR   Y5, Y3, Y0

// func fillFloat32AVX2(f *filler, samples *float32, n int)
TEXT ·fillFloat32AVX2(SB), NOSPLIT, $0-24
	MOVQ f+0(FP), DX
	MOVQ samples+8(FP), SI
	MOVQ n+16(FP), BX
	SPLAT($0x80000000, X5, Y5)
	BEGIN_FILL

loop:
	GATHER
	VEXTRACTF128 $1, Y0, X2
	VCVTPS2PD    X0, Y1
	VCVTPS2PD    X2, Y2
	LEVEL_OF
	PUT
	JNE          loop

	VZEROUPPER
	RET

// GATHER_FLOAT64 loads the samples of four items.
#define GATHER_FLOAT64(offset, Y) \
	VMOVDQU    offset(R8)(CX*4), X3 \
	VPCMPEQD   Y4, Y4, Y4           \
	VPXOR      Y, Y, Y              \
	VGATHERDPD Y4, (SI)(X3*8), Y

// func fillFloat64AVX2(f *filler, samples *float64, n int)
TEXT ·fillFloat64AVX2(SB), NOSPLIT, $0-24
	MOVQ f+0(FP), DX
	MOVQ samples+8(FP), SI
	MOVQ n+16(FP), BX
	SPLAT($0x80000000, X5, Y5)
	BEGIN_FILL

loop:
	GATHER_FLOAT64(0, Y1)
	GATHER_FLOAT64(16, Y2)
	VCVTPD2PSY  Y1, X0
	VCVTPD2PSY  Y2, X3
	VINSERTF128 $1, X3, Y0, Y0
	LEVEL_OF
	PUT
	JNE         loop

	VZEROUPPER
	RET
