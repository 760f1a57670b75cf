package stats

import (
	"cmp"
	"context"
	"iter"
	"math"
	"strings"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/span"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/peaks"
)

// A Rhythm has the columns of series.parquet that a run with Cycles fills.
type Rhythm struct {
	PeriodSamples float64 `column:"period_samples" doc:"Typical length of a cycle in samples, which need not be whole; null if the series is not periodic, and without --cycles"`
	PeriodSeconds float64 `column:"period_seconds" doc:"period_samples ÷ sample_rate_hz"`
	Periodicity   float64 `column:"periodicity" doc:"Correlation of the slopes with the slopes one period later, from 0 for no period to 1 for an exact period; null without --cycles"`
	PeriodCV      float64 `column:"period_cv" doc:"Population standard deviation of the cycles' lengths ÷ their mean; null with fewer than two lengths"`
	Cycles        *int    `column:"cycles" doc:"Number of rows that the series has in cycles.parquet; null without --cycles"`

	CycleMark       string  `column:"cycle_mark,nullable" added:"2026-12-24" doc:"What marks a cycle: peak, trough or event; null if there are no cycles"`
	CycleConfidence float64 `column:"cycle_confidence" added:"2026-12-24" doc:"How far the marks can be trusted, from 0 to 1; below 0.5 the series has a warning; 0 with no cycles, and null without --cycles"`
}

func noRhythm() Rhythm {
	null := math.NaN()
	return Rhythm{PeriodSamples: null, PeriodSeconds: null, Periodicity: null, PeriodCV: null, CycleConfidence: null}
}

// A Cycle is a row of cycles.parquet.
type Cycle struct {
	Key
	PeakIndex   int     `column:"peak_index" doc:"Index of the sample that marks the cycle, counted from 0 and including missing samples"`
	Length      *int    `column:"length_samples" doc:"Number of samples to the next mark; null for the last mark, and across a pause or a gap of missing samples"`
	Persistence float64 `column:"persistence" doc:"Persistence of the mark's peak in the filtered series, in the series' unit"`

	Value  float64 `column:"value" added:"2026-12-24" doc:"Value of the sample at the mark"`
	Moment `added:"2026-12-24" doc:"the mark"`
}

var cyclesTable = perSeries(cycleRows, Table{
	Name:   "cycles.parquet",
	About:  "With --cycles: one row for each cycle.",
	wanted: func(s Settings) bool { return s.Cycles },
	cost:   memory.Cost{Setting: "cycles", BytesPerSample: 48}, // For cycles that are only two samples long.
})

// Cycles yields the rows of cycles.parquet, which a run with Cycles writes. An
// error ends the sequence.
func (r *Results) Cycles() iter.Seq2[Cycle, error] { return rowsOf[Cycle](r, cyclesTable) }

// checkCycles returns an error that names a setting for cycles or peaks which makes no sense.
func (s Settings) checkCycles() error {
	_, thresholdErr := peaks.ParseThreshold(s.MinProminence)
	markErr := cycles.Options{Mark: cycles.Mark(s.Mark)}.Validate()
	shortest, longest := s.periodSpans()
	switch {
	case s.Period != "" && !s.Cycles, s.MinProminence != "" && !s.Peaks:
		return plain.Errorf("{period} needs {cycles}, and {min-prominence} needs {peaks}")
	case s.Mark != "" && !s.Cycles && !s.Peaks:
		return plain.Errorf("{mark} needs {cycles} or {peaks}")
	case cycles.Mark(s.Mark) == cycles.Events && !s.Cycles:
		return plain.Errorf("{mark event} is for {cycles}; {peaks} lists peaks or troughs")
	case s.Period != "" && (shortest.CheckLength() != nil || !span.CanPrecede(shortest, longest)):
		return plain.Errorf("{period %q}: want MIN:MAX with MIN below MAX, as whole numbers of samples or as durations, such as 0.25s:2s", s.Period)
	}
	return cmp.Or(markErr, thresholdErr)
}

func (s *Settings) periodSpans() (shortest, longest span.Span) {
	before, after, _ := strings.Cut(s.Period, ":")
	return span.Of("period", before), span.Of("period", after)
}

// cycleOptions returns the options for finding the cycles of a series with the given rate.
func (s *Settings) cycleOptions(rate float64) (cycles.Options, error) {
	options := cycles.Options{Mark: cycles.Mark(s.Mark)}
	if s.Period == "" {
		return options, nil
	}
	shortest, longest := s.periodSpans()
	var shortestErr, longestErr error
	options.MinPeriod, shortestErr = shortest.Fractional(rate)
	options.MaxPeriod, longestErr = longest.Fractional(rate)
	if err := cmp.Or(shortestErr, longestErr); err != nil {
		return options, err
	}
	if err := options.Validate(); err != nil {
		return options, &recording.Error{Reason: recording.ShortWindow, Err: err}
	}
	return options, nil
}

// findCycles returns the rhythm of the series, and keeps its cycles for their table.
func (j *seriesJob) findCycles(ctx context.Context) (Rhythm, error) {
	values, err := j.series.Values(ctx)
	if err != nil {
		return Rhythm{}, err
	}
	found, err := cycles.FindWith(values, j.cycleOptions)
	if err != nil {
		return Rhythm{}, err
	}
	j.cycles = found.Cycles
	if found.InDoubt() {
		j.warn(j.doubtAbout(&found))
	}
	return Rhythm{
		PeriodSamples:   found.Period,
		PeriodSeconds:   numeric.Ratio(found.Period, j.rate),
		Periodicity:     found.Periodicity,
		PeriodCV:        found.Variation,
		Cycles:          new(len(found.Cycles)),
		CycleMark:       string(found.Mark),
		CycleConfidence: found.Confidence,
	}, nil
}

// doubtAbout returns the warning for cycles that are in doubt. It has no numbers, so that
// one warning can cover many series.
func (j *seriesJob) doubtAbout(found *cycles.Result) error {
	hasHint := j.analyzer.Settings.Period != ""
	switch {
	case len(found.Cycles) == 0 && hasHint:
		return plain.Errorf("no cycles were found within {period}")
	case len(found.Cycles) == 0:
		return plain.Errorf("no cycles were found; if there are some, give the range of their lengths with {period}")
	case hasHint:
		return plain.Errorf("the cycles are in doubt; see cycle_confidence, and check {period} and {mark}")
	}
	return plain.Errorf("the cycles are in doubt; see cycle_confidence, or say what to look for with {period} and {mark}")
}

func cycleRows(ctx context.Context, j *seriesJob, skip int, add func(*Cycle) error) error {
	values, err := j.series.Values(ctx)
	if err != nil {
		return err
	}
	row := new(Cycle)
	for i := skip; i < len(j.cycles); i++ {
		c := &j.cycles[i]
		row.PeakIndex, row.Value = j.from+c.Peak, values[c.Peak]
		row.Persistence, row.Length = c.Persistence, nil
		if c.Length > 0 {
			row.Length = &c.Length
		}
		j.clock.set(&row.Moment, row.PeakIndex)
		if err := add(row); err != nil {
			return err
		}
	}
	return nil
}
