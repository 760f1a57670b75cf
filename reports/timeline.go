package reports

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"strings"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/reports/internal/chart"
	"github.com/banana-tda/banana/stats"
)

// A timeline is what the long tables say about a series that is shown close up.
type timeline struct {
	excerpt [2]int // its first and last sample
	marks   []int  // of the cycles in it

	lengths, persistence, entropy chart.Course
}

// readTimelines fills in those of some series, with one pass over each table.
func readTimelines(r *stats.Results, of map[stats.Key]*timeline) error {
	var cyclesErr, windowsErr error
	if r.Run.Settings.Cycles {
		cyclesErr = visit(r.Cycles(), of, func(c *stats.Cycle) *stats.Key { return &c.Key }, func(t *timeline, c *stats.Cycle) {
			if t.excerpt[0] <= c.PeakIndex && c.PeakIndex <= t.excerpt[1] {
				t.marks = append(t.marks, c.PeakIndex)
			}
			if c.Length != nil {
				t.lengths.Add(c.PeakIndex, float64(*c.Length))
			}
		})
	}
	if r.Run.Settings.Window != "" {
		windowsErr = visit(r.Windows(), of, func(w *stats.Window) *stats.Key { return &w.Key }, func(t *timeline, w *stats.Window) {
			t.persistence.Add((w.Start+w.End)/2, w.TotalPersistence)
			t.entropy.Add((w.Start+w.End)/2, w.PersistenceEntropy)
		})
	}
	return cmp.Or(cyclesErr, windowsErr)
}

// visit takes the rows of some series, and stops when the table is past the last.
func visit[Row any](rows iter.Seq2[Row, error], of map[stats.Key]*timeline, keyOf func(*Row) *stats.Key, take func(*timeline, *Row)) error {
	var last stats.Key
	for key := range of {
		if compareRecords(&key, &last) > 0 {
			last = key
		}
	}
	var (
		row     Row
		err     error
		current stats.Key
		t       *timeline
	)
	for row, err = range rows {
		key := keyOf(&row)
		if err != nil || *key != current && compareRecords(key, &last) > 0 {
			break
		}
		if *key != current {
			current, t = *key, of[*key]
		}
		if t != nil {
			take(t, &row)
		}
	}
	return err
}

func compareRecords(a, b *stats.Key) int {
	return cmp.Or(strings.Compare(a.Dataset, b.Dataset), strings.Compare(a.Record, b.Record))
}

// figures returns the plans of the timeline's figures.
func (t *timeline) figures(number int, row *stats.Series) (plans []func() figure.Figure) {
	add := func(c *chart.Course, name, title, caption, quantity, unit string, divisor float64) {
		if c.Len() == 0 {
			return
		}
		plans = append(plans, func() figure.Figure {
			return figure.Figure{
				Name: fmt.Sprintf("series-%d-%s", number, name), Title: title, Width: pageWidth, Height: 170,
				Plot:    c.Plot(quantity, unit, divisor, row.SampleRate),
				Caption: caption + when(c.IsThinned(), " The line is the mean of neighbours, and the band their range."),
			}
		})
	}
	unit, divisor := "s", row.SampleRate
	if math.IsNaN(divisor) {
		unit, divisor = "samples", 1
	}
	add(&t.lengths, "cycles", "Cycle length", "From each mark to the next, over the whole series.", "cycle length", unit, divisor)
	add(&t.persistence, "window-persistence", "Total persistence", "Of each window, at its middle.", "total persistence", row.Unit, 1)
	add(&t.entropy, "window-entropy", "Persistence entropy", "Of each window, at its middle.", "entropy", "", 1)
	return plans
}

// describeRhythm is empty for a run without cycles.
func describeRhythm(s *stats.Series) string {
	switch {
	case s.Cycles == nil:
		return ""
	case math.IsNaN(s.PeriodSamples):
		return " It has no period."
	}
	return fmt.Sprintf(" Its period is %s over %s, with a periodicity of %s.", period(s), plain.Noun(*s.Cycles, "cycle", "cycles"), fixed(s.Periodicity, 2))
}

// period spells that of a series, in seconds if it has a rate.
func period(s *stats.Series) string {
	const hour = 3600
	switch {
	case math.IsNaN(s.PeriodSamples):
		return "none"
	case s.PeriodSeconds < hour:
		return fmt.Sprintf("%.4g s", s.PeriodSeconds)
	case s.PeriodSeconds < 48*hour:
		return fmt.Sprintf("%.4g h", s.PeriodSeconds/hour)
	case s.PeriodSeconds > 0:
		return fmt.Sprintf("%.5g days", s.PeriodSeconds/(24*hour))
	}
	return fmt.Sprintf("%.1f samples", s.PeriodSamples)
}
