//go:build !purego

#include "textflag.h"

// Each routine goes through its block from the end, a vector at a time, so that
// the bits of the earlier samples are shifted in last.
//
//	SI  the block             Y0  samples        Y2  lanes that step up
//	CX  offset of the vector  Y1  predecessors   Y3  lanes that step down
//	AX  up                    Y4  not zero once a sample is suspect
//	BX  down

#define LESS $0x11

// BEGIN points at the last of the vectors of a block of the given bytes.
#define BEGIN(bytes) \
	MOVQ  $(bytes-32), CX \
	XORL  AX, AX          \
	XORL  BX, BX          \
	VPXOR Y4, Y4, Y4

// LOAD reads a vector of samples of the given bytes, and their predecessors.
#define LOAD(bytes) \
	VMOVDQU bytes(SI)(CX*1), Y0 \
	VMOVDQU (SI)(CX*1), Y1

// COLLECT shifts a bit for each lane into up and down, and moves to the vector before.
#define COLLECT(MOVEMASK, lanes) \
	MOVEMASK Y2, R8     \
	MOVEMASK Y3, R9     \
	SHLQ     $lanes, AX \
	SHLQ     $lanes, BX \
	ORQ      R8, AX     \
	ORQ      R9, BX     \
	SUBQ     $32, CX

// func stepsInt32(block *[65]int32, marker int32) (up, down uint64, suspect bool)
TEXT ·stepsInt32(SB), NOSPLIT, $0-33
	MOVQ         block+0(FP), SI
	MOVL         marker+8(FP), DX
	VMOVD        DX, X6
	VPBROADCASTD X6, Y6
	BEGIN(256)

loop:
	LOAD(4)
	VPCMPGTD Y1, Y0, Y2
	VPCMPGTD Y0, Y1, Y3
	VPCMPEQD Y6, Y0, Y5
	VPOR     Y5, Y4, Y4
	COLLECT(VMOVMSKPS, 8)
	JGE      loop

	MOVQ   AX, up+16(FP)
	MOVQ   BX, down+24(FP)
	VPTEST Y4, Y4
	SETNE  suspect+32(FP)
	VZEROUPPER
	RET

// func stepsFloat32(block *[65]float32, marker float32) (up, down uint64, suspect bool)
TEXT ·stepsFloat32(SB), NOSPLIT, $0-33
	MOVQ block+0(FP), SI
	BEGIN(256)

loop:
	LOAD(4)
	VCMPPS LESS, Y0, Y1, Y2
	VCMPPS LESS, Y1, Y0, Y3
	VSUBPS Y0, Y0, Y5       // zero if finite, else NaN
	VPOR   Y5, Y4, Y4
	COLLECT(VMOVMSKPS, 8)
	JGE    loop

	MOVQ   AX, up+16(FP)
	MOVQ   BX, down+24(FP)
	VPTEST Y4, Y4
	SETNE  suspect+32(FP)
	VZEROUPPER
	RET

// func stepsFloat64(block *[65]float64, marker float64) (up, down uint64, suspect bool)
TEXT ·stepsFloat64(SB), NOSPLIT, $0-33
	MOVQ block+0(FP), SI
	BEGIN(512)

loop:
	LOAD(8)
	VCMPPD LESS, Y0, Y1, Y2
	VCMPPD LESS, Y1, Y0, Y3
	VSUBPD Y0, Y0, Y5       // zero if finite, else NaN
	VPOR   Y5, Y4, Y4
	COLLECT(VMOVMSKPD, 4)
	JGE    loop

	MOVQ   AX, up+16(FP)
	MOVQ   BX, down+24(FP)
	VPTEST Y4, Y4
	SETNE  suspect+32(FP)
	VZEROUPPER
	RET
