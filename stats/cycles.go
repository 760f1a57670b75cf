package stats

import (
	"context"
	"iter"
	"math"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/cycles"
)

// A Rhythm has the columns of series.parquet that a run with Cycles fills.
type Rhythm struct {
	PeriodSamples float64 `column:"period_samples" doc:"Typical length of a cycle, with fractions; null if the series is not periodic, and without --cycles"`
	PeriodSeconds float64 `column:"period_seconds" doc:"period_samples ÷ sample_rate_hz"`
	Periodicity   float64 `column:"periodicity" doc:"Correlation of the slopes with those one period later, from 0 for no period to 1 for an exact one; null without --cycles"`
	PeriodCV      float64 `column:"period_cv" doc:"Standard deviation ÷ mean of the cycles' lengths, dividing by their number; null with fewer than two"`
	Cycles        *int    `column:"cycles" doc:"Rows in cycles.parquet; null without --cycles"`
}

func noRhythm() Rhythm {
	null := math.NaN()
	return Rhythm{PeriodSamples: null, PeriodSeconds: null, Periodicity: null, PeriodCV: null}
}

// A Cycle is a row of cycles.parquet.
type Cycle struct {
	Key
	PeakIndex   int     `column:"peak_index" doc:"Sample that marks the cycle, counted from 0 with the missing ones"`
	Length      *int    `column:"length_samples" doc:"Samples to the next mark; null for the last, and across a gap of a tenth of the period or more"`
	Persistence float64 `column:"persistence" doc:"Persistence of the mark's peak in the filtered series, in the series' unit"`
}

var cyclesTable = perSeries(cycleRows, Table{
	Name:   "cycles.parquet",
	About:  "With --cycles: one row a cycle.",
	wanted: func(s Settings) bool { return s.Cycles },
	cost:   memory.Cost{Setting: "cycles", BytesPerSample: 48}, // For cycles that are only two samples long.
})

// Cycles yields the rows of cycles.parquet, which a run with Cycles writes. An
// error ends the sequence.
func (r *Results) Cycles() iter.Seq2[Cycle, error] { return rowsOf[Cycle](r, cyclesTable) }

// findCycles returns the rhythm of the series, and keeps its cycles for their table.
func (j *seriesJob) findCycles(ctx context.Context) (Rhythm, error) {
	values, err := j.series.Values(ctx)
	if err != nil {
		return Rhythm{}, err
	}
	found := cycles.Find(values)
	j.cycles = found.Cycles
	return Rhythm{
		PeriodSamples: found.Period,
		PeriodSeconds: numeric.Ratio(found.Period, j.rate),
		Periodicity:   found.Periodicity,
		PeriodCV:      found.Variation,
		Cycles:        new(len(found.Cycles)),
	}, nil
}

func cycleRows(_ context.Context, j *seriesJob, skip int, add func(*Cycle) error) error {
	row := new(Cycle)
	for i := skip; i < len(j.cycles); i++ {
		c := &j.cycles[i]
		*row = Cycle{PeakIndex: j.from + c.Peak, Persistence: c.Persistence}
		if c.Length > 0 {
			row.Length = &c.Length
		}
		if err := add(row); err != nil {
			return err
		}
	}
	return nil
}
