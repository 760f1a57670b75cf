package frame

import (
	"context"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// A RowLayout says what the cells are of a table with a series a row.
type RowLayout struct {
	IDs     []int  // the columns that name the row
	Label   int    // the column of the class, or negative
	Skipped []bool // by column: it holds no sample. Columns beyond these do.
}

// LayRows returns the layout of a table with a series a row, by its first rows.
func LayRows(columns []Column, opt recording.Options) (l RowLayout, err error) {
	if l.IDs, l.Label, err = findChosen(columns, opt.Reading); err != nil {
		return l, err
	}
	isStep := steps(columns)
	l.Skipped = make([]bool, len(columns))
	for i := range columns {
		c := &columns[i]
		l.Skipped[i] = c.Kind != Numbers || c.Aside != "" || !isStep(c) || i == l.Label || slices.Contains(l.IDs, i) || namesRows(c)
		canName := c.Kind == Text || c.Kind == Numbers && namesRows(c)
		if opt.Reading.GroupBy == "" && l.IDs == nil && canName && i != l.Label && !role.IsLabel(c.Name) && distinct(c.Values) == len(c.Values) {
			l.IDs = []int{i}
		}
	}
	if label := likelyLabel(columns); l.Label == none && label != none && !l.Skipped[label] {
		bulk.Warnf(opt, "%s is read as a sample of each row; if it holds classes, pass {label %s}", Label(columns[label].Channel), labelArgument(columns, label))
	}
	return l, nil
}

// namesRows reports whether a column of numbers is an id or an index.
func namesRows(c *Column) bool {
	return role.IsID(c.Name) || role.IsIndex(c.Name) || c.Index == 0 && c.Name == "" && counts(c.Values, false)
}

var numberedName = regexp.MustCompile(`^(\D*)(\d+)(\D*)$`)

// steps returns a test for the columns that are steps of time. If most are named by
// dates or by a stem and a number, as in V1 and V2, the few others are not.
func steps(columns []Column) func(*Column) bool {
	form := func(c *Column) string {
		if stamp.Is([]byte(c.Name)) {
			return "a date"
		}
		return numberedName.ReplaceAllString(c.Name, "${1}0${3}")
	}
	middle, like := form(&columns[len(columns)/2]), 0
	for i := range columns {
		if form(&columns[i]) == middle {
			like++
		}
	}
	return func(c *Column) bool { return middle == "" || like < 3 || 2*like <= len(columns) || form(c) == middle }
}

// likelyLabel returns the first or the last column if it has a few whole numbers
// and its neighbour does not, or is named like a label.
func likelyLabel(columns []Column) int {
	last := len(columns) - 1
	for _, pair := range [][2]int{{0, 2}, {last, last - 2}} {
		if last < 3 {
			break
		}
		c, inner := &columns[pair[0]], &columns[pair[1]]
		classes := c.Kind == Numbers && all(c.Values, isWhole) && distinct(c.Values) <= max(len(c.Values)/2, 2)
		if role.IsLabel(c.Name) && c.Kind != Other || classes && inner.hasNumbers() && !all(columns[last/2].Values, isWhole) {
			return pair[0]
		}
	}
	return none
}

func labelArgument(columns []Column, label int) string {
	if label > 0 && columns[label].Name == "" {
		return "last"
	}
	return columns[label].argument()
}

// warnOfRows says so if a table that is read by columns looks as if each row were a series.
func warnOfRows(columns []Column, opt recording.Options) {
	var signals []Column
	for _, c := range columns {
		if c.Kind == Numbers && c.Aside == "" {
			signals = append(signals, c)
		}
	}
	if len(signals) < 4 || len(signals[0].Values) < 2 || !looksLikeRows(signals, columns[0].Kind == Text) {
		return
	}
	const doubt = "the table is read as %d series, one a column, but looks as if each row were one; if so, pass {series-in rows}"
	if label := likelyLabel(columns); label != none {
		bulk.Warnf(opt, doubt+" {label %s}, and if not, {series-in columns}", len(signals), labelArgument(columns, label))
	} else {
		bulk.Warnf(opt, doubt+", and if not, {series-in columns}", len(signals))
	}
}

func looksLikeRows(signals []Column, namedRows bool) bool {
	const wide = 16
	rows, middle := len(signals[0].Values), &signals[len(signals)/2]
	year, _ := strconv.Atoi(middle.Name)
	if stamp.Is([]byte(middle.Name)) || year > 1700 && year < 2200 && signals[len(signals)/2+1].Name == strconv.Itoa(year+1) {
		return true
	}
	if middle.Name != "" && !numberedName.MatchString(middle.Name) && (len(signals) < 4*wide || !strings.ContainsAny(middle.Name, "0123456789")) {
		return false
	}
	// Samples are close to their neighbours in time. Two rows apart is the yardstick.
	var across, down, far float64
	ends, holes := map[int]bool{}, 0
	for row := range rows {
		end := 0
		for i := range signals {
			v := signals[i].Values[row]
			if math.IsNaN(v) {
				continue
			}
			if holes += i - end; i > 1 && i < len(signals)-1 && row > 0 {
				a, d, f := v-signals[i-1].Values[row], v-signals[i].Values[row-1], v-signals[i].Values[(row+rows/2)%rows]
				if !math.IsNaN(a + d + f) {
					across, down, far = across+math.Abs(a), down+math.Abs(d), far+math.Abs(f)
				}
			}
			end = i + 1
		}
		ends[end] = true
	}
	smoothDown := rows >= 8 && down < far/2
	switch {
	case len(ends) > 2 && holes == 0 && (namedRows || len(signals) >= wide): // padded to one length
		return true
	case len(signals) > 10*rows, len(signals) >= wide && len(signals) > rows && !smoothDown:
		return true
	}
	return (len(signals) >= wide || namedRows) && across < 0.7*down && !smoothDown
}

// Transposed returns the record of a table of even width that has a series a row.
func Transposed(t Table, opt recording.Options) (recording.Record, error) {
	l, err := LayRows(t.Columns, opt)
	if err != nil {
		return nil, err
	}
	return OfRows(t.Format, []string{""}, t.Rows*int64(len(t.Columns)), opt, func(ctx context.Context, take func(Row) error) error {
		picks := l.Picks(t.Columns)
		words := len(picks)
		for i, skipped := range l.Skipped {
			if !skipped {
				picks = append(picks, t.Columns[i].As(Numbers))
			}
		}
		samples := make([]float64, len(picks)-words)
		return t.Scan(ctx, picks, func(places []int) error {
			for at := range places {
				row := l.Named(picks, at)
				for i, c := range picks[words:] {
					if samples[i] = c.Values[at]; c.Err != nil {
						return c.Err
					}
				}
				if row.Samples = [][]float64{Unpadded(samples)}; len(row.Samples[0]) == 0 {
					row.Err = problem.Errorf(recording.Empty, "the row has no samples")
				}
				if err := take(row); err != nil {
					return err
				}
			}
			return nil
		})
	})
}

// Picks returns the columns of the ids and then of the label, as Text.
func (l RowLayout) Picks(columns []Column) (picks []Column) {
	for _, i := range append(slices.Clip(l.IDs), l.Label) {
		if i != none {
			picks = append(picks, columns[i].As(Text))
		}
	}
	return picks
}

// Named returns a row with the name and the label that a block of Picks has for it.
func (l RowLayout) Named(picks []Column, at int) Row {
	row := Row{Name: nameOf(picks[:len(l.IDs)], at)}
	if l.Label != none {
		row.Label = picks[len(l.IDs)].Word(at)
	}
	return row
}

// Unpadded drops the missing samples with which a short row is filled up.
func Unpadded(samples []float64) []float64 {
	for len(samples) > 0 && math.IsNaN(samples[len(samples)-1]) {
		samples = samples[:len(samples)-1]
	}
	return samples
}
