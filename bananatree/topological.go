package bananatree

import "fmt"

// Cut keeps the items before i in s, and returns a series of the rest. The two
// share memory, as after [Series.Share].
func (s *Series) Cut(i int) (*Series, error) {
	if i < 0 || i > s.Len() {
		return nil, s.badIndex(i)
	}
	if err := s.prepare(1); err != nil {
		return nil, err
	}
	front, back := s.live, s.live.newPiece()
	front.cut(i, back, s.journal)
	if back.len() > front.len() {
		front.credit, back.credit = 0, front.credit
	}
	rest := &Series{live: back}
	s.finish(0)
	rest.finish(0)
	return rest, nil
}

// Concat appends the items of right to s. Unless the two share memory, it first
// moves the shorter into the memory of the longer. From then on s counts as
// sharing with all that either of them shared with, and right is empty and
// shares nothing.
func (s *Series) Concat(right *Series) error {
	if right == nil || right == s {
		return fmt.Errorf("bananatree: %w", ErrOperand)
	}
	if n := s.Len() + right.Len(); n > maxLen {
		return tooLong(n)
	}
	longer, shorter := s, right
	if right.Len() > s.Len() {
		longer, shorter = right, s
	}
	if err := longer.Share(shorter); err != nil {
		return err
	}
	front, back := s.live, right.live
	copied := front.copied + back.copied
	front.credit, front.copied = max(front.credit, back.credit), 0
	right.live, right.fresh.values = nil, right.fresh.values[:0]
	front.concat(back, s.journal)
	s.finish(copied)
	return nil
}

// cut moves the items from i on to an empty piece, and reports that to a journal.
func (p *piece) cut(i int, back *piece, j *journal) {
	j.begin(edit{}, p)
	switch n := p.len(); i {
	case n:
	case 0:
		p.swap(back)
	case n - 1:
		back.splice(edit{added: 1, value: p.at(i)})
		p.splice(edit{index: i, removed: 1})
	case 1:
		p.swap(back)
		p.splice(edit{added: 1, value: back.at(0)})
		back.splice(edit{removed: 1})
	default:
		p.cutTrees(i, back)
	}
	j.report(p, back)
}

// concat moves the items of back to the end of p, removes that piece, and reports
// to a journal.
func (p *piece) concat(back *piece, j *journal) {
	j.begin(edit{}, p, back)
	switch {
	case back.len() == 0:
	case p.len() == 0:
		p.swap(back)
	case back.len() == 1:
		p.splice(edit{index: p.len(), added: 1, value: back.at(0)})
	case p.len() == 1:
		j.offsetBy(1)
		p.swap(back)
		p.splice(edit{added: 1, value: back.at(0)})
	default:
		p.glue(back)
	}
	back.remove()
	j.report(p)
}

func (p *piece) swap(other *piece) { p.content, other.content = other.content, p.content }

// cutTrees is cut where each part has two items or more.
func (p *piece) cutTrees(i int, rest *piece) {
	// An anti-cancellation makes the two new endpoints. Where the item has a
	// node already, the new one is a dummy, which stays at −∞ until it is retracted.
	rising := orientation(bit(p.at(i-1) <= p.at(i)))
	var ends [2]ref
	ends[left], ends[right] = p.antiCancel(p.previous(i-1, rising))
	var dummy [2]bool
	for s, n := range ends {
		leaf, offset := p.locate(p.rope, i-1+s)
		if dummy[s] = p.chunk(leaf).node(offset) != none; !dummy[s] {
			p.move(n, n.orientation().signed(p.chunk(leaf).values[offset]))
			p.mark(leaf, offset, n)
			p.refresh(leaf)
		}
	}

	ropes := p.split(p.rope, i)
	rest.content = p.content
	p.setRope(ropes[left])
	rest.setRope(ropes[right])
	at := seam{p.store, [2]*piece{p, rest}}
	at.part(ends, left)
	at.part(ends, right)
	for s, piece := range at.pieces {
		if dummy[s] {
			piece.retract(side(s).opposite())
		}
	}
}

// glue moves the items of rest to the end of p. Each has two or more.
func (p *piece) glue(rest *piece) {
	// Maxima and minima must alternate across the seam; if not, a dummy sees to it.
	if p.hooks[right].like(rest.hooks[left]) {
		p.extend(right)
	}
	last, first := p.nodes[p.hooks[right]].next[left], p.nodes[rest.hooks[left]].next[right]
	at := seam{p.store, [2]*piece{p, rest}}
	ends := [2]ref{last, first}
	hooks := [2]ref{p.hooks[right], rest.hooks[left]}
	at.unite(ends, left, hooks[left])
	at.unite(ends, right, hooks[right])
	p.connect(last, right, first)

	i := p.len()
	p.hooks[right] = rest.hooks[right]
	p.setRope(p.joinAndMerge(p.rope, rest.rope))
	rest.setRope(none)
	p.splice(edit{index: i}) // cancels what is critical no more
}
