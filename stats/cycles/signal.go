package cycles

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// levels is how many steps lie between the middle of a series' range and its ends.
// Rounding to them makes all that follows exactly the same in any unit, at any
// offset, and for either sign.
const levels = 1 << 28

// A signal gives the mean of any stretch of a series in constant time. Straight lines
// stand in for missing samples.
type signal struct {
	sums []int64 // of the first i samples
	unit float64 // the size of a step, in the series' unit
	up   float64 // 1, or −1 if the series was negated so that it starts above its middle
}

func isMissing(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// newSignal returns nil for a series that is constant, or too short to repeat.
func newSignal(values []float64) *signal {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if !isMissing(v) && (v < low || v > high) {
			low, high = min(low, v), max(high, v)
		}
	}
	middle, half := float64(low/2)+float64(high/2), float64(high/2)-float64(low/2)
	if !(half > 0) || len(values) < 6 {
		return nil
	}
	s := &signal{sums: make([]int64, len(values)+1), unit: half / levels}
	var before int64
	done := 0
	for i, v := range values {
		if isMissing(v) {
			continue
		}
		level := int64(math.RoundToEven((v - middle) / half * levels))
		if done == 0 {
			before = level
		}
		for start := done; done < i; done++ {
			s.sums[done+1] = s.sums[done] + before + (level-before)*int64(done-start+1)/int64(i-start+1)
		}
		s.sums[i+1], before, done = s.sums[i]+level, level, i+1
	}
	for ; done < len(values); done++ {
		s.sums[done+1] = s.sums[done] + before
	}
	if s.up = 1; s.sums[slices.IndexFunc(s.sums, func(sum int64) bool { return sum != 0 })] < 0 {
		s.up = -1
		for i := range s.sums {
			s.sums[i] = -s.sums[i]
		}
	}
	return s
}

func (s *signal) len() int { return len(s.sums) - 1 }

// mean returns the mean of the samples within a radius of sample i. The radius
// shrinks near an end, so that a trend does not shift the mean.
func (s *signal) mean(i, radius int) float64 {
	radius = min(radius, i, s.len()-1-i)
	return float64(s.sums[i+radius+1]-s.sums[i-radius]) / float64(2*radius+1)
}

// trend is mean, but near an end it goes on in a straight line.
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

// slope returns the mean of so many samples from i on, less that of as many before.
func (s *signal) slope(i, width int) float64 {
	return float64(s.sums[i+width]-2*s.sums[i]+s.sums[i-width]) / float64(width)
}

// resemblance returns the correlation of the slopes within half a period of a sample with
// those a lag later.
func (s *signal) resemblance(at int, lag, period float64) float64 {
	width, reach := max(1, int(period/8)), int(period/2)+1
	whole, fraction := int(lag), lag-math.Floor(lag)
	var product, energy float64
	for i := max(at-reach, width); i <= at+reach && i+whole+width < s.len(); i += max(1, width/2) {
		x, y := s.slope(i, width), s.slope(i+whole, width)
		if fraction > 0 {
			y += float64(fraction * (s.slope(i+whole+1, width) - y))
		}
		product, energy = product+float64(x*y), energy+(float64(x*x)+float64(y*y))
	}
	return 2 * product / max(energy, 1)
}

// swing returns how far the signal usually moves within a period, leaving out what is far quicker.
func (s *signal) swing(period float64) float64 {
	const parts, mostPlaces = 16, 64
	var swings []float64
	for _, e := range s.excerpts(int(period)+1, mostPlaces) {
		low, high := math.Inf(1), math.Inf(-1)
		for i := e.from; i < e.to; i += max(1, int(period/parts)) {
			v := s.mean(i, int(period/parts/2))
			low, high = min(low, v), max(high, v)
		}
		swings = append(swings, high-low)
	}
	return quantile(swings, 0.75)
}

// A stretch is the samples [from, to).
type stretch struct{ from, to int }

// excerpts returns stretches of about the given length. They cover the signal or,
// if that takes too many, are spread evenly over it.
func (s *signal) excerpts(length, most int) (all []stretch) {
	count := max(s.len()/length, 1)
	for i := range min(count, most) {
		k := i * count / min(count, most)
		all = append(all, stretch{k * s.len() / count, (k + 1) * s.len() / count})
	}
	return all
}

// quantile sorts the values and returns their q-quantile.
func quantile(values []float64, q float64) float64 {
	slices.Sort(values)
	return numeric.Quantile(values, q)
}

// runningMedian returns the median of the values within a radius of each. Near an end
// the window keeps its size.
func runningMedian(values []float64, radius int) []float64 {
	medians, window := make([]float64, len(values)), []float64{}
	for i := range values {
		from := max(0, min(i-radius, len(values)-2*radius-1))
		window = append(window[:0], values[from:min(from+2*radius+1, len(values))]...)
		medians[i] = quantile(window, 0.5)
	}
	return medians
}

// likeness is the smaller of two positive numbers divided by the larger.
func likeness(a, b float64) float64 { return min(a, b) / max(a, b) }
