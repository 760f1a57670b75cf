package bananatree

import "math"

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
// garbage collector nothing to scan. Its lowest bit is the node's orientation.
type ref int32

const none ref = -1

func (n ref) orientation() orientation { return orientation(n & 1) }

// like reports whether two nodes have one orientation. Seen from a maximum, it
// tells the other maxima of its tree from the minima.
func (n ref) like(other ref) bool { return (n^other)&1 == 0 }

// links is the part of a node that reading the trees needs.
type links struct {
	birth, death ref
	down         [3]ref
}

// A node of a series that is being updated has the rest as well. It fills one
// cache line.
type node struct {
	links
	up [3]ref

	// height is the item's value in the tree where it is a maximum, so that it
	// says how extreme a node is in both trees. It is −∞ for a hook and +∞ for a
	// special root.
	height float64

	next    [2]ref // the neighbouring critical items or hooks, by side
	leaf    ref    // of the rope, where the item is
	side    side   // of the trail that it is on as a maximum; left for a special root
	role    role
	touched bool // is in the journal
	_       [9]byte
}

type role uint8

const (
	unusedRole role = iota
	itemRole
	hookRole
	rootRole
)

// A side is a direction along the series.
type side uint8

const (
	left side = iota
	right

	// onTrail is the slot, after those of the two sides, for a maximum's own trail.
	onTrail = 2
)

func (s side) opposite() side { return s ^ 1 }

// step returns −1 for left and 1 for right.
func (s side) step() int { return 2*int(s) - 1 }

// end returns the index of the element at side s, among n.
func (s side) end(n int) int { return (n - 1) * int(s) }

// An orientation names one of the two trees. A node has the orientation of the
// tree in which it is a maximum.
type orientation uint8

const (
	upward orientation = iota
	downward
)

func (o orientation) opposite() orientation { return o ^ 1 }

// signed turns a value into a height, and a height into a value.
func (o orientation) signed(v float64) float64 {
	return math.Float64frombits(math.Float64bits(v) ^ uint64(o)<<63)
}

// beats reports whether height a is above height b, where a lies on side s of b.
// The later of two equal values is the higher, which breaks every tie.
func (o orientation) beats(a, b float64, s side) bool {
	winsTie := uint8(s) != uint8(o) // the right one in the up-tree, and the left one in the down-tree
	return a > b || a == b && winsTie
}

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
