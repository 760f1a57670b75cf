package surrogate

import (
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
)

// Statistics are the numbers by which an up-tree is compared with other up-trees.
type Statistics [statisticCount]float64

// These are the indices of [Statistics].
const (
	CriticalFraction = iota
	MaxDepth
	MeanLeafDepth
	LongestTrail // The longer of the longest in-trail and the longest mid-trail.
	statisticCount
)

// StatisticsOf returns the statistics of a series with the given counts and up-tree.
func StatisticsOf(items, criticalItems int, up bananatree.Shape) Statistics {
	return Statistics{
		CriticalFraction: float64(criticalItems) / float64(items),
		MaxDepth:         float64(up.MaxDepth),
		MeanLeafDepth:    up.MeanLeafDepth,
		LongestTrail:     float64(max(up.LongestInTrail, up.LongestMidTrail)),
	}
}

// A Result says how a series compares with its surrogates.
type Result struct {
	// PValue is the share of the series and its surrogates that stand out at least as
	// much as the series does.
	PValue float64

	// MaxDepthRatio is the series' maximum depth divided by the surrogates' mean.
	MaxDepthRatio float64

	// Z is each statistic's distance from the surrogates' mean, in their standard
	// deviations. It is NaN for a statistic in which all surrogates are equal.
	Z Statistics
}

// score compares the statistics of a series with the statistics of its surrogates.
func score(series Statistics, surrogates []Statistics) Result {
	spread := spreadOf(surrogates)
	return Result{
		PValue:        pValue(append([]Statistics{series}, surrogates...)),
		MaxDepthRatio: numeric.Ratio(series[MaxDepth], spread.mean[MaxDepth]),
		Z:             spread.standardize(series),
	}
}

// pValue returns the share of the members whose largest |z| is at least that of the first
// member. It treats all members alike, so it is exact if they come from one distribution,
// and testing four statistics at once needs no further correction.
func pValue(members []Statistics) float64 {
	spread := spreadOf(members)
	limit := spread.largestZ(members[0])
	count := 0
	for _, member := range members {
		count += numeric.Bit(spread.largestZ(member) >= limit)
	}
	return float64(count) / float64(len(members))
}

// A spread holds the mean and the sample standard deviation of each statistic.
type spread struct{ mean, deviation Statistics }

func spreadOf(members []Statistics) (s spread) {
	count := float64(len(members))
	for k, first := range members[0] {
		// Summing the differences from the first member keeps the mean of equal numbers
		// exact, so that their deviation is 0.
		var sum, squares float64
		for _, member := range members {
			sum += member[k] - first
		}
		s.mean[k] = first + sum/count
		for _, member := range members {
			difference := member[k] - s.mean[k]
			squares += float64(difference * difference)
		}
		s.deviation[k] = math.Sqrt(squares / max(count-1, 1))
	}
	return s
}

// standardize returns the z-scores of a member, with NaN for a statistic that does not vary.
func (s spread) standardize(member Statistics) (z Statistics) {
	for k, x := range member {
		z[k] = numeric.Ratio(x-s.mean[k], s.deviation[k])
	}
	return z
}

// largestZ returns the largest |z| of a member, among the statistics that vary.
func (s spread) largestZ(member Statistics) (largest float64) {
	for _, z := range s.standardize(member) {
		if !math.IsNaN(z) {
			largest = max(largest, math.Abs(z))
		}
	}
	return largest
}
