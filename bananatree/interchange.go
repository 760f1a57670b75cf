package bananatree

// move gives a critical item a new height. In the tree where it is a maximum it
// rises or sinks one interchange at a time, and each of those is coupled with an
// interchange of minima in the other tree.
func (st *store) move(n ref, height float64) {
	old := st.nodes[n].height
	st.nodes[n].height = height
	switch {
	case height > old:
		st.rise(n)
	case height < old:
		st.sink(n)
	}
}

// rise takes j past each maximum above it that it has come to outrank.
func (st *store) rise(j ref) {
	for ; ; st.steps++ {
		p, toward := st.above(j), st.nodes[j].side
		if !p.like(j) {
			p = st.nodes[p].death
			toward = st.nodes[p].side.opposite()
		}
		if st.outranks(p, j, toward) {
			break
		}
		st.interchangeMaxima(j, p)
		st.interchangeMinima(j, p, toward)
	}
	if p, toward := st.across(j); p != none && st.isGlobal(p) && !st.outranks(p, j, toward) {
		st.interchangeMinima(j, p, toward)
	}
}

// sink takes p past each maximum below it that has come to outrank it.
func (st *store) sink(p ref) {
	if j, toward := st.across(p); j != none && st.isGlobal(p) && st.outranks(j, p, toward) {
		if child, _ := st.highestChild(p); !child.like(p) || st.outranks(j, child, toward) {
			st.interchangeMinima(j, p, toward.opposite())
		}
	}
	for ; ; st.steps++ {
		j, _ := st.highestChild(p)
		toward := st.nodes[p].side
		if j != st.below(p) {
			toward = toward.opposite()
		}
		if !j.like(p) || st.outranks(p, j, toward) {
			return
		}
		st.interchangeMaxima(j, p)
		st.interchangeMinima(j, p, toward)
	}
}

// across returns, if m is the top of a trail, the top of the same banana's other
// trail and the side of m that it lies on. When those two pass each other their
// own tree stays as it is. So does the other tree, unless they are on the root
// banana, where the global maximum changes hands.
func (st *store) across(m ref) (other ref, toward side) {
	low, toward := st.above(m), st.nodes[m].side.opposite()
	if low.like(m) || st.top(low, toward) == low {
		return none, toward
	}
	return st.top(low, toward), toward
}

// isGlobal reports whether n is the global maximum of its tree.
func (st *store) isGlobal(n ref) bool { return st.nodes[st.nodes[n].death].role == rootRole }

// highestChild returns the first maximum that p meets as it sinks, and the first
// that is not on its in-trail. A minimum stands for no such maximum.
func (st *store) highestChild(p ref) (highest, inner ref) {
	// The next below p, then the tops of its mid-trail and its in-trail, lie in
	// this order along p's side.
	n := &st.nodes[p]
	s, tops := n.side&1, &st.nodes[n.birth].down
	inner = n.down[onTrail]
	if mid := tops[s^1]; mid.like(p) && (!inner.like(p) || st.outranks(mid, inner, s)) {
		inner = mid
	}
	if in := tops[s]; in.like(p) && (!inner.like(p) || st.outranks(in, inner, s)) {
		return in, inner
	}
	return inner, inner
}

// interchangeMaxima takes j past its parent p. The sketches are for the right
// side, with a for the minimum of j's trail, and J and P for the two births.
func (st *store) interchangeMaxima(j, p ref) {
	nodes := st.nodes
	child, parent := &nodes[j], &nodes[p]
	s, birthJ, birthP := child.side, child.birth, parent.birth

	// From p P j J on the in-trail, or p J j P on the mid-trail, j goes to p's own
	// trail, and each of the two takes the minimum that follows it.
	moved, under, on := j, p, parent.side // what goes where
	swap := s != parent.side              // whether the two trade minima
	if child.up[onTrail] == p {
		// In a j J p P, the lower of J and P goes to j, and p nests in their banana.
		lower := birthJ
		if swap = st.outranks(birthP, birthJ, s); swap {
			lower, s = birthP, s.opposite()
		}
		moved, under, on = p, st.top(lower, s), s
	}
	if swap {
		st.journal.touch(j)
		st.journal.touch(p)
		trade(nodes, j, p)
	}

	// This is carry for one maximum, without the call that a worst case makes for each.
	m := &nodes[moved]
	link(nodes, m.down[onTrail], m.up[onTrail], moved, m.side)
	up := &nodes[under].up[slot(under, moved, on)]
	over := *up
	*up, nodes[over].down[slot(over, moved, on)] = moved, moved
	m.down[onTrail], m.up[onTrail], m.side = under, over, on
}

// interchangeMinima takes the minimum j below p, which lies on side s of it
// with no lower minimum between them. That matters only if j's banana is on a
// trail of p's. Then they trade maxima, and j takes over the upper part of both
// of p's trails.
func (st *store) interchangeMinima(j, p ref, s side) {
	inner, outer := st.nodes[j].death, st.nodes[p].death
	away := s.opposite()

	// The inner maximum is on a trail of p if it lies toward p, and p outlives it.
	if st.nodes[inner].side != away || st.nodes[outer].side == away && !st.outranks(outer, inner, s) {
		return
	}
	if first := st.above(inner); first != p {
		st.carry(first, st.top(p, away), st.top(j, away), away)
	}
	st.carry(inner, inner, st.top(j, s), s)
	if first := st.firstAbove(p, s, inner); first != p {
		st.carry(first, st.top(p, s), inner, s)
	}
	st.journal.touch(inner)
	st.journal.touch(outer)
	trade(st.nodes, inner, outer)
}

// firstAbove returns the lowest maximum on a trail of low that outranks m, which
// lies on the other side of low; or low if there is none. It looks from both
// ends, so its time is that of the shorter part.
func (st *store) firstAbove(low ref, s side, m ref) ref {
	for under, over := st.bottom(low, s), st.top(low, s); ; under, over = st.above(under), st.below(over) {
		st.steps++
		if under == low || st.outranks(under, m, s) {
			return under
		}
		if !st.outranks(over, m, s) {
			return st.above(over)
		}
	}
}
