package stats

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// A Tally folds the rows of one dataset, in the tables' order, into its
// [Summary]. The zero Tally is ready for use.
type Tally struct {
	counts     Summary
	lastRecord string
	ratios     []float64

	criticalFraction, ratio, ratioCritical mean
	inTrail, midTrail                      mean
	logLongestIn, logLongestMid            mean
	logInOfMaxima, logMidOfMaxima          mean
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
	t.logLongestIn.add(exact.Log(row.Up.LongestInFraction)) // −∞ for 0, which is left out
	t.logLongestMid.add(exact.Log(row.Up.LongestMidFraction))
	// These two are worked out again, since a merged row may be older than their columns.
	t.logInOfMaxima.add(exact.Log(ratio(float64(row.Up.LongestInTrail), float64(row.Up.Bananas))))
	t.logMidOfMaxima.add(exact.Log(ratio(float64(row.Up.LongestMidTrail), float64(row.Up.Bananas))))
	if isFinite(row.Up.MaxDepthRatio) {
		t.ratios = append(t.ratios, row.Up.MaxDepthRatio)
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
	s.MaxDepthRatioMin = quantile(t.ratios, 0)
	s.MaxDepthRatioMax = quantile(t.ratios, 1)
	s.MaxDepthRatioP99 = quantile(t.ratios, 0.99)
	s.MaxDepthRatioCriticalMean = t.ratioCritical.value()
	s.MeanInTrail = t.inTrail.value()
	s.MeanMidTrail = t.midTrail.value()
	s.LongestInFraction = exp(t.logLongestIn.value())
	s.LongestMidFraction = exp(t.logLongestMid.value())
	s.LongestInMaximaFraction = exp(t.logInOfMaxima.value())
	s.LongestMidMaximaFraction = exp(t.logMidOfMaxima.value())
	return s
}

// A mean is taken over the values that are defined, and is NaN if none is.
type mean struct{ sum, count float64 }

func (m *mean) add(x float64) {
	if isFinite(x) {
		m.sum += x
		m.count++
	}
}

func (m *mean) value() float64 { return m.sum / m.count }

func isFinite(x float64) bool { return x-x == 0 }

// quantile interpolates linearly between sorted values, as NumPy and DuckDB do.
func quantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(q * float64(len(sorted)-1))
	i := int(whole)
	if part == 0 {
		return sorted[i]
	}
	a, b := sorted[i], sorted[i+1]
	if !isFinite(b - a) { // it overflows
		return float64((1-part)*a) + float64(part*b)
	}
	return a + float64(part*(b-a))
}

// exp returns eˣ with the same bits on every processor, which [math.Exp] does
// not promise.
func exp(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	halvings := math.Round(x / math.Ln2)
	rest := x - float64(halvings*math.Ln2)
	sum := 1.0
	for k := 16.0; k > 0; k-- {
		sum = 1 + float64(sum*rest)/k
	}
	return math.Ldexp(sum, int(halvings))
}
