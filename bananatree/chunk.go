package bananatree

import (
	"math"
	"math/bits"
)

// A chunk is as long as a word has bits. No two neighbouring chunks are sparse,
// which bounds the memory that an item takes.
const (
	chunkSize = 64
	sparse    = chunkSize / 4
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

// newLeaf returns a rope of one leaf, none of whose items has a node.
func (st *store) newLeaf(values []float64) ref {
	leaf := st.freeSegments.take(0)
	c := st.chunk(leaf)
	c.critical = [2]uint64{}
	st.segments[leaf] = segment{parent: none, size: int32(copy(c.values[:], values))}
	return leaf
}

// mark gives the node n to an item that has none.
func (st *store) mark(leaf ref, offset int, n ref) {
	c := st.chunk(leaf)
	c.critical[n&1] |= 1 << offset
	c.nodes[offset], st.nodes[n].leaf = n, leaf
}

// unmark takes their nodes from the items in [from, to).
func (c *chunk) unmark(from, to int) {
	span := uint64(1)<<to - 1<<from
	c.critical[upward] &^= span
	c.critical[downward] &^= span
}

// summarize finds the extremes of a leaf.
func (st *store) summarize(leaf ref) {
	c := st.chunk(leaf)
	for o, critical := range c.critical {
		best, at := int64(math.MinInt64), -1
		flip := -int64(o)
		winsTie := int64(bit(orientation(o) == upward)) // the later of equals is the higher
		for ; critical != 0; critical &= critical - 1 {
			offset := bits.TrailingZeros64(critical) & (chunkSize - 1)
			if k := key(c.values[offset], flip); k+winsTie > best {
				best, at = k, offset
			}
		}
		st.segments[leaf].best[o] = extreme{math.Inf(-1), none}
		if at >= 0 {
			st.segments[leaf].best[o] = extreme{orientation(o).signed(c.values[at]), c.nodes[at]}
		}
	}
}

// key returns an integer that orders as v does if flip is 0, and as −v if it is −1.
func key(v float64, flip int64) int64 {
	b := int64(math.Float64bits(v))
	sign := b>>63 ^ flip
	return (b&math.MaxInt64 ^ sign) - sign
}

// offsetOf returns where in its leaf a node's item is.
func (st *store) offsetOf(n ref) int {
	c := st.chunk(st.nodes[n].leaf)
	critical := c.critical[n&1]
	for c.nodes[bits.TrailingZeros64(critical)] != n {
		critical &= critical - 1
	}
	return bits.TrailingZeros64(critical)
}

// indexOf returns where in its rope a node's item is.
func (st *store) indexOf(n ref) int {
	start, _ := st.start(st.nodes[n].leaf)
	return start + st.offsetOf(n)
}

// shift moves the items of a leaf from an offset on by one place, which opens a
// gap before them or overwrites the item there.
func (st *store) shift(leaf ref, from int, s side) {
	c, size, to := st.chunk(leaf), st.size(leaf), from+s.step()
	copy(c.values[to:], c.values[from:size])
	copy(c.nodes[to:], c.nodes[from:size])
	for o, critical := range c.critical {
		c.critical[o] = critical&(1<<min(from, to)-1) | critical>>from<<to
	}
	st.items += s.step()
	for k := leaf; k != none; k = st.segments[k].parent {
		st.segments[k].size += int32(s.step())
	}
}

// transfer moves the items of a leaf, from an offset on, to the end of another.
func (st *store) transfer(leaf ref, from int, other ref) {
	c, size, end := st.chunk(leaf), st.size(leaf), st.size(other)
	copy(st.chunk(other).values[end:], c.values[from:size])
	for offset := from; offset < size; offset++ {
		if n := c.node(offset); n != none {
			st.mark(other, end+offset-from, n)
		}
	}
	c.unmark(from, size)
	st.segments[leaf].size, st.segments[other].size = int32(from), int32(end+size-from)
	st.summarize(leaf)
	st.summarize(other)
}

// divide gives the items of a leaf, from an offset on, a new leaf.
func (st *store) divide(leaf ref, from int) (next, rope ref) {
	next = st.newLeaf(nil)
	st.transfer(leaf, from, next)
	return next, st.attach(leaf, right, next)
}

// mergeIfSparse merges the leaf of item i, if it is sparse, with a neighbour that is at
// most half full. It returns the rope.
func (st *store) mergeIfSparse(rope ref, i int) ref {
	leaf, offset := st.locate(rope, i)
	if st.size(leaf) > sparse {
		return rope
	}
	for s, j := range [2]int{i - offset - 1, i - offset + st.size(leaf)} {
		if j < 0 || j == st.size(rope) {
			continue
		}
		pair := [2]ref{leaf, leaf}
		if pair[s], _ = st.locate(rope, j); st.size(pair[s]) <= chunkSize/2 {
			return st.merge(pair[left], pair[right])
		}
	}
	return rope
}

// joinAndMerge joins two ropes, and the leaves that meet if they fit in one, as the
// halves that a split made do.
func (st *store) joinAndMerge(a, b ref) ref {
	last, _ := st.locate(a, st.size(a)-1)
	first, _ := st.locate(b, 0)
	rope := st.join(a, b)
	if st.size(last)+st.size(first) <= chunkSize {
		return st.merge(last, first)
	}
	return rope
}

// merge gives a leaf the items of the next one, and returns the rope.
func (st *store) merge(leaf, next ref) ref {
	st.transfer(next, 0, leaf)
	st.removeLeaf(next)
	return st.retrace(leaf)
}
