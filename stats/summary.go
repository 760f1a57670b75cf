package stats

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// A Summary is a row of summary.parquet: one dataset, by its up-trees.
type Summary struct {
	Dataset string `column:"dataset" doc:"Name of the dataset, or local for paths given without --dataset"`
	Records int    `column:"records" doc:"Number of records with a row in series.parquet"`
	Series  int    `column:"series" doc:"Number of rows in series.parquet"`
	Skipped int    `column:"skipped" doc:"Number of rows in skipped.parquet that a rule left out"`
	Failed  int    `column:"failed" doc:"Number of rows in skipped.parquet that failed"`
	Samples int64  `column:"samples" doc:"Sum of the series' samples"`

	CriticalFraction          float64 `column:"critical_fraction" doc:"Mean of critical_fraction"`
	MaxDepthRatioMean         float64 `column:"max_depth_ratio_mean" doc:"Mean of up_max_depth_ratio"`
	MaxDepthRatioMin          float64 `column:"max_depth_ratio_min" doc:"Minimum of up_max_depth_ratio"`
	MaxDepthRatioMax          float64 `column:"max_depth_ratio_max" doc:"Maximum of up_max_depth_ratio"`
	MaxDepthRatioP99          float64 `column:"max_depth_ratio_p99" doc:"99th percentile of up_max_depth_ratio, interpolated linearly"`
	MaxDepthRatioCriticalMean float64 `column:"max_depth_ratio_critical_mean" doc:"Mean of up_max_depth_ratio_critical"`
	MeanInTrail               float64 `column:"mean_in_trail" doc:"Mean of up_mean_in_trail"`
	MeanMidTrail              float64 `column:"mean_mid_trail" doc:"Mean of up_mean_mid_trail"`
	LongestInFraction         float64 `column:"longest_in_fraction" doc:"Geometric mean of up_longest_in_fraction where it is not 0"`
	LongestMidFraction        float64 `column:"longest_mid_fraction" doc:"Geometric mean of up_longest_mid_fraction where it is not 0"`

	LongestInMaximaFraction  float64 `column:"longest_in_maxima_fraction" added:"2026-12" doc:"Geometric mean of up_longest_in_maxima_fraction where it is not 0"`
	LongestMidMaximaFraction float64 `column:"longest_mid_maxima_fraction" added:"2026-12" doc:"Geometric mean of up_longest_mid_maxima_fraction where it is not 0"`

	MaxDepthRatioLow  float64 `column:"max_depth_ratio_low" added:"2026-12-24" doc:"Lower end of a 95% interval for max_depth_ratio_mean, from resampling whole recordings by the jackknife; null with fewer than five recordings"`
	MaxDepthRatioHigh float64 `column:"max_depth_ratio_high" added:"2026-12-24" doc:"Upper end of the 95% interval for max_depth_ratio_mean"`
}

// A Tally folds the rows of one dataset, in the order of the tables, into its
// [Summary]. The zero Tally is ready for use.
type Tally struct {
	counts     Summary
	lastRecord string
	ratios     []float64
	recordings byRecording[mean] // The depth ratios of each recording.

	criticalFraction, ratio, ratioCritical mean
	inTrail, midTrail                      mean
	longestIn, longestMid                  geometricMean
	inOfMaxima, midOfMaxima                geometricMean
}

// Add counts a series.
func (t *Tally) Add(row *Series) {
	if t.counts.Series == 0 || row.Record != t.lastRecord {
		t.counts.Records++
		t.lastRecord = row.Record
	}
	t.counts.Series++
	t.counts.Samples += int64(row.Samples)
	t.criticalFraction.add(row.CriticalFraction)
	t.ratio.add(row.Up.MaxDepthRatio)
	t.ratioCritical.add(row.Up.MaxDepthRatioCritical)
	t.inTrail.add(row.Up.MeanInTrail)
	t.midTrail.add(row.Up.MeanMidTrail)
	t.longestIn.add(row.Up.LongestInFraction)
	t.longestMid.add(row.Up.LongestMidFraction)

	// These two are worked out again, since a merged row may be older than their columns.
	maxima := float64(row.Up.Bananas)
	t.inOfMaxima.add(numeric.Ratio(float64(row.Up.LongestInTrail), maxima))
	t.midOfMaxima.add(numeric.Ratio(float64(row.Up.LongestMidTrail), maxima))
	if numeric.IsFinite(row.Up.MaxDepthRatio) {
		t.ratios = append(t.ratios, row.Up.MaxDepthRatio)
		t.recordings.at(row.recording()).add(row.Up.MaxDepthRatio)
	}
}

// Skip counts an input or a series that has no result.
func (t *Tally) Skip(row *Skipped) {
	if row.Failed {
		t.counts.Failed++
	} else {
		t.counts.Skipped++
	}
}

// Summary returns the summary of the rows so far, under the given name.
func (t *Tally) Summary(dataset string) Summary {
	slices.Sort(t.ratios)
	s := t.counts
	s.Dataset = dataset
	s.CriticalFraction = t.criticalFraction.value()
	s.MaxDepthRatioMean = t.ratio.value()
	s.MaxDepthRatioLow, s.MaxDepthRatioHigh = jackknifeInterval(t.ratio, t.recordings.values)
	s.MaxDepthRatioMin = numeric.Quantile(t.ratios, 0)
	s.MaxDepthRatioMax = numeric.Quantile(t.ratios, 1)
	s.MaxDepthRatioP99 = numeric.Quantile(t.ratios, 0.99)
	s.MaxDepthRatioCriticalMean = t.ratioCritical.value()
	s.MeanInTrail = t.inTrail.value()
	s.MeanMidTrail = t.midTrail.value()
	s.LongestInFraction = t.longestIn.value()
	s.LongestMidFraction = t.longestMid.value()
	s.LongestInMaximaFraction = t.inOfMaxima.value()
	s.LongestMidMaximaFraction = t.midOfMaxima.value()
	return s
}

// A mean is taken over the values that are finite, and is NaN if no value is.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) {
	if numeric.IsFinite(x) {
		m.sum += x
		m.count++
	}
}

func (m *mean) value() float64 { return m.sum / m.count }

// A geometricMean is taken over the values that are positive, and is NaN if no value is.
type geometricMean struct{ logs mean }

// add leaves out 0, whose logarithm is not finite.
func (g *geometricMean) add(x float64) { g.logs.add(exact.Log(x)) }

func (g *geometricMean) value() float64 { return exp(g.logs.value()) }

// exp returns eˣ with the same bits on every processor, which [math.Exp] does not promise.
func exp(x float64) float64 {
	const terms = 16 // The next term of the series is below the precision of a float.
	if math.IsNaN(x) {
		return x
	}
	doublings := math.Round(x / math.Ln2)
	rest := x - float64(doublings*math.Ln2)
	sum := 1.0
	for k := float64(terms); k > 0; k-- {
		sum = 1 + float64(sum*rest)/k
	}
	return math.Ldexp(sum, int(doublings))
}
