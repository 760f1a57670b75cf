package bananatree

// outranks reports whether a is more extreme than b: the higher maximum in the
// one tree, and the lower minimum in the other. The two have one orientation,
// and a lies on side s of b. A hook outranks nothing.
//
// This is the only comparison that updates make. A maximum is never compared
// with a minimum, so the trees are defined for any heights at all, and an update
// is free to move one node at a time.
func (st *store) outranks(a, b ref, s side) bool {
	x, y := &st.nodes[a], &st.nodes[b]
	if x.height != y.height {
		return x.height > y.height
	}
	return y.role == hookRole || x.role != hookRole && a.orientation().beats(0, 0, s)
}

// slot returns which of n's up and down links belong to the ring that holds the
// maximum m on side s.
func slot(n, m ref, s side) side {
	if n.like(m) {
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

// link makes two nodes neighbours on the ring that holds the maximum m on side s.
func link(nodes []node, under, over, m ref, s side) {
	nodes[under].up[slot(under, m, s)] = over
	nodes[over].down[slot(over, m, s)] = under
}

// lift takes a maximum off its trail.
func (st *store) lift(m ref) { link(st.nodes, st.below(m), st.above(m), m, st.nodes[m].side) }

// place puts a maximum on a trail of side s, just above under, which may be the
// trail's minimum.
func (st *store) place(m, under ref, s side) {
	st.nodes[m].up[onTrail], st.nodes[m].down[onTrail] = m, m // a ring of its own
	st.carry(m, m, under, s)
}

// carry moves the maxima from first up to last to another trail, as place would.
// Only a single maximum may change its side.
func (st *store) carry(first, last, under ref, s side) {
	nodes := st.nodes
	low, high := &nodes[first], &nodes[last]
	link(nodes, low.down[onTrail], high.up[onTrail], first, low.side)
	up := &nodes[under].up[slot(under, first, s)]
	over := *up
	*up, low.down[onTrail], low.side = first, under, s
	high.up[onTrail], nodes[over].down[slot(over, first, s)] = over, last
}

// trade swaps the minima of two bananas, which are given by their maxima. The
// journal has touched those.
func trade(nodes []node, a, b ref) {
	x, y := &nodes[a], &nodes[b]
	x.birth, y.birth = y.birth, x.birth
	nodes[x.birth].death, nodes[y.birth].death = a, b
}

// addBanana makes a banana of two new nodes, at the bottom of a minimum's trail.
func (st *store) addBanana(low, high, parent ref, s side) {
	st.nodes[high].birth, st.nodes[low].death = low, high
	st.place(high, parent, s)
}

// connect makes b the neighbour on side s of a, in the list of nodes.
func (st *store) connect(a ref, s side, b ref) {
	st.nodes[a].next[s], st.nodes[b].next[s.opposite()] = b, a
}
