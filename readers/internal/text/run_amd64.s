//go:build !purego

#include "textflag.h"

// SPLAT fills a vector with copies of four bytes.
#define SPLAT(word, X) MOVL $word, AX; VMOVD AX, X; VPBROADCASTD X, X

// func runAVX2(dst *float64, room int, src *byte, size int, shapes *[16][16]shape) (n, length int)
TEXT ·runAVX2(SB), NOSPLIT, $0-56
	MOVQ dst+0(FP), DI
	MOVQ src+16(FP), SI
	MOVQ size+24(FP), DX
	ADDQ SI, DX
	MOVQ shapes+32(FP), R13
	XORL R8, R8
	SPLAT(0x20202020, X8)  // spaces
	SPLAT(0x2e2e2e2e, X9)  // points
	SPLAT(0x30303030, X10) // zeros
	SPLAT(0x09090909, X11)
	SPLAT(0x010a010a, X12) // the weights 10 and 1
	SPLAT(0x00010064, X13) // 100 and 1
	SPLAT(0x00012710, X14) // 10000 and 1
	VXORPD X7, X7, X7

number:
	// CX is the number's length. The next number waits for nothing else.
	VMOVDQU   (SI), X0
	VPCMPEQB  X8, X0, X1
	VPMOVMSKB X1, AX
	TZCNTL    AX, CX
	LEAQ      1(SI)(CX*1), R9
	CMPL      CX, $16
	JAE       done
	CMPQ      R9, DX
	JA        done

	// BX is the place of the point, and R10 is 1 after a minus sign. A digit
	// must stand between the two.
	VPCMPEQB  X9, X0, X1
	VPMOVMSKB X1, BX
	ORL       AX, BX
	TZCNTL    BX, BX
	XORL      R10, R10
	CMPB      (SI), $0x2d
	SETEQ     R10
	CMPL      BX, R10
	JBE       done

	// All other bytes must be digits.
	VPSUBB    X10, X0, X0
	VPMINUB   X11, X0, X1
	VPCMPEQB  X0, X1, X1
	VPMOVMSKB X1, AX
	ORL       R10, AX
	BTSL      BX, AX
	NOTL      AX
	TZCNTL    AX, AX
	CMPL      AX, CX
	JB        done

	// Line the digits up, the sign as a zero, and join them in twos, fours and eights.
	SHLL       $4, CX
	ADDL       BX, CX
	SHLL       $5, CX
	ADDQ       R13, CX
	VPAND      X1, X0, X0
	VPSHUFB    (CX), X0, X0
	VPMADDUBSW X12, X0, X0
	VPMADDWD   X13, X0, X0
	VPACKUSDW  X0, X0, X0
	VPMADDWD   X14, X0, X0
	VMOVQ      X0, AX
	MOVL       AX, BX
	SHRQ       $32, AX
	IMULQ      $100000000, BX
	ADDQ       BX, AX
	VCVTSI2SDQ AX, X7, X0
	VDIVSD     16(CX)(R10*8), X0, X0
	VMOVSD     X0, (DI)(R8*8)

	MOVQ R9, SI
	INCQ R8
	CMPQ R8, room+8(FP)
	JB   number

done:
	MOVQ R8, n+40(FP)
	SUBQ src+16(FP), SI
	MOVQ SI, length+48(FP)
	RET
