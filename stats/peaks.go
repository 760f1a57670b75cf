package stats

import (
	"context"
	"iter"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/peaks"
)

// A Peak is a row of peaks.parquet.
type Peak struct {
	Key
	PeakIndex  int     `column:"peak_index" doc:"Index of the peak's sample, counted from 0 and including missing samples; on a plateau it is the middle sample"`
	Value      float64 `column:"value" doc:"Value of the sample at the peak"`
	Prominence float64 `column:"prominence" doc:"How far the series must descend from the peak before it can reach a higher sample or an end, on the side where this descent is smaller"`
	Width      float64 `column:"width_samples" doc:"Width of the peak at half its prominence, interpolated linearly"`
	Moment     `doc:"the peak"`
}

var peaksTable = perSeries(peakRows, Table{
	Name:   "peaks.parquet",
	About:  "With --peaks: one row for each peak, in the order of time. With --mark trough it lists the troughs.",
	wanted: func(s Settings) bool { return s.Peaks },
	cost:   memory.Cost{Setting: "peaks", BytesPerSample: 64}, // For the values, and a peak at every other sample.
})

// Peaks yields the rows of peaks.parquet, which a run with Peaks writes. An error ends
// the sequence.
func (r *Results) Peaks() iter.Seq2[Peak, error] { return rowsOf[Peak](r, peaksTable) }

// findPeaks returns the values of the series, and the peaks that the settings ask for.
func (j *seriesJob) findPeaks(ctx context.Context) (values []float64, found []peaks.Peak, err error) {
	settings := &j.analyzer.Settings
	threshold, err := peaks.ParseThreshold(settings.MinProminence)
	if err != nil {
		return nil, nil, err
	}
	values, err = j.series.Values(ctx)
	if err != nil {
		return nil, nil, err
	}
	options := peaks.Options{MinProminence: threshold, Troughs: cycles.Mark(settings.Mark) == cycles.Troughs}
	return values, peaks.Find(values, options), nil
}

func peakRows(ctx context.Context, j *seriesJob, skip int, add func(*Peak) error) error {
	_, found, err := j.findPeaks(ctx)
	if err != nil {
		return err
	}
	row := new(Peak)
	for _, p := range found[min(skip, len(found)):] {
		row.PeakIndex, row.Value = j.from+p.Index, p.Value
		row.Prominence, row.Width = p.Prominence, p.Width
		j.clock.set(&row.Moment, row.PeakIndex)
		if err := add(row); err != nil {
			return err
		}
	}
	return nil
}
