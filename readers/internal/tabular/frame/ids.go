package frame

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/readers/internal/tabular/role"
)

// findSuspects returns the columns that may turn out to hold ids, by the first rows.
func findSuspects(columns []Column, c clock) (suspects []int) {
	const most, leftmost = 6, 3
	t := c.trend(columns)
	hasClock := len(c.parts) > 0
	repeats := t.along() < t.steps()
	for i := range columns {
		column := &columns[i]
		isText := column.Kind == Text
		if !isText && (column.Kind != Numbers || !all(column.Values, isWhole)) || c.uses(i) || role.IsCalendar(column.Name) {
			continue
		}
		switch named := role.IsID(column.Name); {
		case named && (repeats || distinct(column.Values) <= len(column.Values)/2):
			suspects = slices.Insert(suspects, 0, i)
		case hasClock && isText && (repeats || comesInRuns(column.Values)):
			suspects = append(suspects, i)
		case hasClock && i < max(leftmost, c.parts[0].column) && comesInRuns(column.Values):
			suspects = append(suspects, i)
		}
	}
	suspects = suspects[:min(len(suspects), most)]
	slices.Sort(suspects)
	return suspects
}

func distinct(values []float64) int {
	return len(slices.Compact(slices.Sorted(slices.Values(values))))
}

// A numbering gives each combination of ids a number, in the order of their first rows.
type numbering []map[[2]int32]int32

// groups returns the number of each row's group. The ids are read as Text.
func (n *numbering) groups(ids []Column) []int32 {
	groups := make([]int32, len(ids[0].Values))
	for row, place := range ids[0].Values {
		groups[row] = int32(place)
	}
	for i, id := range ids[1:] {
		if i == len(*n) {
			*n = append(*n, map[[2]int32]int32{})
		}
		known := (*n)[i]
		for row, place := range id.Values {
			pair := [2]int32{groups[row], int32(place)}
			group, ok := known[pair]
			if !ok {
				group, known[pair] = int32(len(known)), int32(len(known))
			}
			groups[row] = group
		}
	}
	return groups
}

// A split is how the time runs when some ids part the rows.
type split struct {
	ids    []Column
	groups int
	within trend // from one row of a group to its next
	across trend // from one row of the file to the next, where the group changes
}

func splitBy(ids []Column, times []float64, order []int32) split {
	s := split{ids: ids}
	groups := new(numbering).groups(ids)
	if order != nil {
		groups = gather(groups, order)
	}
	latest := slices.Repeat([]float64{math.Inf(1)}, int(slices.Max(groups))+1)
	for row, group := range groups {
		if math.IsInf(latest[group], 1) {
			s.groups++
		} else {
			s.within.add(times[row] - latest[group])
		}
		if latest[group] = times[row]; row > 0 && group != groups[row-1] {
			s.across.add(times[row] - times[row-1])
		}
	}
	return s
}

// faults is the share of the steps within groups that stand still or turn round.
func (s split) faults() float64 { return 1 - float64(s.within.along())/float64(s.within.steps()) }

func (s split) isStacked() bool { return s.across.steps() < s.groups }

// stepsBack counts the changes of group at which the time turns round.
func (s split) stepsBack() int {
	if s.within.ups >= s.within.downs {
		return s.across.downs
	}
	return s.across.ups
}

// A search looks for the ids of a long table.
type search struct {
	columns []Column // of the table
	times   []float64
	order   []int32 // in which the rows are taken; nil for that of the file
	overall trend
	guessed bool // the clock may be none, so more is asked
}

// explains reports whether the groups are why the time restarts or repeats, and
// the time runs one way within each.
func (f search) explains(s split) bool {
	const tolerated = 0.02 // as when the clocks go back in autumn
	restarts := s.stepsBack() + s.across.ties
	if restarts == 0 || 4*restarts < s.across.steps() {
		return false
	}
	named := !slices.ContainsFunc(s.ids, func(c Column) bool { return !role.IsID(c.Name) })
	unnamedNumbers := slices.ContainsFunc(s.ids, func(c Column) bool { return f.columns[c.Index].Kind == Numbers && !role.IsID(c.Name) })
	switch {
	case f.guessed && !named && (s.faults() > 0 || s.within.downs > 0 || s.within.steps() < 2*s.groups):
		return false
	case s.isStacked() && s.stepsBack() > 0: // a coarse time may stand still
		return float64(s.within.against()) <= tolerated*float64(s.within.along()) && s.within.along() >= s.groups
	case s.faults() > tolerated || unnamedNumbers: // those may number the rows of one instant
		return false
	}
	// Among many words, few meet twice at one time by chance. But then each is rare.
	instants := (f.overall.along() + 1) / (f.overall.against() + 1)
	return named || 5*len(f.times) >= s.groups*instants
}

// run adds one suspect at a time, each time the one that leaves the fewest faults.
func (f search) run(suspects []Column) (found []Column) {
	var chosen []Column
	foundFaults, faults := 1.0, 1.1
	for faults > 0 {
		var splits []split
		for _, next := range suspects {
			if slices.ContainsFunc(chosen, func(c Column) bool { return c.Index == next.Index }) {
				continue
			}
			s := splitBy(append(slices.Clip(chosen), next), f.times, f.order)
			if s.groups > 1 && s.within.steps() >= s.groups && s.faults() < faults {
				splits = append(splits, s)
			}
		}
		if len(splits) == 0 {
			break
		}
		best := slices.MinFunc(splits, func(a, b split) int {
			last := len(chosen)
			return cmp.Or(trueFirst(f.explains(a), f.explains(b)), cmp.Compare(math.Round(200*a.faults()), math.Round(200*b.faults())),
				trueFirst(role.IsID(a.ids[last].Name), role.IsID(b.ids[last].Name)), trueFirst(a.faults() == 0, b.faults() == 0), a.groups-b.groups)
		})
		if chosen, faults = best.ids, best.faults(); f.explains(best) && (found == nil || faults <= foundFaults/10) {
			found, foundFaults = chosen, faults
		}
	}
	return slices.SortedFunc(slices.Values(found), func(a, b Column) int { return a.Index - b.Index })
}

// findIDs returns those of the suspects that make the table a long one.
func (p *plan) findIDs(suspects []Column, t timeline) []Column {
	f := search{columns: p.Columns, times: t.times, overall: trendOf(t.times), guessed: p.clock.guessed}
	if len(suspects) == 0 || f.overall.along() == f.overall.steps() {
		return nil
	}
	if ids := f.run(suspects); len(ids) > 0 || f.guessed || !f.overall.isJumbled() {
		return ids
	}
	// Once they are in time order, shuffled rows are interleaved.
	f.order = timeOrder(t.times)
	f.times = gather(t.times, f.order)
	f.overall = trendOf(f.times)
	return f.run(suspects)
}

// GroupName joins the ids of a group.
func GroupName(ids []string) string {
	for i, id := range ids {
		ids[i] = cmp.Or(Tidy(id), "(blank)")
	}
	return strings.Join(ids, "/")
}

// Tidy drops from an id or a label the zeros of 1.0 and 1.0000000e+00.
func Tidy(word string) string {
	whole, rest, pointed := strings.Cut(word, ".")
	if pointed && whole != "" && (strings.Trim(rest, "0") == "" || strings.Contains(rest, "e+")) {
		if v, err := strconv.ParseFloat(word, 64); err == nil && isWhole(v) && math.Abs(v) < 1e15 {
			return strconv.FormatInt(int64(v), 10)
		}
	}
	return word
}
