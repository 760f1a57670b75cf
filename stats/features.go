package stats

import (
	"context"
	"iter"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/stats/features"
)

// A FeatureRow is a row of features.parquet.
type FeatureRow struct {
	Key
	Label  string `column:"label,nullable" doc:"As in series.parquet"`
	Values features.Vector
}

var featuresTable = perSeries(featureRows, Table{
	Name: "features.parquet",
	About: "With --features: one row for each series. Each measure is computed for eleven views of the series: valueW is the running mean of W " +
		"samples, slopeW is the difference of valueW at a lag of W, and bendW is the same difference of slopeW. " +
		"If the series is too short for a view, the columns of that view are null.",
	wanted: func(s Settings) bool { return s.Features },
	cost:   memory.Cost{Setting: "features", BytesPerSample: 96}, // For the views, their trees and their pairs.
})

// Features yields the rows of features.parquet, which a run with Features writes. An
// error ends the sequence.
func (r *Results) Features() iter.Seq2[FeatureRow, error] {
	return rowsOf[FeatureRow](r, featuresTable)
}

func featureRows(ctx context.Context, j *seriesJob, skip int, add func(*FeatureRow) error) error {
	if skip > 0 {
		return nil
	}
	values, err := j.series.Values(ctx)
	if err != nil {
		return err
	}
	return add(&FeatureRow{Label: j.Label, Values: j.extractor.Extract(values)})
}
