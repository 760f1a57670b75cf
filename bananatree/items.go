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

// span returns those of the items in [from, to) that share a leaf with the
// first. It moves the finger, so it is not for readers.
func (p *piece) span(from, to int) span {
	f := &p.finger
	if from < f.start || from >= f.start+f.to {
		leaf, offset := p.locate(p.rope, from)
		*f = span{leaf, 0, p.size(leaf), from - offset}
	}
	return span{f.leaf, from - f.start, min(to-f.start, f.to), f.start}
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

// setRope takes the rope that p has after a change to its segments.
func (p *piece) setRope(rope ref) { p.rope, p.finger = rope, span{} }

// An edit replaces the removed items from an index on with the added ones. There
// is at most one of each.
type edit struct {
	index, removed, added int
	value                 float64 // of the added item
}

// apply makes an edit to the items alone, of which at least one stays. The
// caller sees to the nodes, and then refreshes the leaves around the edit.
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
		p.finger.to++
	case e.added < e.removed:
		p.shift(leaf, offset+1, left)
		p.finger.to--
		if p.size(leaf) == 0 {
			p.setRope(p.removeLeaf(leaf))
		} else if p.size(leaf) <= sparse {
			p.setRope(p.mergeIfSparse(p.rope, s.start))
		}
	}
	if e.added > 0 {
		p.chunk(leaf).values[offset] = e.value
	}
}
