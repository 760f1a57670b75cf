//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is sweep.advance with sweep.merge inside it. A register holds a valley,
//
//	lane  0    1     2, 3  4, 5    6      7
//	      low  high  top   length  depth  leaves
//
// so that a merge picks the lower and the higher one with a blend each.

#define out DI // the nodes, or the next pair
#define keysPtr R8
#define valuesPtr R14
#define placesEnd R9
#define at R10   // the current maximum, counted back from the end
#define slot SI  // where on the stack the open valley belongs
#define ridge R11  // the rank of the current maximum
#define coming R12 // the rank of the maximum after it
#define closed R13 // the rank of the ridge before the open valley

#define open Y0
#define floor Y1   // the floor of the open valley, in every lane
#define fresh Y4   // the valley that opens next, with the current maximum in the lane high
#define sums Y5    // 64 bits each: unused, unused, mid-trails, leaf depths
#define longest Y6 // lanes 4 and 5: in-trail, mid-trail

#define leftDeeper Y8
#define higher Y9
#define facts Y10
#define growth Y11

#define LANES(name, offset, a, b, c, d) \
	DATA name<>+offset(SB)/4, $a    \
	DATA name<>+offset+4(SB)/4, $b  \
	DATA name<>+offset+8(SB)/4, $c  \
	DATA name<>+offset+12(SB)/4, $d

// This table is indexed by the side of the trail that grows. It says which lanes hold the
// top of that trail, and the lengths of the other banana's in-trail and mid-trail.
LANES(pick, 0, 2, 0, 0, 0)
LANES(pick, 16, 0, 1, 2, 3)
LANES(pick, 32, 3, 0, 0, 0)
LANES(pick, 48, 1, 0, 2, 3)
GLOBL pick<>(SB), RODATA|NOPTR, $64

// This table has the same index. It holds a sign bit in the lane of the trail's top, and 1
// in the lane of its length.
LANES(grow, 0, 0, 0, 0x80000000, 0)
LANES(grow, 16, 1, 0, 0, 0)
LANES(grow, 32, 0, 0, 0, 0x80000000)
LANES(grow, 48, 0, 1, 0, 0)
GLOBL grow<>(SB), RODATA|NOPTR, $64

LANES(oneLeaf, 0, 0, 0, 0, 0)
LANES(oneLeaf, 16, 0, 0, 0, 1)
GLOBL oneLeaf<>(SB), RODATA|NOPTR, $32

LANES(oneLevel, 0, 0, 0, 0, 0)
LANES(oneLevel, 16, 0, 0, 1, 0)
GLOBL oneLevel<>(SB), RODATA|NOPTR, $32

LANES(twoNodes, 0, 2, 2, 2, 2)
LANES(twoNodes, 16, 0, 0, 0, 0)
GLOBL twoNodes<>(SB), RODATA|NOPTR, $32

// RANK computes orientation.rank of the item at AX. It flips the bits for the down-tree.
#define RANK(FLIP, to) \
	MOVL    (placesEnd)(AX*4), AX    \
	VADDSD  (keysPtr)(AX*8), X15, X2 \
	VMOVQ   X2, to                   \
	MOVQ    to, AX                   \
	SARQ    $63, AX                  \
	SHRQ    $1, AX                   \
	XORQ    AX, to                   \
	FLIP(to)

#define KEEP(r)
#define INVERT(r) NOTQ r

// CHOOSE takes the last closed valley off the stack, and compares it with the open valley.
// It leaves the lower valley in open and the other in higher. It leaves in facts the old top
// of the trail that grows, and the higher valley's in-trail, mid-trail, depth and leaves.
#define CHOOSE(atMost) \
	SUBQ         $valley__size, slot                       \
	MOVQ         (valley_ridge-valley__size)(slot), closed \
	VBROADCASTSD valley_floor(slot), Y12                   \
	VCMPPD       $atMost, floor, Y12, leftDeeper           \
	VBLENDVPD    leftDeeper, Y12, floor, floor             \
	VMOVDQU      (slot), Y12                               \
	VBLENDVPS    leftDeeper, open, Y12, higher             \
	VBLENDVPS    leftDeeper, Y12, open, open               \
	VBLENDVPS    leftDeeper, pick<>+32(SB), Y14, Y12       \
	VPBLENDD     $0xf0, higher, open, facts                \
	VPERMILPS    Y12, facts, facts                         \
	VBLENDVPS    leftDeeper, grow<>+32(SB), Y13, growth

// LINK writes the links of the new banana, and puts it on top of its trail.
#define LINK \
	MOVL         valley_high(slot), AX          \
	VMOVD        X9, BX                         \
	LEAQ         (AX)(AX*4), CX                 \
	LEAQ         (BX)(BX*4), DX                 \
	MOVL         BX, links_birth(out)(CX*4)     \
	VMOVD        X10, (links_down+8)(out)(CX*4) \
	MOVL         AX, links_death(out)(DX*4)     \
	VMOVHPS      X9, links_down(out)(DX*4)      \
	VPBROADCASTD valley_high(slot), Y12         \
	VBLENDVPS    growth, Y12, open, open

// LIST replaces LINK in a stream. It writes the pair of the new banana.
#define LIST \
	MOVL    valley_high(slot), AX       \
	MOVQ    valley_ridgeValue(slot), BX \
	VMOVDQU X9, (out)                   \
	MOVL    AX, Interval_DeathItem(out) \
	MOVQ    BX, Interval_Death(out)     \
	ADDQ    $Interval__size, out

// TALLY adds the new banana to the sums and to the open valley.
#define TALLY \
	VPMAXSD  oneLeaf<>(SB), facts, facts    \
	VPMAXSD  facts, longest, longest        \
	VPSRLQ   $32, facts, Y12                \
	VPADDQ   Y12, sums, sums                \
	VPADDD   oneLevel<>(SB), higher, higher \
	VPMAXSD  open, higher, higher           \
	VPBLENDD $0x80, facts, growth, facts    \
	VPADDD   facts, open, Y12               \
	VPBLENDD $0xb0, Y12, open, open         \
	VPBLENDD $0x40, higher, open, open

// PUSH closes the open valley with the current maximum, and opens the next valley.
#define PUSH(VALUES) \
	VPBLENDD     $0x02, fresh, open, open     \
	VMOVDQU      open, (slot)                 \
	VMOVSD       X1, valley_floor(slot)       \
	MOVQ         ridge, valley_ridge(slot)    \
	MOVL         4(placesEnd)(at*4), BX       \
	VBROADCASTSD (keysPtr)(BX*8), floor       \
	VMOVDQA      fresh, open                  \
	VALUES                                    \
	VPADDD       twoNodes<>(SB), fresh, fresh \
	ADDQ         $valley__size, slot          \
	MOVQ         ridge, closed                \
	MOVQ         coming, ridge

#define NO_VALUES
#define WITH_VALUES \
	MOVL         (placesEnd)(at*4), AX       \
	MOVQ         (valuesPtr)(AX*8), AX       \
	MOVQ         AX, valley_ridgeValue(slot) \
	VBROADCASTSD (valuesPtr)(BX*8), Y12      \
	VPBLENDD     $0x0c, Y12, open, open

// SWEEP is the loop of one tree. It reads each ridge one iteration ahead, so that a
// mispredicted branch is not followed by a wait for memory.
#define SWEEP(FLIP, atMost, ifFloods, ifHolds, OUTPUT, VALUES, take, merge, push) \
	MOVQ    at, AX        \
	RANK(FLIP, ridge)     \
take:                         \
	MOVQ    at, AX        \
	ADDQ    $2, AX        \
	CMOVQEQ at, AX        \
	RANK(FLIP, coming)    \
	CMPQ    closed, ridge \
	ifHolds push          \
merge:                        \
	CHOOSE(atMost)        \
	OUTPUT                \
	TALLY                 \
	CMPQ    closed, ridge \
	ifFloods merge        \
push:                         \
	PUSH(VALUES)          \
	ADDQ    $2, at        \
	JNE     take          \
	JMP     done

#define UP(OUTPUT, VALUES, take, merge, push) SWEEP(KEEP, 0x12, JLE, JGT, OUTPUT, VALUES, take, merge, push)
#define DOWN(OUTPUT, VALUES, take, merge, push) SWEEP(INVERT, 0x1e, JLT, JGE, OUTPUT, VALUES, take, merge, push)

// func advanceAVX2(w *sweep, places []int32, keys, values []float64) int
TEXT ·advanceAVX2(SB), NOSPLIT, $0-88
	MOVQ   w+0(FP), BX
	MOVQ   places_base+8(FP), placesEnd
	MOVQ   places_len+16(FP), at
	MOVQ   keys_base+32(FP), keysPtr
	MOVQ   values_base+56(FP), valuesPtr
	LEAQ   (placesEnd)(at*4), placesEnd
	NEGQ   at
	MOVQ   (sweep_stack+8)(BX), AX
	DECQ   AX
	IMUL3Q $valley__size, AX, slot
	ADDQ   sweep_stack(BX), slot

	VMOVDQU      (slot), open
	VBROADCASTSD valley_floor(slot), floor
	MOVQ         (valley_ridge-valley__size)(slot), closed
	MOVL         sweep_next(BX), CX
	LEAL         1(CX), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, X4
	VPINSRD      $1, CX, X4, X4
	VPXOR        sums, sums, sums
	VPXOR        longest, longest, longest
	VPXOR        X15, X15, X15
	VMOVDQU      grow<>(SB), Y13
	VMOVDQU      pick<>(SB), Y14

	MOVQ  sweep_nodes(BX), out
	TESTQ out, out
	JEQ   list
	CMPB  sweep_tree(BX), $const_downward
	JEQ   linkDown
	UP(LINK, NO_VALUES, take1, merge1, push1)

linkDown:
	DOWN(LINK, NO_VALUES, take2, merge2, push2)

list:
	IMUL3Q $Interval__size, (sweep_pairs+8)(BX), out
	ADDQ   sweep_pairs(BX), out
	CMPB   sweep_tree(BX), $const_downward
	JEQ    listDown
	UP(LIST, WITH_VALUES, take3, merge3, push3)

listDown:
	DOWN(LIST, WITH_VALUES, take4, merge4, push4)

done:
	VMOVDQU open, (slot)
	VMOVSD  X1, valley_floor(slot)

	MOVQ         w+0(FP), BX
	VEXTRACTI128 $1, sums, X5
	VPADDQ       (sweep_sums+shapeSums_mid)(BX), X5, X5
	VMOVDQU      X5, (sweep_sums+shapeSums_mid)(BX)
	VEXTRACTI128 $1, longest, X6
	VMOVQ        (sweep_sums+shapeSums_longestIn)(BX), X5
	VPMAXSD      X5, X6, X6
	VMOVQ        X6, (sweep_sums+shapeSums_longestIn)(BX)
	VZEROUPPER

	MOVQ slot, AX
	SUBQ sweep_stack(BX), AX
	XORL DX, DX
	MOVL $valley__size, CX
	DIVQ CX
	MOVQ AX, ret+80(FP)
	RET
