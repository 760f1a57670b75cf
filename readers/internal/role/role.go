// Package role tells the signals of a table from the columns that only say when
// or where a row was taken. Text and Parquet tables share these rules.
package role

import (
	"regexp"

	"github.com/banana-tda/banana/internal/recording"
)

// MaxColumns is the width of the widest table.
const MaxColumns = 10_000

// Why a column is set aside.
const (
	Dates  = "it holds dates or times"
	Named  = "it is named like a time or an index"
	Rising = "it is the first column, and strictly increasing"
)

// A Trend follows the values of a column.
type Trend struct {
	seen          int
	last          float64
	stalls, drops bool
}

// See takes the next value, which is NaN if it is missing.
func (t *Trend) See(v float64) {
	if t.seen > 0 && !t.drops {
		t.stalls = t.stalls || !(v > t.last)
		t.drops = v < t.last
	}
	t.seen++
	t.last = v
}

func (t *Trend) rises() bool { return t.seen > 1 && !t.stalls }

// A Column is a numeric column with the trend of its values.
type Column struct {
	*recording.Channel
	Trend
}

// unitSuffix is a unit after a name, as in "time (s)", "time_ms" and "t/s".
const unitSuffix = `(\s*[(\[].*|[ _./-]*(in )?([mnuµ]?s|m?secs?|(milli|micro|nano)?seconds|min|minutes|h|hours|utc|unix|epoch))?`

var (
	// clockName names nothing but a time or an index.
	clockName = regexp.MustCompile(`^(t|(?i:time|times|time[ _]?stamps?|date|date[ _]?time|elapsed([ _]time)?|unix[ _]?time|` +
		`zeit|datum|temps|tiempo|fecha|index|idx|unnamed: \d+|(sample|frame|row|time)[ _]?(#|no\.?|nr\.?|number|index|idx|id)|` +
		`year|month|day|hour|minute))(?i:` + unitSuffix + `)$`)

	// counterName may also name a signal, such as T for a temperature.
	counterName = regexp.MustCompile(`(?i)^(t|ts|n|i|id|no\.?|nr\.?|samples?|frame|row|step|tick|epoch|` +
		`s|ms|secs?|seconds?|millis|milliseconds|minutes|hours|days|.*[ _](time|timestamp)|time[ _].*)` + unitSuffix + `$`)
)

// Assign sets Aside for those of a table's numeric columns that are no signals,
// as long as another is left. But a rising time is never what is left of a table
// of greater width: its signals were then not read as numbers.
func Assign(columns []Column, width int) {
	left := len(columns)
	setAside := func(c Column, why string) {
		if left > 1 || why == Named && width > len(columns) && c.rises() {
			c.Aside = why
			left--
		}
	}
	for _, c := range columns {
		if clockName.MatchString(c.Name) || c.seen > 1 && !c.drops && counterName.MatchString(c.Name) {
			setAside(c, Named)
		}
	}
	if left > 1 {
		if c := columns[0]; c.Index == 0 && c.Aside == "" && c.rises() {
			setAside(c, Rising)
		}
	}
}
