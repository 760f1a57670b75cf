package bananatree

import (
	"iter"
	"strconv"
)

// A Kind names a part of the extended persistence diagram.
type Kind uint8

// The kinds of pairs.
const (
	Ordinary  Kind = iota // born at a minimum, dies at a maximum; a banana of the up-tree
	Relative              // born at a maximum, dies at a minimum; a banana of the down-tree
	Essential             // born at the global minimum, dies at the global maximum
)

// String returns "ordinary", "relative" or "essential".
func (k Kind) String() string {
	switch k {
	case Ordinary:
		return "ordinary"
	case Relative:
		return "relative"
	case Essential:
		return "essential"
	}
	return "Kind(" + strconv.Itoa(int(k)) + ")"
}

// A Pair is a point of the extended persistence diagram, with the arrow to the
// pair that it is nested in.
type Pair struct {
	Kind         Kind
	Birth, Death int // indices into the series

	// Parent is the index of the parent banana's birth, and −1 for the essential
	// pair. At depth 1 it is the global minimum for an ordinary pair, and the
	// global maximum for a relative one.
	Parent int
	Depth  int
}

// Pairs yields the essential pair, the ordinary pairs and then the relative
// ones, a parent before its children. The order depends on the values alone.
// The series must not be updated meanwhile.
func (s *Series) Pairs() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		if s.Len() < 2 {
			return
		}
		low, high := s.extremes()
		if !yield(Pair{Kind: Essential, Birth: s.indexOf(low), Death: s.indexOf(high), Parent: -1}) {
			return
		}
		for _, o := range [...]orientation{upward, downward} {
			for p := range (Tree{s, o}).places {
				birth := s.links(p.max).birth
				if p.depth == 0 || s.isHook(birth) {
					continue
				}
				if !yield(Pair{Kind(o), s.indexOf(birth), s.indexOf(p.max), s.indexOf(p.parent), int(p.depth)}) {
					return
				}
			}
		}
	}
}

// Intervals yields the birth and death index of each pair of one kind, in order
// of birth. It leaves out the nesting, and is several times faster than
// [Series.Pairs]. The series must not be updated meanwhile.
func (s *Series) Intervals(kind Kind) iter.Seq2[int, int] {
	return func(yield func(birth, death int) bool) {
		switch {
		case s.Len() < 2 || kind > Essential:
		case kind == Essential:
			low, high := s.extremes()
			yield(s.indexOf(low), s.indexOf(high))
		case s.live == nil:
			s.fresh.intervals(orientation(kind), yield)
		default:
			s.live.intervals(orientation(kind), yield)
		}
	}
}

func (f *layout) intervals(o orientation, yield func(birth, death int) bool) {
	nodes, index, hook := f.links, f.index, f.hooks[left]
	for n := hook + 2 - ref(bit(hook.orientation() == o)); int(n) < len(nodes)-1; n += 2 {
		death := nodes[n].death
		if death != ref(o) && !yield(int(index[n]), int(index[death])) {
			return
		}
	}
}

func (l *lease) intervals(o orientation, yield func(birth, death int) bool) {
	for n := l.nodes[l.hooks[left]].next[right]; n != l.hooks[right]; n = l.nodes[n].next[right] {
		death := l.nodes[n].death
		if n.orientation() != o && death != l.roots[o] && !yield(l.indexOf(n), l.indexOf(death)) {
			return
		}
	}
}

// extremes returns the nodes of the global minimum and maximum.
func (s *Series) extremes() (low, high ref) {
	return s.links(s.root(upward)).birth, s.links(s.root(downward)).birth
}
