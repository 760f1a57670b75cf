package bananatree

import (
	"math"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// The items of a series in the editable form are kept in a rope: an AVL tree
// whose leaves hold chunks of consecutive items. The rope replaces the paper's
// three dictionaries. It finds item i, the index of a node, and the nearest
// node that outranks another, and it splits and joins, all in logarithmic time.

// A segment is a node of a rope. Leaves have even refs, and inner segments have odd refs.
type segment struct {
	child  [2]ref // by side
	parent ref
	size   int32      // the number of items below it
	level  int32      // its height in the rope; 0 for a leaf
	best   [2]extreme // the extremes of the items below it, by orientation
}

// These are the lowest bits of the refs of the two kinds of segments.
const leafParity, innerParity = 0, 1

// An extreme is the node that outranks all other nodes of its orientation among some
// items. If the items have no node of that orientation, the extreme is noExtreme.
type extreme struct {
	height float64
	node   ref
}

var noExtreme = extreme{math.Inf(-1), none}

func isLeaf(k ref) bool { return k&1 == leafParity }

// size returns the number of items below the segment k, which may be none.
func (st *store) size(k ref) int {
	if k == none {
		return 0
	}
	return int(st.segments[k].size)
}

// locate returns the leaf that holds item i of a rope, and the item's offset in it.
func (st *store) locate(k ref, i int) (leaf ref, offset int) {
	for !isLeaf(k) {
		child := &st.segments[k].child
		if before := int(st.segments[child[left]].size); i < before {
			k = child[left]
		} else {
			k, i = child[right], i-before
		}
	}
	return k, i
}

// firstIndex returns the index of the first item below k, and the rope that k is part of.
func (st *store) firstIndex(k ref) (index int, rope ref) {
	for parent := st.segments[k].parent; parent != none; k, parent = parent, st.segments[parent].parent {
		sibling := int(st.segments[parent].size - st.segments[k].size)
		index += sibling * int(st.sideOf(k, parent)) // counts if k is the right child
	}
	return index, k
}

// join returns a rope with the items of a followed by the items of b. Either may be none.
func (st *store) join(a, b ref) ref {
	if a == none || b == none {
		return max(a, b) // none is the least ref
	}
	tall, short := a, b
	s := right // the side of the tall rope on which the short rope goes
	if st.segments[b].level > st.segments[a].level {
		tall, short = b, a
		s = left
	}
	for st.segments[tall].level > st.segments[short].level+1 {
		tall = st.segments[tall].child[s]
	}
	return st.attach(tall, s, short)
}

// split divides a rope before item i, where i > 0, and returns the two parts by side.
func (st *store) split(rope ref, i int) [2]ref {
	k, offset := st.locate(rope, i)
	if offset > 0 {
		k, _ = st.divide(k, offset)
	}
	parts := [2]ref{none, k}
	parent := st.segments[k].parent
	st.segments[k].parent = none
	for parent != none {
		s := st.sideOf(k, parent).opposite()
		sibling := st.segments[parent].child[s]
		st.segments[sibling].parent = none
		k, parent = parent, st.segments[parent].parent
		st.freeSegments.put(k)
		if s == left {
			parts[left] = st.join(sibling, parts[left])
		} else {
			parts[right] = st.join(parts[right], sibling)
		}
	}
	return [2]ref{st.mergeIfSparse(parts[left], i-1), st.mergeIfSparse(parts[right], 0)}
}

// attach puts another rope on side s of the segment k, and returns the combined rope.
func (st *store) attach(k ref, s side, other ref) ref {
	parent := st.freeSegments.take(innerParity)
	st.replace(k, parent)
	st.setChild(parent, s, other)
	st.setChild(parent, s.opposite(), k)
	return st.retrace(parent)
}

// removeLeaf removes a leaf, and returns what is left of its rope.
func (st *store) removeLeaf(leaf ref) ref {
	parent := st.segments[leaf].parent
	st.freeSegments.put(leaf)
	if parent == none {
		return none
	}
	sibling := st.segments[parent].child[st.sideOf(leaf, parent).opposite()]
	st.replace(parent, sibling)
	st.freeSegments.put(parent)
	return st.retrace(sibling)
}

func (st *store) freeRope(k ref) {
	if k == none {
		return
	}
	if !isLeaf(k) {
		st.freeRope(st.segments[k].child[left])
		st.freeRope(st.segments[k].child[right])
	}
	st.freeSegments.put(k)
}

// retrace restores the summaries and the balance from k up to the root, and returns the rope.
func (st *store) retrace(k ref) ref {
	for ; ; k = st.segments[k].parent {
		if isLeaf(k) {
			st.summarizeLeaf(k)
		} else {
			k = st.balance(k)
		}
		if st.segments[k].parent == none {
			return k
		}
	}
}

// refresh recomputes the extremes from a leaf upward, as far as they change.
func (st *store) refresh(leaf ref) {
	old := st.segments[leaf].best
	st.summarizeLeaf(leaf)
	for n := &st.segments[leaf]; n.parent != none && n.best != old; {
		k := n.parent
		n = &st.segments[k]
		old = n.best
		st.summarizeInner(k)
	}
}

// balance rotates at the inner segment k if its children's levels differ by more than 1,
// and returns the segment that then stands in k's place.
func (st *store) balance(k ref) ref {
	switch lean := st.balanceFactor(k); lean {
	case -2, 2:
		s := side(numeric.Bit(lean > 0))
		if child := st.segments[k].child[s]; st.balanceFactor(child)*lean < 0 {
			st.rotate(child, s.opposite())
		}
		return st.rotate(k, s)
	default:
		st.summarizeInner(k)
		return k
	}
}

// balanceFactor returns the level of k's right child minus the level of its left child.
func (st *store) balanceFactor(k ref) int32 {
	child := &st.segments[k].child
	return st.segments[child[right]].level - st.segments[child[left]].level
}

// rotate lifts k's child on side s into k's place.
func (st *store) rotate(k ref, s side) ref {
	child := st.segments[k].child[s]
	st.replace(k, child)
	st.setChild(k, s, st.segments[child].child[s.opposite()])
	st.setChild(child, s.opposite(), k)
	st.summarizeInner(k)
	st.summarizeInner(child)
	return child
}

// summarizeInner recomputes the size, level and extremes of k from its children.
func (st *store) summarizeInner(k ref) {
	st.steps++
	n := &st.segments[k]
	a, b := &st.segments[n.child[left]], &st.segments[n.child[right]]
	n.size = a.size + b.size
	n.level = max(a.level, b.level) + 1
	for o := range n.best {
		n.best[o] = a.best[o]
		n.best[o].include(b.best[o], orientation(o), right)
	}
}

// include replaces c with rival if rival outranks it. The rival lies on side s of c.
func (c *extreme) include(rival extreme, o orientation, s side) {
	if o.beats(rival.height, c.height, s) {
		*c = rival
	}
}

// sideOf returns the side on which k is a child of parent.
func (st *store) sideOf(k, parent ref) side {
	return side(numeric.Bit(st.segments[parent].child[right] == k))
}

func (st *store) setChild(parent ref, s side, child ref) {
	st.segments[parent].child[s], st.segments[child].parent = child, parent
}

// replace makes successor the child of k's parent in place of k.
func (st *store) replace(k, successor ref) {
	parent := st.segments[k].parent
	st.segments[successor].parent = parent
	if parent != none {
		st.segments[parent].child[st.sideOf(k, parent)] = successor
	}
}
