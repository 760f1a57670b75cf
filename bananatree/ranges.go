package bananatree

import (
	"cmp"
	"slices"
)

// Up to shortRange items are added or removed one at a time, which is quicker
// than a cut or a concatenation.
const shortRange = 8

// Append adds items at the end.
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
	if i := slices.IndexFunc(values, func(v float64) bool { return !finite(v) }); i >= 0 {
		return notFinite(n+i, values[i])
	}
	if err := s.prepare(min(len(values), shortRange)); err != nil {
		return err
	}
	p, t := s.live, s.journal.newTally(n)
	if len(values) <= shortRange {
		for k, v := range values {
			p.edit(edit{index: n + k, added: 1, value: v}, t.journal())
		}
	} else {
		s.fresh.build(values)
		back, err := p.install(&s.fresh)
		if err != nil {
			return err
		}
		t.addPairs(back, true)
		p.concat(back, t.journal())
	}
	t.report()
	s.finish(len(values))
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
	if err := s.prepare(min(j-i, shortRange)); err != nil {
		return err
	}
	p, t := s.live, s.journal.newTally(i)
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
	s.finish(0)
	return nil
}

// A tally adds up the changes of the steps that add or remove a range, so that
// the watcher hears of them as one update. A nil tally does nothing.
//
// It knows a pair by the indices that its items have while the range is there.
type tally struct {
	steps   journal // reports to add
	watched *journal
	changes []Change

	start int // of the range

	// How many items of the range are gone before and after the current step.
	gapBefore, gapAfter int
}

// newTally returns an empty tally that will report to the watcher of j.
func (j *journal) newTally(start int) *tally {
	if j == nil {
		return nil
	}
	if j.tally == nil {
		j.tally = &tally{watched: j}
		j.tally.steps = journal{series: j.series, watcher: j.tally.add}
	}
	t := j.tally
	t.changes, t.start, t.gapBefore, t.gapAfter = t.changes[:0], start, 0, 0
	return t
}

// journal returns the journal for the steps.
func (t *tally) journal() *journal {
	if t == nil {
		return nil
	}
	return &t.steps
}

func (t *tally) setGaps(before, after int) {
	if t != nil {
		t.gapBefore, t.gapAfter = before, after
	}
}

// add takes a change from a step.
func (t *tally) add(c Change) {
	gap := t.gapBefore
	if c.Added {
		gap = t.gapAfter
	}
	c.indices[0], c.indices[1] = c.Indices()
	c.journal = nil
	t.changes = append(t.changes, t.shifted(c, gap))
}

// shifted moves those items of c that come after the start of the range.
func (t *tally) shifted(c Change, by int) Change {
	for k, i := range c.indices {
		if i >= t.start {
			c.indices[k] += by
		}
	}
	return c
}

// addPairs takes all the pairs of the piece that holds the range.
func (t *tally) addPairs(p *piece, added bool) {
	if t == nil {
		return
	}
	s := Series{live: p}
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
func (t *tally) report() {
	if t == nil {
		return
	}
	byPair := func(a, b Change) int {
		return cmp.Or(a.indices[0]-b.indices[0], a.indices[1]-b.indices[1], int(a.Kind)-int(b.Kind))
	}
	slices.SortStableFunc(t.changes, byPair)

	// A pair comes and goes in turn, so each of its changes undoes the one before.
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
