package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

const secondsInYear = 365.2425 * stamp.Day

// A Clock makes the time of each row from one column or several. The zero Clock stands
// for a table without a time.
type Clock struct {
	parts   []part
	basis   basis
	reason  string
	seconds float64 // the length of its unit; 0 if that is not known
	dated   bool    // it counts from 1970
	bySize  bool    // only the size of its numbers suggests the unit
	chosen  bool    // by the user
	name    naming  // what the name of its first column says, if that column holds plain numbers

	countsDown bool // it falls in regular steps within the groups, taken together
}

// A naming says how clearly a name marks a time.
type naming uint8

const (
	unrelatedName naming = iota
	possibleTime
	namedDate // The numbers are days or years.
	namedTime
)

func namingOf(name string) naming {
	switch {
	case role.IsDate(name):
		return namedDate
	case role.IsTime(name):
		return namedTime
	case role.MayTime(name):
		return possibleTime
	}
	return unrelatedName
}

// A part is a column, and what it adds to the time.
type part struct {
	column int
	field  field
}

// A basis is the evidence for a clock. It limits what the clock may be used for.
// It is 0 if there is no clock.
type basis uint8

const (
	// A leader is a first column that rises. It only shows whether the rows go on
	// below a repeated header.
	leader basis = iota + 1

	// A counter is a column that may number the rows of each group. It can also show
	// the groups, but it orders no rows and gives no rate.
	counter

	// Numbers are a time by their name, size or steps, and times of day count as such
	// numbers. They give a rate, but order the rows only if that leaves regular steps.
	numbers

	// Dates were parsed as such, so they can be nothing else. They order the rows.
	dates
)

func (c Clock) isTime() bool { return c.basis >= numbers }

// isConclusive reports whether the clock may move rows whatever its steps are.
func (c Clock) isConclusive() bool { return c.basis == dates || c.chosen }

// Columns returns the columns that make up the clock.
func (c Clock) Columns() (columns []int) {
	for _, p := range c.parts {
		columns = append(columns, p.column)
	}
	return columns
}

// Uses reports whether a column is a part of the clock.
func (c Clock) Uses(column int) bool {
	return slices.ContainsFunc(c.parts, func(p part) bool { return p.column == column })
}

// with returns a copy of the clock that has one more part.
func (c Clock) with(column int, f field) Clock {
	c.parts = append(slices.Clip(c.parts), part{column, f})
	return c
}

// A Timeline is the time of each of some rows.
type Timeline struct {
	// Times are in the unit of the clock, and NaN for a row without a time. They may share
	// the memory of a column, and are nil if there is no clock.
	Times []float64

	doubt     stamp.Doubt
	timeOfDay bool // there are no dates, so the times start again at midnight
	vague     bool // the times of day may also be minutes and seconds
	overflows bool // a time of day has more seconds than a minute
}

// startsWithMinutes reports whether times such as 10:30:00 are minutes, seconds and hundredths.
// They are if the last field passes 60, or if the first field starts again after 59.
func (t Timeline) startsWithMinutes() bool {
	const lastMinute = 59
	if !t.timeOfDay || t.overflows {
		return t.overflows
	}
	for i := 1; i < len(t.Times); i++ {
		if math.Floor(t.Times[i-1]/stamp.Hour) == lastMinute && t.Times[i] < stamp.Hour {
			return true
		}
	}
	return false
}

// Read returns the times of some rows. Among the picks, the first with the index of each
// of the clock's columns must have the values of those rows.
func (c Clock) Read(picks []cells.Column) Timeline { return c.ReadInto(nil, picks) }

// ReadInto is like [Clock.Read], but puts times that it has to compute into the buffer if they fit.
// A live table calls it for every row.
func (c Clock) ReadInto(buffer []float64, picks []cells.Column) (t Timeline) {
	const usualParts = 8 // A constant capacity keeps the slice off the heap.
	if len(c.parts) == 0 {
		return t
	}
	values := make([][]float64, 0, usualParts)
	for i, p := range c.parts {
		column := firstPick(picks, p.column)
		switch {
		case column.Kind == cells.Text:
			values = append(values, monthNumbers(column))
		case column.Kind == cells.Times && i == 0:
			t.Times, t.doubt = column.Stamps.Settle(column.Values)
			t.timeOfDay = !column.Stamps.Dated
			t.overflows = t.timeOfDay && column.Stamps.Overflowed
			t.vague = t.timeOfDay && column.Stamps.Vague
			values = append(values, t.Times)
		default:
			values = append(values, column.Values)
		}
	}
	if len(c.parts) == 1 && c.parts[0].field == asItIs {
		t.Times = values[0]
		return t
	}
	t.Times = slices.Grow(buffer[:0], len(values[0]))
	for row := range values[0] {
		t.Times = append(t.Times, c.compose(values, row))
	}
	return t
}

// firstPick returns the first pick of a column, which must be among the picks.
func firstPick(picks []cells.Column, column int) *cells.Column {
	i := 0
	for picks[i].Index != column {
		i++
	}
	return &picks[i]
}

func (c Clock) trend(columns []cells.Column) trend { return trendOf(c.Read(columns).Times) }

// clockOf returns the clock that the setting gives, or else the clock that the first rows
// show. The setting "none" still needs a clock, which keeps the time out of the series.
func clockOf(columns []cells.Column, setting string) (Clock, error) {
	if setting == "" || setting == noneWord {
		return findClock(columns), nil
	}
	i, err := find(columns, "time", setting)
	if err != nil {
		return Clock{}, err
	}
	if columns[i].Kind == cells.Text {
		return Clock{}, problem.Errorf(recording.Unsupported,
			"{time} takes a column of dates, times or numbers, and %s holds text", cells.Label(columns[i].Channel))
	}
	c := clockAt(columns, startOfClock(columns, i))
	c.chosen, c.reason = true, Chosen
	return c, nil
}

// startOfClock returns i, unless column i holds the times of day that belong to a column of
// dates. It then returns that column, because a time of day cannot order several days.
func startOfClock(columns []cells.Column, i int) int {
	if !holdsTimesOfDay(columns[i]) {
		return i
	}
	for start := range columns {
		if start == i || !mayStartClock(&columns[start]) {
			continue
		}
		if c := clockAt(columns, start); c.Uses(i) && c.trend(columns).steps() > 0 {
			return start
		}
	}
	return i
}

// findClock returns the best clock that the first rows show. It prefers a clock that has a
// direction, then the finest clock, and then a clock with a unit.
func findClock(columns []cells.Column) Clock {
	type candidate struct {
		clock Clock
		trend trend
	}
	numericColumns := 0
	for i := range columns {
		numericColumns += numeric.Bit(columns[i].HasNumbers())
	}
	var found []candidate
	for i := range columns {
		isOnlySignal := columns[i].Kind == cells.Numbers && numericColumns == 1
		if isOnlySignal || !mayStartClock(&columns[i]) || startOfClock(columns, i) != i {
			continue
		}
		c := clockAt(columns, i)
		if c.reason = c.whyTime(columns); c.reason != "" {
			found = append(found, candidate{c, c.trend(columns)})
		}
	}
	if len(found) == 0 {
		return findCounter(columns)
	}
	return slices.MinFunc(found, func(a, b candidate) int {
		return cmp.Or(
			trueFirst(!a.trend.isJumbled(), !b.trend.isJumbled()),
			cmp.Compare(b.trend.along(), a.trend.along()),
			trueFirst(a.clock.seconds > 0, b.clock.seconds > 0))
	}).clock
}

// leadingColumns is how far from the left a time or an id is looked for when its name does
// not give it away.
const leadingColumns = 4

// mayStartClock reports whether it is worth trying a column as the start of a clock.
func mayStartClock(c *cells.Column) bool {
	const maxUnnamed = 64 // columns, which bounds the work on a wide table
	isDay := func(v float64) bool { return v > 1e7 && !math.IsNaN(stamp.Compact(v)) }
	switch {
	case c.Kind == cells.Times:
		return true
	case !c.HasNumbers():
		return false
	case c.Index == 0, c.Name == "" && c.Index < maxUnnamed:
		return true
	case c.Index < leadingColumns && all(c.Values, isDay):
		return true
	}
	return role.IsTime(c.Name) || mayBeNamedTime(c) || isNamedYear(c)
}

// mayBeNamedTime reports whether a column has a name or a unit that a time may have.
func mayBeNamedTime(c *cells.Column) bool {
	return role.MayTime(c.Name) || (c.Index < leadingColumns && role.Seconds("", c.Unit) > 0)
}

// whyTime returns the reason to take the clock for a time, or "" if there is none. The
// less the name of its first column says, the more its values must show.
func (c Clock) whyTime(columns []cells.Column) string {
	first, t := &columns[c.parts[0].column], c.trend(columns)
	switch {
	case first.Kind == cells.Times && c.dated:
		return "it holds dates"
	case first.Kind == cells.Times:
		// Times in no order are durations, unless the name says otherwise.
		return reasonIf(!t.isJumbled() || role.IsTime(first.Name), "it holds times of day")
	case role.IsT(first.Name):
		return reasonIf(runsLikeTime(first.Values), "it is named like a time, and runs like one")
	case role.IsTime(first.Name), c.dated && (role.MayTime(first.Name) || isNamedYear(first)):
		return "it is named like a time"
	case mayBeNamedTime(first):
		return reasonIf(t.ups > 0 && t.downs == 0, "it is named like a time, and never falls")
	case c.parts[0].field == year:
		const minAlong = 0.9 // of the steps
		isOrderly := t.steps() > 1 && float64(t.along()) >= minAlong*float64(t.steps())
		return reasonIf(len(c.parts) > 1 && isOrderly, "the columns make a calendar")
	case c.basis == dates:
		return reasonIf(t.along() > 1 && !t.isJumbled(), "its numbers spell dates")
	case c.dated:
		isOrderly := t.ups > 1 && t.ups > t.downs && t.runsOneWay()
		return reasonIf(isOrderly || hasRegularSteps(first.Values), "it runs like a time since 1970")
	}
	isLeadingTick := first.Index == 0 && first.Name == "" && ticks(first.Values) && !counts(first.Values, true)
	return reasonIf(isLeadingTick, "it is the first column, and rises in equal steps")
}

func reasonIf(holds bool, reason string) string {
	if !holds {
		return ""
	}
	return reason
}

// runsLikeTime reports whether values rise, perhaps again and again from the same start, or would
// have regular steps if they were sorted.
func runsLikeTime(values []float64) bool {
	if t := trendOf(values); t.ups > t.downs && (t.runsOneWay() || fallsOnlyToStart(values)) {
		return true
	}
	return ticks(values) || hasRegularSteps(slices.Sorted(slices.Values(values)))
}

func fallsOnlyToStart(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if values[i] < values[i-1] && values[i] != values[0] {
			return false
		}
	}
	return true
}

// clockAt returns the clock that starts with column i, with the columns that refine it.
func clockAt(columns []cells.Column, i int) Clock {
	first := &columns[i]
	calendar := Clock{basis: dates, seconds: 1, dated: true}
	statedUnit := role.Seconds(first.Name, first.Unit)
	switch {
	case holdsTimesOfDay(*first):
		return Clock{basis: numbers, seconds: 1}.with(i, asItIs)
	case first.Kind == cells.Times && first.Stamps.Clocked:
		return calendar.with(i, asItIs)
	case first.Kind == cells.Times:
		return calendar.with(i, asItIs).refined(columns, afterDate)
	case holdsYears(first):
		calendar = calendar.with(i, year).refined(columns, afterYear)
		if len(calendar.parts) < 2 || calendar.parts[1].field != month {
			calendar.basis = numbers // Many numbers would pass for a year or a day of the year.
		}
		return calendar
	case statedUnit == 0 && all(first.Values, isCompactDate):
		return calendar.with(i, compact).refined(columns, afterDate)
	}
	sizeUnit := unitSince1970(first.Values)
	c := Clock{basis: numbers, seconds: cmp.Or(statedUnit, sizeUnit), dated: sizeUnit > 0, name: namingOf(first.Name)}
	c.bySize = statedUnit == 0 && sizeUnit > 0
	return c.with(i, asItIs)
}

// holdsYears admits years of two digits only if the column is named like a year.
func holdsYears(c *cells.Column) bool {
	named := isNamedYear(c)
	isYear := func(v float64) bool { return year.admits(v) && (v >= 1000 || (named && v < 100)) }
	return (named || c.Name == "") && all(c.Values, isYear)
}

func isCompactDate(v float64) bool { return !math.IsNaN(stamp.Compact(v)) }

// unitSince1970 returns the unit, in seconds, in which the values would be recent times
// since 1970. It returns 0 if there is no such unit.
func unitSince1970(values []float64) float64 {
	const earliest, latest = 6e8, 2.5e9 // the years 1989 and 2049
	for _, unit := range []float64{1, 1e-3, 1e-6, 1e-9} {
		if all(values, func(v float64) bool { return v*unit > earliest && v*unit < latest }) {
			return unit
		}
	}
	return 0
}

// findCounter returns the best substitute for a time: a column that may number the rows of
// each group, or else a first column that rises.
func findCounter(columns []cells.Column) Clock {
	isNamed := func(c *cells.Column) bool { return isNamedLikeStep(c) && !trendOf(c.Values).isJumbled() }
	restarts := func(c *cells.Column) bool {
		t := trendOf(c.Values)
		return t.ups > 0 && t.ups >= t.downs && t.ups < t.steps()
	}
	for _, test := range []func(*cells.Column) bool{
		func(c *cells.Column) bool { return role.IsT(c.Name) },
		func(c *cells.Column) bool { return isNamed(c) && restarts(c) },
		func(c *cells.Column) bool {
			return c.Index < leadingColumns && countsWithin(c.Values, columns[:c.Index])
		},
		isNamed,
	} {
		for i := range columns {
			if columns[i].HasNumbers() && test(&columns[i]) {
				return Clock{basis: counter}.with(i, asItIs)
			}
		}
	}
	if columns[0].Kind == cells.Numbers && rises(columns[0].Values) {
		return Clock{basis: leader}.with(0, asItIs)
	}
	return Clock{}
}

// isNamedLikeStep reports whether a column's name may be that of a time or a counter.
func isNamedLikeStep(c *cells.Column) bool {
	if role.MayTime(c.Name) || role.IsCalendar(c.Name) || isNamedYear(c) {
		return true
	}
	return (role.IsIndex(c.Name) || role.MayCount(c.Name)) && !role.IsID(c.Name)
}

// countsWithin reports whether values go back to the first value whenever one of the other
// columns changes, and rise otherwise. They must rise for at least three rows on average.
func countsWithin(values []float64, others []cells.Column) bool {
	if t := trendOf(values); t.ups <= 2 || t.ups < 2*(t.downs+t.ties) {
		return false
	}
	return slices.ContainsFunc(others, func(other cells.Column) bool {
		for i := 1; i < len(other.Values); i++ {
			fits := values[i] > values[i-1]
			if other.Values[i] != other.Values[i-1] {
				fits = values[i] == values[0]
			}
			if !fits {
				return false
			}
		}
		return len(other.Values) > 0
	})
}
