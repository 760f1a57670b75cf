//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// This is sweep.advance with sweep.merge inside it. A register holds a valley,
//
//	lane  0    1     2, 3  4, 5    6      7
//	      low  high  top   length  depth  leaves
//
// so that a merge picks the lower and the higher one with a blend each.

#define sweepPtr R12
#define nodesPtr DI
#define indexPtr R8
#define valuesPtr R9
#define nodeN R10 // the maximum at hand
#define lastN R11
#define slot SI   // where on the stack the open valley belongs

#define open Y0
#define floor Y1   // of the open valley, in every lane
#define ridge X2   // the value of nodeN
#define coming X3  // that of the maximum after it
#define fresh Y4   // the valley that opens after nodeN, with nodeN for its high
#define sums Y5    // 64 bits each: unused, unused, mid-trails, leaf depths
#define longest Y6 // lanes 4 and 5: in-trail, mid-trail
#define closed X7  // the ridge before the open valley

#define leftDeeper Y8
#define higher Y9
#define facts Y10
#define growth Y11

#define LANES(name, offset, a, b, c, d) \
	DATA name<>+offset(SB)/4, $a    \
	DATA name<>+offset+4(SB)/4, $b  \
	DATA name<>+offset+8(SB)/4, $c  \
	DATA name<>+offset+12(SB)/4, $d

// By the side of the trail that grows: which lanes hold its top, the length of
// the other banana's in-trail, and of its mid-trail.
LANES(pick, 0, 2, 0, 0, 0)
LANES(pick, 16, 0, 1, 2, 3)
LANES(pick, 32, 3, 0, 0, 0)
LANES(pick, 48, 1, 0, 2, 3)
GLOBL pick<>(SB), RODATA|NOPTR, $64

// By the same side: a sign bit on the trail's top, and 1 for its length.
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

// VALUE loads that of the node so many after nodeN.
#define VALUE(ahead, load, to) \
	MOVL (4*ahead)(indexPtr)(nodeN*4), AX \
	load (valuesPtr)(AX*8), to

// CHOOSE takes the last closed valley off the stack. Of it and the open one, it
// leaves the lower in open and the other in higher.
#define CHOOSE(atMost) \
	SUBQ         $valley__size, slot                       \
	VMOVSD       (valley_ridge-valley__size)(slot), closed \
	VBROADCASTSD valley_floor(slot), Y12                   \
	VCMPPD       $atMost, floor, Y12, leftDeeper           \
	VBLENDVPD    leftDeeper, Y12, floor, floor             \
	VMOVDQU      (slot), Y12                               \
	VBLENDVPS    leftDeeper, open, Y12, higher             \
	VBLENDVPS    leftDeeper, Y12, open, open

// LINK writes the links of the new banana. It leaves in facts the old top of the
// trail that grows, and the higher valley's in-trail, mid-trail, depth and leaves.
#define LINK \
	VBLENDVPS leftDeeper, pick<>+32(SB), Y14, Y12      \
	VPBLENDD  $0xf0, higher, open, facts               \
	VPERMILPS Y12, facts, facts                        \
	MOVL      valley_high(slot), AX                    \
	VMOVD     X9, BX                                   \
	LEAQ      (AX)(AX*4), CX                           \
	LEAQ      (BX)(BX*4), DX                           \
	MOVL      BX, links_birth(nodesPtr)(CX*4)          \
	VMOVD     X10, (links_down+8)(nodesPtr)(CX*4)      \
	MOVL      AX, links_death(nodesPtr)(DX*4)          \
	VMOVHPS   X9, links_down(nodesPtr)(DX*4)

// TALLY adds the new banana to the sums and to the open valley.
#define TALLY \
	VPMAXSD      oneLeaf<>(SB), facts, facts            \
	VPMAXSD      facts, longest, longest                \
	VPSRLQ       $32, facts, Y12                        \
	VPADDQ       Y12, sums, sums                        \
	VPADDD       oneLevel<>(SB), higher, higher         \
	VPMAXSD      open, higher, higher                   \
	VBLENDVPS    leftDeeper, grow<>+32(SB), Y13, growth \
	VPBROADCASTD valley_high(slot), Y12                 \
	VPBLENDD     $0x80, facts, growth, facts            \
	VPADDD       facts, open, open                      \
	VPBLENDD     $0x40, higher, open, open              \
	VBLENDVPS    growth, Y12, open, open

// PUSH closes the open valley with nodeN, opens the next, and moves on.
#define PUSH \
	VPBLENDD $0x02, fresh, open, open     \
	VMOVDQU  open, (slot)                 \
	VMOVSD   X1, valley_floor(slot)       \
	VMOVSD   ridge, valley_ridge(slot)    \
	ADDQ     $valley__size, slot          \
	VALUE(1, VBROADCASTSD, floor)         \
	VMOVDQA  fresh, open                  \
	VPADDD   twoNodes<>(SB), fresh, fresh \
	VMOVAPD  ridge, closed                \
	VMOVAPD  coming, ridge                \
	ADDQ     $2, nodeN

// SWEEP is the loop of one tree. It reads each ridge a turn ahead, so that a
// mispredicted branch is not followed by a wait for memory.
#define SWEEP(atMost, ifFloods, ifHolds, take, merge, push) \
take:                                 \
	LEAQ     2(nodeN), AX             \
	CMPQ     AX, lastN                \
	CMOVQGT  nodeN, AX                \
	MOVL     (indexPtr)(AX*4), AX     \
	VMOVSD   (valuesPtr)(AX*8), coming \
	VUCOMISD closed, ridge            \
	ifHolds  push                     \
merge:                                \
	CHOOSE(atMost)                    \
	LINK                              \
	TALLY                             \
	VUCOMISD closed, ridge            \
	ifFloods merge                    \
push:                                 \
	PUSH                              \
	CMPQ     nodeN, lastN             \
	JLE      take

// func advanceAVX2(w *sweep, nodes []links, index []int32, values []float64, end int) int
TEXT ·advanceAVX2(SB), NOSPLIT, $0-96
	MOVQ   w+0(FP), sweepPtr
	MOVQ   nodes_base+8(FP), nodesPtr
	MOVQ   index_base+32(FP), indexPtr
	MOVQ   values_base+56(FP), valuesPtr
	MOVQ   end+80(FP), lastN
	SUBQ   $2, lastN
	MOVQ   sweep_next(sweepPtr), nodeN
	MOVQ   (sweep_stack+8)(sweepPtr), R13
	DECQ   R13
	IMUL3Q $valley__size, R13, slot
	ADDQ   sweep_stack(sweepPtr), slot

	VMOVDQU      (slot), open
	VBROADCASTSD valley_floor(slot), floor
	VMOVSD       (valley_ridge-valley__size)(slot), closed
	VALUE(0, VMOVSD, ridge)
	LEAL         1(nodeN), AX
	VMOVD        AX, X4
	VPBROADCASTD X4, X4
	VPINSRD      $1, nodeN, X4, X4
	VPXOR        sums, sums, sums
	VPXOR        longest, longest, longest
	VMOVDQU      grow<>(SB), Y13
	VMOVDQU      pick<>(SB), Y14

	CMPB sweep_down(sweepPtr), $0
	JNE  takeDown
	SWEEP(0x12, JCC, JCS, takeUp, mergeUp, pushUp)
	JMP  done
	SWEEP(0x1e, JCS, JCC, takeDown, mergeDown, pushDown)

done:
	VMOVDQU open, (slot)
	VMOVSD  X1, valley_floor(slot)
	MOVQ    nodeN, sweep_next(sweepPtr)

	LEAQ         sweep_sums(sweepPtr), BX
	VEXTRACTI128 $1, sums, X5
	VPADDQ       shapeSums_mid(BX), X5, X5
	VMOVDQU      X5, shapeSums_mid(BX)
	VEXTRACTI128 $1, longest, X6
	VMOVQ        shapeSums_longestIn(BX), X5
	VPMAXSD      X5, X6, X6
	VMOVQ        X6, shapeSums_longestIn(BX)
	VZEROUPPER

	MOVQ slot, AX
	SUBQ sweep_stack(sweepPtr), AX
	XORL DX, DX
	MOVL $valley__size, CX
	DIVQ CX
	MOVQ AX, ret+88(FP)
	RET
