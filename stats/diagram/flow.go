package diagram

import (
	"math"
	"slices"
)

// A flow carries the points of one diagram, the sources, to those of another, the sinks. It
// is improved by the network simplex method: all that flows does so in a spanning tree,
// whose root is the diagonal, and arcs that pay enter the tree one at a time.
type flow struct {
	points   []point // the sources, and then the sinks
	sources  int
	nodes    []node // of each point, and then of the diagonal
	arcs     []arc
	rounding float64 // what an arc must save to count
}

// A node has the arc to its parent, which leads up from a source and down to a sink.
type node struct {
	potential float64 // falls along each arc of the tree by its cost
	cost      float64
	amount    int32

	parent, depth        int32
	child, before, after int32 // its first child, and its siblings
}

type arc struct {
	from, to int32
	cost     float64
}

const none = -1

// newFlow starts with all points going to the diagonal, or coming from it.
func newFlow(sources, sinks []point) *flow {
	f := &flow{points: slices.Concat(sources, sinks), sources: len(sources)}
	root := int32(len(f.points))
	f.nodes = slices.Repeat([]node{{child: none}}, len(f.points)+1)
	for i, p := range f.points {
		a := arc{int32(i), root, p.height()}
		if i >= f.sources {
			a.from, a.to = a.to, a.from
		}
		f.arcs, f.rounding = append(f.arcs, a), max(f.rounding, 0x1p-46*math.Abs(p.birth), 0x1p-46*math.Abs(p.death))
		f.hang(int32(i), root, a.cost, int32(p.count))
		f.settle(int32(i))
	}
	return f
}

// addArc leaves out an arc that costs more than the way over the diagonal.
func (f *flow) addArc(from, to int) {
	p, q := f.points[from], f.points[to]
	if cost := p.distance(q); cost < p.height()+q.height() {
		f.arcs = append(f.arcs, arc{int32(from), int32(to), cost})
	}
}

func (f *flow) cost() (total float64) {
	for _, n := range f.nodes {
		total += float64(float64(n.amount) * n.cost)
	}
	return total
}

// improve makes the flow the best over its arcs. Of each block of arcs, the one that saves most enters.
func (f *flow) improve() {
	block := max(16, int(math.Sqrt(float64(len(f.arcs)))/8))
	for next, idle := 0, 0; idle < len(f.arcs); {
		best, most := none, f.rounding
		for range block {
			a := &f.arcs[next]
			if saving := f.nodes[a.from].potential - f.nodes[a.to].potential - a.cost; saving > most {
				best, most = next, saving
			}
			if next++; next == len(f.arcs) {
				next = 0
			}
		}
		if idle += block; best != none {
			f.enter(f.arcs[best])
			idle = 0
		}
	}
}

// enter sends all that it can through an arc and back through the tree. Of the arcs that
// then run dry, the last leaves the tree, which keeps the method from going in circles.
func (f *flow) enter(a arc) {
	nodes, sources := f.nodes, int32(f.sources)
	leaving, amount, inner, outer := int32(none), int32(math.MaxInt32), a.from, a.to
	tail, head := a.from, a.to
	var tailLeaving, tailAmount = int32(none), int32(math.MaxInt32)
	for tail != head {
		if nodes[tail].depth > nodes[head].depth {
			if tail < sources && nodes[tail].amount < tailAmount {
				tailLeaving, tailAmount = tail, nodes[tail].amount
			}
			tail = nodes[tail].parent
		} else {
			if head >= sources && nodes[head].amount <= amount {
				leaving, amount = head, nodes[head].amount
			}
			head = nodes[head].parent
		}
	}
	if tailAmount < amount {
		leaving, amount = tailLeaving, tailAmount
	} else {
		inner, outer = outer, inner
	}
	if amount > 0 {
		f.send(a.from, tail, -amount)
		f.send(a.to, tail, amount)
	}

	// The path from the arc's inner end to the leaving arc turns round, and hangs from its outer end.
	for at, parent, cost := inner, outer, a.cost; parent != leaving; {
		old := nodes[at]
		f.unhang(at)
		f.hang(at, parent, cost, amount)
		at, parent, cost, amount = old.parent, at, old.cost, old.amount
	}
	f.settle(inner)
}

// send moves an amount up the tree, from a node to an ancestor.
func (f *flow) send(at, ancestor, amount int32) {
	for ; at != ancestor; at = f.nodes[at].parent {
		if int(at) < f.sources {
			f.nodes[at].amount += amount
		} else {
			f.nodes[at].amount -= amount
		}
	}
}

func (f *flow) hang(at, parent int32, cost float64, amount int32) {
	n, first := &f.nodes[at], f.nodes[parent].child
	n.parent, n.cost, n.amount, n.before, n.after = parent, cost, amount, none, first
	if f.nodes[parent].child = at; first != none {
		f.nodes[first].before = at
	}
}

func (f *flow) unhang(at int32) {
	n := &f.nodes[at]
	if n.before == none {
		f.nodes[n.parent].child = n.after
	} else {
		f.nodes[n.before].after = n.after
	}
	if n.after != none {
		f.nodes[n.after].before = n.before
	}
}

// settle works out the depths and the potentials in a subtree.
func (f *flow) settle(top int32) {
	nodes := f.nodes
	for at := top; ; {
		n := &nodes[at]
		parent, rise := &nodes[n.parent], n.cost
		if int(at) >= f.sources {
			rise = -rise
		}
		if n.depth, n.potential = parent.depth+1, parent.potential+rise; n.child != none {
			at = n.child
			continue
		}
		for at != top && nodes[at].after == none {
			at = nodes[at].parent
		}
		if at == top {
			return
		}
		at = nodes[at].after
	}
}
