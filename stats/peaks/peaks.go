// Package peaks lists the peaks of a series, each with its prominence and its width.
//
// A peak is a sample that is higher than both of its neighbours, or the middle of a
// run of equal samples that is. The first and the last sample are never peaks.
//
// The prominence of a peak is how far one must descend from it to reach a higher sample
// or an end of the series. That is the peak's persistence in the series with a wall at
// each end. The width is measured at half the prominence, between straight lines through
// the samples.
//
// The results are those of scipy.signal.find_peaks wherever no two peaks are equally
// high. Of two peaks that are, the earlier counts as the lower, so only the later gets
// the prominence of the hill that they share. SciPy gives it to both.
//
// NaN and the infinities are missing samples. They are skipped, so the samples on the two
// sides of a gap are neighbours. Indices and widths count the missing samples.
package peaks

import (
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/internal/prominence"
)

// A Peak is a local maximum of a series, or a local minimum if troughs were asked for.
type Peak struct {
	Index      int     // of the sample; for a run of equal samples the middle, rounded down
	Value      float64 // the sample itself
	Prominence float64 // in the unit of the series; positive for a trough too
	Width      float64 // in samples, at half the prominence
}

// Options select the peaks that [Find] returns. The zero value selects every peak.
type Options struct {
	MinProminence Threshold // the least prominence that a peak must have
	Troughs       bool      // find the local minima instead
}

// Find returns the peaks of a series in time order. It does not change the values.
// For n samples it takes O(n log n) time at worst.
func Find(values []float64, opt Options) []Peak {
	s := newSeries(values, opt.Troughs)
	threshold := opt.MinProminence.of(s.heights)
	maxima := new(prominence.Finder).Find(s.heights)
	maxima = slices.DeleteFunc(maxima, func(p prominence.Peak) bool { return s.heights[p.Index]-p.Base < threshold })

	peaks := make([]Peak, len(maxima))
	for i, p := range maxima {
		top, index := s.heights[p.Index], s.index(p.Index)
		level := halfway(top, p.Base)
		peaks[i] = Peak{
			Index:      index,
			Value:      values[index],
			Prominence: top - p.Base,
			Width:      s.crossing(p.Index, rightward, level) - s.crossing(p.Index, leftward, level),
		}
	}
	return peaks
}

// halfway returns the height between a peak and its base, rounded as SciPy rounds it.
func halfway(top, base float64) float64 {
	if !numeric.IsFinite(top - base) {
		return float64(top/2) + float64(base/2)
	}
	return top - float64((top-base)/2)
}

// A series holds the samples that are not missing, negated if troughs are wanted.
type series struct {
	heights []float64
	indices []int // of the heights among all samples; nil if none is missing
	minima  pyramid
}

func newSeries(values []float64, negate bool) *series {
	s := &series{heights: values}
	hasGaps := slices.ContainsFunc(values, func(v float64) bool { return !numeric.IsFinite(v) })
	if hasGaps || negate {
		s.heights = numeric.AppendFinite(make([]float64, 0, len(values)), values)
	}
	if hasGaps {
		s.indices = make([]int, 0, len(s.heights))
		for i, v := range values {
			if numeric.IsFinite(v) {
				s.indices = append(s.indices, i)
			}
		}
	}
	if negate {
		for i, v := range s.heights {
			s.heights[i] = -v
		}
	}
	s.minima = newPyramid(s.heights)
	return s
}

// index returns the position of height i among all samples.
func (s *series) index(i int) int {
	if s.indices == nil {
		return i
	}
	return s.indices[i]
}

// crossing returns the fractional sample index at which the series first falls to a
// level, going from a peak in one direction.
func (s *series) crossing(peak, direction int, level float64) float64 {
	outside := s.minima.firstAtMost(level, peak, direction)
	place := float64(s.index(outside))
	if s.heights[outside] == level {
		return place
	}
	inside := outside - direction
	share := fraction(s.heights[outside], level, s.heights[inside])
	return place + float64(share*float64(s.index(inside)-s.index(outside)))
}

// fraction returns how far x lies on the way from low to high.
func fraction(low, x, high float64) float64 {
	if !numeric.IsFinite(high - low) {
		return fraction(float64(low/2), float64(x/2), float64(high/2))
	}
	return (x - low) / (high - low)
}
