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

// A Pair is a point of the extended persistence diagram, together with the pair in
// which it is nested.
type Pair struct {
	Kind         Kind
	Birth, Death int // indices into the series; [Series.At] returns their values

	// Parent is the index of the parent banana's birth, and −1 for the essential
	// pair. At depth 1 it is the index of the global minimum for an ordinary pair, and
	// of the global maximum for a relative pair.
	Parent int

	// Depth is the number of bananas in which the pair is nested, and 0 for the
	// essential pair.
	Depth int
}

// Pairs yields the essential pair, the ordinary pairs and then the relative pairs,
// each parent before its children. The order depends only on the values.
// It panics if the loop changes the series and continues.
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
		s.checkVersion(version)
		for _, o := range [...]orientation{upward, downward} {
			for p := range (Tree{s, o}).places {
				birth := s.links(p.max).birth
				if p.depth == 0 || s.isHook(birth) {
					continue
				}
				pair := Pair{
					Kind:   Kind(o),
					Birth:  s.indexOf(birth),
					Death:  s.indexOf(p.max),
					Parent: s.indexOf(p.parent),
					Depth:  int(p.depth),
				}
				if !yield(pair) {
					return
				}
			}
		}
	}
}

// Intervals yields the birth index and the death index of each pair of one kind, in
// order of birth index. It leaves out the nesting, and is several times faster than
// [Series.Pairs]. It panics if the loop changes the series and continues.
func (s *Series) Intervals(kind Kind) iter.Seq2[int, int] {
	return func(yield func(birth, death int) bool) {
		// The pairs of both forms come in batches, so that yield is called in only one
		// place. The compiler can then inline the body of the caller's loop.
		var batch [intervalBatch]interval
		version := s.version
		for from, more := none, true; more; {
			n, next := s.intervals(kind, from, batch[:])
			from, more = next, next != none
			for _, pair := range batch[:n] {
				if !yield(int(pair.birth), int(pair.death)) {
					return
				}
				s.checkVersion(version)
			}
		}
	}
}

// intervalBatch is enough pairs to make the cost of a call negligible, in 1 KiB of stack.
const intervalBatch = 128

// An interval holds the birth index and the death index of a pair.
type interval struct{ birth, death int32 }

// intervals fills batch with the pairs that are born at the node from or later. If from is
// none, it starts with the first pair. It returns the number of pairs, and the node at
// which to continue, which is none after the last pair.
func (s *Series) intervals(kind Kind, from ref, batch []interval) (int, ref) {
	switch {
	case s.Len() < 2 || kind > Essential:
		return 0, none
	case kind == Essential:
		low, high := s.extremes()
		batch[0] = interval{int32(s.indexOf(low)), int32(s.indexOf(high))}
		return 1, none
	case s.editable == nil:
		return s.compact.intervals(orientation(kind), from, batch)
	}
	return s.editable.intervals(orientation(kind), from, batch)
}

// intervals is Series.intervals for the tree o in the compact form, where the minima of a
// tree are every second node.
func (f *compactForm) intervals(o orientation, n ref, batch []interval) (count int, next ref) {
	nodes, index := f.links, f.index
	if n == none {
		n = f.hooks[left] + 1
		if n.orientation() == o { // the first item is a maximum
			n++
		}
	}
	for ; int(n) < len(nodes)-1; n += 2 {
		if count >= len(batch) {
			return count, n
		}
		if death := nodes[n].death; death != ref(o) { // ref(o) is the special root
			batch[count] = interval{index[n], index[death]}
			count++
		}
	}
	return count, none
}

// intervals is Series.intervals for the tree o in the editable form.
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
