package stats

import (
	"cmp"
	"context"
	"iter"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/span"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/internal/window"
)

// A Window is a row of windows.parquet.
type Window struct {
	Key
	Start              int     `column:"start" doc:"Index of the window's first sample, counted from 0 and including missing samples"`
	End                int     `column:"end" doc:"Index of the first sample after the window"`
	Items              int     `column:"items" doc:"As in series.parquet, for the window taken as a series"`
	CriticalItems      int     `column:"critical_items" doc:"As in series.parquet, for the window"`
	OrdinaryPairs      int     `column:"ordinary_pairs" doc:"As in series.parquet, for the window"`
	TotalPersistence   float64 `column:"total_persistence" doc:"As in series.parquet, for the window"`
	PersistenceEntropy float64 `column:"persistence_entropy" doc:"As in series.parquet, for the window"`

	// These are null, and have no Bananas, unless the settings ask for the
	// structure and the window has two items or more.
	Up   Structure `column:"up_,nullable"`
	Down Structure `column:"down_,nullable"`

	MinValue       float64 `column:"min_value" added:"2026-12-24" doc:"Lowest value; null if every sample is missing"`
	MaxValue       float64 `column:"max_value" added:"2026-12-24" doc:"Highest value; null if every sample is missing"`
	MaxPersistence float64 `column:"max_persistence" added:"2026-12-24" doc:"Longest lifetime of an ordinary pair; null with no pairs"`

	Moment `added:"2026-12-24" doc:"the first sample"`
}

var windowsTable = perSeries(windowRows, Table{
	Name:   "windows.parquet",
	About:  "With --window: one row for each full window. The up_ and down_ columns need --window-structure.",
	wanted: func(s Settings) bool { return s.Window != "" },
	lacks: func(s Settings, column string) bool {
		isStructure := strings.HasPrefix(column, "up_") || strings.HasPrefix(column, "down_")
		return isStructure && !s.WindowStructure
	},
})

// Windows yields the rows of windows.parquet, which a run with a Window writes. An
// error ends the sequence.
func (r *Results) Windows() iter.Seq2[Window, error] { return rowsOf[Window](r, windowsTable) }

var strategies = map[string]window.Strategy{"maintain": window.Maintain, "rebuild": window.Rebuild}

// windowSpec describes the windows of a series with the given rate. Their length is 0 if
// the settings ask for no windows.
func (a *Analyzer) windowSpec(rate float64) (window.Spec, error) {
	s := &a.Settings
	spec := window.Spec{Structure: s.WindowStructure, Options: s.ties(), Strategy: strategies[a.WindowStrategy]}
	if s.Window == "" {
		return spec, nil
	}
	var lengthErr, stepErr error
	spec.Length, lengthErr = span.Of("window", s.Window).Samples(rate)
	spec.Step, stepErr = span.Of("step", cmp.Or(s.Step, s.Window)).Samples(rate)
	if err := cmp.Or(lengthErr, stepErr); err != nil {
		return spec, err
	}
	switch {
	case spec.Length < 1:
		return spec, problem.Errorf(recording.ShortWindow, "{window %s} is less than one sample at %g Hz", s.Window, rate)
	case spec.Step < 1:
		return spec, problem.Errorf(recording.ShortWindow, "{step %s} is less than one sample at %g Hz", s.Step, rate)
	}
	return spec, nil
}

// windowRows can take far longer than all other work, so it reports every percent of its
// progress, and looks at ctx after every window.
func windowRows(ctx context.Context, j *seriesJob, skip int, add func(*Window) error) error {
	count := j.windows.Count(j.to - j.from)
	if count == 0 {
		j.warn(plain.Errorf("no windows for a series shorter than {window %s}", j.analyzer.Settings.Window))
	}
	if skip >= count {
		return nil
	}
	start := skip * j.windows.Step
	slider := new(sliderGroup).newSlider(j.Key, j.windows, j.from+start, j.to)
	slider.clock = &j.clock
	done, percent := skip, max(count/100, 1)
	for block, err := range j.series.Read(start) {
		if err != nil {
			return err
		}
		for row := range slider.windows(block) {
			done++
			if done%percent == 0 {
				j.series.Gauge.Show(done, count)
			}
			if err := cmp.Or(ctx.Err(), add(row)); err != nil {
				return err
			}
		}
	}
	return nil
}
