package cycles

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

const (
	// levels is how many steps lie between the middle of a series' range and its ends.
	// Rounding to them makes all that follows the same in any unit and at any offset.
	levels = 1 << 28

	// roundingError is the most that this rounding can add to a height or a slope, in levels.
	roundingError = 4

	// minSamples is the length of three cycles of the shortest period.
	minSamples = 3 * minPeriod
)

// A signal gives the mean of any stretch of a series in constant time, in levels.
// Straight lines stand in for missing samples.
type signal struct {
	values []float64 // the series itself
	sums   []int64   // of the first i samples
	unit   float64   // the size of a level, in the series' unit
}

// newSignal returns nil for a series that is constant, or too short to repeat.
func newSignal(values []float64) *signal {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if (v < low || v > high) && numeric.IsFinite(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	middle := float64(low/2) + float64(high/2)
	half := float64(high/2) - float64(low/2)
	if half <= 0 || len(values) < minSamples {
		return nil
	}

	sums := make([]int64, 1, len(values)+1)
	var sum, previous int64
	for i, v := range values {
		if !numeric.IsFinite(v) {
			continue
		}
		level := int64(math.RoundToEven((v - middle) / half * levels))
		if len(sums) == 1 {
			previous = level
		}
		missing := int64(i + 1 - len(sums))
		for k := range missing {
			sum += previous + (level-previous)*(k+1)/(missing+1)
			sums = append(sums, sum)
		}
		sum += level
		sums = append(sums, sum)
		previous = level
	}
	for len(sums) <= len(values) {
		sum += previous
		sums = append(sums, sum)
	}
	return &signal{values: values, sums: sums, unit: half / levels}
}

func (s *signal) len() int { return len(s.values) }

func (s *signal) isMissing(i int) bool { return !numeric.IsFinite(s.values[i]) }

// mean returns the mean of the samples within a radius of sample i. The radius
// shrinks near an end, so that a trend does not shift the mean.
func (s *signal) mean(i, radius int) float64 {
	radius = min(radius, i, s.len()-1-i)
	return float64(s.sums[i+radius+1]-s.sums[i-radius]) / float64(2*radius+1)
}

// trend is like mean, but near an end it goes on in a straight line.
func (s *signal) trend(i, radius int) float64 {
	inside := min(max(i, radius), s.len()-1-radius)
	if inside == i || s.len() < 4*radius+2 {
		return s.mean(i, radius)
	}
	further := inside + 2*radius
	if inside < i {
		further = inside - 2*radius
	}
	near, far := s.mean(inside, radius), s.mean(further, radius)
	return near + (far-near)*float64(i-inside)/float64(further-inside)
}

// slope returns the mean of so many samples from i on, less the mean of as many before.
func (s *signal) slope(i, width int) float64 {
	return float64(s.sums[i+width]-2*s.sums[i]+s.sums[i-width]) / float64(width)
}

// resemblance returns the correlation of the slopes within half a period of a sample with
// the slopes a lag later.
func (s *signal) resemblance(at int, lag, period float64) float64 {
	const slopesPerCycle = 8 // enough for the shape of a cycle, and few enough to average out noise
	width := max(1, int(period/slopesPerCycle))
	reach := int(period/2) + 1
	whole, fraction := int(lag), lag-math.Floor(lag)
	last := min(at+reach, s.len()-1-whole-width)

	var product, energy float64
	for i := max(at-reach, width); i <= last; i += max(1, width/2) {
		x, y := s.slope(i, width), s.slope(i+whole, width)
		if fraction > 0 {
			y += float64(fraction * (s.slope(i+whole+1, width) - y))
		}
		product += float64(x * y)
		energy += float64(x*x) + float64(y*y)
	}
	return 2 * product / max(energy, 1)
}

// swing returns how far the signal usually moves within a period, leaving out what is far quicker.
func (s *signal) swing(period float64) float64 {
	const (
		pointsPerCycle = 16
		maxCycles      = 64
		usual          = 0.75 // a quantile above the median, so that pauses do not decide
	)
	step := max(1, int(period/pointsPerCycle))
	var swings []float64
	for _, e := range s.excerpts(int(period)+1, maxCycles) {
		low, high := math.Inf(1), math.Inf(-1)
		for i := e.from; i < e.to; i += step {
			v := s.mean(i, step/2)
			low, high = min(low, v), max(high, v)
		}
		swings = append(swings, high-low)
	}
	return quantile(swings, usual)
}

// A stretch is the samples [from, to).
type stretch struct{ from, to int }

// around returns the samples within a reach of sample i.
func (s *signal) around(i, reach int) stretch {
	return stretch{max(i-reach, 0), min(i+reach+1, s.len())}
}

// excerpts returns stretches of about the given length. They cover the signal or, if that
// takes more than maxCount, are spread evenly over it.
func (s *signal) excerpts(length, maxCount int) []stretch {
	parts := max(s.len()/length, 1)
	all := make([]stretch, min(parts, maxCount))
	for i := range all {
		k := i * parts / len(all)
		all[i] = stretch{k * s.len() / parts, (k + 1) * s.len() / parts}
	}
	return all
}

// quantile returns the q-quantile of values in any order, or NaN if there are none.
func quantile(values []float64, q float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return numeric.Quantile(sorted, q)
}

func median(values []float64) float64 { return quantile(values, 0.5) }

// neighbours is how many cycles on each side say what is usual at a place. The median of
// these nine ignores up to four odd cycles, and follows a lasting change within five.
const neighbours = 4

// runningMedian returns the median of each value and its neighbours. Near an end the
// window keeps its size.
func runningMedian(values []float64) []float64 {
	const size = 2*neighbours + 1
	window := slices.Clone(values[:min(size, len(values))])
	slices.Sort(window)
	middle := numeric.Quantile(window, 0.5)

	medians := make([]float64, len(values))
	for i := range medians {
		if i > neighbours && i+neighbours < len(values) {
			replaceSorted(window, values[i-neighbours-1], values[i+neighbours])
			middle = window[neighbours]
		}
		medians[i] = middle
	}
	return medians
}

// replaceSorted replaces one of some sorted values, and keeps them sorted.
func replaceSorted(sorted []float64, leaving, entering float64) {
	i := slices.Index(sorted, leaving)
	for ; i > 0 && sorted[i-1] > entering; i-- {
		sorted[i] = sorted[i-1]
	}
	for ; i+1 < len(sorted) && sorted[i+1] < entering; i++ {
		sorted[i] = sorted[i+1]
	}
	sorted[i] = entering
}

// likeness returns the smaller of two positive numbers divided by the larger.
func likeness(a, b float64) float64 { return min(a, b) / max(a, b) }

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }

// ramp maps x linearly to the range from 0 to 1, whose ends it reaches at zero and at one.
func ramp(x, zero, one float64) float64 { return clamp((x-zero)/(one-zero), 0, 1) }

// vertex returns where the parabola through a local maximum and its two neighbours is
// highest, from −0.5 to 0.5.
func vertex(before, top, after float64) float64 {
	if before == after {
		return 0
	}
	return (after - before) / (2 * (top - before + top - after))
}
