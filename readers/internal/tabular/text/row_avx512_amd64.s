//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// These take the steps that row_avx2_amd64.s explains, for eight words at once.

#define SPLAT(lane, Z) MOVQ $lane, AX; VPBROADCASTQ AX, Z

#define PLACES(k) DATA places<>+(8*k)(SB)/8, $(0x0706050403020100+k*0x0808080808080808)
PLACES(0); PLACES(1); PLACES(2); PLACES(3); PLACES(4); PLACES(5); PLACES(6); PLACES(7)
GLOBL places<>(SB), RODATA|NOPTR, $64

// func splitAVX512(at *starts, line *byte, size int) int
TEXT ·splitAVX512(SB), NOSPLIT, $0-32
	MOVQ      at+0(FP), DI
	MOVQ      line+8(FP), SI
	MOVQ      size+16(FP), DX // bytes left
	XORL      R8, R8          // spaces so far
	MOVL      $const_block, R11
	VMOVDQU64 places<>(SB), Z1
	SPLAT(0x2020202020202020, Z2)
	SPLAT(0x0001000100010001, Z3) // the place after the block's first byte
	VPSLLW    $6, Z3, Z4

search:
	VPCMPEQB      (SI), Z2, K1
	KMOVQ         K1, BX
	CMPQ          DX, R11
	CMOVQLT       DX, R11
	BZHIQ         R11, BX, BX
	VPCOMPRESSB.Z Z1, K1, Z0
	VPMOVZXBW     Y0, Z0
	VPADDW        Z3, Z0, Z0
	VMOVDQU64     Z0, 2(DI)(R8*2)
	POPCNTQ       BX, BX
	ADDQ          BX, R8

	// Only half a block fits in the list. More spaces than that enclose an empty word.
	CMPQ   BX, $(const_block/2)
	JGT    giveUp
	CMPQ   R8, $const_maxWords
	JGE    giveUp
	VPADDW Z4, Z3, Z3
	ADDQ   $const_block, SI
	SUBQ   $const_block, DX
	JGT    search
	MOVQ   R8, ret+24(FP)
	VZEROUPPER
	RET

giveUp:
	MOVQ $const_maxWords, ret+24(FP)
	VZEROUPPER
	RET

#define front Z0 // the first eight bytes of each word
#define back Z1  // its last eight
#define length Z2
#define point Z3
#define whole Z4
#define fraction Z5
#define negative K1
#define good K2

#define zeros Z16
#define points Z17
#define minus Z18
#define one Z19
#define firstByte Z20
#define nothing Z14
#define nines Z21
#define bits8 Z22
#define bits64 Z23
#define everyByte Z24 // a shuffle that fills a lane with its first byte
#define counting Z25  // 0 to 7 in each lane
#define window Z26
#define tens Z27
#define hundreds Z28
#define tenThousands Z29
#define integer1e8 Z30
#define float1e8 Z31

// PICK takes eight bytes for each lane from the window in Z6 and Z7.
#define PICK(from) \
	VPSHUFB  everyByte, from, from \
	VPADDB   counting, from, from  \
	VPERMI2B Z7, Z6, from

// func decimalsAVX512(dst *float64, n int, line *byte, at *starts) (left uint64)
TEXT ·decimalsAVX512(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ n+8(FP), DX
	SUBQ $8, DX
	MOVQ line+16(FP), SI
	MOVQ at+24(FP), R9
	XORL CX, CX
	XORL R8, R8
	SPLAT(0x3030303030303030, zeros)
	SPLAT(0x1e1e1e1e1e1e1e1e, points)
	SPLAT(0x1d, minus)
	SPLAT(0x0909090909090909, nines)
	SPLAT(8, bits8)
	SPLAT(64, bits64)
	SPLAT(0x0706050403020100, counting)
	SPLAT(const_reach, window)
	SPLAT(0x010a010a010a010a, tens)
	SPLAT(0x0001006400010064, hundreds)
	SPLAT(0x0001271000012710, tenThousands)
	SPLAT(100000000, integer1e8)
	SPLAT(0xff, firstByte)
	SPLAT(1, one)
	VPXORQ    nothing, nothing, nothing
	VCVTQQ2PD integer1e8, float1e8
	VMOVDQU64 places<>(SB), everyByte
	VPSUBB    counting, everyByte, everyByte

eight:
	// A word that ends beyond the window is a fault.
	MOVWLZX      (R9)(CX*2), AX
	VPXORQ       (SI)(AX*1), zeros, Z6
	VPXORQ       64(SI)(AX*1), zeros, Z7
	VPBROADCASTQ AX, Z8
	VPMOVZXWQ    (R9)(CX*2), front
	VPMOVZXWQ    2(R9)(CX*2), back
	VPSUBQ       Z8, front, front
	VPSUBQ       Z8, back, back
	VPCMPGTQ     back, window, good
	VPSUBQ       one, back, back
	VPSUBQ       front, back, length
	VPSLLQ       $3, length, length
	VPSUBQ       bits8, back, back
	PICK(front)
	PICK(back)

	VPANDQ   firstByte, front, Z8
	VPCMPEQQ minus, Z8, negative
	VPXORQ   minus, front, negative, front

	VPCMPEQB points, front, K3
	VPMOVM2B K3, Z8
	VPSUBQ   one, Z8, Z9
	VPANDNQ  Z9, Z8, Z8
	VPOPCNTQ Z8, point
	VPMINUQ  length, point, point

	VPSUBQ  point, bits64, Z8
	VPSLLVQ Z8, front, whole
	VPADDQ  bits8, point, Z9
	VPSUBQ  length, Z9, Z9
	VPADDQ  bits64, Z9, Z9
	VPSRLVQ Z9, back, fraction

	VPCMPGTQ    nothing, Z8, good, good
	VPCMPQ      $5, nothing, Z9, good, good // not less
	VMOVDQA64.Z bits8, negative, Z8
	VPCMPGTQ    Z8, point, good, good
	VPMAXUB     whole, fraction, Z8
	VPSUBUSB    nines, Z8, Z8
	VPTESTNMQ   Z8, Z8, good, good
	KMOVW       good, AX
	XORL        $0xff, AX
	SHLXQ       CX, AX, AX
	ORQ         AX, R8

	VPMADDUBSW tens, whole, whole
	VPMADDUBSW tens, fraction, fraction
	VPMADDWD   hundreds, whole, whole
	VPMADDWD   hundreds, fraction, fraction
	VPACKUSDW  fraction, whole, Z8
	VPMADDWD   tenThousands, Z8, Z8
	VPUNPCKLDQ nothing, Z8, whole
	VPUNPCKHDQ nothing, Z8, fraction
	VPMULUDQ   integer1e8, whole, whole
	VPADDQ     fraction, whole, Z8
	VCVTQQ2PD  Z8, Z8
	VDIVPD     float1e8, Z8, Z8
	VPSLLQ.Z   $63, one, negative, Z9
	VPORQ      Z9, Z8, Z8
	VMOVUPD    Z8, (DI)(CX*8)

	CMPQ    CX, DX
	JEQ     done
	ADDQ    $8, CX
	CMPQ    CX, DX
	CMOVQGT DX, CX
	JMP     eight

done:
	MOVQ R8, left+32(FP)
	VZEROUPPER
	RET
