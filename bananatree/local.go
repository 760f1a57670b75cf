package bananatree

import "slices"

// Set changes the value of item i.
func (s *Series) Set(i int, v float64) error {
	return s.update(edit{index: i, removed: 1, added: 1, value: v})
}

// Insert adds an item before item i, or at the end if i is Len().
func (s *Series) Insert(i int, v float64) error {
	return s.update(edit{index: i, added: 1, value: v})
}

// Delete removes item i.
func (s *Series) Delete(i int) error {
	return s.update(edit{index: i, removed: 1})
}

func (s *Series) update(e edit) error {
	switch n := s.Len(); {
	case e.index < 0 || e.index > n-e.removed:
		return s.badIndex(e.index)
	case !finite(e.value):
		return notFinite(e.index, e.value)
	case n+e.added-e.removed > maxLen:
		return tooLong(n + 1)
	}
	if err := s.prepare(1); err != nil {
		return err
	}
	s.live.edit(e, s.journal)
	s.finish(e.added)
	return nil
}

// edit makes an edit, and reports it to a journal.
func (p *piece) edit(e edit, j *journal) {
	j.begin(e, p)
	p.splice(e)
	j.report(p)
}

// A critical is an item that needs a node.
type critical struct {
	index       int
	orientation orientation
	height      float64
}

// splice makes an edit. That can change whether an item is critical only for
// the item itself and its two neighbours, so their nodes are made to fit.
func (p *piece) splice(e edit) {
	before := p.len()
	after := before + e.added - e.removed
	from := max(e.index-1, 0)
	nodes := p.appendNodes(make([]ref, 0, 4), from, min(e.index+e.removed+1, before))
	if min(before, after) < 2 {
		p.rebuild(e)
		return
	}
	p.apply(e)
	to := min(e.index+e.added+1, after)
	items := p.appendCritical(make([]critical, 0, 3), from, to)
	if len(nodes)+len(items) == 0 {
		return
	}
	old := append(make([]ref, 0, 4), nodes...)
	if from == 0 {
		nodes = p.fitEnd(nodes, items, left)
	}
	if to == after {
		nodes = p.fitEnd(nodes, items, right)
	}
	nodes = p.fitCount(nodes, items)

	// Each node now slides to its item. That of the edited item goes last, so
	// that the others need not pass what it has already displaced.
	for k, item := range items {
		if item.index != e.index {
			p.move(nodes[k], item.height)
		}
	}
	for k, item := range items {
		p.move(nodes[k], item.height)
	}
	p.assign(old, nodes, items, from, to)
}

// rebuild makes an edit that starts or ends with too few items for a tree.
func (p *piece) rebuild(e edit) {
	values := p.appendValues(nil, 0, p.len())
	values = slices.Delete(values, e.index, e.index+e.removed)
	if e.added > 0 {
		values = slices.Insert(values, e.index, e.value)
	}
	var f layout
	f.build(values)
	p.clear()
	p.fill(&f)
}

// appendNodes appends the nodes from the first to the last that an item in
// [from, to) has, and tells the journal what they stand for.
func (p *piece) appendNodes(nodes []ref, from, to int) []ref {
	for s := range p.spans(from, to) {
		for offset := s.from; offset < s.to; offset++ {
			n := p.chunk(s.leaf).node(offset)
			if n == none {
				continue
			}
			if len(nodes) > 0 && n.like(nodes[len(nodes)-1]) {
				nodes = append(nodes, p.nodes[n].next[left]) // a concatenation's dummy
			}
			nodes = append(nodes, n)
			p.remember(n, s.start+offset)
		}
	}
	return nodes
}

// appendCritical appends the critical items in [from, to).
func (p *piece) appendCritical(items []critical, from, to int) []critical {
	first, last := max(from-1, 0), p.len()-1
	values := p.appendValues(make([]float64, 0, 5), first, min(to, last)+1)
	for i := from; i < to; i++ {
		v := values[i-first]
		peak := (i == 0 || values[i-first-1] <= v) && (i == last || v > values[i-first+1])
		valley := (i == 0 || values[i-first-1] > v) && (i == last || v <= values[i-first+1])
		if peak || valley {
			o := orientation(bit(valley))
			items = append(items, critical{i, o, o.signed(v)})
		}
	}
	return items
}

// fitEnd adds or removes a node where an endpoint has changed its orientation.
func (p *piece) fitEnd(nodes []ref, items []critical, s side) []ref {
	k, end := s.end(len(nodes)), items[s.end(len(items))]
	switch {
	case nodes[k].orientation() == end.orientation:
		return nodes
	case len(nodes) > len(items):
		p.retract(s)
		return slices.Delete(nodes, k, k+1)
	default:
		n := p.extend(s)
		p.move(n, end.height)
		return slices.Insert(nodes, k+int(s), n)
	}
}

// fitCount cancels or anti-cancels where there are two nodes too many or too
// few. Of three, the more extreme of the outer ones is the one that stays.
func (p *piece) fitCount(nodes []ref, items []critical) []ref {
	switch {
	case len(nodes) > len(items):
		k := 0
		if len(nodes) == 3 && p.outranks(nodes[0], nodes[2], left) {
			k = 1
		}
		p.cancel(nodes[k], nodes[k+1])
		return slices.Delete(nodes, k, k+2)
	case len(nodes) == len(items):
		return nodes
	case len(nodes) == 0:
		x, y := p.antiCancel(p.previous(items[0].index, items[1].orientation))
		return append(nodes, x, y)
	case items[0].orientation.beats(items[0].height, items[2].height, left):
		x, y := p.antiCancel(nodes[0])
		return append(nodes, x, y)
	default:
		x, y := p.antiCancel(p.nodes[nodes[0]].next[left])
		return slices.Insert(nodes, 0, x, y)
	}
}

// assign gives the critical items in [from, to) their nodes, in place of the old
// ones, and the others none.
func (p *piece) assign(old, nodes []ref, items []critical, from, to int) {
	for s := range p.spans(from, to) {
		p.chunk(s.leaf).unmark(s.from, s.to)
		best := &p.segments[s.leaf].best
		isStale := slices.Contains(old, best[upward].node) || slices.Contains(old, best[downward].node)
		for k, item := range items {
			if offset := item.index - s.start; s.from <= offset && offset < s.to {
				p.mark(s.leaf, offset, nodes[k])
				isStale = isStale || item.height >= best[item.orientation].height
			}
		}
		if isStale {
			p.refresh(s.leaf)
		}
	}
}
