package frame

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

const secondsInYear = 365.2425 * stamp.Day

// A clock makes the time of each row from one column or several.
type clock struct {
	parts   []part  // none if the table has no clock
	seconds float64 // in its unit; 0 if that is not known
	dated   bool    // it gives dates, which nothing but a time can be
	guessed bool    // it only looks like an index: it finds groups, but orders no rows
	chosen  bool    // by the user
}

// A part is a column and what it adds to the time.
type part struct {
	column int
	field  field
}

type field uint8

const (
	asItIs  field = iota
	compact       // 20240131
	hhmm          // 1030
	year
	quarter
	month
	week
	day
	dayOfYear
	hour
	minute
	second
)

// calendarFields has the names and the range of each field of a calendar.
var calendarFields = map[field]struct {
	names     *regexp.Regexp
	low, high float64
}{
	year:      {fieldNames(`year|yr|yy|yyyy|jahr|a[nñ]o|ann[eé]e`), 0, 2200},
	quarter:   {fieldNames(`quarter|qtr`), 1, 4},
	month:     {fieldNames(`month|mo|mm|mn|mon|mnth|monat|mes|mois`), 1, 12},
	week:      {fieldNames(`week|wk`), 0, 53},
	day:       {fieldNames(`day|dd|dy|da|tag|d[ií]a|jour`), 1, 31},
	dayOfYear: {fieldNames(`doy|day|yday|jday|day[ _]?of[ _]?year|julian[ _]?day`), 1, 366},
	hour:      {fieldNames(`hour|hr|hh|h|stunde|hora|heure|time`), 0, 24},
	hhmm:      {fieldNames(`time|hhmm|hrmn|hour`), 0, 2400},
	minute:    {fieldNames(`minute|min|mm|mn|mi`), 0, 59},
	second:    {fieldNames(`second|sec|ss|s`), 0, 61},
}

func fieldNames(names string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(` + names + `)( ?\(.*\))?$`)
}

// The fields that can follow a year, and a date.
var (
	afterYear = [][]field{{month, day, hour, minute, second}, {month, day, hhmm}, {dayOfYear, hour, minute, second}, {dayOfYear, hhmm}, {quarter}, {week}}
	afterDate = [][]field{{hour, minute, second}, {hhmm}}
)

// A timeline is the time of each row, in the clock's unit.
type timeline struct {
	times     []float64 // may be a column's own values
	doubt     stamp.Doubt
	timeOfDay bool // there are no dates, so the times start again at midnight
	vague     bool // and they may be minutes and seconds
}

// read returns the times of columns, which are indexed as in the table.
func (c clock) read(columns []Column) (t timeline) {
	if len(c.parts) == 0 {
		return t
	}
	first := &columns[c.parts[0].column]
	if t.times = first.Values; first.Kind == Times {
		t.times, t.doubt = first.Stamps.Settle(first.Values)
		t.timeOfDay = !first.Stamps.Dated
		t.vague = t.timeOfDay && first.Stamps.Vague
	}
	if len(c.parts) == 1 && c.parts[0].field == asItIs {
		return t
	}
	starts := t.times
	t.times = make([]float64, len(starts))
	for row, start := range starts {
		t.times[row] = c.compose(start, columns, row)
	}
	return t
}

// compose adds the later parts of a row's time to the value of the first.
func (c clock) compose(start float64, columns []Column, row int) float64 {
	months, seconds := 1.0, 0.0
	for _, p := range c.parts[1:] {
		switch v := columns[p.column].Values[row]; p.field {
		case quarter:
			months = 3*v - 2
		case month:
			months = v
		case week:
			seconds += 7 * (v - 1) * stamp.Day
		case day, dayOfYear:
			seconds += (v - 1) * stamp.Day
		case hhmm:
			seconds += 3600*math.Floor(v/100) + 60*math.Mod(v, 100)
		case hour:
			seconds += 3600 * v
		case minute:
			seconds += 60 * v
		default:
			seconds += v
		}
	}
	switch {
	case math.IsNaN(start + months):
		return math.NaN()
	case c.parts[0].field == compact:
		return stamp.Compact(start) + seconds
	case c.parts[0].field == year:
		return stamp.Midnight(stamp.FullYear(int(start)), int(months), 1) + seconds
	}
	return start + seconds
}

func (c clock) trend(columns []Column) trend { return trendOf(c.read(columns).times) }

func (c clock) uses(column int) bool {
	return slices.ContainsFunc(c.parts, func(p part) bool { return p.column == column })
}

// with returns a copy of the clock that has one more part.
func (c clock) with(column int, f field) clock {
	c.parts = append(slices.Clip(c.parts), part{column, f})
	return c
}

// chooseClock returns the clock that starts with the column that the user gave.
func chooseClock(columns []Column, word string) (clock, error) {
	i, err := find(columns, "time", word)
	if err != nil {
		return clock{}, err
	}
	if columns[i].Kind == Text {
		return clock{}, problem.Errorf(recording.Unsupported, "{time} takes a column of dates, times or numbers, and %s holds text", Label(columns[i].Channel))
	}
	c := clockAt(columns, i)
	c.chosen = true
	return c, nil
}

// findClock returns the best of the clocks that the first rows show: one that
// has a direction, then the finest, then one with a unit.
func findClock(columns []Column) clock {
	type candidate struct {
		clock
		trend
	}
	var found []candidate
	numeric := 0
	for i := range columns {
		if columns[i].hasNumbers() {
			numeric++
		}
	}
	for i := range columns {
		if c := &columns[i]; c.Kind == Times || numeric > 1 && c.hasNumbers() && mayStartClock(c) {
			k := clockAt(columns, i)
			if t := k.trend(columns); c.Kind == Times || k.isTime(c, t) {
				found = append(found, candidate{k, t})
			}
		}
	}
	if len(found) == 0 {
		return guessClock(columns)
	}
	return slices.MinFunc(found, func(a, b candidate) int {
		return cmp.Or(trueFirst(!a.isJumbled(), !b.isJumbled()), cmp.Compare(b.along(), a.along()), trueFirst(a.seconds > 0, b.seconds > 0))
	}).clock
}

func trueFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return -1
	}
	return 1
}

func isNamedYear(c *Column) bool { return calendarFields[year].names.MatchString(c.Name) }

func mayStartClock(c *Column) bool {
	const first = 64 // columns, among which one without a name may be a time
	isDay := func(v float64) bool { return v > 1e7 && !math.IsNaN(stamp.Compact(v)) }
	return c.Index == 0 || c.Index < 4 && all(c.Values, isDay) || c.Name == "" && c.Index < first || role.IsTime(c.Name) || role.MayTime(c.Name) || isNamedYear(c)
}

// isTime reports whether a clock that starts with the numbers of first is one. The
// less its name says, the more its values have to.
func (c clock) isTime(first *Column, t trend) bool {
	switch {
	case role.IsTime(first.Name), c.dated && (role.MayTime(first.Name) || isNamedYear(first)):
		return true
	case role.MayTime(first.Name):
		return t.ups > 0 && t.downs == 0
	case c.parts[0].field == year:
		return len(c.parts) > 1 && t.steps() > 1 && 10*t.along() >= 9*t.steps()
	}
	return c.dated && t.along() > 1 && 20*t.against() <= t.along()
}

// clockAt returns the clock that starts with column i, with all that refines it.
func clockAt(columns []Column, i int) clock {
	first := &columns[i]
	c := clock{seconds: 1, dated: true}
	isYear := func(v float64) bool {
		return isWhole(v) && v <= calendarFields[year].high && (v >= 1000 || v >= 0 && v < 100 && isNamedYear(first))
	}
	switch {
	case first.Kind == Times && (first.Stamps.Clocked || !first.Stamps.Dated):
		c.dated = first.Stamps.Dated
		return c.with(i, asItIs)
	case first.Kind == Times:
		return c.with(i, asItIs).refined(columns, afterDate)
	case all(first.Values, isYear) && (first.Name == "" || isNamedYear(first)):
		return c.with(i, year).refined(columns, afterYear)
	case role.Seconds(first.Name, first.Unit) == 0 && areCompact(first.Values):
		return c.with(i, compact).refined(columns, afterDate)
	}
	// Times since 1970 show their unit by their size.
	for _, unit := range []float64{1, 1e-3, 1e-6, 1e-9} {
		if all(first.Values, func(v float64) bool { return v*unit > 6e8 && v*unit < 2.5e9 }) {
			c.seconds = cmp.Or(role.Seconds(first.Name, first.Unit), unit)
			return c.with(i, asItIs)
		}
	}
	return clock{seconds: role.Seconds(first.Name, first.Unit)}.with(i, asItIs)
}

func areCompact(values []float64) bool {
	return all(values, func(v float64) bool { return !math.IsNaN(stamp.Compact(v)) })
}

// refined returns the finest clock that the other columns make of c, with one of
// the chains of fields and with a time of day.
func (c clock) refined(columns []Column, chains [][]field) clock {
	best := c
	for _, chain := range chains {
		longer := c
		for _, f := range chain {
			i := longer.nextPart(columns, f)
			if i == none {
				break
			}
			longer = longer.with(i, f)
		}
		if cmp.Or(cmp.Compare(longer.trend(columns).along(), best.trend(columns).along()), len(longer.parts)-len(best.parts)) > 0 {
			best = longer
		}
	}
	isTimeOfDay := func(c Column) bool { return c.Kind == Times && !c.Stamps.Dated }
	last := best.parts[len(best.parts)-1]
	i := slices.IndexFunc(columns, isTimeOfDay)
	if i < 0 || last.field == hhmm || last.field >= hour {
		return best
	}
	// Beside days that differ, a time of day may be that of sunrise.
	if i == last.column+1 || best.trend(columns).ties > 0 {
		return best.with(i, asItIs)
	}
	return best
}

// nextPart returns the column that holds a field of the clock, or none. Without
// names, that can only be the column after the last part.
func (c clock) nextPart(columns []Column, f field) int {
	known, coarse := calendarFields[f], c.trend(columns).ties > 0
	after := c.parts[len(c.parts)-1].column + 1
	inRange := func(v float64) bool {
		return v >= known.low && v <= known.high && (isWhole(v) || f == second) && (f != hhmm || math.Mod(v, 100) < 60)
	}
	return slices.IndexFunc(columns, func(next Column) bool {
		switch {
		case next.Kind != Numbers || c.uses(next.Index):
			return false
		case next.Name == "":
			steady := f == minute && trendOf(next.Values).along() == 0
			return next.Index == after && (coarse || steady) && all(next.Values, inRange)
		}
		// HR and min are signals, unless the clock needs them or they never change.
		return known.names.MatchString(next.Name) && all(next.Values, inRange) &&
			(coarse || role.IsCalendar(next.Name) || trendOf(next.Values).along() == 0)
	})
}

// guessClock looks for a column that counts the rows of each group: one that is
// named so, or one that rises until a column to its left changes.
func guessClock(columns []Column) clock {
	const leftmost = 4
	best, bestRank := clock{}, 0
	for i := range columns {
		c, rank := &columns[i], 0
		if c.Kind != Numbers {
			continue
		}
		named := role.MayTime(c.Name) || role.IsCalendar(c.Name) || (role.IsIndex(c.Name) || role.MayCount(c.Name)) && !role.IsID(c.Name)
		if !named && i >= leftmost {
			continue
		}
		switch t := trendOf(c.Values); {
		case named && t.ups < t.steps() && !t.isJumbled() && t.ups >= t.downs && t.ups > 0:
			rank = 3
		case i > 0 && 3*t.ups >= 2*t.steps() && t.ups > 2 && restartsWith(c.Values, columns[:i]):
			rank = 2
		case named && !t.isJumbled():
			rank = 1
		}
		if rank > bestRank {
			best, bestRank = clock{guessed: true}.with(i, asItIs), rank
		}
	}
	return best
}

// restartsWith reports whether values fall back to the first of them when one of
// the other columns changes, and rise otherwise.
func restartsWith(values []float64, others []Column) bool {
	return slices.ContainsFunc(others, func(other Column) bool {
		for i := 1; i < len(other.Values); i++ {
			if changes := other.Values[i] != other.Values[i-1]; changes && values[i] != values[0] || !changes && !(values[i] > values[i-1]) {
				return false
			}
		}
		return len(other.Values) > 0
	})
}
