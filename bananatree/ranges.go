package bananatree

import (
	"cmp"
	"slices"
)

// Up to shortRange items are added or removed one at a time, which is quicker
// than a cut or a concatenation.
const shortRange = 8

// Append adds items with the given values at the end of s.
func (s *Series) Append(values ...float64) error {
	n := s.Len()
	switch {
	case len(values) == 0:
		return nil
	case len(values) == 1:
		return s.Insert(n, values[0])
	case len(values) > maxLen-n:
		return tooLong(n + len(values))
	}
	if i := countFinite(values); i < len(values) {
		return notFinite(n+i, values[i])
	}
	if err := s.prepareUpdate(min(len(values), shortRange)); err != nil {
		return err
	}
	p, t := s.editable, s.journal.beginRange(n)
	if len(values) <= shortRange {
		for k, v := range values {
			p.edit(edit{index: n + k, added: 1, value: v}, t.journal())
		}
	} else {
		s.compact.build(values)
		back, err := p.install(&s.compact)
		if err != nil {
			return err
		}
		t.addPairs(back, true)
		p.concat(back, t.journal())
	}
	t.report()
	s.finishUpdate(len(values))
	return nil
}

// DeleteRange removes the items in [i, j).
func (s *Series) DeleteRange(i, j int) error {
	switch {
	case i < 0 || i > s.Len():
		return s.badIndex(i)
	case j < i || j > s.Len():
		return s.badIndex(j)
	case j == i:
		return nil
	case j == i+1:
		return s.Delete(i)
	}
	if err := s.prepareUpdate(min(j-i, shortRange)); err != nil {
		return err
	}
	p, t := s.editable, s.journal.beginRange(i)
	if j-i <= shortRange {
		for gone := range j - i {
			t.setGaps(gone, gone+1)
			p.edit(edit{index: i, removed: 1}, t.journal())
		}
	} else {
		middle, back := p.newPiece(), p.newPiece()
		p.cut(j, back, t.journal())
		p.cut(i, middle, t.journal())
		t.addPairs(middle, false)
		middle.remove()
		t.setGaps(j-i, j-i)
		p.concat(back, t.journal())
	}
	t.report()
	s.finishUpdate(0)
	return nil
}

// A rangeJournal adds up the changes of the steps that add or remove a range of items, so
// that the watcher sees them as one update. A nil rangeJournal does nothing.
//
// It identifies a pair by the indices that its items have while the range is in the series.
type rangeJournal struct {
	steps   journal  // the journal of each step, whose watcher is the method add
	watched *journal // the journal of the series
	changes []Change

	start int // the index of the first item of the range

	// These count the items of the range that are gone before and after the current step.
	gapBefore, gapAfter int
}

// beginRange returns an empty rangeJournal that will report to the watcher of j.
func (j *journal) beginRange(start int) *rangeJournal {
	if j == nil {
		return nil
	}
	if j.ranges == nil {
		j.ranges = &rangeJournal{watched: j}
		j.ranges.steps = journal{series: j.series, watcher: j.ranges.add}
	}
	t := j.ranges
	t.changes = t.changes[:0]
	t.start = start
	t.gapBefore = 0
	t.gapAfter = 0
	return t
}

// journal returns the journal for the steps.
func (t *rangeJournal) journal() *journal {
	if t == nil {
		return nil
	}
	return &t.steps
}

func (t *rangeJournal) setGaps(before, after int) {
	if t != nil {
		t.gapBefore, t.gapAfter = before, after
	}
}

// add records a change that a step has reported.
func (t *rangeJournal) add(c Change) {
	gap := t.gapBefore
	if c.Added {
		gap = t.gapAfter
	}
	c.indices[0], c.indices[1] = c.Indices()
	c.journal = nil
	t.changes = append(t.changes, t.shifted(c, gap))
}

// shifted returns c with by added to each index that is not before the start of the range.
func (t *rangeJournal) shifted(c Change, by int) Change {
	for k, i := range c.indices {
		if i >= t.start {
			c.indices[k] += by
		}
	}
	return c
}

// addPairs records every pair of p, the piece that holds the range, as added or as removed.
func (t *rangeJournal) addPairs(p *piece, added bool) {
	if t == nil {
		return
	}
	s := Series{editable: p}
	for kind := range Essential + 1 {
		for birth, death := range s.Intervals(kind) {
			t.changes = append(t.changes, Change{
				Added: added, Kind: kind, Birth: p.at(birth), Death: p.at(death),
				indices: [2]int{t.start + birth, t.start + death},
			})
		}
	}
}

// report calls the watcher with the changes that have not cancelled out.
func (t *rangeJournal) report() {
	if t == nil {
		return
	}
	byPair := func(a, b Change) int {
		return cmp.Or(a.indices[0]-b.indices[0], a.indices[1]-b.indices[1], int(a.Kind)-int(b.Kind))
	}
	slices.SortStableFunc(t.changes, byPair)

	// A pair is added and removed in turn, so each of its changes undoes the change before.
	net := t.changes[:0]
	for _, c := range t.changes {
		if last := len(net) - 1; last >= 0 && byPair(net[last], c) == 0 {
			net = net[:last]
		} else {
			net = append(net, c)
		}
	}

	t.watched.series.inWatcher = true
	defer t.watched.leaveWatcher()
	for _, c := range net {
		if !c.Added {
			t.watched.watcher(c)
		}
	}
	for _, c := range net {
		if c.Added {
			t.watched.watcher(t.shifted(c, -t.gapAfter))
		}
	}
}
