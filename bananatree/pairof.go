package bananatree

import "slices"

// PairOf returns the pair of a kind that has item i at one of its ends, as
// [Series.Pairs] yields it. It returns false if there is none, or no item i.
//
// It takes logarithmic time for each pair that this one is nested in. Until the
// first update, the first call takes linear time and each other one logarithmic time.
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
	return Pair{kind, s.indexOf(birth), s.indexOf(death), s.indexOf(in.parent), int(in.depth)}, true
}

// nodeOf returns the node of an item, or none.
func (s *Series) nodeOf(i int) ref {
	if p := s.live; p != nil {
		leaf, offset := p.locate(p.rope, i)
		return p.chunk(leaf).node(offset)
	}
	first := s.fresh.hooks[left]
	if k, found := slices.BinarySearch(s.fresh.index[first:], int32(i)); found {
		return first + ref(k)
	}
	return none
}

// A nesting says where the banana of a maximum hangs.
type nesting struct {
	parent ref // the minimum of its trail
	depth  int32
}

// nestingOf takes a maximum that is no special root.
func (s *Series) nestingOf(m ref) nesting {
	p := s.live
	if p == nil {
		return s.freshNestings()[m]
	}
	in, root := nesting{p.lowOf(m), 1}, p.roots[m.orientation()]
	for m = p.nodes[in.parent].death; m != root; m = p.nodes[p.lowOf(m)].death {
		in.depth++
	}
	return in
}

// lowOf returns the minimum of a maximum's trail, which is the lowest between it
// and the next higher maximum in that direction.
func (st *store) lowOf(m ref) ref {
	if under := st.below(m); !under.like(m) {
		return under
	}
	leaf, offset, toward := st.nodes[m].leaf, st.offsetOf(m), st.nodes[m].side.opposite()
	return st.search(leaf, offset+toward.step(), toward, m.orientation(), st.nodes[m].height).passed.node
}

// freshNestings returns the nesting of each maximum of a fresh series, which has
// no rope to search. Readers that race to make the table all make the same.
func (s *Series) freshNestings() []nesting {
	if table := s.nestings.Load(); table != nil {
		return *table
	}
	table := make([]nesting, len(s.fresh.index))
	for _, tree := range [...]Tree{s.Up(), s.Down()} {
		for p := range tree.places {
			table[p.max] = nesting{p.parent, p.depth}
		}
	}
	s.nestings.Store(&table)
	return table
}
