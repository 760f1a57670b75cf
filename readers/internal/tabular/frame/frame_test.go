package frame_test

import (
	"context"
	"math"
	"testing"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// readLast reads the last column of a synthetic table of numbers.
func readLast(t *testing.T, names []string, rows [][]float64) recording.Series {
	t.Helper()
	columns := make([]cells.Column, len(names))
	lines := make([]int, len(rows))
	for i, name := range names {
		columns[i].Index, columns[i].Name = i, name
		for row, values := range rows {
			columns[i].Values = append(columns[i].Values, values[i])
			lines[row] = row + 1
		}
	}
	scan := func(_ context.Context, picks []cells.Column, take func(cells.Block) error) error {
		for i := range picks {
			picks[i].Values = columns[picks[i].Index].Values
		}
		return take(cells.Block{Places: lines})
	}
	record, err := frame.Open(cells.Table{Columns: columns, Rows: int64(len(rows)), Place: "row", Scan: scan}, recording.Options{})
	if err != nil {
		t.Fatal(err)
	}
	series, err := record.Read(t.Context(), []int{len(names) - 1})
	if err != nil {
		t.Fatal(err)
	}
	return series[0]
}

// Each field of a calendar must add its own length of time.
func TestEachCalendarFieldHasItsLength(t *testing.T) {
	for _, c := range []struct {
		names   []string
		start   []float64 // the first row's fields, of which the last counts up
		seconds float64
	}{
		{[]string{"year", "quarter"}, []float64{2021, 1}, 91 * stamp.Day},
		{[]string{"year", "month"}, []float64{2021, 1}, 30 * stamp.Day},
		{[]string{"year", "week"}, []float64{2021, 1}, 7 * stamp.Day},
		{[]string{"year", "doy"}, []float64{2021, 100}, stamp.Day},
		{[]string{"year", "month", "day"}, []float64{2021, 3, 1}, stamp.Day},
		{[]string{"year", "month", "day", "hour"}, []float64{2021, 3, 1, 5}, stamp.Hour},
		{[]string{"year", "month", "day", "hhmm"}, []float64{2021, 3, 1, 1030}, stamp.Minute},
		{[]string{"year", "month", "day", "hour", "minute"}, []float64{2021, 3, 1, 5, 7}, stamp.Minute},
		{[]string{"year", "month", "day", "hour", "minute", "second"}, []float64{2021, 3, 1, 5, 7, 9}, 1},
	} {
		var rows [][]float64
		for i, v := range []float64{3, 9, 5, 7} {
			row := append(append([]float64{}, c.start...), v)
			row[len(c.start)-1] += float64(i)
			rows = append(rows, row)
		}
		if step := 1 / readLast(t, append(c.names, "v"), rows).Rate; math.Abs(step/c.seconds-1) > 0.01 {
			t.Errorf("%v: a step of %g s, want %g s", c.names, step, c.seconds)
		}
	}
}

// A marker must match in every precision that a file can store it in.
func TestMarkersMatchInBothPrecisions(t *testing.T) {
	for _, marker := range []float64{-99.99, 1e20, -9.9, -200} {
		near := float64(math.Nextafter32(float32(marker), 0))
		values := []float64{marker, float64(float32(marker)), near}
		missing.Markers{Numbers: []float64{marker}}.Blank(values)
		if !math.IsNaN(values[0]) || !math.IsNaN(values[1]) || values[2] != near {
			t.Errorf("the marker %g leaves %v", marker, values)
		}
	}
}
