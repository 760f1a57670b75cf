package experiment

import (
	"math"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/stats/cycles"
)

// A Rhythm is what was found of a known period. It is null in the other experiments.
type Rhythm struct {
	TruePeriod  float64 `column:"true_period" doc:"the generator's median period, in items"`
	Period      float64 `column:"period_samples" doc:"as in series.parquet"`
	Periodicity float64 `column:"periodicity" doc:"as in series.parquet"`
}

const longestPeriodic = 10_000

func planPeriods(opt Options) []task {
	sigmas := []float64{0.02, 0.1, 0.5, 1, 2, 5}
	driftings := each(quasiPeriodics(sigmas...), func(in Input) Input {
		in.Generator = drifting
		return in
	})
	return opt.sweep(longestPeriodic, func(t *trial) {
		found, count := cycles.Find(t.values), generate.QuasiPeriods
		if t.input.Generator == drifting {
			count = generate.DriftingPeriods
		}
		t.record("", null, null).Rhythm = Rhythm{float64(len(t.values)) / float64(count), found.Period, found.Periodicity}
	}, quasiPeriodics(sigmas...), driftings)
}

var (
	periodicity = quantity{label: "Periodicity", of: func(r *Row) float64 { return r.Periodicity }}
	periodError = quantity{label: "Error of the period (%)", of: func(r *Row) float64 { return 100 * math.Abs(r.Period/r.TruePeriod-1) }}
	periodFound = quantity{label: "Series with a period within 10% (%)", of: func(r *Row) float64 {
		if periodError.of(r) <= 10 {
			return 100
		}
		return 0
	}}
)

func presentPeriods(r rows) section {
	s := section{Intro: "The paper ends by asking for the period of a signal, and for how far that is from periodic. This is the answer of --cycles " +
		"on the paper's quasi-periodic walks of five periods, and on a sine of twenty whose period drifts by a fifth either way, under white noise. " +
		"The error is the mean over the series that get a period."}
	longest := r.nearest(longestPeriodic)
	table := grid{Title: "Periods", Note: "Means at " + lengthOf(longest), Head: []string{"", "Within 10% (%)", "Error (%)", "Periodicity"}}
	for _, kind := range []struct{ generator, title string }{{quasiPeriodic, "Quasi-periodic"}, {drifting, "Drifting"}} {
		for sigma, group := range longest.from(kind.generator).by(noise) {
			cells := each([]quantity{periodFound, periodError, periodicity}, func(q quantity) string { return number(group.typical(q)) })
			table.Rows = append(table.Rows, append([]string{kind.title + ", σ = " + number(sigma)}, cells...))
		}
		for _, y := range []struct {
			quantity
			title string
		}{{periodFound, "periods found"}, {periodError, "error"}, {periodicity, "periodicity"}} {
			s.charts = append(s.charts, chart{title: kind.title + ": " + y.title, x: noise, curves: split(r.from(kind.generator), length, y.quantity)})
		}
	}
	s.Grids = []grid{table}
	return s
}
