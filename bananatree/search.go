package bananatree

import "math"

// A search goes along a rope in one direction. It looks for the first node of a given
// orientation that outranks a rival behind it. It skips each segment whose extreme
// does not outrank the rival, and so takes logarithmic time.
type search struct {
	*store
	toward      side
	orientation orientation
	rival       float64 // the height to outrank

	found   ref     // the result, or none
	passed  extreme // the extreme among the nodes of the other orientation on the way
	visited int     // the number of segments visited
}

// search runs a search that starts at, and includes, the item at an offset of a leaf.
// It changes nothing, so concurrent readers may call it.
func (st *store) search(leaf ref, offset int, toward side, o orientation, rival float64) search {
	q := search{store: st, toward: toward, orientation: o, rival: rival, found: none, passed: noExtreme}
	q.scan(leaf, offset)
	for k := leaf; q.found == none && st.segments[k].parent != none; k = st.segments[k].parent {
		if ahead := st.segments[st.segments[k].parent].child[toward]; ahead != k {
			q.visit(ahead)
		}
	}
	return q
}

// find runs a search, and adds its work to the steps of the current update.
func (st *store) find(leaf ref, offset int, toward side, o orientation, rival float64) (found, passed ref) {
	q := st.search(leaf, offset, toward, o, rival)
	st.steps += q.visited
	return q.found, q.passed.node
}

// findFrom is like find, but starts at the item of node n.
func (st *store) findFrom(n ref, toward side, o orientation, rival float64) (found, passed ref) {
	return st.find(st.nodes[n].leaf, st.offsetOf(n), toward, o, rival)
}

// previous returns the last node of an orientation at or before item i.
func (p *piece) previous(i int, o orientation) ref {
	leaf, offset := p.locate(p.rope, i)
	n, _ := p.find(leaf, offset, left, o, math.Inf(-1))
	return n
}

// visit searches all items below the segment k.
func (q *search) visit(k ref) {
	q.visited++
	n := &q.segments[k]
	best := n.best[q.orientation]
	other := q.orientation.opposite()
	switch {
	case best.node == none || !q.orientation.beats(best.height, q.rival, q.toward):
		q.passed.include(n.best[other], other, q.toward)
	case isLeaf(k):
		q.scan(k, q.toward.opposite().end(int(n.size)))
	default:
		q.visit(n.child[q.toward.opposite()])
		if q.found == none {
			q.visit(n.child[q.toward])
		}
	}
}

// scan searches the items of a leaf, from an offset on.
func (q *search) scan(leaf ref, offset int) {
	c := q.chunk(leaf)
	for size := q.size(leaf); 0 <= offset && offset < size; offset += q.toward.step() {
		n := c.node(offset)
		if n == none {
			continue
		}
		o := n.orientation()
		height := o.signed(c.values[offset])
		if o != q.orientation {
			q.passed.include(extreme{height, n}, o, q.toward)
		} else if o.beats(height, q.rival, q.toward) {
			q.found = n
			return
		}
	}
}
