package bananatree

// outranks reports whether a is more extreme than b: the higher maximum in the
// one tree, and the lower minimum in the other. The two have one orientation,
// and a lies on side s of b. A hook outranks nothing.
//
// This is the only comparison that updates make. A maximum is never compared
// with a minimum, so the trees are defined for any heights at all, and an update
// is free to move one node at a time.
func (st *store) outranks(a, b ref, s side) bool {
	x, y := &st.state[a], &st.state[b]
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
func (st *store) above(m ref) ref { return st.state[m].up[onTrail] }
func (st *store) below(m ref) ref { return st.links[m].down[onTrail] }

// top and bottom return the ends of a minimum's trail, or the minimum itself if
// the trail is empty.
func (st *store) top(low ref, s side) ref    { return st.links[low].down[s&1] }
func (st *store) bottom(low ref, s side) ref { return st.state[low].up[s&1] }

// lift takes the maxima from first up to last off their trail.
func (st *store) lift(first, last ref) {
	s, under, over := st.state[first].side, st.below(first), st.above(last)
	st.state[under].up[slot(under, first, s)] = over
	st.links[over].down[slot(over, first, s)] = under
}

// place puts lifted maxima on a trail of side s, just above under, which may be
// the trail's minimum. Only a single maximum may change its side.
func (st *store) place(first, last, under ref, s side) {
	link := &st.state[under].up[slot(under, first, s)]
	over := *link
	*link, st.links[first].down[onTrail] = first, under
	st.state[last].up[onTrail], st.links[over].down[slot(over, first, s)] = over, last
	st.state[first].side = s
}

// carry moves the maxima from first up to last to another trail.
func (st *store) carry(first, last, under ref, s side) {
	st.lift(first, last)
	st.place(first, last, under, s)
}

// pair makes a banana of a minimum and a maximum.
func (st *store) pair(low, high ref) {
	st.touch(high)
	st.links[high].birth, st.links[low].death = low, high
}

// sprout makes a banana of two new nodes, at the bottom of a minimum's trail.
func (st *store) sprout(low, high, parent ref, s side) {
	st.pair(low, high)
	st.place(high, high, parent, s)
}

// connect makes b the neighbour on side s of a, in the list of nodes.
func (st *store) connect(a ref, s side, b ref) {
	st.state[a].next[s], st.state[b].next[s.opposite()] = b, a
}
