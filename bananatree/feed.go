package bananatree

import "slices"

// A Change is a pair that an update has added to the diagram or removed from it.
type Change struct {
	Added        bool
	Kind         Kind
	Birth, Death float64 // values

	// The journal finds the indices of the pair, unless they are known.
	journal *journal
	pair    entry
	indices [2]int
}

// Indices returns the positions of the pair's two items: before the update for
// a removed pair, and after it for an added one. For [Series.Cut] and
// [Series.Concat] they count through both parts. Indices takes logarithmic time,
// and may be called only until the watcher returns.
func (c Change) Indices() (birth, death int) {
	if c.journal == nil {
		return c.indices[0], c.indices[1]
	}
	if c.Added {
		return c.journal.indexAfter(c.pair.birth), c.journal.indexAfter(c.pair.death)
	}
	return c.journal.indexBefore(c.pair.birth), c.journal.indexBefore(c.pair.death)
}

// Watch has each later update of s call watcher with the pairs that it removed,
// and then with those that it added. A pair whose values change is removed and
// added; one that only shifts along the series or gets another parent is not
// reported. The watcher may read s, and a change of s in it panics. A nil
// watcher ends this.
//
// [Series.Cut] and [Series.Concat] compare the diagram of the whole with those of
// the two parts together, and tell only the watcher of their receiver.
// [Series.Reset] reports nothing.
func (s *Series) Watch(watcher func(Change)) {
	s.journal = nil
	if watcher != nil {
		s.journal = &journal{series: s, watcher: watcher}
	}
}

// A journal notes what an update is about to change. An update may pair a
// maximum many times over, and only the net change is reported. A nil journal
// does nothing.
type journal struct {
	series  *Series
	watcher func(Change)
	tally   *tally // once a range has needed one

	store  *store
	edit   edit
	offset int    // of the edited piece among the parts
	back   *piece // the second part, after a cut
	cut    int    // where that starts

	touched        []entry // as they were before the update
	items          []item  // of the nodes that may have slid, moved or gone
	removed, added []entry
}

// An entry is a pair of the diagram. Its birth is none if the maximum has no pair.
type entry struct {
	kind         Kind
	birth, death ref
}

// An item is what a node stood for before the update.
type item struct {
	node  ref
	index int
	value float64
}

// begin starts an update of the given parts.
func (j *journal) begin(e edit, parts ...*piece) {
	if j == nil {
		return
	}
	j.store, j.edit, j.offset = parts[0].store, e, 0
	j.touched, j.items = j.touched[:0], j.items[:0]
	j.removed = appendEssential(j.removed[:0], parts)
	j.store.journal = j
}

// offsetBy says that the piece about to be spliced starts at an index of the whole.
func (j *journal) offsetBy(index int) {
	if j != nil {
		j.offset = index
	}
}

// touch notes the pair of a maximum before it changes.
func (j *journal) touch(n ref) {
	if j != nil && !j.store.nodes[n].touched {
		j.store.nodes[n].touched = true
		j.touched = append(j.touched, j.store.entry(n))
	}
}

// remember notes the item of a node, and both its pairs, before they change.
func (st *store) remember(n ref, index int) {
	if j := st.journal; j != nil {
		j.items = append(j.items, item{n, j.offset + index, st.value(n)})
		j.touch(n)
		j.touch(st.nodes[n].death)
	}
}

// report ends an update, whose result is the given parts, and calls the watcher.
func (j *journal) report(parts ...*piece) {
	if j == nil {
		return
	}
	st := j.store
	st.journal, j.back = nil, nil
	if len(parts) > 1 {
		j.back, j.cut = parts[right], parts[left].len()
	}

	j.added = appendEssential(j.added[:0], parts)
	j.removed = slices.DeleteFunc(j.removed, func(old entry) bool {
		k := slices.Index(j.added, old)
		if k < 0 || !j.isIntact(old) {
			return false
		}
		j.added = slices.Delete(j.added, k, k+1)
		return true
	})
	for _, old := range j.touched {
		st.nodes[old.death].touched = false
		now := st.entry(old.death)
		if now == old && (now.birth == none || j.isIntact(old)) {
			continue
		}
		if old.birth != none {
			j.removed = append(j.removed, old)
		}
		if now.birth != none {
			j.added = append(j.added, now)
		}
	}

	j.series.inWatcher = true
	defer j.leaveWatcher()
	for _, e := range j.removed {
		j.watcher(Change{Kind: e.kind, Birth: j.valueBefore(e.birth), Death: j.valueBefore(e.death), journal: j, pair: e})
	}
	for _, e := range j.added {
		j.watcher(Change{Added: true, Kind: e.kind, Birth: st.value(e.birth), Death: st.value(e.death), journal: j, pair: e})
	}
}

// leaveWatcher is deferred, so that the series stays usable if its watcher panics.
func (j *journal) leaveWatcher() { j.series.inWatcher, j.store, j.back = false, nil, nil }

func appendEssential(entries []entry, parts []*piece) []entry {
	for _, p := range parts {
		if p.len() >= 2 {
			entries = append(entries, entry{Essential, p.nodes[p.roots[upward]].birth, p.nodes[p.roots[downward]].birth})
		}
	}
	return entries
}

// entry returns the ordinary or relative pair that dies at n.
func (st *store) entry(n ref) entry {
	e := entry{Kind(n.orientation()), st.nodes[n].birth, n}
	if st.nodes[n].role != itemRole || e.birth == none || st.nodes[e.birth].role != itemRole {
		e.birth = none
	}
	return e
}

func (st *store) value(n ref) float64 { return n.orientation().signed(st.nodes[n].height) }

// isIntact reports whether the nodes of a pair still stand for the same items and values.
func (j *journal) isIntact(e entry) bool {
	for _, old := range j.items {
		if (old.node == e.birth || old.node == e.death) &&
			(old.value != j.store.value(old.node) || old.index != j.undo(j.indexAfter(old.node))) {
			return false
		}
	}
	return true
}

func (j *journal) recall(n ref) (item, bool) {
	for _, old := range j.items {
		if old.node == n {
			return old, true
		}
	}
	return item{}, false
}

func (j *journal) valueBefore(n ref) float64 {
	if old, ok := j.recall(n); ok {
		return old.value
	}
	return j.store.value(n)
}

func (j *journal) indexBefore(n ref) int {
	if old, ok := j.recall(n); ok {
		return old.index
	}
	return j.undo(j.indexAfter(n))
}

func (j *journal) indexAfter(n ref) int {
	start, rope := j.store.start(j.store.nodes[n].leaf)
	if j.back != nil && rope == j.back.rope {
		start += j.cut
	}
	return start + j.store.offsetOf(n)
}

// undo returns the index that an item had before the edit, or −1 if it is new.
func (j *journal) undo(index int) int {
	switch e := j.edit; {
	case index < e.index:
		return index
	case index == e.index && e.added > e.removed:
		return -1
	default:
		return index + e.removed - e.added
	}
}
