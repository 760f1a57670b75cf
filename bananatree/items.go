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

// spans yields the items in [from, to), leaf by leaf.
func (p *piece) spans(from, to int) iter.Seq[span] {
	return func(yield func(span) bool) {
		for from < to {
			leaf, offset := p.locate(p.rope, from)
			n := min(p.size(leaf)-offset, to-from)
			if !yield(span{leaf, offset, offset + n, from - offset}) {
				return
			}
			from += n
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

// An edit replaces the removed items from an index on with the added ones. There
// is at most one of each.
type edit struct {
	index, removed, added int
	value                 float64 // of the added item
}

// apply makes an edit to the items alone, of which at least one stays. The
// caller sees to the nodes, and then retraces the leaves around the edit.
func (p *piece) apply(e edit) {
	i := min(e.index, p.len()-1)
	leaf, offset := p.locate(p.rope, i)
	offset += e.index - i
	switch {
	case e.added > e.removed:
		if p.size(leaf) == chunkSize {
			_, p.rope = p.divide(leaf, chunkSize/2)
			p.apply(e)
			return
		}
		p.shift(leaf, offset, right)
	case e.added < e.removed:
		if p.shift(leaf, offset+1, left); p.size(leaf) == 0 {
			p.rope = p.prune(leaf)
		} else if p.size(leaf) <= sparse {
			p.rope = p.tidy(p.rope, i-offset)
		}
	}
	if e.added > 0 {
		p.chunk(leaf).values[offset] = e.value
	}
}
