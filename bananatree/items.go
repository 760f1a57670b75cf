package bananatree

import "iter"

func (p *piece) len() int { return p.size(p.rope) }

func (p *piece) at(i int) float64 {
	leaf, offset := p.locate(p.rope, i)
	return p.chunk(leaf).values[offset]
}

// A span is the items of a leaf at the offsets [from, to).
type span struct {
	leaf     ref
	from, to int
	start    int // the index of the item at offset 0
}

// span returns the items in [from, to) that are in the same leaf as item from. It
// changes p.cachedLeaf, so methods that only read the series must not call it.
func (p *piece) span(from, to int) span {
	cached := &p.cachedLeaf
	if from < cached.start || from >= cached.start+cached.to {
		leaf, offset := p.locate(p.rope, from)
		*cached = span{leaf: leaf, to: p.size(leaf), start: from - offset}
	}
	return span{
		leaf:  cached.leaf,
		from:  from - cached.start,
		to:    min(to-cached.start, cached.to),
		start: cached.start,
	}
}

// spans yields the items in [from, to), leaf by leaf.
func (p *piece) spans(from, to int) iter.Seq[span] {
	return func(yield func(span) bool) {
		for from < to {
			s := p.span(from, to)
			if !yield(s) {
				return
			}
			from = s.start + s.to
		}
	}
}

// appendValues appends the values of the items in [from, to).
func (p *piece) appendValues(values []float64, from, to int) []float64 {
	for s := range p.spans(from, to) {
		values = append(values, p.chunk(s.leaf).values[s.from:s.to]...)
	}
	return values
}

// setRope sets the rope of p after a change to its segments, and forgets the cached leaf.
func (p *piece) setRope(rope ref) { p.rope, p.cachedLeaf = rope, span{} }

// An edit replaces the item at an index, inserts an item there, or deletes it. The
// counts removed and added are each 0 or 1.
type edit struct {
	index, removed, added int
	value                 float64 // the value of the added item
}

// apply makes an edit to the list of items, which must not become empty. The caller
// must then adjust the nodes, and refresh the leaves around the edit.
func (p *piece) apply(e edit) {
	i := min(e.index, p.len()-1)
	s := p.span(i, i+1)
	leaf, offset := s.leaf, e.index-s.start
	switch {
	case e.added > e.removed:
		if p.size(leaf) == chunkSize {
			_, rope := p.divide(leaf, chunkSize/2)
			p.setRope(rope)
			p.apply(e)
			return
		}
		p.shift(leaf, offset, right)
		p.cachedLeaf.to++
	case e.added < e.removed:
		p.shift(leaf, offset+1, left)
		p.cachedLeaf.to--
		if p.size(leaf) == 0 {
			p.setRope(p.removeLeaf(leaf))
		} else if p.size(leaf) <= maxSparse {
			p.setRope(p.mergeIfSparse(p.rope, s.start))
		}
	}
	if e.added > 0 {
		p.chunk(leaf).values[offset] = e.value
	}
}
