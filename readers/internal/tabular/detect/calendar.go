package detect

import (
	"cmp"
	"math"
	"regexp"
	"slices"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
)

// This file handles a time that is spread over several columns.

// A field says what a column adds to the time.
type field uint8

const (
	asItIs  field = iota // seconds, or the clock's own unit
	compact              // a date such as 20240131
	year
	quarter
	month
	week
	day
	dayOfYear
	hour
	hhmm   // a time of day such as 1030
	hhmmss // a time of day such as 103000
	minute
	second
)

const lastYear = 2200

// calendarFields has the names and the range of each field of a calendar.
var calendarFields = map[field]struct {
	names     *regexp.Regexp
	low, high float64
}{
	year:      {fieldNames(`year|yr|yy|yyyy|jahr|a[nñ]n?o|ann[eé]e`), 0, lastYear},
	quarter:   {fieldNames(`quarter|qtr`), 1, 4},
	month:     {fieldNames(`month|mo|mm|mn|mon|mnth|monat|mese?|mois`), 1, 12},
	week:      {fieldNames(`week|wk`), 0, 53},
	day:       {fieldNames(`day|dd|dy|da|tag|d[ií]a|jour`), 1, 31},
	dayOfYear: {fieldNames(`doy|day|yday|jday|day[ _]?of[ _]?year|julian[ _]?day`), 1, 366},
	hour:      {fieldNames(`hour|hr|hh|h|stunde|hora|heure|time`), 0, 24},
	hhmm:      {fieldNames(`time|hhmm|hrmn|hour`), 0, 2400},
	hhmmss:    {fieldNames(`time|hhmmss`), 0, 240000},
	minute:    {fieldNames(`minute|min|mm|mn|mi`), 0, 59},
	second:    {fieldNames(`second|sec|ss|s`), 0, 61},
}

func fieldNames(names string) *regexp.Regexp {
	return regexp.MustCompile(`(?i)^(` + names + `)( ?\(.*\))?$`)
}

func isNamedYear(c *cells.Column) bool { return calendarFields[year].names.MatchString(c.Name) }

// These are the chains of fields that can follow a year, and a date.
var (
	afterYear = [][]field{
		{month, day, hour, minute, second}, {month, day, hhmm},
		{dayOfYear, hour, minute, second}, {dayOfYear, hhmm},
		{quarter}, {week},
	}
	afterDate = [][]field{{hour, minute, second}, {hhmm}, {hhmmss}}
)

// compose returns the seconds since 1970 of one row. The values are those of the parts.
func (c Clock) compose(values [][]float64, row int) float64 {
	months, seconds := 1.0, 0.0
	for i, p := range c.parts[1:] {
		switch v := values[i+1][row]; p.field {
		case quarter:
			months = float64(3*v) - 2
		case month:
			months = v
		default:
			seconds += p.field.seconds(v)
		}
	}
	start := values[0][row]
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

// seconds returns the time that the value v adds, for a field of fixed length.
func (f field) seconds(v float64) float64 {
	switch f {
	case week:
		return float64((v - 1) * 7 * stamp.Day)
	case day, dayOfYear:
		return float64((v - 1) * stamp.Day)
	case hhmm:
		return float64(stamp.Hour*math.Floor(v/100)) + float64(stamp.Minute*math.Mod(v, 100))
	case hhmmss:
		return hhmm.seconds(math.Floor(v/100)) + math.Mod(v, 100)
	case hour:
		return float64(stamp.Hour * v)
	case minute:
		return float64(stamp.Minute * v)
	}
	return v
}

// monthNumbers returns the months that a Text column names, with NaN for other words.
func monthNumbers(c *cells.Column) []float64 {
	months := make([]float64, len(c.Values))
	for row := range months {
		months[row] = math.NaN()
		if number := stamp.Month(c.Word(row)); number > 0 {
			months[row] = float64(number)
		}
	}
	return months
}

func holdsMonthNames(c *cells.Column) bool {
	if c.Kind != cells.Text || len(c.Values) == 0 || stamp.Month(c.Word(0)) == 0 {
		return false
	}
	return !slices.ContainsFunc(monthNumbers(c), math.IsNaN)
}

func holdsTimesOfDay(c cells.Column) bool { return c.Kind == cells.Times && !c.Stamps.Dated }

// refined returns the finest clock that the other columns make of c, with one of the
// chains of fields and with a time of day.
func (c Clock) refined(columns []cells.Column, chains [][]field) Clock {
	best := c
	for _, chain := range chains {
		longer := c.extended(columns, chain)
		moreSteps := cmp.Compare(longer.trend(columns).along(), best.trend(columns).along())
		if cmp.Or(moreSteps, len(longer.parts)-len(best.parts)) > 0 {
			best = longer
		}
	}
	last := best.parts[len(best.parts)-1]
	if last.field >= hour {
		return best
	}
	if next := last.column + 1; next < len(columns) && holdsTimesOfDay(columns[next]) {
		return best.with(next, asItIs)
	}
	// A time of day elsewhere may be the time of sunrise, unless the days repeat.
	if i := slices.IndexFunc(columns, holdsTimesOfDay); i >= 0 && best.trend(columns).ties > 0 {
		return best.with(i, asItIs)
	}
	return best
}

// extended returns c with as many fields from the start of the chain as the table has.
func (c Clock) extended(columns []cells.Column, chain []field) Clock {
	for _, f := range chain {
		isCoarse := c.trend(columns).ties > 0
		i := slices.IndexFunc(columns, func(next cells.Column) bool { return c.isNextPart(&next, f, isCoarse) })
		if i < 0 {
			break
		}
		c = c.with(i, f)
	}
	return c
}

// isNextPart reports whether a column holds the field f of the clock. The clock is coarse
// if it gives several rows the same time.
func (c Clock) isNextPart(next *cells.Column, f field, isCoarse bool) bool {
	if f == month && holdsMonthNames(next) {
		return true
	}
	if next.Kind != cells.Numbers || c.Uses(next.Index) {
		return false
	}
	isConstant := func() bool { return trendOf(next.Values).along() == 0 }
	if next.Name == "" {
		follows := next.Index == c.parts[len(c.parts)-1].column+1
		isNeeded := isCoarse || (f == minute && isConstant())
		return follows && isNeeded && all(next.Values, f.admits)
	}
	if !calendarFields[f].names.MatchString(next.Name) || !all(next.Values, f.admits) {
		return false
	}
	// HR and min are signals, unless the clock needs them or they never change.
	return isCoarse || role.IsCalendar(next.Name) || isConstant()
}

// admits reports whether v is a value that the field can have.
func (f field) admits(v float64) bool {
	if known := calendarFields[f]; v < known.low || v > known.high {
		return false
	}
	switch f {
	case hhmm:
		return isWhole(v) && math.Mod(v, 100) < 60
	case hhmmss:
		return hhmm.admits(math.Floor(v/100)) && math.Mod(v, 100) < 60
	}
	return isWhole(v) || f == second
}
