package frame

import (
	"math"
	"math/bits"
	"slices"

	"github.com/banana-tda/banana/readers/internal/tabular/role"
)

// Why a column is set aside.
const (
	Dates    = "it holds dates or times"
	Named    = "it is named like a time or an index"
	Rising   = "it is the first column, and strictly increasing"
	Counting = "it counts the rows"
	Empty    = "it is empty"
	IDs      = "it holds ids"
	Labels   = "it holds the labels"
)

// setAside marks the columns of numbers that are no signals, given the ids that
// part the rows. What the user chose for another job is always set aside, and the
// rest only while a signal is left.
func (p *plan) setAside(columns []Column, ids []int) {
	var numeric []*Column
	failed := 0 // signals that cannot be read
	for i := range columns {
		switch c := &columns[i]; {
		case c.Kind != Numbers || c.Aside != "":
		case i == p.label:
			c.Aside = Labels
		case slices.Contains(ids, i):
			c.Aside = IDs
		case p.clock.chosen && p.clock.uses(i):
			c.Aside = Dates
		case c.hasNumbers():
			numeric = append(numeric, c)
		case c.Err != nil:
			failed++
		case c.Name == "" || role.IsTime(c.Name) || role.IsIndex(c.Name):
			c.Aside = Empty
		}
	}
	first := slices.IndexFunc(columns, func(c Column) bool { return c.Aside != Empty && c.Aside != Settings })
	left, hasClock := len(numeric)+failed, len(p.clock.parts) > 0 && !p.clock.guessed
	for _, why := range []func(*Column) string{
		func(c *Column) string { return p.byClock(c, len(ids) > 0) },
		byName,
		func(c *Column) string { return byValues(c, c.Index == first, hasClock) },
	} {
		for _, c := range numeric {
			if c.Aside != "" {
				continue
			}
			// A rising time is never what is left of a wider table: its signals were
			// then not read as numbers.
			if reason := why(c); reason != "" && (left > 1 || reason == Named && len(columns) > len(numeric) && rises(c.Values)) {
				c.Aside = reason
				left--
			}
		}
	}
}

// Settings is why a format sets aside the columns in which a header runs down the
// side of the data.
const Settings = "it holds settings, not samples"

func (p *plan) byClock(c *Column, grouped bool) string {
	switch {
	case p.clock.uses(c.Index) && (!p.clock.guessed || grouped) && (role.IsTime(c.Name) || role.MayTime(c.Name) || role.IsCalendar(c.Name)):
		return Named
	case p.clock.uses(c.Index) && (!p.clock.guessed || grouped), slices.Contains(p.decimalYears, c.Index):
		return Dates
	}
	return ""
}

func byName(c *Column) string {
	switch {
	case role.IsTime(c.Name), role.IsIndex(c.Name), role.IsCalendar(c.Name) && isCalendar(c):
		return Named
	case (role.MayTime(c.Name) || role.MayCount(c.Name)) && len(c.Values) > 1 && neverFalls(c.Values):
		return Named
	case role.MayCount(c.Name) && counts(c.Values, true):
		return Counting
	case role.IsID(c.Name) && all(c.Values, isWhole) && comesInRuns(c.Values):
		return IDs
	}
	return ""
}

// isCalendar tells the numbers of weeks from sums over a week, and the like.
func isCalendar(c *Column) bool {
	return all(c.Values, func(v float64) bool { return v >= 0 && v <= calendarFields[year].high }) || neverFalls(c.Values)
}

func byValues(c *Column, isFirst, hasClock bool) string {
	switch {
	case isFirst && rises(c.Values) && (!hasClock || c.Name == "" || counts(c.Values, false)):
		return Rising
	case counts(c.Values, isFirst && c.Name == ""):
		return Counting
	case isFirst && c.Name == "" && ticks(c.Values):
		return Dates
	}
	return ""
}

func rises(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] > values[i-1]) {
			return false
		}
	}
	return len(values) > 1
}

func neverFalls(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if values[i] < values[i-1] {
			return false
		}
	}
	return true
}

func comesInRuns(values []float64) bool {
	t := trendOf(values)
	return t.ties >= 2*(t.ups+t.downs) && t.ties > 0
}

// counts reports whether values go up by one, but for a few that were lost. They
// may start again after a power of two or ten, or if anyLimit is set, anywhere.
func counts(values []float64, anyLimit bool) bool {
	const fewest = 6
	if len(values) < fewest || !isWhole(values[0]) {
		return false
	}
	lost := 0
	for i := 1; i < len(values) && 20*lost <= len(values); i++ {
		switch before, v := values[i-1], values[i]; {
		case v == before+1:
		case v < before && (v == 0 || v == 1) && (anyLimit && before > 2 || isRound(before+1-v)):
		case v < before && !anyLimit && lost > i/20:
			return false
		default:
			lost++
		}
	}
	return 20*lost <= len(values)
}

func isRound(limit float64) bool {
	return limit >= 16 && bits.OnesCount64(uint64(limit)) == 1 || limit == 1000 || limit == 10_000
}

// ticks reports whether nearly all steps are the same and upward, as are those of
// a time that starts again now and then.
func ticks(values []float64) bool {
	const fewest = 20
	if len(values) < fewest {
		return false
	}
	step, others := values[2]-values[1], 0
	for i := 1; i < len(values) && 10*others <= len(values); i++ {
		if !(math.Abs(values[i]-values[i-1]-step) < step/3) {
			others++
		}
	}
	return 10*others <= len(values)
}

// findDecimalYears returns the columns that repeat the clock as 2001.792.
func findDecimalYears(columns []Column, c clock) (found []int) {
	if !c.dated {
		return nil
	}
	times := c.read(columns).times
	for _, column := range columns {
		same := column.Kind == Numbers && len(times) > 1
		for row := 0; same && row < len(times); row++ {
			same = math.Abs(1970+times[row]*c.seconds/secondsInYear-column.Values[row]) < 1
		}
		if same {
			found = append(found, column.Index)
		}
	}
	return found
}
