package bananatree

import (
	"fmt"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// Cut keeps the items before index i in s, and returns a series of the remaining items.
// The two series share memory, as they do after [Series.Share].
func (s *Series) Cut(i int) (*Series, error) {
	if i < 0 || i > s.Len() {
		return nil, s.badIndex(i)
	}
	if err := s.prepareUpdate(1); err != nil {
		return nil, err
	}
	front, back := s.editable, s.editable.newPiece()
	front.cut(i, back, s.journal)
	if back.len() > front.len() {
		front.credit, back.credit = 0, front.credit
	}
	rest := &Series{editable: back}
	s.finishUpdate(0)
	rest.finishUpdate(0)
	return rest, nil
}

// Concat appends the items of right to s. Unless the two series share memory, it first
// moves the shorter series into the memory of the longer. Afterward, s counts as sharing
// memory with every series that either of them shared it with, and right is empty and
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
	front, back := s.editable, right.editable
	copied := front.copied + back.copied
	front.credit = max(front.credit, back.credit)
	front.copied = 0
	right.editable = nil
	right.compact.values = right.compact.values[:0]
	front.concat(back, s.journal)
	s.finishUpdate(copied)
	return nil
}

// cut moves the items from index i on to the empty piece back, and reports the changed
// pairs to the watcher of j. A part of one item has no trees, and is made by edits.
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

// concat moves the items of back to the end of p, removes back from the store, and reports
// the changed pairs to the watcher of j.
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

// cutTrees does the work of cut when each part has at least two items.
func (p *piece) cutTrees(i int, rest *piece) {
	// An anti-cancellation makes the two new endpoints. If an item already has a node,
	// its new node is a dummy, which stays at a height of −∞ until it is retracted.
	rising := orientation(numeric.Bit(p.at(i-1) <= p.at(i)))
	var ends [2]ref
	ends[left], ends[right] = p.antiCancel(p.previous(i-1, rising))
	var dummy [2]bool
	for s, n := range ends {
		leaf, offset := p.locate(p.rope, i-1+s)
		dummy[s] = p.chunk(leaf).node(offset) != none
		if !dummy[s] {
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
	at.cutTree(ends, left)
	at.cutTree(ends, right)
	for s, piece := range at.pieces {
		if dummy[s] {
			piece.retract(side(s).opposite())
		}
	}
}

// glue moves the items of rest to the end of p. Each piece has at least two items.
func (p *piece) glue(rest *piece) {
	// Maxima and minima must alternate across the seam. If they do not, add a dummy node.
	if p.hooks[right].sameOrientation(rest.hooks[left]) {
		p.extend(right)
	}
	last, first := p.nodes[p.hooks[right]].next[left], p.nodes[rest.hooks[left]].next[right]
	at := seam{p.store, [2]*piece{p, rest}}
	ends := [2]ref{last, first}
	hooks := [2]ref{p.hooks[right], rest.hooks[left]}
	at.joinTrees(ends, left, hooks[left])
	at.joinTrees(ends, right, hooks[right])
	p.connect(last, right, first)

	i := p.len()
	p.hooks[right] = rest.hooks[right]
	p.setRope(p.joinAndMerge(p.rope, rest.rope))
	rest.setRope(none)
	p.splice(edit{index: i}) // an empty edit, which cancels the nodes that are not critical now
}
