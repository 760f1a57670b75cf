package stats

import (
	"iter"
	"math"

	"github.com/banana-tda/banana/stats/cycles"
)

// A Rhythm is the columns of series.parquet that a run with Cycles fills.
type Rhythm struct {
	PeriodSamples float64 `column:"period_samples" doc:"Typical length of a cycle, with fractions; null if the series is not periodic, and without --cycles"`
	PeriodSeconds float64 `column:"period_seconds" doc:"period_samples ÷ sample_rate_hz"`
	Periodicity   float64 `column:"periodicity" doc:"Correlation of the slopes with those one period later, from 0 for no period to 1 for an exact one; null without --cycles"`
	PeriodCV      float64 `column:"period_cv" doc:"Standard deviation ÷ mean of the cycles' lengths, dividing by their number; null with fewer than two"`
	Cycles        *int    `column:"cycles" doc:"Rows in cycles.parquet; null without --cycles"`
}

func noRhythm() Rhythm { return Rhythm{math.NaN(), math.NaN(), math.NaN(), math.NaN(), nil} }

// A Cycle is a row of cycles.parquet.
type Cycle struct {
	Key
	PeakIndex   int     `column:"peak_index" doc:"Sample that marks the cycle, counted from 0 with the missing ones"`
	Length      *int    `column:"length_samples" doc:"Samples to the next mark; null for the last, and across a gap of a tenth of the period or more"`
	Persistence float64 `column:"persistence" doc:"Persistence of the mark's peak in the filtered series, in the series' unit"`
}

// findCycles keeps the series' cycles for their table.
func (s *subject) findCycles() (Rhythm, error) {
	values, err := s.values()
	if err != nil {
		return Rhythm{}, err
	}
	found := cycles.Find(values)
	s.cycles = found.Cycles
	return Rhythm{found.Period, ratio(found.Period, s.rate), found.Periodicity, found.Variation, new(len(found.Cycles))}, nil
}

func cyclesOf(s *subject, skip int) iter.Seq2[*Cycle, error] {
	return func(yield func(*Cycle, error) bool) {
		row := &Cycle{Key: s.Key}
		for i := skip; i < len(s.cycles); i++ {
			c := &s.cycles[i]
			if row.PeakIndex, row.Length, row.Persistence = s.from+c.Peak, &c.Length, c.Persistence; c.Length == 0 {
				row.Length = nil
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}
