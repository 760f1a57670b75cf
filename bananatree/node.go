package bananatree

// Every critical item is a maximum of one tree and a minimum of the other, so
// one node serves both trees, and a routine learns which tree it works in from
// the nodes that it is given. Trails are told apart by side rather than as
// in-trail and mid-trail, so that none changes its name when a banana is
// paired anew. Each trail is a ring that closes through its banana's minimum.
//
//	link            as a maximum                 as a minimum
//	birth           the minimum of its banana
//	death                                        the maximum of its banana
//	down[onTrail]   next lower on its trail
//	up[onTrail]     next higher on its trail
//	down[side]                                   top of that trail
//	up[side]                                     bottom of that trail
//
// A hook is only a minimum, and a special root only a maximum on no trail.
//
// The paper gives each maximum a further link, low, to the minimum of its
// trail. Keeping it up to date makes an update of a trending series take linear
// time, and no routine here needs it, so it is left out.

// A ref is the index of a node. At 32 bits it halves a node, and leaves the
// garbage collector nothing to scan.
type ref int32

const none ref = -1

// links is the part of a node that reading the trees needs.
type links struct {
	birth, death ref
	down         [3]ref
}

// A side is a direction along the series.
type side uint8

const (
	left side = iota
	right

	// onTrail is the slot, after those of the two sides, for a maximum's own trail.
	onTrail = 2
)

func (s side) opposite() side { return s ^ 1 }

// An orientation names one of the two trees. A node has the orientation of the
// tree in which it is a maximum.
type orientation uint8

const (
	upward orientation = iota
	downward
)

func (o orientation) opposite() orientation { return o ^ 1 }

// bit turns a condition into a number, which the compiler does without a branch.
func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}

// resize returns s with length n and undefined content, reusing its memory if it can.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	return s[:n]
}
