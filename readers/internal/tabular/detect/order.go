package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// A Group is the evidence about the rows of one id, or of a whole table, in the file's order.
type Group struct {
	Timeline
	Rows    int
	Place   func(row int) int // the number by which a message names a row
	Headers []Header          // the repeated headers among the rows
}

// A Header is a repetition of the header between two rows.
type Header struct {
	Row   int // the row below it
	Place int
}

// A Timing says which rows of a group are samples, in which order, and at which rate.
type Timing struct {
	From, To int // the rows that are samples

	// The samples are in the file's order, unless one of these two says otherwise.
	Reversed bool
	Order    []int32 // the rows in time order, counted from From

	Times    []float64 // of the samples in their final order; nil if the table has no time
	Rate     float64   // 0 if there is none
	Findings Findings
}

// Timing decides the order and the rate of one group. It returns an error if no order of the
// rows can be right.
func (l *Layout) Timing(g Group) (Timing, error) {
	t := Timing{To: g.Rows, Rate: l.table.Rate}
	var err error
	switch {
	case l.opt.Reading.Time == noneWord:
	case l.Clock.isTime() && g.startsWithMinutes():
		g.Times = nil
		t.Findings, err = l.checkHeaders(g)
		if l.opt.SampleRate == 0 && t.Rate == 0 {
			t.Findings.Warnf("%s seems to hold minutes, seconds and hundredths, so it gives no sample rate; see {sample-rate}", l.clockLabel())
		}
	case l.Clock.isTime() && g.Rows > 1:
		t, err = l.timingByClock(g)
	default:
		t.Findings, err = l.checkHeaders(g)
	}
	given := l.opt.SampleRate
	if given > 0 && t.Rate > 0 && !areEqualRates(t.Rate, given) {
		t.Findings.Warnf("the file gives a rate of %.6g Hz, and {sample-rate %g} is taken in its place", t.Rate, given)
	}
	t.Rate = cmp.Or(given, t.Rate)
	return t, err
}

// FirstRate returns the rate that the first rows show.
func (l *Layout) FirstRate() float64 {
	timeline := l.Clock.Read(l.table.Columns)
	t, _ := l.Timing(Group{Timeline: timeline, Rows: len(timeline.Times), Place: func(row int) int { return row }}) // Only headers can cause an error.
	return t.Rate
}

func (l *Layout) timingByClock(g Group) (Timing, error) {
	if g.timeOfDay {
		g.Times = pastMidnight(g.Times)
	}
	t := l.timedRows(g)
	g = g.slice(t.From, t.To)
	order := l.orderOf(g)
	if order.Order == nil {
		findings, err := l.checkHeaders(g)
		if err != nil {
			return t, err
		}
		t.Findings = append(t.Findings, findings...)
	}
	t.Reversed, t.Order = order.Reversed, order.Order
	t.Times = order.Times
	t.Findings = append(t.Findings, order.Findings...)

	g.Times = order.Times
	rate, findings := l.rateOf(g.Timeline)
	t.Rate, t.Findings = rate, append(t.Findings, findings...)
	return t, nil
}

// slice returns the evidence about the rows [from, to).
func (g Group) slice(from, to int) Group {
	if to-from == g.Rows {
		return g
	}
	part := Group{Timeline: g.Timeline, Rows: to - from}
	part.Times = g.Times[from:to]
	part.Place = func(row int) int { return g.Place(from + row) }
	for _, h := range g.Headers {
		if h.Row > from && h.Row < to {
			part.Headers = append(part.Headers, Header{h.Row - from, h.Place})
		}
	}
	return part
}

// timedRows accounts for the rows without a time. Such rows above or below a table of dates
// hold settings or sums, and are left out. All others stay in their places.
func (l *Layout) timedRows(g Group) Timing {
	t := Timing{To: g.Rows}
	first := firstMissing(g.Times)
	if first < 0 {
		return t
	}
	from, to := 0, g.Rows
	for from < to && math.IsNaN(g.Times[from]) {
		from++
	}
	for from < to && math.IsNaN(g.Times[to-1]) {
		to--
	}
	untimed := 0
	for _, time := range g.Times {
		untimed += numeric.Bit(math.IsNaN(time))
	}
	rows, place := plain.Noun(untimed, "row", "rows"), l.table.Place
	onlyAtEnds := l.Clock.basis == dates && untimed == g.Rows-(to-from)
	below := slices.IndexFunc(g.Headers, func(h Header) bool { return h.Row == to })
	switch {
	case onlyAtEnds && from == 0 && below >= 0:
		t.To = to
		t.Findings.Warnf("left out %s of a second table; {lines %d:} reads that table", rows, g.Headers[below].Place)
	case 2*untimed >= g.Rows: // Some loggers write the time only once for a packet of samples.
		t.Findings.Notef("the time is missing in %s", rows)
	case onlyAtEnds:
		t.From, t.To = from, to
		t.Findings.Warnf("left out %s without a time, from %s %d; {time none} keeps every row", rows, place, g.Place(first))
	default:
		t.Findings.Warnf("the time is missing in %s, from %s %d; each stays behind the row before it", rows, place, g.Place(first))
	}
	return t
}

// checkHeaders decides whether the rows below a repeated header continue the series. They do
// if the time goes on. If it goes back, they are another recording, and the table is refused.
func (l *Layout) checkHeaders(g Group) (f Findings, err error) {
	if len(g.Headers) == 0 {
		return nil, nil
	}
	const join = "the header comes again in line %d, and the rows below it are read as part of the same series; {lines :%d} stops before it"
	if g.Times == nil {
		f.Warnf(join, g.Headers[0].Place, g.Headers[0].Place-1)
		return f, nil
	}
	const maxJump = 10 // typical steps
	typical := typicalStep(g.Times[:g.Headers[0].Row])
	for _, h := range g.Headers {
		step := g.Times[h.Row] - g.Times[h.Row-1]
		goesOn := step*typical >= 0
		isRowNumber := !l.Clock.isTime() && typical == 1
		switch {
		case goesOn && (l.Clock.basis == dates || math.Abs(step) <= maxJump*math.Abs(typical)):
		case goesOn, isRowNumber, l.Clock.chosen:
			f.Warnf(join, h.Place, h.Place-1)
			return f, nil
		default:
			return nil, problem.Errorf(recording.Ambiguous,
				"the header comes again in line %d, and the time starts anew; {lines :%d} reads the table above it, and {time none} joins the tables",
				h.Place, h.Place-1)
		}
	}
	return nil, nil
}

// orderOf returns a timing with the order of a group's rows, and their times in that order.
func (l *Layout) orderOf(g Group) (t Timing) {
	t.Times = g.Times
	steps := trendOf(g.Times)
	if steps.downs == 0 {
		return t
	}
	if joined := l.asOneYear(g.Times); joined != nil {
		t.Times = joined
		t.Findings.Notef("the months are from different years, as in a typical year; the rows stay in the file's order")
		return t
	}
	if g.doubt == stamp.DoubtfulOrder {
		t.Findings.Warnf("the rows stay in the file's order, since the dates of %s may have the day or the month first; to order them, write the year first",
			l.clockLabel())
		return t
	}
	if l.isNewestFirst(g.Times, steps) {
		t.Reversed, t.Times = true, slices.Clone(g.Times)
		slices.Reverse(t.Times)
		t.Findings.Notef("the newest row is first, so the rows are reversed; {time none} keeps the file's order")
		if steps.ups > 0 {
			t.Findings.Warnf("the time runs against the order of the rows in %s", plain.Noun(steps.ups, "place", "places"))
		}
		return t
	}
	order := timeOrder(g.Times)
	sorted := cells.Gather(g.Times, order)
	if l.Clock.chosen || l.maySort(g, steps, sorted) {
		t.Order, t.Times = order, sorted
		t.Findings.Notef("the rows are sorted by %s; {time none} keeps the file's order", l.clockLabel())
		return t
	}
	t.Findings = l.warnOfStepsBack(g, steps, trendOf(sorted))
	return t
}

// isNewestFirst reports whether there is conclusive evidence that the time runs backwards.
func (l *Layout) isNewestFirst(times []float64, steps trend) bool {
	switch {
	case steps.ups >= steps.downs || !steps.runsOneWay():
		return false
	case l.Clock.chosen: // Sorting also mends the steps that go astray.
		return steps.ups == 0
	}
	return l.Clock.basis == dates || l.Clock.countsDown || hasRegularSteps(times)
}

// maySort reports whether there is conclusive evidence that the rows are out of order. It tells
// such rows from a clock that was put back, and from a signal that is named like a time.
func (l *Layout) maySort(g Group, steps trend, sorted []float64) bool {
	const minRows = 5 // Fewer numbers have regular steps by chance.
	switch {
	case g.timeOfDay, steps.steps() < len(sorted)-1:
		return false
	case l.Clock.basis != dates:
		return len(sorted) >= minRows && hasRegularSteps(sorted) && (steps.isJumbled() || fillsGaps(g.Times, sorted))
	case steps.isJumbled():
		return 2*trendOf(sorted).ties <= steps.steps()
	}
	return len(sorted) > 2 && fillsGaps(g.Times, sorted)
}

// fillsGaps reports whether the rows that sorting moves land in gaps, and leave no new gap.
func fillsGaps(times, sorted []float64) bool {
	typical := typicalStep(sorted)
	smallest, largest := stepRange(sorted)
	_, largestBefore := stepRange(times)
	return smallest > minUsual*typical && largest <= maxUsual*max(largestBefore, typical)
}

// warnOfStepsBack advises sorting only if that would give each row a time of its own.
func (l *Layout) warnOfStepsBack(g Group, steps, sorted trend) (f Findings) {
	if l.idsDoubt { // The warning about the ids names the likely cause.
		return nil
	}
	row := 1
	for !(g.Times[row] < g.Times[row-1]) {
		row++
	}
	elsewhere := ""
	if steps.downs > 1 {
		elsewhere = " and in " + plain.Noun(steps.downs-1, "other place", "other places")
	}
	const doubt = "the time steps back at %s %d%s, and the rows stay in the file's order"
	if sorted.ties > steps.ties || g.timeOfDay {
		f.Warnf(doubt, l.table.Place, g.Place(row), elsewhere)
	} else {
		f.Warnf(doubt+"; {time %s} sorts them", l.table.Place, g.Place(row), elsewhere, l.clockArgument())
	}
	return f
}

// asOneYear recognizes a typical year of weather, whose months come from different years. It
// returns the times without their jumps of whole years, or nil if the table is no such year.
func (l *Layout) asOneYear(times []float64) []float64 {
	const (
		minRowsInYear = 300  // The rows are days, or finer.
		tolerance     = 0.01 // of a year, which covers leap days
	)
	if l.Clock.basis != dates || l.Clock.chosen {
		return nil
	}
	step := typicalStep(times)
	if !(step > 0 && step < secondsInYear/minRowsInYear) || step*float64(len(times)) > (1+tolerance)*secondsInYear {
		return nil
	}
	joined := slices.Clone(times)
	for i := 1; i < len(joined); i++ {
		jump := times[i] - times[i-1]
		if math.Abs(jump) > secondsInYear/2 && math.Abs(math.Remainder(jump, secondsInYear)) < tolerance*secondsInYear {
			jump = step
		}
		if jump < 0 {
			return nil
		}
		joined[i] = joined[i-1] + jump
	}
	return joined
}

// minDrop is the share of a day by which a time of day drops at midnight. A clock of twelve hours
// drops by less.
const minDrop = 0.6

// pastMidnight returns times of day that go on counting after midnight.
func pastMidnight(times []float64) []float64 {
	t := trendOf(times)
	if (t.against() == 0 && t.along() > 1) || t.isJumbled() {
		return times
	}
	day := float64(stamp.Day)
	if t.downs > max(t.ups, 1) {
		day = -day
	}
	counted, days := slices.Clone(times), 0.0
	for i := 1; i < len(times); i++ {
		if (times[i-1]-times[i])/day > minDrop {
			days += day
		}
		counted[i] += days
	}
	return counted
}

// timeOrder returns the rows from the earliest to the latest. Rows of the same time keep their
// order, and a row without a time stays behind the row before it.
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

// LiveTime returns the time of the one row in a timeline, or NaN if that time is in doubt. A time
// of day wraps: it starts again at midnight.
func (l *Layout) LiveTime(t Timeline) (time float64, wraps bool) {
	if !l.Clock.isTime() || l.opt.Reading.Time == noneWord || t.doubt != stamp.Certain || t.overflows {
		return math.NaN(), false
	}
	return t.Times[0], t.timeOfDay
}

// PassesMidnight reports whether the second of two times of day belongs to the next day.
func PassesMidnight(before, after float64) bool { return before-after > minDrop*stamp.Day }
