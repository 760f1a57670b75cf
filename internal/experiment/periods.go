package experiment

import (
	"math"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/stats/cycles"
)

// A Rhythm holds the true period of a series and the period that was found. It is
// null except in the experiment on periods.
type Rhythm struct {
	TruePeriod  float64 `column:"true_period" doc:"the generator's median period, in items"`
	Period      float64 `column:"period_samples" doc:"as in series.parquet"`
	Periodicity float64 `column:"periodicity" doc:"as in series.parquet"`
}

// maxPeriodicLength is the length of the longest series whose period is searched.
const maxPeriodicLength = 10_000

func planPeriods(opt Options) []task {
	sigmas := []float64{0.02, 0.1, 0.5, 1, 2, 5}
	driftings := mapSlice(quasiPeriodics(sigmas...), func(in Input) Input {
		in.Generator = drifting
		return in
	})
	return opt.sweep(maxPeriodicLength, findPeriod, quasiPeriodics(sigmas...), driftings)
}

// findPeriod records the period that is found in a series, beside the generator's period.
func findPeriod(t *trial) {
	periods := generate.QuasiPeriods
	if t.input.Generator == drifting {
		periods = generate.DriftingPeriods
	}
	found := cycles.Find(t.values)
	row := t.record("", null, null)
	row.TruePeriod = float64(len(t.values)) / float64(periods)
	row.Period = found.Period
	row.Periodicity = found.Periodicity
}

// maxPeriodError is the error, in percent, up to which a period counts as found.
const maxPeriodError = 10

// These quantities describe the period that was found.
var (
	periodicity = quantity{label: "Periodicity", of: func(r *Row) float64 { return r.Periodicity }}
	periodError = quantity{label: "Error of the period (%)", of: func(r *Row) float64 { return 100 * math.Abs(r.Period/r.TruePeriod-1) }}
	periodFound = quantity{label: "Series with a period within 10% (%)", of: func(r *Row) float64 {
		if periodError.of(r) <= maxPeriodError {
			return 100
		}
		return 0
	}}
)

func presentPeriods(r rows) section {
	s := section{Intro: "The paper ends by asking for the period of a signal, and for how far that is from periodic. These are the results of --cycles " +
		"on the paper's quasi-periodic walks of five periods, and on a sine of twenty periods whose period drifts by a fifth either way, under white noise. " +
		"The error is the mean over the series that get a period."}
	longest := r.nearest(maxPeriodicLength)
	table := textTable{Title: "Periods", Note: "Means at " + lengthCaption(longest), Head: []string{"", "Within 10% (%)", "Error (%)", "Periodicity"}}
	kinds := []struct{ generator, title string }{{quasiPeriodic, "Quasi-periodic"}, {drifting, "Drifting"}}
	measures := []struct {
		y     quantity
		title string
	}{{periodFound, "periods found"}, {periodError, "error"}, {periodicity, "periodicity"}}

	for _, kind := range kinds {
		for sigma, group := range longest.fromGenerator(kind.generator).by(noise) {
			cells := []string{kind.title + ", σ = " + numberText(sigma)}
			for _, m := range measures {
				cells = append(cells, numberText(group.typical(m.y)))
			}
			table.Rows = append(table.Rows, cells)
		}
		for _, m := range measures {
			curves := curvesBy(r.fromGenerator(kind.generator), length, m.y)
			s.charts = append(s.charts, chart{title: kind.title + ": " + m.title, x: noise, curves: curves})
		}
	}
	s.Tables = []textTable{table}
	return s
}
