package bananatree

import "math"

// These operations add and remove nodes. A new node starts at a height of −∞, where its
// place in the tree is known without a search, and is then moved to its real height. An
// old node is first moved down until its banana is empty.

// antiCancel adds and returns two nodes to the right of n, which is not the last item.
func (st *store) antiCancel(n ref) (x, y ref) {
	next := st.nodes[n].next[right]
	x, y = st.newNode(next.orientation(), itemRole), st.newNode(n.orientation(), itemRole)
	st.connect(n, right, x)
	st.connect(x, right, y)
	st.connect(y, right, next)
	st.addBanana(y, x, n, right)
	st.addBanana(x, y, next, left)
	return x, y
}

// cancel removes two neighbouring nodes, neither of which is an endpoint.
func (st *store) cancel(x, y ref) {
	st.sinkBelowNext(x, right)
	st.sinkBelowNext(y, left)
	st.connect(st.nodes[x].next[left], right, st.nodes[y].next[right])
	for _, n := range [...]ref{x, y} {
		st.unlink(n)
		st.freeNode(n)
	}
}

// extend turns the hook on side s into a new endpoint with a hook of its own, and
// returns the endpoint.
func (p *piece) extend(s side) ref {
	n := p.hooks[s]
	old := p.nodes[n].next[s.opposite()]
	p.journal.recordPair(old)
	p.journal.recordPair(n)
	p.nodes[n].role = itemRole
	p.hooks[s] = p.newNode(old.orientation(), hookRole)
	p.connect(n, s, p.hooks[s])
	p.addBanana(p.hooks[s], n, old, s)
	return n
}

// retract turns the endpoint on side s into a hook. At least two other items must have nodes.
func (p *piece) retract(s side) {
	n := p.nodes[p.hooks[s]].next[s.opposite()]
	p.sinkBelowNext(n, s.opposite())
	p.unlink(n)
	p.freeNode(p.hooks[s])
	p.hooks[s] = n
	p.nodes[n].role = hookRole
	p.nodes[n].height = math.Inf(-1)
	p.nodes[n].next[s] = none
}

// sinkBelowNext makes sure that n is below the next node of its orientation on side s,
// and moves n no further than that needs.
func (st *store) sinkBelowNext(n ref, s side) {
	rival := st.nodes[st.nodes[n].next[s]].next[s]
	if !st.outranks(rival, n, s) {
		st.move(n, math.Nextafter(st.nodes[rival].height, math.Inf(-1)))
	}
}
