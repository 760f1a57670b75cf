package bananatree

import (
	"math"
	"math/bits"

	"github.com/banana-tda/banana/internal/base/numeric"
)

const (
	// chunkSize lets one word hold a bit for each item of a chunk.
	chunkSize = 64

	// A chunk with at most maxSparse items is sparse. No two neighbouring chunks are
	// sparse, which bounds the memory that an item takes.
	maxSparse = chunkSize / 4
)

// A chunk holds the items of one leaf of a rope.
type chunk struct {
	critical [2]uint64 // by orientation, a bit for each item that has such a node
	values   [chunkSize]float64
	nodes    [chunkSize]ref // defined for the critical items only
}

func (st *store) chunk(leaf ref) *chunk { return &st.chunks[leaf>>1] }

// node returns the node of an item, or none.
func (c *chunk) node(offset int) ref {
	if (c.critical[upward]|c.critical[downward])>>offset&1 == 0 {
		return none
	}
	return c.nodes[offset]
}

// newLeaf returns a rope of one leaf with the given values. Its items have no nodes yet.
func (st *store) newLeaf(values []float64) ref {
	leaf := st.freeSegments.take(leafParity)
	c := st.chunk(leaf)
	c.critical = [2]uint64{}
	st.segments[leaf] = segment{parent: none, size: int32(copy(c.values[:], values))}
	return leaf
}

// mark assigns the node n to an item that has no node.
func (st *store) mark(leaf ref, offset int, n ref) {
	c := st.chunk(leaf)
	c.critical[n&1] |= 1 << offset
	c.nodes[offset], st.nodes[n].leaf = n, leaf
}

// unmark leaves the items at the offsets [from, to) without nodes.
func (c *chunk) unmark(from, to int) {
	span := uint64(1)<<to - 1<<from
	c.critical[upward] &^= span
	c.critical[downward] &^= span
}

// summarizeLeaf recomputes the extremes of a leaf.
func (st *store) summarizeLeaf(leaf ref) {
	c := st.chunk(leaf)
	for o, critical := range c.critical {
		best, at := int64(math.MinInt64), -1
		flip := -int64(o)
		winsTie := int64(numeric.Bit(orientation(o) == upward)) // the later of equals is the higher
		for ; critical != 0; critical &= critical - 1 {
			offset := bits.TrailingZeros64(critical) & (chunkSize - 1) // the mask spares a bounds check
			if k := orderedBits(c.values[offset], flip); k+winsTie > best {
				best, at = k, offset
			}
		}
		st.segments[leaf].best[o] = extreme{math.Inf(-1), none}
		if at >= 0 {
			st.segments[leaf].best[o] = extreme{orientation(o).signed(c.values[at]), c.nodes[at]}
		}
	}
}

// orderedBits returns an integer that is ordered as v is if flip is 0, and as −v is if
// flip is −1. Both zeros give 0.
func orderedBits(v float64, flip int64) int64 {
	b := int64(math.Float64bits(v))
	sign := b>>63 ^ flip
	return (b&math.MaxInt64 ^ sign) - sign
}

// offsetOf returns the offset of a node's item in its leaf.
func (st *store) offsetOf(n ref) int {
	c := st.chunk(st.nodes[n].leaf)
	critical := c.critical[n&1]
	for c.nodes[bits.TrailingZeros64(critical)] != n {
		critical &= critical - 1
	}
	return bits.TrailingZeros64(critical)
}

// indexOf returns the index of a node's item in its rope.
func (st *store) indexOf(n ref) int {
	start, _ := st.firstIndex(st.nodes[n].leaf)
	return start + st.offsetOf(n)
}

// shift moves the items of a leaf, from an offset on, one place toward side s. A shift to
// the right opens a gap before them, and a shift to the left overwrites the item before them.
func (st *store) shift(leaf ref, from int, s side) {
	c := st.chunk(leaf)
	size := st.size(leaf)
	to := from + s.step()
	copy(c.values[to:], c.values[from:size])
	copy(c.nodes[to:], c.nodes[from:size])
	for o, critical := range c.critical {
		unmoved := critical & (1<<min(from, to) - 1)
		c.critical[o] = unmoved | critical>>from<<to
	}
	st.items += s.step()
	for k := leaf; k != none; k = st.segments[k].parent {
		st.segments[k].size += int32(s.step())
	}
}

// transfer moves the items of a leaf, from an offset on, to the end of another leaf.
func (st *store) transfer(leaf ref, from int, other ref) {
	c := st.chunk(leaf)
	size := st.size(leaf)
	end := st.size(other)
	copy(st.chunk(other).values[end:], c.values[from:size])
	for offset := from; offset < size; offset++ {
		if n := c.node(offset); n != none {
			st.mark(other, end+offset-from, n)
		}
	}
	c.unmark(from, size)
	st.segments[leaf].size = int32(from)
	st.segments[other].size = int32(end + size - from)
	st.summarizeLeaf(leaf)
	st.summarizeLeaf(other)
}

// divide moves the items of a leaf, from an offset on, to a new leaf. It returns that
// leaf and the rope.
func (st *store) divide(leaf ref, from int) (next, rope ref) {
	next = st.newLeaf(nil)
	st.transfer(leaf, from, next)
	return next, st.attach(leaf, right, next)
}

// mergeIfSparse merges the leaf of item i, if it is sparse, with a neighbour that is at
// most half full. It returns the rope.
func (st *store) mergeIfSparse(rope ref, i int) ref {
	leaf, offset := st.locate(rope, i)
	if st.size(leaf) > maxSparse {
		return rope
	}
	start := i - offset
	neighbours := [2]int{left: start - 1, right: start + st.size(leaf)}
	for s, j := range neighbours {
		if j < 0 || j == st.size(rope) {
			continue
		}
		pair := [2]ref{leaf, leaf}
		pair[s], _ = st.locate(rope, j)
		if st.size(pair[s]) <= chunkSize/2 {
			return st.merge(pair[left], pair[right])
		}
	}
	return rope
}

// joinAndMerge joins two ropes. It also merges the two leaves that meet if their items
// fit in one leaf, as the halves of a split leaf do.
func (st *store) joinAndMerge(a, b ref) ref {
	last, _ := st.locate(a, st.size(a)-1)
	first, _ := st.locate(b, 0)
	rope := st.join(a, b)
	if st.size(last)+st.size(first) <= chunkSize {
		return st.merge(last, first)
	}
	return rope
}

// merge moves all items of the next leaf into leaf, and returns the rope.
func (st *store) merge(leaf, next ref) ref {
	st.transfer(next, 0, leaf)
	st.removeLeaf(next)
	return st.retrace(leaf)
}
