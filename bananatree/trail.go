package bananatree

// outranks reports whether a is more extreme than b, that is, the higher maximum in
// one tree and the lower minimum in the other. The two nodes must have the same
// orientation, and a must lie on side s of b. A hook outranks no item.
//
// This is the only comparison that updates make. A maximum is never compared
// with a minimum, so the trees are defined for any heights at all, and an update
// is free to move one node at a time.
func (st *store) outranks(a, b ref, s side) bool {
	x, y := &st.nodes[a], &st.nodes[b]
	if x.height != y.height {
		return x.height > y.height
	}
	return y.role == hookRole || (x.role != hookRole && a.orientation().beats(0, 0, s))
}

// slot returns the index in n.up and n.down of the links for a trail on side s that
// holds the maximum m. The node n is a maximum on that trail, or the trail's minimum.
func slot(n, m ref, s side) side {
	if n.sameOrientation(m) {
		return onTrail
	}
	return s & 1
}

// above and below return a maximum's neighbours on its trail. Past either end
// comes the minimum of the trail.
func (st *store) above(m ref) ref { return st.nodes[m].up[onTrail] }
func (st *store) below(m ref) ref { return st.nodes[m].down[onTrail] }

// top and bottom return the ends of a minimum's trail, or the minimum itself if
// the trail is empty.
func (st *store) top(low ref, s side) ref    { return st.nodes[low].down[s&1] }
func (st *store) bottom(low ref, s side) ref { return st.nodes[low].up[s&1] }

// link makes under and over neighbours on the trail on side s that holds the maximum m.
func link(nodes []node, under, over, m ref, s side) {
	nodes[under].up[slot(under, m, s)] = over
	nodes[over].down[slot(over, m, s)] = under
}

// unlink takes the maximum m off its trail.
func (st *store) unlink(m ref) { link(st.nodes, st.below(m), st.above(m), m, st.nodes[m].side) }

// insertAbove puts the maximum m on a trail of side s, just above under, which may be
// the trail's minimum.
func (st *store) insertAbove(m, under ref, s side) {
	st.nodes[m].up[onTrail], st.nodes[m].down[onTrail] = m, m // a circular list of m alone
	st.moveRun(m, m, under, s)
}

// moveRun moves the maxima from first up to last to a trail of side s, just above under.
// The side may differ from the side of their old trail only if first equals last.
func (st *store) moveRun(first, last, under ref, s side) {
	nodes := st.nodes
	low, high := &nodes[first], &nodes[last]
	link(nodes, low.down[onTrail], high.up[onTrail], first, low.side)
	up := &nodes[under].up[slot(under, first, s)]
	over := *up
	*up = first
	low.down[onTrail] = under
	low.side = s
	high.up[onTrail] = over
	nodes[over].down[slot(over, first, s)] = last
}

// swapMinima swaps the minima of the two bananas whose maxima are a and b. The caller
// must have recorded both pairs in the journal.
func swapMinima(nodes []node, a, b ref) {
	x, y := &nodes[a], &nodes[b]
	x.birth, y.birth = y.birth, x.birth
	nodes[x.birth].death, nodes[y.birth].death = a, b
}

// addBanana pairs the new nodes low and high, and puts their banana at the bottom of
// the trail on side s of the minimum parent.
func (st *store) addBanana(low, high, parent ref, s side) {
	st.nodes[high].birth, st.nodes[low].death = low, high
	st.insertAbove(high, parent, s)
}

// connect makes b the neighbour on side s of a, in the list of nodes.
func (st *store) connect(a ref, s side, b ref) {
	st.nodes[a].next[s], st.nodes[b].next[s.opposite()] = b, a
}
