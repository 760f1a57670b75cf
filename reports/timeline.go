package reports

import (
	"cmp"
	"iter"
	"math"
	"strings"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/reports/internal/chart"
	"github.com/banana-tda/banana/stats"
)

// A timeline holds what cycles.parquet and windows.parquet say about a series that has
// a close-up.
type timeline struct {
	first, last int   // the sample indices at which the series' excerpt starts and ends
	marks       []int // the sample indices of the cycles' marks within the excerpt

	// These cover the whole series: the length of each cycle, and the total persistence
	// and the entropy of each window.
	lengths, persistence, entropy chart.Course
}

func (t *timeline) addCycle(c *stats.Cycle) {
	if t.first <= c.PeakIndex && c.PeakIndex <= t.last {
		t.marks = append(t.marks, c.PeakIndex)
	}
	if c.Length != nil {
		t.lengths.Add(c.PeakIndex, float64(*c.Length))
	}
}

func (t *timeline) addWindow(w *stats.Window) {
	middle := (w.Start + w.End) / 2
	t.persistence.Add(middle, w.TotalPersistence)
	t.entropy.Add(middle, w.PersistenceEntropy)
}

// readTimelines fills in the timelines, with one pass over each table that the result has.
func readTimelines(r *stats.Results, timelines map[stats.Key]*timeline) error {
	if r.Run.Settings.Cycles {
		keyOf := func(c *stats.Cycle) *stats.Key { return &c.Key }
		if err := addRows(r.Cycles(), timelines, keyOf, (*timeline).addCycle); err != nil {
			return err
		}
	}
	if r.Run.Settings.Window != "" {
		keyOf := func(w *stats.Window) *stats.Key { return &w.Key }
		return addRows(r.Windows(), timelines, keyOf, (*timeline).addWindow)
	}
	return nil
}

// addRows calls add for each row that belongs to a series with a timeline. The rows are
// ordered by record, so addRows stops reading after the last record that has a timeline.
func addRows[Row any](rows iter.Seq2[Row, error], timelines map[stats.Key]*timeline, keyOf func(*Row) *stats.Key, add func(*timeline, *Row)) error {
	var last stats.Key
	for key := range timelines {
		if compareRecords(&key, &last) > 0 {
			last = key
		}
	}
	// The row is declared outside the loop. Its address escapes, so a loop variable would
	// be allocated anew for every row.
	var (
		row     Row
		err     error
		current stats.Key // the series of the previous row
		t       *timeline // the timeline of that series, or nil
	)
	for row, err = range rows {
		if err != nil {
			return err
		}
		if key := keyOf(&row); *key != current {
			if compareRecords(key, &last) > 0 {
				break
			}
			current = *key
			t = timelines[current]
		}
		if t != nil {
			add(t, &row)
		}
	}
	return nil
}

// compareRecords orders two keys by dataset and record, as the tables do.
func compareRecords(a, b *stats.Key) int {
	return cmp.Or(strings.Compare(a.Dataset, b.Dataset), strings.Compare(a.Record, b.Record))
}

// cycleFigures returns the figure of the cycles' lengths, if there are any.
func (t *timeline) cycleFigures(number int, row *seriesRow) []figureFunc {
	// Cycle lengths are stored in samples, and are shown in seconds if the series has a rate.
	lengthUnit, samplesPerUnit := "s", row.SampleRate
	if math.IsNaN(row.SampleRate) {
		lengthUnit, samplesPerUnit = "samples", 1
	}
	return courseFigures(number, row, courseFigure{
		course: &t.lengths, name: "cycles", title: "Cycle length",
		caption:  "From each mark to the next, over the whole series.",
		quantity: "cycle length", unit: lengthUnit, divisor: samplesPerUnit,
	})
}

// windowFigures returns the figures of the windows, if there are any.
func (t *timeline) windowFigures(number int, row *seriesRow) []figureFunc {
	const caption = "Of each window, at its middle."
	return courseFigures(number, row, courseFigure{
		course: &t.persistence, name: "window-persistence", title: "Total persistence",
		caption:  caption,
		quantity: "total persistence", unit: row.Unit, divisor: 1,
	}, courseFigure{
		course: &t.entropy, name: "window-entropy", title: "Persistence entropy",
		caption:  caption,
		quantity: "entropy", divisor: 1,
	})
}

// courseFigures returns a figure for each of the courses that has any values.
func courseFigures(number int, row *seriesRow, courses ...courseFigure) (figures []figureFunc) {
	for _, f := range courses {
		if f.course.Len() > 0 {
			figures = append(figures, func() figure.Figure { return f.build(number, row.SampleRate) })
		}
	}
	return figures
}

// A courseFigure describes the figure of one quantity along a series.
type courseFigure struct {
	course               *chart.Course
	name, title, caption string
	quantity, unit       string  // the label of the vertical axis
	divisor              float64 // converts the course's values to the unit
}

// build returns the figure for the close-up with the given number.
func (f courseFigure) build(number int, sampleRate float64) figure.Figure {
	return figure.Figure{
		Name:    closeUpName(number, f.name),
		Title:   f.title,
		Caption: f.caption + textIf(f.course.IsThinned(), " The line is the mean of neighbours, and the band their range."),
		Plot:    f.course.Plot(f.quantity, f.unit, f.divisor, sampleRate),
		Width:   pageWidth,
		Height:  timelineHeight,
	}
}
