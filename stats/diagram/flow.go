package diagram

import (
	"math"
	"slices"
)

// A flow carries the points of one diagram, the sources, to the points of another diagram, the
// sinks. The diagonal gives and takes any amount.
//
// The network simplex method lowers the cost of the flow. Only the arcs of a spanning tree
// carry anything, and the root of this tree is the diagonal. Arcs that lower the cost enter the
// tree one at a time.
type flow struct {
	points    []point // the sources, and then the sinks
	sources   int     // the number of sources
	nodes     []node  // a node for each point, and then the node of the diagonal
	arcs      []arc   // the arcs that may enter the tree
	minSaving float64 // A smaller saving may be a rounding error.
}

// A node is a vertex of the spanning tree, with the arc that joins it to its parent. That arc
// leads up if the node is a source, and down if the node is a sink.
type node struct {
	potential float64 // Along each arc of the tree, the potential falls by the arc's cost.
	cost      float64 // of the arc, for each unit
	amount    int32   // the units that the arc carries

	parent, depth              int32
	firstChild, previous, next int32 // The children of a node form a doubly linked list.
}

// An arc leads from a source or the diagonal to a sink or the diagonal.
type arc struct {
	from, to int32 // indices of nodes
	cost     float64
}

const (
	// none is the index of a node or an arc that does not exist.
	none = -1

	// roundingShare is the share of the largest coordinate that rounding may add to a
	// potential. It allows for 64 errors in the last bit.
	roundingShare = 0x1p-46
)

// newFlow returns the flow in which every point goes to the diagonal or comes from it.
func newFlow(sources, sinks []point) *flow {
	f := &flow{points: slices.Concat(sources, sinks), sources: len(sources)}
	root := int32(len(f.points))
	f.nodes = slices.Repeat([]node{{firstChild: none}}, len(f.points)+1)
	for i, p := range f.points {
		a := arc{int32(i), root, p.height()}
		if i >= f.sources {
			a.from, a.to = a.to, a.from
		}
		f.arcs = append(f.arcs, a)
		f.minSaving = max(f.minSaving, roundingShare*math.Abs(p.birth), roundingShare*math.Abs(p.death))
		f.attach(int32(i), root, a.cost, int32(p.count))
		f.updateSubtree(int32(i))
	}
	return f
}

func (f *flow) isSource(i int32) bool { return int(i) < f.sources }

// addArc adds an arc from a source to a sink, unless the way over the diagonal is as cheap.
func (f *flow) addArc(from, to int) {
	p, q := f.points[from], f.points[to]
	if cost := p.distance(q); cost < p.height()+q.height() {
		f.arcs = append(f.arcs, arc{int32(from), int32(to), cost})
	}
}

// cost returns the total cost of the flow.
func (f *flow) cost() (total float64) {
	for _, n := range f.nodes {
		total += float64(float64(n.amount) * n.cost)
	}
	return total
}

// The arcs are examined in blocks. The usual size of a block is the square root of the number
// of arcs, but pivots are cheap in these shallow trees, so a fraction of that size is used.
const (
	minBlockSize = 16
	blockDivisor = 8
)

// optimize makes the flow the cheapest that its arcs allow. From each block of arcs, the arc
// that saves most enters the tree.
func (f *flow) optimize() {
	blockSize := max(minBlockSize, int(math.Sqrt(float64(len(f.arcs)))/blockDivisor))
	next := 0
	for sincePivot := 0; sincePivot < len(f.arcs); {
		best, bestSaving := none, f.minSaving
		for range blockSize {
			a := &f.arcs[next]
			if saving := f.nodes[a.from].potential - f.nodes[a.to].potential - a.cost; saving > bestSaving {
				best, bestSaving = next, saving
			}
			next++
			if next == len(f.arcs) {
				next = 0
			}
		}
		sincePivot += blockSize
		if best != none {
			f.pivot(f.arcs[best])
			sincePivot = 0
		}
	}
}

// A blockingArc is the arc of the tree that limits the amount that can go round a cycle.
type blockingArc struct{ node, amount int32 }

// pivot sends as much as possible through an arc and back through the tree, and puts that arc in
// the tree. Of the arcs that become empty, the last on the cycle leaves the tree. This rule
// keeps the method from returning to an earlier tree.
func (f *flow) pivot(a arc) {
	ancestor, aboveFrom, aboveTo := f.findCycle(a)
	leaving := aboveTo
	inner, outer := a.to, a.from // The end inner lies below the leaving arc.
	if aboveFrom.amount < aboveTo.amount {
		leaving = aboveFrom
		inner, outer = outer, inner
	}
	if leaving.amount > 0 {
		f.sendUp(a.from, ancestor, -leaving.amount)
		f.sendUp(a.to, ancestor, leaving.amount)
	}

	// Reverse the path from inner to the leaving arc, and attach it to outer.
	at, parent := inner, outer
	cost, amount := a.cost, leaving.amount
	for parent != leaving.node {
		old := f.nodes[at]
		f.detach(at)
		f.attach(at, parent, cost, amount)
		at, parent = old.parent, at
		cost, amount = old.cost, old.amount
	}
	f.updateSubtree(inner)
}

// findCycle climbs from both ends of an arc to their common ancestor. It returns the ancestor
// and the blocking arc on each of the two paths.
func (f *flow) findCycle(a arc) (ancestor int32, aboveFrom, aboveTo blockingArc) {
	nodes := f.nodes
	aboveFrom = blockingArc{none, math.MaxInt32}
	aboveTo = aboveFrom
	from, to := a.from, a.to
	for from != to {
		if nodes[from].depth > nodes[to].depth {
			if f.isSource(from) && nodes[from].amount < aboveFrom.amount {
				aboveFrom = blockingArc{from, nodes[from].amount}
			}
			from = nodes[from].parent
		} else {
			if !f.isSource(to) && nodes[to].amount <= aboveTo.amount {
				aboveTo = blockingArc{to, nodes[to].amount}
			}
			to = nodes[to].parent
		}
	}
	return from, aboveFrom, aboveTo
}

// sendUp sends an amount up the tree, from a node to one of its ancestors.
func (f *flow) sendUp(at, ancestor, amount int32) {
	for ; at != ancestor; at = f.nodes[at].parent {
		if f.isSource(at) {
			f.nodes[at].amount += amount
		} else {
			f.nodes[at].amount -= amount
		}
	}
}

// attach makes a node the first child of parent, joined by an arc with the given cost and amount.
func (f *flow) attach(at, parent int32, cost float64, amount int32) {
	sibling := f.nodes[parent].firstChild
	n := &f.nodes[at]
	n.parent = parent
	n.cost, n.amount = cost, amount
	n.previous, n.next = none, sibling
	f.nodes[parent].firstChild = at
	if sibling != none {
		f.nodes[sibling].previous = at
	}
}

// detach removes a node from the children of its parent.
func (f *flow) detach(at int32) {
	n := &f.nodes[at]
	if n.previous == none {
		f.nodes[n.parent].firstChild = n.next
	} else {
		f.nodes[n.previous].next = n.next
	}
	if n.next != none {
		f.nodes[n.next].previous = n.previous
	}
}

// updateSubtree recomputes the depths and the potentials of top and of all nodes below it.
func (f *flow) updateSubtree(top int32) {
	nodes := f.nodes
	for at := top; ; {
		n := &nodes[at]
		parent := &nodes[n.parent]
		rise := n.cost
		if !f.isSource(at) {
			rise = -rise
		}
		n.depth = parent.depth + 1
		n.potential = parent.potential + rise
		if n.firstChild != none {
			at = n.firstChild
			continue
		}
		for at != top && nodes[at].next == none {
			at = nodes[at].parent
		}
		if at == top {
			return
		}
		at = nodes[at].next
	}
}
