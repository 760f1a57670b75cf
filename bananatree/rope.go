package bananatree

import "math"

// The items of a series that is being updated are kept in a rope: an AVL tree
// whose leaves hold chunks of consecutive items. It stands in for the paper's
// three dictionaries. It finds item i, the index of a node, and the nearest
// node that outranks another, and it splits and joins, all in logarithmic time.

// A segment is a node of a rope. Leaves have even refs and the others odd ones.
type segment struct {
	child  [2]ref // by side
	parent ref
	size   int32      // items below
	level  int32      // 0 for a leaf
	best   [2]extreme // by orientation
}

// An extreme is the node that outranks the others of its orientation among some
// items. With no such node it is none, at a height of −∞.
type extreme struct {
	height float64
	node   ref
}

var noExtreme = extreme{math.Inf(-1), none}

func isLeaf(k ref) bool { return k&1 == 0 }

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

// start returns the index of the first item below k, and the rope that k is part of.
func (st *store) start(k ref) (index int, rope ref) {
	for parent := st.segments[k].parent; parent != none; k, parent = parent, st.segments[parent].parent {
		sibling := int(st.segments[parent].size - st.segments[k].size)
		index += sibling * int(st.sideOf(k, parent)) // counts if k is the right child
	}
	return index, k
}

// join returns the rope of a's items and then b's. Either may be none.
func (st *store) join(a, b ref) ref {
	if a == none || b == none {
		return max(a, b) // none is the least ref
	}
	tall, short, s := a, b, right
	if st.segments[b].level > st.segments[a].level {
		tall, short, s = b, a, left
	}
	for st.segments[tall].level > st.segments[short].level+1 {
		tall = st.segments[tall].child[s]
	}
	return st.attach(tall, s, short)
}

// split parts a rope before item i, which is not its first.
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
		st.freeSegments.give(k)
		if s == left {
			parts[left] = st.join(sibling, parts[left])
		} else {
			parts[right] = st.join(parts[right], sibling)
		}
	}
	return [2]ref{st.mergeIfSparse(parts[left], i-1), st.mergeIfSparse(parts[right], 0)}
}

// attach sets another rope on side s of the segment k, and returns the whole.
func (st *store) attach(k ref, s side, other ref) ref {
	parent := st.freeSegments.take(1)
	st.replace(k, parent)
	st.setChild(parent, s, other)
	st.setChild(parent, s.opposite(), k)
	return st.retrace(parent)
}

// removeLeaf removes a leaf, and returns what is left of its rope.
func (st *store) removeLeaf(leaf ref) ref {
	parent := st.segments[leaf].parent
	st.freeSegments.give(leaf)
	if parent == none {
		return none
	}
	sibling := st.segments[parent].child[st.sideOf(leaf, parent).opposite()]
	st.replace(parent, sibling)
	st.freeSegments.give(parent)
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
	st.freeSegments.give(k)
}

// retrace mends the sums and the balance from k upward, and returns the rope.
func (st *store) retrace(k ref) ref {
	for ; ; k = st.segments[k].parent {
		if isLeaf(k) {
			st.summarize(k)
		} else {
			k = st.balance(k)
		}
		if st.segments[k].parent == none {
			return k
		}
	}
}

// refresh mends the extremes from a leaf upward, as far as they change.
func (st *store) refresh(leaf ref) {
	old := st.segments[leaf].best
	st.summarize(leaf)
	for n := &st.segments[leaf]; n.parent != none && n.best != old; {
		k := n.parent
		n = &st.segments[k]
		old = n.best
		st.sum(k)
	}
}

// balance returns the segment that stands in k's place once its children's levels
// differ by at most 1.
func (st *store) balance(k ref) ref {
	switch lean := st.lean(k); lean {
	case -2, 2:
		s := side(bit(lean > 0))
		if child := st.segments[k].child[s]; st.lean(child)*lean < 0 {
			st.rotate(child, s.opposite())
		}
		return st.rotate(k, s)
	default:
		st.sum(k)
		return k
	}
}

func (st *store) lean(k ref) int32 {
	child := &st.segments[k].child
	return st.segments[child[right]].level - st.segments[child[left]].level
}

// rotate lifts k's child on side s into k's place.
func (st *store) rotate(k ref, s side) ref {
	child := st.segments[k].child[s]
	st.replace(k, child)
	st.setChild(k, s, st.segments[child].child[s.opposite()])
	st.setChild(child, s.opposite(), k)
	st.sum(k)
	st.sum(child)
	return child
}

func (st *store) sum(k ref) {
	st.steps++
	n := &st.segments[k]
	a, b := &st.segments[n.child[left]], &st.segments[n.child[right]]
	n.size, n.level = a.size+b.size, max(a.level, b.level)+1
	for o := range n.best {
		n.best[o] = a.best[o]
		n.best[o].include(b.best[o], orientation(o), right)
	}
}

// include makes c the extreme of its items and those of a rival on side s of them.
func (c *extreme) include(rival extreme, o orientation, s side) {
	if o.beats(rival.height, c.height, s) {
		*c = rival
	}
}

func (st *store) sideOf(k, parent ref) side { return side(bit(st.segments[parent].child[right] == k)) }

func (st *store) setChild(parent ref, s side, child ref) {
	st.segments[parent].child[s], st.segments[child].parent = child, parent
}

// replace hangs successor where k hangs.
func (st *store) replace(k, successor ref) {
	parent := st.segments[k].parent
	st.segments[successor].parent = parent
	if parent != none {
		st.segments[parent].child[st.sideOf(k, parent)] = successor
	}
}
