package stats

import (
	"iter"

	"github.com/banana-tda/banana/stats/features"
)

// A FeatureRow is a row of features.parquet.
type FeatureRow struct {
	Key
	Label  string `column:"label,nullable" doc:"As in series.parquet"`
	Values features.Vector
}

func featuresOf(s *subject, skip int) iter.Seq2[*FeatureRow, error] {
	return func(yield func(*FeatureRow, error) bool) {
		if skip == 0 {
			values, err := s.values()
			yield(&FeatureRow{s.Key, s.Label, s.space.extractor.Extract(values)}, err)
		}
	}
}
