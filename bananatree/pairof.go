package bananatree

import "slices"

// PairOf returns the pair of the given kind whose birth index or death index is i, as
// [Series.Pairs] yields it. It returns false if there is no such pair, or no item i.
//
// It takes logarithmic time for each pair in which the result is nested. Until the first
// update, the first call takes linear time and each later call takes logarithmic time.
func (s *Series) PairOf(i int, kind Kind) (Pair, bool) {
	if i < 0 || i >= s.Len() || s.Len() < 2 || kind > Essential {
		return Pair{}, false
	}
	n := s.nodeOf(i)
	if n == none {
		return Pair{}, false
	}
	if kind == Essential {
		if low, high := s.extremes(); n == low || n == high {
			return Pair{Kind: Essential, Birth: s.indexOf(low), Death: s.indexOf(high), Parent: -1}, true
		}
		return Pair{}, false
	}
	o, death := orientation(kind), n
	if n.orientation() != o {
		death = s.links(n).death
	}
	birth := s.links(death).birth
	if death == s.root(o) || s.isHook(birth) {
		return Pair{}, false
	}
	in := s.nestingOf(death)
	return Pair{
		Kind:   kind,
		Birth:  s.indexOf(birth),
		Death:  s.indexOf(death),
		Parent: s.indexOf(in.parent),
		Depth:  int(in.depth),
	}, true
}

// nodeOf returns the node of an item, or none.
func (s *Series) nodeOf(i int) ref {
	if p := s.editable; p != nil {
		leaf, offset := p.locate(p.rope, i)
		return p.chunk(leaf).node(offset)
	}
	first := s.compact.hooks[left]
	if k, found := slices.BinarySearch(s.compact.index[first:], int32(i)); found {
		return first + ref(k)
	}
	return none
}

// A nesting says where the banana of a maximum is nested.
type nesting struct {
	parent ref // the minimum of its trail
	depth  int32
}

// nestingOf returns the nesting of the maximum m, which must not be a special root.
func (s *Series) nestingOf(m ref) nesting {
	p := s.editable
	if p == nil {
		return s.compactNestings()[m]
	}
	in, root := nesting{p.lowOf(m), 1}, p.roots[m.orientation()]
	for m = p.nodes[in.parent].death; m != root; m = p.nodes[p.lowOf(m)].death {
		in.depth++
	}
	return in
}

// lowOf returns the minimum of the trail that the maximum m is on. It is the lowest minimum
// between m and the next higher maximum in the direction of that minimum.
func (st *store) lowOf(m ref) ref {
	if under := st.below(m); !under.sameOrientation(m) {
		return under
	}
	leaf := st.nodes[m].leaf
	offset := st.offsetOf(m)
	toward := st.nodes[m].side.opposite()
	return st.search(leaf, offset+toward.step(), toward, m.orientation(), st.nodes[m].height).passed.node
}

// compactNestings returns the nesting of each maximum in the compact form, which has no
// rope to search. Concurrent readers may each make the table, but they make the same table.
func (s *Series) compactNestings() []nesting {
	if table := s.nestings.Load(); table != nil {
		return *table
	}
	table := make([]nesting, len(s.compact.index))
	for _, tree := range [...]Tree{s.Up(), s.Down()} {
		for p := range tree.places {
			table[p.max] = nesting{p.parent, p.depth}
		}
	}
	s.nestings.Store(&table)
	return table
}
