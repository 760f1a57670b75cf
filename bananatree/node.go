package bananatree

import "math"

// Every critical item is a maximum of one tree and a minimum of the other, so
// one node serves both trees, and a function learns which tree it works in from
// the nodes that it is given. Trails are identified by their side rather than as
// in-trail and mid-trail, so that a trail keeps its slot when its banana gets a
// new maximum. Each trail is a circular list that includes its banana's minimum.
//
//	link            as a maximum                 as a minimum
//	birth           the minimum of its banana
//	death                                        the maximum of its banana
//	down[onTrail]   next lower on its trail
//	up[onTrail]     next higher on its trail
//	down[side]                                   top of that trail
//	up[side]                                     bottom of that trail
//
// The links birth and death refer to nodes; they are neither indices of items nor
// values. A hook is only a minimum, and a special root is only a maximum that is on
// no trail.
//
// The paper gives each maximum a further link, low, to the minimum of its
// trail. Keeping that link up to date makes an update of a trending series take
// linear time, and no function here needs it, so it is left out.

// A ref is the index of a node, or of a segment of a rope. Unlike a pointer it takes
// only 32 bits, and the garbage collector need not scan it. The lowest bit of a
// node's ref is the node's orientation.
type ref int32

// none is the ref that refers to nothing.
const none ref = -1

func (n ref) orientation() orientation { return orientation(n & 1) }

// sameOrientation reports whether two nodes have the same orientation. If n is a
// maximum of a tree, it thus reports whether other is a maximum of that tree too.
func (n ref) sameOrientation(other ref) bool { return (n^other)&1 == 0 }

// links is the part of a node that reading the trees needs.
type links struct {
	birth, death ref
	down         [3]ref
}

// A node is a critical item, a hook or a special root of a series in the editable
// form. It is padded to fill one cache line of 64 bytes.
type node struct {
	links
	up [3]ref

	// height is the item's value in the tree where it is a maximum, so that it
	// says how extreme a node is in both trees. It is −∞ for a hook and +∞ for a
	// special root.
	height float64

	next     [2]ref // the neighbouring critical items or hooks, by side
	leaf     ref    // the leaf of the rope that holds the item
	side     side   // the side of its trail as a maximum; left for a special root
	role     role
	recorded bool // whether the journal has recorded the pair that dies here
	_        [9]byte
}

// A role says what a node stands for.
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

	// onTrail is the third slot of the arrays up and down. It holds the neighbours
	// of a maximum on its own trail.
	onTrail = 2
)

func (s side) opposite() side { return s ^ 1 }

// step returns −1 for left and 1 for right.
func (s side) step() int { return 2*int(s) - 1 }

// end returns the index of the element at side s of a list of n elements.
func (s side) end(n int) int { return (n - 1) * int(s) }

// An orientation names one of the two trees. A node has the orientation of the
// tree in which it is a maximum.
type orientation uint8

const (
	upward orientation = iota
	downward
)

func (o orientation) opposite() orientation { return o ^ 1 }

// signed negates v in the down-tree. It turns a value into a height, and a height
// into a value.
func (o orientation) signed(v float64) float64 {
	const signBit = 63
	return math.Float64frombits(math.Float64bits(v) ^ uint64(o)<<signBit)
}

// beats reports whether height a is above height b, where a lies on side s of b.
// The later of two equal values is the higher, which breaks every tie.
func (o orientation) beats(a, b float64, s side) bool {
	winsTie := uint8(s) != uint8(o) // the right one in the up-tree, and the left one in the down-tree
	return a > b || (a == b && winsTie)
}

// resize returns s with length n and undefined content, reusing its memory if it can.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n)
	}
	return s[:n]
}
