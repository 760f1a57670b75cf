//go:build !purego

#include "textflag.h"

// func countFiniteAVX2(values []float64) int
TEXT ·countFiniteAVX2(SB), NOSPLIT, $0-32
	MOVQ   values_base+0(FP), SI
	MOVQ   values_len+8(FP), CX
	ANDQ   $~15, CX
	XORL   AX, AX
	VXORPD Y4, Y4, Y4

sixteen:
	CMPQ AX, CX
	JEQ  done

	// Zero times a value is NaN unless the value is finite.
	VMULPD    (SI)(AX*8), Y4, Y0
	VMULPD    32(SI)(AX*8), Y4, Y1
	VMULPD    64(SI)(AX*8), Y4, Y2
	VMULPD    96(SI)(AX*8), Y4, Y3
	VORPD     Y0, Y1, Y1
	VORPD     Y2, Y3, Y3
	VCMPPD    $3, Y1, Y3, Y0       // unordered
	VMOVMSKPD Y0, BX
	TESTL     BX, BX
	JNZ       done
	ADDQ      $16, AX
	JMP       sixteen

done:
	MOVQ AX, ret+24(FP)
	VZEROUPPER
	RET

// TURNS sets a bit of mask for each of four items, from offset + 8, that is a turn.
#define TURNS(offset, mask) \
	VMOVUPD   (offset+8)(SI), Y0         \
	VCMPPD    $13, offset(SI), Y0, Y1    \ // at least the one before
	VCMPPD    $2, (offset+16)(SI), Y0, Y0 \ // at most the one after
	VXORPD    Y0, Y1, Y0                 \
	VMOVMSKPD Y0, mask

// func findTurnsAVX2(index []int32, values []float64, first int, setBits *[256][8]uint8) int
TEXT ·findTurnsAVX2(SB), NOSPLIT, $0-72
	MOVQ index_base+0(FP), DI
	MOVQ index_len+8(FP), CX
	MOVQ values_base+24(FP), SI
	MOVQ setBits+56(FP), R8
	XORL DX, DX

	// Y2 is the position of the first of eight items, and Y3 is 8.
	MOVQ         first+48(FP), AX
	INCL         AX
	VMOVD        AX, X2
	VPBROADCASTD X2, Y2
	MOVL         $8, AX
	VMOVD        AX, X3
	VPBROADCASTD X3, Y3

eight:
	TURNS(0, AX)
	TURNS(32, BX)
	SHLL      $4, BX
	ORL       BX, AX
	VPMOVZXBD (R8)(AX*8), Y0
	VPADDD    Y2, Y0, Y0
	VMOVDQU   Y0, (DI)(DX*4)
	POPCNTL   AX, AX
	ADDQ      AX, DX
	VPADDD    Y3, Y2, Y2
	ADDQ      $64, SI
	SUBQ      $8, CX
	JNZ       eight

	MOVQ DX, ret+64(FP)
	VZEROUPPER
	RET
