package detect

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
)

// A roleRule recognizes numeric columns that are not signals.
type roleRule struct {
	reason  string
	matches func(l *Layout, c *cells.Column) bool
}

// roleRules are in order from the surest.
var roleRules = []roleRule{
	{cells.NamedLikeTime, (*Layout).isNamedPartOfClock},
	{cells.HoldsDates, (*Layout).isPartOfClock},
	{cells.NamedLikeTime, (*Layout).isNamedLikeTime},
	{cells.HoldsDates, (*Layout).isDayOfMonth},
	{cells.HoldsDates, (*Layout).isFractionOfSecond},
	{cells.HoldsIDs, (*Layout).isNamedLikeID},
	{cells.RisesFirst, (*Layout).risesFirst},
	{cells.CountsRows, (*Layout).countsRows},
	{cells.RepeatsTime, (*Layout).repeatsTime},
}

// roles returns why each column is not a series, judging by the first rows. A column that
// has another job is always set aside. The rules apply only while a signal is left.
func (l *Layout) roles() []string {
	columns := l.table.Columns
	roles := make([]string, len(columns))
	var signals []*cells.Column
	failed := 0 // signals that cannot be read
	for i := range columns {
		roles[i] = l.otherJob(&columns[i])
		switch {
		case roles[i] != "":
		case columns[i].HasNumbers():
			signals = append(signals, &columns[i])
		case columns[i].Err != nil:
			failed++
		}
	}
	left := len(signals) + failed
	for _, rule := range roleRules {
		for _, c := range signals {
			// A rising time is set aside even if it is the last numeric column, because
			// the signals beside it were then not read as numbers.
			mayGo := left > 1 || (len(columns) > len(signals) && rule.reason == cells.NamedLikeTime && rises(c.Values))
			if roles[c.Index] == "" && mayGo && rule.matches(l, c) {
				roles[c.Index] = rule.reason
				left--
			}
		}
	}
	return roles
}

// otherJob returns the role of a column that the format, the user or the ids have taken.
func (l *Layout) otherJob(c *cells.Column) string {
	switch {
	case c.Index == l.Runs:
		return cells.HoldsEvents
	case c.Kind != cells.Numbers || c.Aside != "":
		return c.Aside
	case c.Index == l.Label:
		return cells.HoldsLabels
	case slices.Contains(l.IDs, c.Index):
		return cells.HoldsIDs
	case l.Clock.chosen && l.Clock.Uses(c.Index):
		return cells.HoldsDates
	}
	return ""
}

// Role returns why a column is not a series, or "" if it is one. The column has all its
// values. If they contradict the rule that the first rows met, the column is a series.
func (l *Layout) Role(c *cells.Column) string {
	if job := l.otherJob(c); job != "" {
		return job
	}
	isSpare := c.Name == "" || role.IsTime(c.Name) || role.IsIndex(c.Name)
	if isSpare && c.Err == nil && c.Strays.Place == 0 && !c.HasNumbers() {
		return cells.IsEmpty
	}
	if l.Roles[c.Index] == "" {
		return ""
	}
	for _, rule := range roleRules {
		if rule.matches(l, c) {
			return rule.reason
		}
	}
	return ""
}

// isPartOfClock takes a counter for the time only if the rows are grouped.
func (l *Layout) isPartOfClock(c *cells.Column) bool {
	isGroupCounter := l.Clock.basis == counter && len(l.IDs) > 0 && !role.IsT(c.Name)
	return l.Clock.Uses(c.Index) && (l.Clock.isTime() || isGroupCounter)
}

func (l *Layout) isNamedPartOfClock(c *cells.Column) bool {
	return l.isPartOfClock(c) && (role.IsTime(c.Name) || isNamedLikeStep(c))
}

// isDayOfMonth recognizes the days in an unnamed column that follows the names of months.
func (l *Layout) isDayOfMonth(c *cells.Column) bool {
	if c.Index == 0 || c.Name != "" || !all(c.Values, day.admits) {
		return false
	}
	before := &l.table.Columns[c.Index-1]
	if before.Kind != cells.Text || stamp.Month(before.Word(0)) == 0 {
		return false
	}
	return comesInRuns(before.Values) && !trendOf(c.Values).isJumbled()
}

// isFractionOfSecond recognizes the second column of a time since 1970 that is split in two.
func (l *Layout) isFractionOfSecond(c *cells.Column) bool {
	if c.Index == 0 {
		return false
	}
	before := &l.table.Columns[c.Index-1]
	return unitSince1970(before.Values) == 1 && role.AreSecondsAndFraction(before.Name, c.Name)
}

// isNamedLikeTime needs the values to agree with a name that a signal could also have.
func (*Layout) isNamedLikeTime(c *cells.Column) bool {
	switch {
	case role.IsT(c.Name):
		return neverFalls(c.Values)
	case role.IsTime(c.Name), role.IsIndex(c.Name):
		return true
	case role.IsCalendar(c.Name): // The numbers of weeks are small, unlike most sums over a week.
		return all(c.Values, func(v float64) bool { return v >= 0 && v <= lastYear }) || neverFalls(c.Values)
	}
	return (role.MayTime(c.Name) || role.MayCount(c.Name)) && seldomFalls(c.Values)
}

func (*Layout) isNamedLikeID(c *cells.Column) bool {
	return role.IsID(c.Name) && all(c.Values, isWhole) && comesInRuns(c.Values)
}

// risesFirst recognizes the axis of a table, such as a depth or a wavelength.
func (l *Layout) risesFirst(c *cells.Column) bool {
	if !l.isFirst(c) || (l.Clock.isTime() && c.Name != "") {
		return false
	}
	if rises(c.Values) {
		return !l.allRiseUnevenly()
	}
	const maxTies = 0.1 // A rounded axis repeats a value now and then.
	t := trendOf(c.Values)
	return t.ups >= minPatternRows && t.downs == 0 && float64(t.ties) <= maxTies*float64(t.steps())
}

// isFirst reports whether only empty columns and settings come before c.
func (l *Layout) isFirst(c *cells.Column) bool {
	for _, before := range l.table.Columns[:c.Index] {
		isEmpty := before.Kind == cells.Numbers && !before.HasNumbers()
		if !isEmpty && before.Aside != cells.HoldsSettings {
			return false
		}
	}
	return true
}

// allRiseUnevenly reports whether the first column is like all the others: they have names,
// and each rises in uneven steps for many rows, as the times of events do.
func (l *Layout) allRiseUnevenly() bool {
	for _, c := range l.table.Columns {
		isLikeEvents := c.Name != "" && len(c.Values) >= minPatternRows && rises(c.Values)
		if !isLikeEvents || hasEqualSteps(c.Values) {
			return false
		}
	}
	return true
}

// countsRows lets a counter start again anywhere if its name or its place suggests a counter.
func (l *Layout) countsRows(c *cells.Column) bool {
	return counts(c.Values, role.MayCount(c.Name) || (c.Name == "" && l.isFirst(c)))
}

// repeatsTime recognizes the time in another unit, such as a decimal year.
func (l *Layout) repeatsTime(c *cells.Column) bool {
	if !l.Clock.isTime() {
		return false
	}
	mayBeYears := l.Clock.dated && all(c.Values, looksLikeYear)
	if !mayBeYears && !neverFalls(c.Values) {
		return false
	}
	times := l.Clock.Read(l.table.Columns).Times
	rows := min(len(times), len(c.Values))
	times, values := times[:rows], c.Values[:rows]
	return (mayBeYears && l.areDecimalYears(values, times)) || areProportional(values, times)
}

func (l *Layout) areDecimalYears(values, times []float64) bool {
	for row, time := range times {
		if year := 1970 + time*l.Clock.seconds/secondsInYear; !(math.Abs(year-values[row]) < 1) {
			return false
		}
	}
	return len(times) > 1
}

// areProportional reports whether many values rise in proportion to the times.
func areProportional(values, times []float64) bool {
	const maxError = 0.05 // of a step, as when the values are rounded to a few digits
	if len(values) < minPatternRows || !(meanStep(values) > 0) {
		return false
	}
	slope := meanStep(values) / meanStep(times)
	for row, v := range values {
		expected := values[0] + float64(slope*(times[row]-times[0]))
		if !(math.Abs(v-expected) <= maxError*meanStep(values)) {
			return false
		}
	}
	return true
}

// Signals returns the columns that are series, judging by the first rows.
func (l *Layout) Signals() (signals []cells.Column) {
	for i, c := range l.table.Columns {
		if c.Kind == cells.Numbers && l.Roles[i] == "" {
			signals = append(signals, c)
		}
	}
	return signals
}

// LiveRole is like Role for a table of which only the first rows have come. A signal may well
// rise for a few rows, so a short rise marks an axis only if its steps are equal.
func (l *Layout) LiveRole(c *cells.Column) string {
	const maxChanceRows = 16
	reason := l.Role(c)
	if reason == cells.RisesFirst && len(c.Values) < maxChanceRows && !isSteady(stepRange(c.Values)) {
		return ""
	}
	return reason
}
