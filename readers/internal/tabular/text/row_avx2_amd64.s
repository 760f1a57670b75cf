//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// SPLAT defines a vector with a number in each of its four lanes.
#define SPLAT(name, lane) \
	DATA  name<>+0(SB)/8, $lane  \
	DATA  name<>+8(SB)/8, $lane  \
	DATA  name<>+16(SB)/8, $lane \
	DATA  name<>+24(SB)/8, $lane \
	GLOBL name<>(SB), RODATA|NOPTR, $32

SPLAT(spaces, 0x2020202020202020)

// NEXT lists the lowest space that is left in the mask BX.
#define NEXT(k) \
	TZCNTQ BX, AX         \
	ADDL   R9, AX         \
	MOVW   AX, (2*k)(R10) \
	BLSRQ  BX, BX

// func splitAVX2(at *starts, line *byte, size int) int
TEXT ·splitAVX2(SB), NOSPLIT, $0-32
	MOVQ    at+0(FP), DI
	MOVQ    line+8(FP), SI
	MOVQ    size+16(FP), DX // bytes left
	XORL    R8, R8          // spaces so far
	MOVL    $1, R9          // the place after the block's first byte
	MOVL    $const_block, R11
	VMOVDQU spaces<>(SB), Y1

search:
	VPCMPEQB  (SI), Y1, Y0
	VPMOVMSKB Y0, BX
	VPCMPEQB  32(SI), Y1, Y0
	VPMOVMSKB Y0, AX
	SHLQ      $32, AX
	ORQ       AX, BX
	CMPQ      DX, R11
	CMOVQLT   DX, R11
	BZHIQ     R11, BX, BX
	LEAQ      2(DI)(R8*2), R10
	POPCNTQ   BX, AX
	ADDQ      AX, R8
	CMPQ      R8, $const_maxWords
	JGE       done

	// A block seldom has more than ten, so this branch is predictable.
list:
	NEXT(0); NEXT(1); NEXT(2); NEXT(3); NEXT(4)
	NEXT(5); NEXT(6); NEXT(7); NEXT(8); NEXT(9)
	LEAQ 20(R10), R10
	JNE  list

	ADDQ $const_block, SI
	ADDL $const_block, R9
	SUBQ $const_block, DX
	JGT  search

done:
	MOVQ R8, ret+24(FP)
	VZEROUPPER
	RET

// Bytes are compared after an exclusive or with '0', which makes digits their values.
SPLAT(zeros, 0x3030303030303030)
SPLAT(points, 0x1e1e1e1e1e1e1e1e)
SPLAT(minus, 0x1d)
SPLAT(firstByte, 0xff)
SPLAT(eights, 0x0808080808080808)
SPLAT(nines, 0x0909090909090909)
SPLAT(bits8, 8)
SPLAT(bits56, 56)
SPLAT(bits64, 64)
SPLAT(tens, 0x010a010a010a010a)         // the weights 10 and 1
SPLAT(hundreds, 0x0001006400010064)     // 100 and 1
SPLAT(tenThousands, 0x0001271000012710) // 10000 and 1
SPLAT(integer1e8, 100000000)
SPLAT(float1e8, 0x4197d78400000000)
SPLAT(twoTo52, 0x4330000000000000)

// Each has a lane for each of four words. Lengths are in bits.
#define front Y0    // the first eight bytes
#define back Y1     // the next eight
#define length Y2
#define negative Y3
#define point Y4    // its place, or the length
#define whole Y5    // the digits before it, after zeros
#define fraction Y6 // those after it, before zeros
#define faults Y7   // in the sign bit
#define ones Y13
#define nothing Y14

// LOAD takes two words, so far apart that unpacking puts all four in order.
#define LOAD(k, X, Y) \
	MOVWLZX     (2*k)(R9)(CX*2), AX   \
	MOVWLZX     (2*k+4)(R9)(CX*2), BX \
	VMOVDQU     (SI)(AX*1), X         \
	VINSERTI128 $1, (SI)(BX*1), Y, Y  \
	VPXOR       zeros<>(SB), Y, Y

// func decimalsAVX2(dst *float64, n int, line *byte, at *starts) (left uint64)
TEXT ·decimalsAVX2(SB), NOSPLIT, $0-40
	MOVQ     dst+0(FP), DI
	MOVQ     n+8(FP), DX
	SUBQ     $4, DX
	MOVQ     line+16(FP), SI
	MOVQ     at+24(FP), R9
	XORL     CX, CX
	XORL     R8, R8
	VPCMPEQD ones, ones, ones
	VPXOR    nothing, nothing, nothing
	VMOVDQU  bits8<>(SB), Y10
	VMOVDQU  bits56<>(SB), Y11
	VMOVDQU  bits64<>(SB), Y12

four:
	LOAD(0, X8, Y8)
	LOAD(1, X9, Y9)
	VPUNPCKLQDQ Y9, Y8, front
	VPUNPCKHQDQ Y9, Y8, back
	VMOVDQU     2(R9)(CX*2), X2
	VPSUBW      (R9)(CX*2), X2, X2
	VPMOVZXWQ   X2, length
	VPADDQ      ones, length, length
	VPSLLQ      $3, length, length

	// A minus sign becomes a leading zero.
	VPAND    firstByte<>(SB), front, Y8
	VPCMPEQQ minus<>(SB), Y8, negative
	VPAND    negative, Y8, Y8
	VPXOR    Y8, front, front

	// Count the bits below the first point.
	VPCMPEQB points<>(SB), front, Y8
	VPADDQ   ones, Y8, Y9
	VPANDN   Y9, Y8, Y8
	VPAND    eights<>(SB), Y8, Y8
	VPSADBW  nothing, Y8, point
	VPMINUD  length, point, point

	// A shift by a negative count gives zero, and is a fault.
	VPSUBQ  point, Y12, Y8
	VPSLLVQ Y8, front, whole
	VPSUBQ  point, Y11, faults
	VPSLLVQ faults, back, back
	VPADDQ  Y10, point, Y8
	VPSRLVQ Y8, front, front
	VPOR    back, front, fraction
	VPSUBQ  length, Y8, Y8
	VPADDQ  Y12, Y8, Y8
	VPOR    Y8, faults, faults
	VPSRLVQ Y8, ones, Y8
	VPAND   Y8, fraction, fraction

	// So are no digit before the point, and a byte that is no digit.
	VPAND     Y10, negative, Y8
	VPCMPGTQ  Y8, point, Y8
	VPMAXUB   whole, fraction, Y9
	VPSUBUSB  nines<>(SB), Y9, Y9
	VPCMPEQQ  nothing, Y9, Y9
	VPAND     Y8, Y9, Y9
	VPANDN    Y9, faults, Y9
	VMOVMSKPD Y9, AX
	XORL      $15, AX
	SHLXQ     CX, AX, AX
	ORQ       AX, R8

	// Join the digits in twos, fours, eights and then all.
	VPMADDUBSW tens<>(SB), whole, whole
	VPMADDUBSW tens<>(SB), fraction, fraction
	VPMADDWD   hundreds<>(SB), whole, whole
	VPMADDWD   hundreds<>(SB), fraction, fraction
	VPACKUSDW  fraction, whole, Y8
	VPMADDWD   tenThousands<>(SB), Y8, Y8
	VPUNPCKLDQ nothing, Y8, whole
	VPUNPCKHDQ nothing, Y8, fraction
	VPMULUDQ   integer1e8<>(SB), whole, whole
	VPADDQ     fraction, whole, Y8

	VPOR    twoTo52<>(SB), Y8, Y8
	VSUBPD  twoTo52<>(SB), Y8, Y8
	VDIVPD  float1e8<>(SB), Y8, Y8
	VPSLLQ  $63, negative, negative
	VPOR    negative, Y8, Y8
	VMOVUPD Y8, (DI)(CX*8)

	// The last four may overlap those before.
	CMPQ    CX, DX
	JEQ     done
	ADDQ    $4, CX
	CMPQ    CX, DX
	CMOVQGT DX, CX
	JMP     four

done:
	MOVQ R8, left+32(FP)
	VZEROUPPER
	RET
