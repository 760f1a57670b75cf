//go:build !purego

#include "textflag.h"

// The routines for steps go through their block a vector at a time.
//
//	SI  the vector        Y0  samples       Y2  lanes that step up
//	DI  the block's end   Y1  predecessors  Y3  lanes that step down
//	AX  up                Y4  not zero once a sample is suspect
//	BX  down

#define LESS $0x11

// BEGIN sets up the registers for a block. Its argument is the size of a sample in bytes.
#define BEGIN(bytes) \
	LEAQ  (64*bytes)(SI), DI \
	XORL  AX, AX             \
	XORL  BX, BX             \
	VPXOR Y4, Y4, Y4

// LOAD reads a vector of samples of the given size in bytes, and their predecessors.
#define LOAD(bytes) \
	VMOVDQU bytes(SI), Y0 \
	VMOVDQU (SI), Y1

// COLLECT rotates a bit for each lane into up and down, and moves on.
#define COLLECT(MOVEMASK, lanes) \
	MOVEMASK Y2, R8     \
	MOVEMASK Y3, R9     \
	ORQ      R8, AX     \
	ORQ      R9, BX     \
	RORQ     $lanes, AX \
	RORQ     $lanes, BX \
	ADDQ     $32, SI    \
	CMPQ     SI, DI

// COMPARE_FLOATS finds the lanes that step. A float minus itself is zero only if it is finite.
#define COMPARE_FLOATS(COMPARE, SUBTRACT) \
	COMPARE  LESS, Y0, Y1, Y2 \
	COMPARE  LESS, Y1, Y0, Y3 \
	SUBTRACT Y0, Y0, Y5       \
	VPOR     Y5, Y4, Y4

// END stores the steps, and clears the zero flag if a sample is suspect.
#define END(up, down) \
	MOVQ   AX, up   \
	MOVQ   BX, down \
	VPTEST Y4, Y4   \
	VZEROUPPER

// func stepsInt32(block *[65]int32, marker int32) (up, down uint64, suspect bool)
TEXT ·stepsInt32(SB), NOSPLIT, $0-33
	MOVQ         block+0(FP), SI
	MOVL         marker+8(FP), DX
	VMOVD        DX, X6
	VPBROADCASTD X6, Y6
	BEGIN(4)

loop:
	LOAD(4)
	VPCMPGTD Y1, Y0, Y2
	VPCMPGTD Y0, Y1, Y3
	VPCMPEQD Y6, Y0, Y5
	VPOR     Y5, Y4, Y4
	COLLECT(VMOVMSKPS, 8)
	JNE      loop
	END(up+16(FP), down+24(FP))
	SETNE suspect+32(FP)
	RET

// func stepsFloat32(block *[65]float32, marker float32) (up, down uint64, suspect bool)
TEXT ·stepsFloat32(SB), NOSPLIT, $0-33
	MOVQ block+0(FP), SI
	BEGIN(4)

loop:
	LOAD(4)
	COMPARE_FLOATS(VCMPPS, VSUBPS)
	COLLECT(VMOVMSKPS, 8)
	JNE loop
	END(up+16(FP), down+24(FP))
	SETNE suspect+32(FP)
	RET

// func stepsFloat64(block *[65]float64, marker float64) (up, down uint64, suspect bool)
TEXT ·stepsFloat64(SB), NOSPLIT, $0-33
	MOVQ block+0(FP), SI
	BEGIN(8)

loop:
	LOAD(8)
	COMPARE_FLOATS(VCMPPD, VSUBPD)
	COLLECT(VMOVMSKPD, 4)
	JNE loop
	END(up+16(FP), down+24(FP))
	SETNE suspect+32(FP)
	RET

// EIGHT writes the positions of the next 8 bits of AX, and whatever follows them
// in the table, at DI. Then it moves DI past the positions, and Y0 to the next bit.
#define EIGHT \
	MOVBLZX   AX, BX           \
	VPMOVZXBD (SI)(BX*8), Y2   \
	VPADDD    Y0, Y2, Y2       \
	VMOVDQU   Y2, (DI)         \
	POPCNTL   BX, BX           \
	LEAQ      (DI)(BX*4), DI   \
	VPADDD    Y1, Y0, Y0       \
	SHRQ      $8, AX

// func positionsAVX2(to *[64]int32, base int32, mask uint64, table *[256][8]uint8)
TEXT ·positionsAVX2(SB), NOSPLIT, $0-32
	MOVQ         to+0(FP), DI
	MOVL         base+8(FP), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	MOVL         $8, AX
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	MOVQ         mask+16(FP), AX
	MOVQ         table+24(FP), SI
	EIGHT; EIGHT; EIGHT; EIGHT
	EIGHT; EIGHT; EIGHT; EIGHT
	VZEROUPPER
	RET
