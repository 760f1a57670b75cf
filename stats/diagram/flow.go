package diagram

import (
	"context"
	"math"
	"slices"
)

// A flow carries the points of one diagram, the sources, to the points of another diagram, the
// sinks. The diagonal gives and takes any amount.
//
// The network simplex method lowers the cost of the flow. Only the arcs of a spanning tree
// carry anything, and the root of this tree is the diagonal. Arcs that lower the cost enter the
// tree one at a time. The counts of the points must have been through [perturb].
type flow struct {
	points  []point // the sources, and then the sinks
	sources int     // the number of sources
	nodes   []node  // a node for each point, and then the node of the diagonal
	arcs    []arc   // the arcs that may enter the tree
	maxCost float64 // No arc costs more than this; see capCosts.

	// These belong to the nodes. Keeping them apart lets more nodes fit in the processor's cache.
	amounts  []int   // what the arc to the parent carries
	previous []int32 // the previous child of the parent
}

// A node is a vertex of the spanning tree, with the arc that joins it to its parent. That arc
// leads up if the node is a source, and down if the node is a sink.
type node struct {
	potential float64 // Along each arc of the tree, the potential falls by the arc's cost.
	cost      float64 // of the arc, for each unit

	parent, depth    int32
	firstChild, next int32 // The children of a node form a doubly linked list.
}

// An arc leads from a source or the diagonal to a sink or the diagonal.
type arc struct {
	from, to int32 // indices of nodes
	cost     float64
}

// unit is the amount that stands for one pair. It is more than twice the number of points that
// fit in memory, and a count of 32 bits times unit fits in an int.
const unit = 1 << 30

// perturb turns the counts of the points into amounts, and makes each source a little larger
// and each sink a little smaller. No set of sources then exactly fills a set of sinks. So every
// arc of a tree carries something, every pivot lowers the cost, and the method cannot cycle.
// The best tree for these amounts is also a best tree for the counts.
func perturb(sources, sinks []point) {
	for i := range sources {
		sources[i].count = sources[i].count*unit + 1
	}
	for i := range sinks {
		sinks[i].count = sinks[i].count*unit - 1
	}
}

// pairsIn returns the number of pairs that an amount stands for.
func pairsIn(amount int) float64 { return float64((amount + unit/2) / unit) }

// newFlow returns the flow that consists of the shipments, which must form a spanning tree.
func newFlow(sources, sinks []point, shipments []shipment) *flow {
	f := &flow{points: slices.Concat(sources, sinks), sources: len(sources), maxCost: maxSafeCost}
	f.nodes = slices.Repeat([]node{{firstChild: none}}, len(f.points)+1)
	f.amounts = make([]int, len(f.points))
	f.previous = make([]int32, len(f.points))
	for i, p := range f.points {
		a := arc{int32(i), f.root(), lesser(p.height(), f.maxCost)}
		if !f.isSource(a.from) {
			a.from, a.to = a.to, a.from
		}
		f.arcs = append(f.arcs, a)
	}
	f.buildTree(shipments)
	f.updateTree()
	f.capCosts()
	return f
}

func (f *flow) root() int32 { return int32(len(f.points)) }

func (f *flow) isSource(i int32) bool { return int(i) < f.sources }

// buildTree finds the parent of each node, by removing leaves until only the root is left.
func (f *flow) buildTree(shipments []shipment) {
	nodesOf := func(s shipment) (source, sink int32) {
		source, sink = f.root(), f.root()
		if s.ends[sourceEnd] != none {
			source = int32(s.ends[sourceEnd])
		}
		if s.ends[sinkEnd] != none {
			sink = int32(f.sources + s.ends[sinkEnd])
		}
		return source, sink
	}
	// The sum of the indices of a node's shipments names the shipment once only one is left.
	degree := make([]int, len(f.nodes))
	indexSum := make([]int, len(f.nodes))
	for i, s := range shipments {
		source, sink := nodesOf(s)
		for _, end := range []int32{source, sink} {
			degree[end]++
			indexSum[end] += i
		}
	}
	for start := range f.root() {
		for leaf := start; leaf != f.root() && degree[leaf] == 1; leaf = f.nodes[leaf].parent {
			i := indexSum[leaf]
			source, sink := nodesOf(shipments[i])
			parent := source + sink - leaf
			cost := f.points[leaf].height()
			if parent != f.root() {
				cost = f.points[leaf].distance(f.points[parent])
			}
			f.attach(leaf, parent, lesser(cost, f.maxCost), shipments[i].amount)
			degree[leaf]--
			degree[parent]--
			indexSum[parent] -= i
		}
	}
}

// shipments lists the arcs of the tree.
func (f *flow) shipments() []shipment {
	shipments := make([]shipment, len(f.points))
	for i := range f.root() {
		s := shipment{ends: [2]int{none, none}, amount: f.amounts[i]}
		for _, end := range []int32{i, f.nodes[i].parent} {
			if f.isSource(end) {
				s.ends[sourceEnd] = int(end)
			} else if end != f.root() {
				s.ends[sinkEnd] = int(end) - f.sources
			}
		}
		shipments[i] = s
	}
	return shipments
}

// addArc adds an arc from a source to a sink, unless the way over the diagonal is as cheap.
func (f *flow) addArc(from, to int) {
	p, q := f.points[from], f.points[to]
	if cost := p.distance(q); cost < p.height()+q.height() {
		f.arcs = append(f.arcs, arc{int32(from), int32(to), lesser(cost, f.maxCost)})
	}
}

// cost returns the total cost of the flow.
func (f *flow) cost() (total float64) {
	for i, amount := range f.amounts {
		total += float64(pairsIn(amount) * f.nodes[i].cost)
	}
	return total
}

// capCosts lowers the cost of every arc to at most twice the cost of the whole flow.
// No cheaper flow can send a pair through such an arc, so the best flow stays the same.
// But the potentials shrink to the size of the answer, and so do their rounding errors. Without
// this, one outlier would hide all differences between the other points.
//
// capCosts does nothing, and reports false, if the cap would not fall by half.
func (f *flow) capCosts() bool {
	maxCost := 2 * f.cost()
	if maxCost >= f.maxCost/2 {
		return false
	}
	f.maxCost = maxCost
	for i := range f.arcs {
		f.arcs[i].cost = lesser(f.arcs[i].cost, maxCost)
	}
	for i := range f.nodes {
		f.nodes[i].cost = lesser(f.nodes[i].cost, maxCost)
	}
	f.updateTree()
	return true
}

// The arcs are examined in blocks. The usual size of a block is the square root of the number
// of arcs, but pivots are cheap in these shallow trees, so a fraction of that size is used.
const (
	minBlockSize = 16
	blockDivisor = 8
)

// optimize lowers the cost of the flow until no arc saves more than minSaving for each pair.
// From each block of arcs, the arc that saves most enters the tree. It reports whether any has.
func (f *flow) optimize(ctx context.Context, minSaving float64) (changed bool) {
	blockSize := max(minBlockSize, int(math.Sqrt(float64(len(f.arcs)))/blockDivisor))
	next := 0
	for sincePivot := 0; sincePivot < len(f.arcs) && ctx.Err() == nil; {
		best, bestSaving := none, minSaving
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
			changed = true
			sincePivot = 0
		}
	}
	return changed
}

// pivot sends as much as possible through an arc and back through the tree. That arc enters
// the tree, and the arc that becomes empty leaves it.
func (f *flow) pivot(a arc) {
	ancestor, leaving := f.findCycle(a)
	amount := f.amounts[leaving]
	f.sendUp(a.from, ancestor, -amount)
	f.sendUp(a.to, ancestor, amount)

	inner, outer := a.to, a.from // The end inner lies below the leaving arc.
	if f.isSource(leaving) {
		inner, outer = outer, inner
	}
	// Reverse the path from inner to the leaving arc, and attach it to outer.
	at, parent := inner, outer
	cost := a.cost
	for parent != leaving {
		old, oldAmount := f.nodes[at], f.amounts[at]
		f.detach(at)
		f.attach(at, parent, cost, amount)
		at, parent = old.parent, at
		cost, amount = old.cost, oldAmount
	}
	f.updateSubtree(inner)
}

// findCycle climbs from both ends of an arc to their common ancestor. It also returns the node
// whose arc carries least, among the arcs that point against the direction of the cycle.
func (f *flow) findCycle(a arc) (ancestor, leaving int32) {
	nodes := f.nodes
	minAmount := math.MaxInt
	from, to := a.from, a.to
	for from != to {
		if nodes[from].depth > nodes[to].depth {
			if f.isSource(from) && f.amounts[from] < minAmount {
				leaving, minAmount = from, f.amounts[from]
			}
			from = nodes[from].parent
		} else {
			if !f.isSource(to) && f.amounts[to] < minAmount {
				leaving, minAmount = to, f.amounts[to]
			}
			to = nodes[to].parent
		}
	}
	return from, leaving
}

// sendUp sends an amount up the tree, from a node to one of its ancestors.
func (f *flow) sendUp(at, ancestor int32, amount int) {
	for ; at != ancestor; at = f.nodes[at].parent {
		if f.isSource(at) {
			f.amounts[at] += amount
		} else {
			f.amounts[at] -= amount
		}
	}
}

// attach makes a node the first child of parent, joined by an arc with the given cost and amount.
func (f *flow) attach(at, parent int32, cost float64, amount int) {
	sibling := f.nodes[parent].firstChild
	n := &f.nodes[at]
	n.parent = parent
	n.cost, f.amounts[at] = cost, amount
	f.previous[at], n.next = none, sibling
	f.nodes[parent].firstChild = at
	if sibling != none {
		f.previous[sibling] = at
	}
}

// detach removes a node from the children of its parent.
func (f *flow) detach(at int32) {
	n, previous := &f.nodes[at], f.previous[at]
	if previous == none {
		f.nodes[n.parent].firstChild = n.next
	} else {
		f.nodes[previous].next = n.next
	}
	if n.next != none {
		f.previous[n.next] = previous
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

// updateTree recomputes all depths and potentials.
func (f *flow) updateTree() {
	for child := f.nodes[f.root()].firstChild; child != none; child = f.nodes[child].next {
		f.updateSubtree(child)
	}
}
