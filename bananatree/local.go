package bananatree

import (
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// Set changes the value of item i to v.
func (s *Series) Set(i int, v float64) error {
	return s.update(edit{index: i, removed: 1, added: 1, value: v})
}

// Insert adds an item with the value v before item i, or at the end if i is Len().
func (s *Series) Insert(i int, v float64) error {
	return s.update(edit{index: i, added: 1, value: v})
}

// Delete removes item i.
func (s *Series) Delete(i int) error {
	return s.update(edit{index: i, removed: 1})
}

// update checks an edit, and then makes it.
func (s *Series) update(e edit) error {
	switch n := s.Len(); {
	case e.index < 0 || e.index > n-e.removed:
		return s.badIndex(e.index)
	case !numeric.IsFinite(e.value):
		return notFinite(e.index, e.value)
	case n+e.added-e.removed > maxLen:
		return tooLong(n + 1)
	}
	if err := s.prepareUpdate(1); err != nil {
		return err
	}
	s.editable.edit(e, s.journal)
	s.finishUpdate(e.added)
	return nil
}

// edit makes the edit e, and reports the changed pairs to the watcher of j.
func (p *piece) edit(e edit, j *journal) {
	j.begin(e, p)
	p.splice(e)
	j.report(p)
}

// A criticalItem is an endpoint or a local extremum, which needs a node.
type criticalItem struct {
	index       int
	orientation orientation
	height      float64
}

// These are the capacities of the lists that one edit needs. They are constants so that
// the lists stay on the stack.
const (
	maxAffected = 3               // the edited item and its two neighbours
	maxNodes    = maxAffected + 1 // their nodes, and one that is temporary
	maxCompared = maxAffected + 2 // the values that decide which of them are critical
)

// splice makes an edit to the items and to both trees. Only the edited item and its two
// neighbours can become or cease to be critical, so only their nodes are adjusted.
func (p *piece) splice(e edit) {
	before := p.len()
	after := before + e.added - e.removed
	from := max(e.index-1, 0)
	nodes := p.appendNodes(make([]ref, 0, maxNodes), from, min(e.index+e.removed+1, before))
	if min(before, after) < 2 {
		p.rebuild(e)
		return
	}
	p.apply(e)
	to := min(e.index+e.added+1, after)
	items := p.appendCritical(make([]criticalItem, 0, maxAffected), from, to)
	if len(nodes)+len(items) == 0 {
		return
	}
	old := append(make([]ref, 0, maxNodes), nodes...)
	if from == 0 {
		nodes = p.fitEnd(nodes, items, left)
	}
	if to == after {
		nodes = p.fitEnd(nodes, items, right)
	}
	nodes = p.fitCount(nodes, items)

	// Each node now moves to the height of its item. The node of the edited item goes
	// last, so that the other nodes need not pass the maxima that it has displaced.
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

// rebuild makes an edit by building the trees anew. It serves the edits before or after
// which the piece has too few items for a tree.
func (p *piece) rebuild(e edit) {
	values := p.appendValues(nil, 0, p.len())
	values = slices.Delete(values, e.index, e.index+e.removed)
	if e.added > 0 {
		values = slices.Insert(values, e.index, e.value)
	}
	var f compactForm
	f.build(values)
	p.clear()
	p.fill(&f)
}

// appendNodes appends the nodes of the items in [from, to), with any dummy node between
// them, and records their items in the journal.
func (p *piece) appendNodes(nodes []ref, from, to int) []ref {
	for s := range p.spans(from, to) {
		for offset := s.from; offset < s.to; offset++ {
			n := p.chunk(s.leaf).node(offset)
			if n == none {
				continue
			}
			if len(nodes) > 0 && n.sameOrientation(nodes[len(nodes)-1]) {
				nodes = append(nodes, p.nodes[n].next[left]) // the dummy node that glue added
			}
			nodes = append(nodes, n)
			p.recordItem(n, s.start+offset)
		}
	}
	return nodes
}

// appendCritical appends the critical items in [from, to).
func (p *piece) appendCritical(items []criticalItem, from, to int) []criticalItem {
	first, last := max(from-1, 0), p.len()-1
	values := p.appendValues(make([]float64, 0, maxCompared), first, min(to, last)+1)
	for i := from; i < to; i++ {
		v := values[i-first]
		peak := (i == 0 || values[i-first-1] <= v) && (i == last || v > values[i-first+1])
		valley := (i == 0 || values[i-first-1] > v) && (i == last || v <= values[i-first+1])
		if peak || valley {
			o := orientation(numeric.Bit(valley))
			items = append(items, criticalItem{i, o, o.signed(v)})
		}
	}
	return items
}

// fitEnd adds or removes a node if the endpoint on side s has changed its orientation.
// It returns the new list of nodes.
func (p *piece) fitEnd(nodes []ref, items []criticalItem, s side) []ref {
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

// fitCount makes the number of nodes equal the number of items, by a cancellation if there
// are two nodes too many, and by an anti-cancellation if there are two too few. Where
// three nodes become one or one becomes three, the node that exists both before and after
// is the more extreme of the outer two. It returns the new list of nodes.
func (p *piece) fitCount(nodes []ref, items []criticalItem) []ref {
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

// assign records in the rope that items, the critical items in [from, to), now have the
// given nodes instead of the old nodes. It refreshes each leaf whose extremes may change.
func (p *piece) assign(old, nodes []ref, items []criticalItem, from, to int) {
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
