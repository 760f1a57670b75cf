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

// rise moves j past each maximum above it that j outranks with its new height.
func (st *store) rise(j ref) {
	for ; ; st.steps++ {
		// p is the next maximum above j, and lies on side toward of j.
		p, toward := st.above(j), st.nodes[j].side
		if !p.sameOrientation(j) {
			p = st.nodes[p].death
			toward = st.nodes[p].side.opposite()
		}
		if st.outranks(p, j, toward) {
			break
		}
		st.interchangeMaxima(j, p)
		st.interchangeMinima(j, p, toward)
	}
	// j may also have become the global maximum.
	if p, toward := st.oppositeTop(j); p != none && st.isGlobal(p) && !st.outranks(p, j, toward) {
		st.interchangeMinima(j, p, toward)
	}
}

// sink moves p past each maximum below it that outranks p with its new height.
func (st *store) sink(p ref) {
	// If p is the global maximum, the top of the opposite trail may take over that role.
	if j, toward := st.oppositeTop(p); j != none && st.isGlobal(p) && st.outranks(j, p, toward) {
		if child, _ := st.highestChild(p); !child.sameOrientation(p) || st.outranks(j, child, toward) {
			st.interchangeMinima(j, p, toward.opposite())
		}
	}
	for ; ; st.steps++ {
		j, _ := st.highestChild(p)
		toward := st.nodes[p].side
		if j != st.below(p) {
			toward = toward.opposite()
		}
		if !j.sameOrientation(p) || st.outranks(p, j, toward) {
			return
		}
		st.interchangeMaxima(j, p)
		st.interchangeMinima(j, p, toward)
	}
}

// oppositeTop returns, if m is the top of a trail, the top of the same banana's other
// trail and the side of m on which it lies. Otherwise it returns none.
//
// When the two tops pass each other, their own tree does not change. The other tree
// changes only if they are on the root banana, where the global maximum changes.
func (st *store) oppositeTop(m ref) (other ref, toward side) {
	low, toward := st.above(m), st.nodes[m].side.opposite()
	if low.sameOrientation(m) || st.top(low, toward) == low {
		return none, toward
	}
	return st.top(low, toward), toward
}

// isGlobal reports whether n is the global maximum of its tree.
func (st *store) isGlobal(n ref) bool { return st.nodes[st.nodes[n].death].role == rootRole }

// highestChild returns the first maximum that p meets as it sinks, and the first such
// maximum that is not on p's in-trail. Where there is none, it returns a minimum.
func (st *store) highestChild(p ref) (highest, inner ref) {
	// The three candidates lie in this order toward p's side: the next maximum below p,
	// the top of p's mid-trail, and the top of p's in-trail.
	n := &st.nodes[p]
	s, tops := n.side&1, &st.nodes[n.birth].down
	inner = n.down[onTrail]
	if mid := tops[s^1]; mid.sameOrientation(p) && (!inner.sameOrientation(p) || st.outranks(mid, inner, s)) {
		inner = mid
	}
	if in := tops[s]; in.sameOrientation(p) && (!inner.sameOrientation(p) || st.outranks(in, inner, s)) {
		return in, inner
	}
	return inner, inner
}

// interchangeMaxima moves j past its parent p. The comments list nodes from left to right
// for a trail on the right side. There, J and P are the minima that are paired with j
// and p, and a is the minimum of j's trail.
func (st *store) interchangeMaxima(j, p ref) {
	nodes := st.nodes
	child, parent := &nodes[j], &nodes[p]
	s := child.side
	birthJ, birthP := child.birth, parent.birth

	// One maximum, moved, goes just above under, on a trail of the side on.
	//
	// In the order p P j J (j is on p's in-trail) or p J j P (on its mid-trail), j goes
	// to p's own trail, and each of the two is paired with the minimum that follows it.
	moved, under := j, p
	on := parent.side
	swap := s != parent.side // whether j and p swap their minima
	if child.up[onTrail] == p {
		// In the order a j J p P, j is paired with the lower of J and P, and p nests in
		// that banana.
		lower := birthJ
		swap = st.outranks(birthP, birthJ, s)
		if swap {
			lower, s = birthP, s.opposite()
		}
		moved = p
		under = st.top(lower, s)
		on = s
	}
	if swap {
		st.journal.recordPair(j)
		st.journal.recordPair(p)
		swapMinima(nodes, j, p)
	}

	// This is moveRun for one maximum, written out because the worst case, which
	// BenchmarkWorstSetAndBack measures, would pay for the call at every maximum.
	m := &nodes[moved]
	link(nodes, m.down[onTrail], m.up[onTrail], moved, m.side)
	up := &nodes[under].up[slot(under, moved, on)]
	over := *up
	*up = moved
	nodes[over].down[slot(over, moved, on)] = moved
	m.down[onTrail] = under
	m.up[onTrail] = over
	m.side = on
}

// interchangeMinima moves the minimum j below the minimum p, which lies on side s of j
// with no lower minimum between them. The tree changes only if j's banana is on a
// trail of p's banana. Then the two swap their maxima, and j takes over the upper parts
// of both of p's trails.
func (st *store) interchangeMinima(j, p ref, s side) {
	inner, outer := st.nodes[j].death, st.nodes[p].death
	away := s.opposite()

	// The inner maximum is on a trail of p only if it lies toward p, and p outlives it.
	if st.nodes[inner].side != away {
		return
	}
	if st.nodes[outer].side == away && !st.outranks(outer, inner, s) {
		return
	}
	if first := st.above(inner); first != p {
		st.moveRun(first, st.top(p, away), st.top(j, away), away)
	}
	st.moveRun(inner, inner, st.top(j, s), s)
	if first := st.firstAbove(p, s, inner); first != p {
		st.moveRun(first, st.top(p, s), inner, s)
	}
	st.journal.recordPair(inner)
	st.journal.recordPair(outer)
	swapMinima(st.nodes, inner, outer)
}

// firstAbove returns the lowest maximum that outranks m on the trail on side s of low, or
// low if there is none. The maximum m lies on the other side of low. The search goes in
// from both ends of the trail, so its time is that of the shorter part.
func (st *store) firstAbove(low ref, s side, m ref) ref {
	under, over := st.bottom(low, s), st.top(low, s)
	for {
		st.steps++
		if under == low || st.outranks(under, m, s) {
			return under
		}
		if !st.outranks(over, m, s) {
			return st.above(over)
		}
		under, over = st.above(under), st.below(over)
	}
}
