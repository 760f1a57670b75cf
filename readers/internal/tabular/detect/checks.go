package detect

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// This file looks at the outcome of detection for signs that it is wrong.

// checkColumns warns if the series seem not to be in the columns.
func (l *Layout) checkColumns() (f Findings) {
	signals := l.Signals()
	switch {
	case l.opt.Reading.SeriesIn != "":
	case len(monthColumns(signals)) > 0:
		f.Warnf("the columns are named like months, and each is read as a series; {series-in grid} reads them as one series, and {series-in columns} as they are")
	case l.mayBeInRows() && looksLikeRows(signals, l.table.Columns[0].Kind == cells.Text):
		const doubt = "the table is read as %d series, one a column, but looks as if each row were one; if so, pass {series-in rows}"
		const otherwise = ", and if not, {series-in columns}"
		if label := likelyLabel(l.table.Columns); label != None {
			f.Warnf(doubt+" {label %s}"+otherwise, len(signals), labelArgument(l.table.Columns, label))
		} else {
			f.Warnf(doubt+otherwise, len(signals))
		}
	}
	return f
}

// checkUnreadTime warns if a table has no time, although a column is named like one and has
// digits in its text. The order of the rows is then unchecked.
func (l *Layout) checkUnreadTime() (f Findings) {
	if l.Clock.isTime() || l.opt.Reading.Time != "" {
		return nil
	}
	for _, c := range l.table.Columns {
		if c.Kind != cells.Text || !role.IsTime(c.Name) || len(c.Values) == 0 {
			continue
		}
		if strings.ContainsAny(c.Word(0), "0123456789") {
			f.Warnf("%s is named like a time, but its spelling is not known; the rows stay in the file's order, and {time none} confirms that", l.label(c.Index))
			return f
		}
	}
	return nil
}

// CheckRamp warns if a series beside others rises as a time does, in a table that has no time.
func (l *Layout) CheckRamp(c recording.Channel, values []float64) (f Findings) {
	if l.Clock.isTime() || l.opt.Reading.Time != "" || !isRamp(values) || len(l.Signals()) < 2 {
		return nil
	}
	f.Warnf("%s rises in equal steps, and is read as a series; if it is the time, pass {time %s}", l.label(c.Index), argument(l.table.Columns, c.Index))
	f[0].Channel = c.Index
	return f
}

// mayBeInRows reports whether nothing shows that the series run down the columns.
func (l *Layout) mayBeInRows() bool {
	return l.opt.Reading.SeriesIn == "" && len(l.IDs) == 0 && !l.Clock.isTime()
}

// monthColumns returns the columns that are named after months, if there are twelve.
func monthColumns(columns []cells.Column) (months []int) {
	for _, c := range columns {
		if stamp.Month(c.Name) > 0 {
			months = append(months, c.Index)
		}
	}
	if len(months) != 12 {
		return nil
	}
	return months
}

// Grid returns the columns whose cells, row after row, make one series. Beside months or
// numbered columns, other columns hold sums and the like.
func (l *Layout) Grid() (columns []int) {
	signals := slices.DeleteFunc(l.Signals(), func(c cells.Column) bool { return c.Name == "" && !c.HasNumbers() })
	if months := monthColumns(signals); months != nil || len(signals) == 0 {
		return months
	}
	isStep := stepTest(signals)
	for _, c := range signals {
		if isStep(&c) {
			columns = append(columns, c.Index)
		}
	}
	return columns
}

// numberedName matches a name such as V1.
var numberedName = regexp.MustCompile(`^(\D*)(\d+)(\D*)$`)

// stepTest returns a test for the columns that are steps of time. If most columns are named by
// dates, or by one stem and a number as in V1 and V2, then the few other columns are not steps.
func stepTest(columns []cells.Column) func(*cells.Column) bool {
	const minAlike = 3
	form := func(c *cells.Column) string {
		if stamp.Is([]byte(c.Name)) {
			return "a date"
		}
		return numberedName.ReplaceAllString(c.Name, "${1}0${3}")
	}
	usual, alike := form(&columns[len(columns)/2]), 0
	for i := range columns {
		alike += numeric.Bit(form(&columns[i]) == usual)
	}
	if usual == "" || alike < minAlike || 2*alike <= len(columns) {
		return func(*cells.Column) bool { return true }
	}
	return func(c *cells.Column) bool { return form(c) == usual }
}

const (
	// minRowSamples is the length of the shortest series that a row is suspected to be.
	minRowSamples = 4

	// wideColumns is more columns than most devices have unnamed channels.
	wideColumns = 16
)

// looksLikeRows reports whether the signals of a table rather seem to be the steps of series
// that run along its rows. The rows are named if the first column holds text.
func looksLikeRows(signals []cells.Column, namedRows bool) bool {
	if len(signals) < minRowSamples || len(signals[0].Values) < 2 {
		return false
	}
	middle, next := signals[len(signals)/2].Name, signals[len(signals)/2+1].Name
	switch {
	case stamp.Is([]byte(middle)), areConsecutiveYears(middle, next):
		return true
	case middle == "", numberedName.MatchString(middle):
	case len(signals) < 4*wideColumns || !strings.ContainsAny(middle, "0123456789"):
		return false // The columns have names of their own.
	}
	rows, isWide := len(signals[0].Values), len(signals) >= wideColumns
	const maxColumnsPerRow = 10
	if len(signals) > maxColumnsPerRow*rows {
		return true
	}
	if !isWide && !namedRows {
		return false
	}
	if arePadded(signals) {
		return true
	}
	r := roughnessOf(signals)
	const minRows, maxAcross = 8, 0.7
	if rows >= minRows && r.down < r.far/2 { // The columns are smooth, as series are.
		return false
	}
	return (isWide && len(signals) > rows) || r.across < maxAcross*r.down
}

func areConsecutiveYears(a, b string) bool {
	first, _ := strconv.Atoi(a) // 0 is no year.
	return looksLikeYear(float64(first)) && b == strconv.Itoa(first+1)
}

// arePadded reports whether the rows end at three or more different columns, and lack no value
// before their ends.
func arePadded(signals []cells.Column) bool {
	ends := map[int]bool{}
	for row := range signals[0].Values {
		end := 0
		for i := range signals {
			if math.IsNaN(signals[i].Values[row]) {
				continue
			}
			if i > end {
				return false
			}
			end++
		}
		ends[end] = true
	}
	return len(ends) > 2
}

// A roughness sums the differences between each cell and three other cells.
type roughness struct {
	across float64 // the cell to its left
	down   float64 // the cell above it
	far    float64 // the cell half a table away in the same column
}

// roughnessOf leaves out the columns at both ends, which may hold labels.
func roughnessOf(signals []cells.Column) (r roughness) {
	rows := len(signals[0].Values)
	for i := 2; i < len(signals)-1; i++ {
		values := signals[i].Values
		for row := 1; row < rows; row++ {
			across := math.Abs(values[row] - signals[i-1].Values[row])
			down := math.Abs(values[row] - values[row-1])
			far := math.Abs(values[row] - values[(row+rows/2)%rows])
			if !math.IsNaN(across + down + far) {
				r = roughness{r.across + across, r.down + down, r.far + far}
			}
		}
	}
	return r
}
