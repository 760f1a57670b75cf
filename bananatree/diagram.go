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
// It panics if the loop changes the series and goes on.
func (s *Series) Pairs() iter.Seq[Pair] {
	return func(yield func(Pair) bool) {
		if s.Len() < 2 {
			return
		}
		version := s.version
		low, high := s.extremes()
		if !yield(Pair{Kind: Essential, Birth: s.indexOf(low), Death: s.indexOf(high), Parent: -1}) {
			return
		}
		s.mustBeAt(version)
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
// [Series.Pairs]. It panics if the loop changes the series and goes on.
func (s *Series) Intervals(kind Kind) iter.Seq2[int, int] {
	return func(yield func(birth, death int) bool) {
		// With yield called in one place, the compiler puts the caller's loop here.
		var batch [128]interval
		version := s.version
		for from, more := none, true; more; {
			n, next := s.intervals(kind, from, batch[:])
			from, more = next, next != none
			for _, pair := range batch[:n] {
				if !yield(int(pair.birth), int(pair.death)) {
					return
				}
				s.mustBeAt(version)
			}
		}
	}
}

type interval struct{ birth, death int32 }

// intervals fills a batch with the pairs born from a node on, or for none with
// the first. It returns their count, and the node to go on from or none.
func (s *Series) intervals(kind Kind, from ref, batch []interval) (int, ref) {
	switch {
	case s.Len() < 2 || kind > Essential:
		return 0, none
	case kind == Essential:
		low, high := s.extremes()
		batch[0] = interval{int32(s.indexOf(low)), int32(s.indexOf(high))}
		return 1, none
	case s.live == nil:
		return s.fresh.intervals(orientation(kind), from, batch)
	}
	return s.live.intervals(orientation(kind), from, batch)
}

func (f *layout) intervals(o orientation, n ref, batch []interval) (count int, next ref) {
	nodes, index, hook := f.links, f.index, f.hooks[left]
	if n == none {
		n = hook + 2 - ref(bit(hook.orientation() == o))
	}
	for ; int(n) < len(nodes)-1; n += 2 {
		if count >= len(batch) {
			return count, n
		}
		if death := nodes[n].death; death != ref(o) {
			batch[count] = interval{index[n], index[death]}
			count++
		}
	}
	return count, none
}

func (p *piece) intervals(o orientation, n ref, batch []interval) (count int, next ref) {
	if n == none {
		n = p.nodes[p.hooks[left]].next[right]
	}
	for ; n != p.hooks[right]; n = p.nodes[n].next[right] {
		if count == len(batch) {
			return count, n
		}
		if death := p.nodes[n].death; n.orientation() != o && death != p.roots[o] {
			batch[count] = interval{int32(p.indexOf(n)), int32(p.indexOf(death))}
			count++
		}
	}
	return count, none
}

// extremes returns the nodes of the global minimum and maximum.
func (s *Series) extremes() (low, high ref) {
	return s.links(s.root(upward)).birth, s.links(s.root(downward)).birth
}
