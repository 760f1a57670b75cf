package frame

import (
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// A group is the rows of one id, or of a whole table.
type group struct {
	*plan
	timeline
	name   string
	values [][]float64       // of each wanted column; nil for one without numbers
	place  func(row int) int // how a message names a row, before any is moved
}

func (g *group) notef(format string, args ...any) {
	problem.Notef(g.opt, g.name, recording.AllChannels, format, args...)
}

// arrange puts the rows in time order if that is safe, and reports whether they
// are in it.
func (g *group) arrange() bool {
	if g.timeOfDay {
		g.times = pastMidnight(g.times)
	}
	t := trendOf(g.times)
	if t.downs == 0 {
		return true
	}
	if joined := g.asOneYear(); joined != nil {
		g.times = joined
		g.notef("the months are from different years, as those of a typical year are; the rows stay in the file's order")
		return true
	}
	column := &g.Columns[g.clock.parts[0].column]
	if g.doubt == stamp.DoubtfulOrder {
		g.notef("the rows stay in the file's order, since the dates of %s may have the day or the month first; to order them, write the year first",
			Label(column.Channel))
		return false
	}
	if 50*t.ups <= t.downs && (t.ups == 0 || !g.clock.chosen) && (g.clock.dated || g.clock.chosen || t.downs > max(t.ties, 1)) {
		g.times = slices.Clone(g.times) // they may be one of the columns
		for _, values := range append(g.values, g.times) {
			slices.Reverse(values)
		}
		g.notef("the newest row is first, so the rows are reversed; {time none} keeps the file's order")
		return t.ups == 0
	}
	order := timeOrder(g.times)
	sorted := gather(g.times, order)
	switch {
	case g.clock.chosen || t.steps() == len(sorted)-1 && g.maySort(t, sorted):
		g.times = sorted
		for _, values := range g.values {
			if values != nil {
				copy(values, gather(values, order))
			}
		}
		g.notef("the rows are sorted by %s; {time none} keeps the file's order", Label(column.Channel))
		return true
	case g.name == "":
		g.warnOfStepBack(t, ", and if they belong to several series, {group-by} parts them")
	default:
		g.warnOfStepBack(t, "")
	}
	return false
}

func (g *group) warnOfStepBack(t trend, more string) {
	row := 1
	for !(g.times[row] < g.times[row-1]) {
		row++
	}
	where := ""
	if t.downs > 1 {
		where = " and in " + plain.Noun(t.downs-1, "other place", "other places")
	}
	g.notef("the time steps back at %s %d%s; the rows stay in the file's order: {time %s} sorts them"+more,
		g.Place, g.place(row), where, g.Columns[g.clock.parts[0].column].argument())
}

// maySort tells rows that are out of order from a clock that was put back, and
// from a column of durations.
func (g *group) maySort(t trend, sorted []float64) bool {
	after := trendOf(sorted)
	switch {
	case g.timeOfDay, len(sorted) < 3, 4*after.ties > after.steps() && !g.clock.dated, 2*after.ties > after.steps():
		return false
	case t.isJumbled() && (g.clock.dated || !g.numbered):
		return true
	}
	// The rows that are out of place must fill gaps, and make none.
	step := typicalStep(sorted)
	least, most := stepRange(sorted)
	_, mostBefore := stepRange(g.times)
	return least > step/2 && most <= 1.5*max(mostBefore, step) && (!t.isJumbled() || most < 1.5*step)
}

// asOneYear returns the times without their jumps of whole years, if they then run
// through one year at most. Otherwise it returns nil.
func (g *group) asOneYear() []float64 {
	if !g.clock.dated || g.clock.chosen {
		return nil
	}
	year, step := secondsInYear/g.clock.seconds, typicalStep(g.times)
	if !(step > 0 && step < year/300) || step*float64(len(g.times)) > 1.01*year {
		return nil
	}
	joined := slices.Clone(g.times)
	for i := 1; i < len(joined); i++ {
		jump := g.times[i] - g.times[i-1]
		if math.Abs(jump) > year/2 && math.Abs(math.Remainder(jump, year)) < year/100 {
			jump = step
		} else if jump < 0 {
			return nil
		}
		joined[i] = joined[i-1] + jump
	}
	return joined
}

// pastMidnight returns times of day that go on counting after midnight.
func pastMidnight(times []float64) []float64 {
	t := trendOf(times)
	if t.against() == 0 && t.along() > 1 || t.isJumbled() {
		return times
	}
	day := float64(stamp.Day)
	if t.downs > max(t.ups, 1) {
		day = -day
	}
	counted, days := slices.Clone(times), 0.0
	for i := 1; i < len(times); i++ {
		if (times[i-1]-times[i])/day > 0.6 {
			days += day
		}
		counted[i] += days
	}
	return counted
}

// timeOrder returns the rows from the earliest to the latest. Those of one time
// keep their order, and one without a time stays behind the row before it.
func timeOrder(times []float64) []int32 {
	type entry struct {
		time float64
		row  int32
	}
	entries, latest := make([]entry, len(times)), math.Inf(-1)
	for row, time := range times {
		if !math.IsNaN(time) {
			latest = time
		}
		entries[row] = entry{latest, int32(row)}
	}
	slices.SortFunc(entries, func(a, b entry) int { return cmp.Or(cmp.Compare(a.time, b.time), int(a.row-b.row)) })
	order := make([]int32, len(times))
	for i, e := range entries {
		order[i] = e.row
	}
	return order
}

func gather[T any](values []T, order []int32) []T {
	return gatherInto(make([]T, len(order)), values, order)
}

func gatherInto[T any](dst, values []T, order []int32) []T {
	dst = dst[:len(order)]
	for i, row := range order {
		dst[i] = values[row]
	}
	return dst
}
