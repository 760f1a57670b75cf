package detect

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
)

// maxCandidates bounds the columns that are read as possible ids, since each takes time.
const maxCandidates = 8

// idCandidates returns the columns that may turn out to hold ids, judging by the first rows.
func idCandidates(columns []cells.Column, clock Clock) []int {
	repeats := !clock.trend(columns).isStrict()
	var named, changing, constant []int
	for i := range columns {
		c := &columns[i]
		switch {
		case !mayHoldIDs(c, clock, repeats):
		case role.IsID(c.Name):
			named = append(named, i)
		case trendOf(c.Values).along() > 0:
			changing = append(changing, i)
		default:
			constant = append(constant, i)
		}
	}
	candidates := slices.Concat(named, changing, constant)
	candidates = candidates[:min(len(candidates), maxCandidates)]
	slices.Sort(candidates)
	return candidates
}

// mayHoldIDs reports whether a column could hold ids. The argument repeats says whether the
// time restarts or repeats within the first rows.
func mayHoldIDs(c *cells.Column, clock Clock, repeats bool) bool {
	isText := c.Kind == cells.Text
	switch {
	case clock.Uses(c.Index), !isText && !c.HasNumbers(), holdsPartOfTime(c):
		return false
	case role.IsID(c.Name) && (isText || all(c.Values, isWhole)):
		return repeats || distinct(c.Values) <= len(c.Values)/2
	case isText && takesTurns(c.Values):
		return true
	case clock.basis < counter:
		return false
	case isText:
		return repeats || comesInRuns(c.Values)
	case repeats && takesTurns(c.Values):
		return true
	}
	isNearKeys := c.Index < leadingColumns || c.Index <= clock.parts[0].column+1
	return isNearKeys && all(c.Values, isWhole) && comesInRuns(c.Values)
}

// periodName matches the names of weekdays and quarters.
var periodName = regexp.MustCompile(`(?i)^(q[1-4]|(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)day|mon|tue|wed|thu|fri)$`)

// holdsPartOfTime reports whether a column seems to hold a coarser or a finer part of the
// time, as the year does beside a month. Such a column never separates series.
func holdsPartOfTime(c *cells.Column) bool {
	if c.Kind == cells.Text {
		isPeriod := len(c.Values) > 0 && periodName.MatchString(c.Word(0))
		return isPeriod || role.IsCalendar(c.Name) || holdsMonthNames(c)
	}
	return !role.IsID(c.Name) && (isNamedLikeStep(c) || all(c.Values, looksLikeYear))
}

// Keys are the times and the possible ids of some consecutive rows.
type Keys struct {
	Times []float64      // nil if the table has no clock
	IDs   []cells.Column // the layout's Candidates, as Text
}

// A Replay calls visit with the keys of all rows of a table, a block at a time. Whether the
// keys come from memory or from the file makes no difference to the layout.
type Replay func(visit func(Keys)) error

// WithIDs returns the layout with its IDs decided. A table is a long one if its time
// restarts or repeats, and runs one way within each combination of some ids.
func (l Layout) WithIDs(replay Replay) (Layout, error) {
	l.Findings = nil
	if len(l.Candidates) == 0 {
		return l, nil
	}
	var latest Keys // Its columns know all the words so far.
	s, err := l.newSearch(func(visit func(Keys)) error {
		return replay(func(keys Keys) {
			latest = keys
			visit(keys)
		})
	})
	if err != nil {
		return l, err
	}
	best, err := s.run()
	if err != nil {
		return l, err
	}
	columns := l.table.Columns
	suspects, err := s.suspects(best)
	if err != nil {
		return l, err
	}
	ids := s.columnsOf(best)
	l.Candidates = nil
	if best.verdict == conclusive {
		l.IDs, l.idsReason = ids, "the time restarts or repeats, and runs one way for each id"
		l.Clock = l.Clock.within(best, columns)
		l.Roles = l.roles()
		l.Findings.Notef("the time restarts or repeats, so the rows are grouped by %s; {group-by none} reads them as one series", labels(columns, l.IDs))
		if slices.ContainsFunc(best.ids, func(i int) bool { return latest.IDs[i].Words.HasLookalikes() }) {
			l.Findings.Warnf("some ids differ only in letter case or the like, and give separate records; if that is right, pass {group-by %s}", arguments(columns, l.IDs))
		}
		return l, nil
	}
	if len(suspects) > 0 {
		l.idsDoubt = true
		l.Findings.Warnf("all %s rows are read as one series, but %s may hold ids; if so, pass {group-by %s}, and if not, {group-by none}",
			plain.Count(s.rows), labels(columns, suspects), arguments(columns, suspects))
	}
	return l, nil
}

// within returns the clock once it is known to run one way within the groups of a split. A column
// called t is then the time. Regular steps in all groups together speak for each single group.
func (c Clock) within(sp *split, columns []cells.Column) Clock {
	if first := c.parts[0].column; c.basis == counter && role.IsT(columns[first].Name) {
		c = clockAt(columns, first)
		c.reason = "it is named like a time, and runs like one for each id"
	}
	c.countsDown = sp.within.downs > sp.within.ups && sp.isRegular()
	return c
}

// clockWithinIDs returns the clock as the first rows show it under the ids that the user gave.
func (l *Layout) clockWithinIDs() Clock {
	if l.Clock.basis < counter {
		return l.Clock
	}
	keys := Keys{Times: l.Clock.Read(l.table.Columns).Times}
	s := new(split)
	for i, column := range l.IDs {
		keys.IDs = append(keys.IDs, renumbered(l.table.Columns[column].Values))
		s.ids = append(s.ids, i)
	}
	s.add(keys)
	if !s.within.runsOneWay() || (s.within.downs >= s.within.ups && !s.isRegular()) {
		return l.Clock
	}
	return l.Clock.within(s, l.table.Columns)
}

// renumbered returns a column in which equal values have the same small whole number.
func renumbered(values []float64) (c cells.Column) {
	sorted := slices.Sorted(slices.Values(values))
	for _, v := range values {
		rank, _ := slices.BinarySearch(sorted, v)
		c.Values = append(c.Values, float64(rank))
	}
	return c
}

// A search looks for the ids of a long table.
type search struct {
	layout   *Layout
	replay   Replay
	rows     int
	values   []int // for each candidate, the number of its distinct values
	overall  trend // of the time, over all rows
	shuffled bool  // the replay gives the rows in time order, not in the file's order
}

// newSearch goes through the keys once, to count them.
func (l *Layout) newSearch(replay Replay) (*search, error) {
	s := &search{layout: l, replay: replay, values: make([]int, len(l.Candidates))}
	seen := make([]wordSet, len(l.Candidates))
	latest := math.NaN()
	err := replay(func(keys Keys) {
		s.rows += len(keys.IDs[0].Values)
		for i, id := range keys.IDs {
			seen[i].add(id)
			s.values[i] = seen[i].count
		}
		if len(keys.Times) > 0 {
			s.overall.add(keys.Times[0] - latest)
			s.overall.addSteps(keys.Times)
			latest = keys.Times[len(keys.Times)-1]
		}
	})
	return s, err
}

// A wordSet counts the words that rows have. A column may know more words, from rows that were
// left out.
type wordSet struct {
	has   []bool
	count int
}

func (s *wordSet) add(c cells.Column) {
	s.has = append(s.has, make([]bool, c.Words.Len()-len(s.has))...)
	for row := 0; row < len(c.Values) && s.count < len(s.has); row++ {
		word := int(c.Values[row])
		s.count += numeric.Bit(!s.has[word])
		s.has[word] = true
	}
}

// run returns the split that explains the time best.
func (s *search) run() (*split, error) {
	if s.overall.isStrict() || s.layout.Clock.basis < counter {
		return new(split), nil
	}
	best, err := s.addOneByOne()
	if err != nil || best.verdict != unrelated || !s.overall.isJumbled() {
		return best, err
	}
	sorted, err := s.inTimeOrder()
	if err != nil {
		return nil, err
	}
	return sorted.addOneByOne()
}

// maxShuffledRows is the number of rows by which a table in no order is judged. It is fixed,
// so that the layout does not depend on the memory.
const maxShuffledRows = 1 << 16

// inTimeOrder returns a search over the first rows in time order. Shuffled rows are then
// interleaved.
func (s *search) inTimeOrder() (*search, error) {
	first := Keys{IDs: make([]cells.Column, len(s.values))}
	err := s.replay(func(keys Keys) {
		n := min(len(keys.Times), maxShuffledRows-len(first.Times))
		first.Times = append(first.Times, keys.Times[:n]...)
		for i, id := range keys.IDs {
			first.IDs[i].Values = append(first.IDs[i].Values, id.Values[:n]...)
		}
	})
	order := timeOrder(first.Times)
	first.Times = cells.Gather(first.Times, order)
	for i, id := range first.IDs {
		first.IDs[i].Values = cells.Gather(id.Values, order)
	}
	sorted := &search{layout: s.layout, rows: len(order), values: s.values, overall: trendOf(first.Times), shuffled: true}
	sorted.replay = func(visit func(Keys)) error {
		visit(first)
		return nil
	}
	return sorted, err
}

// addOneByOne adds one candidate at a time to the ids, each time the candidate that leaves
// the fewest faults. It replays the keys once for each id that it adds.
func (s *search) addOneByOne() (*split, error) {
	const minGain = 10 // A further id must remove nine faults in ten.
	found := new(split)
	var chosen []int
	for faults := math.Inf(1); faults > 0; {
		splits, err := s.tryEachAfter(chosen)
		if err != nil {
			return nil, err
		}
		splits = slices.DeleteFunc(splits, func(next *split) bool { return !next.hasSeries() || next.faults() >= faults })
		if len(splits) == 0 {
			break
		}
		best := slices.MinFunc(splits, s.compare)
		chosen, faults = best.ids, best.faults()
		if best.verdict > found.verdict || (best.verdict == found.verdict && faults <= found.faults()/minGain) {
			found = best
		}
	}
	return found, nil
}

// tryEachAfter returns a judged split for each candidate that can be added to the chosen ones.
func (s *search) tryEachAfter(chosen []int) (splits []*split, err error) {
	for i, values := range s.values {
		if values > 1 && !slices.Contains(chosen, i) {
			splits = append(splits, &split{ids: append(slices.Clip(chosen), i)})
		}
	}
	if len(splits) == 0 {
		return nil, nil
	}
	err = s.replay(func(keys Keys) {
		for _, next := range splits {
			next.add(keys)
		}
	})
	for _, next := range splits {
		next.verdict = s.judge(next)
	}
	return splits, err
}

// compare orders splits that differ in their last id, from the best.
func (s *search) compare(a, b *split) int {
	const resolution = 0.005 // Shares of faults that are closer count as equal.
	isNamed := func(sp *split) bool { return role.IsID(s.candidate(sp.ids[len(sp.ids)-1]).Name) }
	return cmp.Or(
		cmp.Compare(b.verdict, a.verdict),
		cmp.Compare(math.Round(a.faults()/resolution), math.Round(b.faults()/resolution)),
		trueFirst(isNamed(a), isNamed(b)),
		trueFirst(a.faults() == 0, b.faults() == 0),
		cmp.Compare(a.groups, b.groups))
}

func (s *search) candidate(i int) *cells.Column {
	return &s.layout.table.Columns[s.layout.Candidates[i]]
}

// A verdict says how well a split explains why the time restarts or repeats.
type verdict uint8

const (
	unrelated  verdict = iota
	possible           // The user is warned, and the rows stay together.
	conclusive         // The rows are grouped.
)

func (s *search) judge(sp *split) verdict {
	named, hasNumbers := true, false
	unnamedNumbers := false
	for _, i := range sp.ids {
		c := s.candidate(i)
		named = named && role.IsID(c.Name)
		hasNumbers = hasNumbers || c.Kind == cells.Numbers
		unnamedNumbers = unnamedNumbers || (c.Kind == cells.Numbers && !role.IsID(c.Name))
	}
	clock := s.layout.Clock
	// Only a time that runs one way in the file's own order speaks for itself.
	speaksForItself := !s.shuffled && (!hasNumbers || sp.within.along() >= minPatternRows)
	switch {
	case !sp.explainsRestarts():
		return unrelated
	case !named && clock.basis == counter && !sp.countsUp():
		return unrelated
	case !named && !sp.isStacked() && s.areRare(sp):
		return unrelated
	case !clock.isConclusive() && !sp.isRegular() && !speaksForItself:
		return verdictIf(named, possible)
	case unnamedNumbers && !sp.isStacked():
		return possible // The numbers may count the rows of one instant.
	case unnamedNumbers && clock.basis == counter && sp.isCycle():
		return possible // The two columns may be one counter, as frame and subframe are.
	}
	return conclusive
}

func verdictIf(holds bool, v verdict) verdict {
	if !holds {
		return unrelated
	}
	return v
}

// areRare reports whether the groups are present at few of the instants. Among many rare
// words, hardly any comes twice at one instant, although the words are not ids.
func (s *search) areRare(sp *split) bool {
	const minPresence = 0.2
	instants := (s.overall.along() + 1) / (s.overall.against() + 1)
	return float64(s.rows) < minPresence*float64(sp.groups)*float64(instants)
}

// columnsOf returns the columns of a split, from left to right.
func (s *search) columnsOf(sp *split) (columns []int) {
	for _, i := range sp.ids {
		columns = append(columns, s.candidate(i).Index)
	}
	slices.Sort(columns)
	return columns
}

// suspects returns the columns that may hold ids although the time does not prove it. They are
// those of the best split, or else the first candidate that is named like an id or whose words
// take turns. A column that only numbers the laps of one recording is not suspect.
func (s *search) suspects(best *split) ([]int, error) {
	switch best.verdict {
	case conclusive:
		return nil, nil
	case possible:
		return s.columnsOf(best), nil
	}
	for i, values := range s.values {
		c := s.candidate(i)
		looksLikeIDs := role.IsID(c.Name) || (c.Kind == cells.Text && takesTurns(c.Values))
		if !looksLikeIDs || values <= 1 || values > s.rows/2 {
			continue
		}
		if !s.layout.Clock.isTime() {
			return []int{c.Index}, nil
		}
		sp := &split{ids: []int{i}}
		if err := s.replay(sp.add); err != nil {
			return nil, err
		}
		if !sp.areLaps() {
			return []int{c.Index}, nil
		}
	}
	return nil, nil
}
