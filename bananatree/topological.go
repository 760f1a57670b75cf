package bananatree

import (
	"fmt"
	"runtime"
)

// Cut keeps the items before i in s, and returns a series of the rest. The two
// share memory, as after [Series.Share].
func (s *Series) Cut(i int) (*Series, error) {
	if i < 0 || i > s.Len() {
		return nil, s.badIndex(i)
	}
	if err := s.prepare(); err != nil {
		return nil, err
	}
	rest := &Series{live: s.live.newPiece()}
	front, back := s.live.piece, rest.live.piece
	s.journal.begin(edit{}, front)
	switch n := front.len(); i {
	case n:
	case 0:
		front.swap(back)
	case n - 1:
		back.splice(edit{added: 1, value: front.at(i)})
		front.splice(edit{index: i, removed: 1})
	case 1:
		front.swap(back)
		front.splice(edit{added: 1, value: back.at(0)})
		back.splice(edit{removed: 1})
	default:
		front.cut(i, back)
	}
	s.journal.report(front, back)
	runtime.KeepAlive(s)
	return rest, nil
}

// Concat appends the items of right to s, and leaves right empty. Unless the two
// share memory, it first moves the shorter into the memory of the longer.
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
	front, back := s.live.piece, right.live.piece
	s.journal.begin(edit{}, front, back)
	switch {
	case back.len() == 0:
	case front.len() == 0:
		front.swap(back)
	case back.len() == 1:
		front.splice(edit{index: front.len(), added: 1, value: back.at(0)})
	case front.len() == 1:
		s.journal.offsetBy(1)
		front.swap(back)
		front.splice(edit{added: 1, value: back.at(0)})
	default:
		front.glue(back)
	}
	right.leaveStore()
	s.journal.report(front)
	runtime.KeepAlive(s)
	return nil
}

func (p *piece) swap(other *piece) { p.content, other.content = other.content, p.content }

// cut moves the items from i on to an empty piece. Each part has two or more.
func (p *piece) cut(i int, rest *piece) {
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
