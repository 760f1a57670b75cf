package bananatree

import "slices"

// A Change is a pair that an update has added to the diagram or removed from it.
type Change struct {
	Added        bool // false if the pair was removed
	Kind         Kind
	Birth, Death float64 // the values of the pair's items; see [Change.Indices] for their indices

	// If journal is nil, indices holds the indices of the birth and the death. Otherwise
	// the journal finds them from pair.
	journal *journal
	pair    entry
	indices [2]int
}

// Indices returns the indices of the pair's two items: before the update for
// a removed pair, and after the update for an added pair. For [Series.Cut] and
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

// Watch makes each later update of s call watcher, first with the pairs that the update
// removed, and then with the pairs that it added. A pair whose values change is removed
// and added. A pair that only shifts along the series or gets another parent is not
// reported. The watcher may read s, but changing s in the watcher panics. Watch(nil)
// stops the reports.
//
// [Series.Cut] and [Series.Concat] compare the diagram of the whole series with the
// diagrams of the two parts together, and call only the watcher of their receiver.
// [Series.Reset] reports nothing.
func (s *Series) Watch(watcher func(Change)) {
	s.journal = nil
	if watcher != nil {
		s.journal = &journal{series: s, watcher: watcher}
	}
}

// A journal records what an update is about to change. An update may give a maximum
// many partners in turn, and only the net change is reported. A nil journal
// does nothing.
type journal struct {
	series  *Series
	watcher func(Change)
	ranges  *rangeJournal // nil until Append or DeleteRange needs it

	store  *store
	edit   edit
	offset int    // the index in the whole series at which the edited piece starts
	back   *piece // the second part, after a cut
	cut    int    // the index at which that part starts

	recorded       []entry // the pairs that may have changed, as they were before the update
	items          []item  // the items whose nodes may have changed or been freed
	removed, added []entry
}

// An entry is a pair of the diagram, given by the nodes of its birth and its death. The
// birth is none if no pair of the diagram dies at that node.
type entry struct {
	kind         Kind
	birth, death ref
}

// An item is the index and the value that a node stood for before the update.
type item struct {
	node  ref
	index int
	value float64
}

// begin starts to record an update of the given parts.
func (j *journal) begin(e edit, parts ...*piece) {
	if j == nil {
		return
	}
	j.store = parts[0].store
	j.edit = e
	j.offset = 0
	j.recorded, j.items = j.recorded[:0], j.items[:0]
	j.removed = appendEssential(j.removed[:0], parts)
	j.store.journal = j
}

// offsetBy records the index in the whole series of the piece that is about to be edited.
func (j *journal) offsetBy(index int) {
	if j != nil {
		j.offset = index
	}
}

// recordPair records the pair of the maximum n, unless it is recorded already. It must be
// called before that pair changes.
func (j *journal) recordPair(n ref) {
	if j != nil && !j.store.nodes[n].recorded {
		j.store.nodes[n].recorded = true
		j.recorded = append(j.recorded, j.store.entry(n))
	}
}

// recordItem records the item of node n, and its pair in each tree, before they change.
func (st *store) recordItem(n ref, index int) {
	if j := st.journal; j != nil {
		j.items = append(j.items, item{n, j.offset + index, st.value(n)})
		j.recordPair(n)
		j.recordPair(st.nodes[n].death)
	}
}

// report ends an update that has resulted in the given parts, and calls the watcher.
func (j *journal) report(parts ...*piece) {
	if j == nil {
		return
	}
	st := j.store
	st.journal, j.back = nil, nil
	if len(parts) > 1 {
		j.back, j.cut = parts[right], parts[left].len()
	}
	j.compareEssential(parts)
	j.compareRecorded()

	j.series.inWatcher = true
	defer j.leaveWatcher()
	for _, e := range j.removed {
		birth, death := j.valueBefore(e.birth), j.valueBefore(e.death)
		j.watcher(Change{Kind: e.kind, Birth: birth, Death: death, journal: j, pair: e})
	}
	for _, e := range j.added {
		birth, death := st.value(e.birth), st.value(e.death)
		j.watcher(Change{Added: true, Kind: e.kind, Birth: birth, Death: death, journal: j, pair: e})
	}
}

// compareEssential leaves in j.removed and j.added the essential pairs that have changed.
// Before the call, j.removed holds all the essential pairs from before the update.
func (j *journal) compareEssential(parts []*piece) {
	j.added = appendEssential(j.added[:0], parts)
	j.removed = slices.DeleteFunc(j.removed, func(old entry) bool {
		k := slices.Index(j.added, old)
		if k < 0 || !j.isIntact(old) {
			return false
		}
		j.added = slices.Delete(j.added, k, k+1)
		return true
	})
}

// compareRecorded appends the recorded pairs that have changed to j.removed and j.added.
func (j *journal) compareRecorded() {
	st := j.store
	for _, old := range j.recorded {
		st.nodes[old.death].recorded = false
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
}

// leaveWatcher marks the end of the calls of the watcher. Callers defer it, so that the
// series stays usable if its watcher panics.
func (j *journal) leaveWatcher() {
	j.series.inWatcher = false
	j.store, j.back = nil, nil
}

// appendEssential appends the essential pair of each part that has trees.
func appendEssential(entries []entry, parts []*piece) []entry {
	for _, p := range parts {
		if p.len() >= 2 {
			lowest, highest := p.nodes[p.roots[upward]].birth, p.nodes[p.roots[downward]].birth
			entries = append(entries, entry{Essential, lowest, highest})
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

// value returns the value of a node's item.
func (st *store) value(n ref) float64 { return n.orientation().signed(st.nodes[n].height) }

// isIntact reports whether the nodes of a pair still stand for the same items and values.
func (j *journal) isIntact(e entry) bool {
	for _, old := range j.items {
		if old.node != e.birth && old.node != e.death {
			continue
		}
		if old.value != j.store.value(old.node) || old.index != j.indexBeforeEdit(j.indexAfter(old.node)) {
			return false
		}
	}
	return true
}

// recordedItem returns what recordItem has recorded for n, and false if it has recorded nothing.
func (j *journal) recordedItem(n ref) (item, bool) {
	for _, old := range j.items {
		if old.node == n {
			return old, true
		}
	}
	return item{}, false
}

// valueBefore returns the value that n's item had before the update.
func (j *journal) valueBefore(n ref) float64 {
	if old, ok := j.recordedItem(n); ok {
		return old.value
	}
	return j.store.value(n)
}

// indexBefore returns the index that n's item had before the update.
func (j *journal) indexBefore(n ref) int {
	if old, ok := j.recordedItem(n); ok {
		return old.index
	}
	return j.indexBeforeEdit(j.indexAfter(n))
}

// indexAfter returns the index that n's item has now, counted through both parts of a cut.
func (j *journal) indexAfter(n ref) int {
	start, rope := j.store.firstIndex(j.store.nodes[n].leaf)
	if j.back != nil && rope == j.back.rope {
		start += j.cut
	}
	return start + j.store.offsetOf(n)
}

// indexBeforeEdit returns the index that the item now at index had before the edit, or −1
// if the item is new.
func (j *journal) indexBeforeEdit(index int) int {
	switch e := j.edit; {
	case index < e.index:
		return index
	case index == e.index && e.added > e.removed:
		return -1
	default:
		return index + e.removed - e.added
	}
}
