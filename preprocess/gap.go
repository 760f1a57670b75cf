package preprocess

import "math"

type sample interface{ int32 | float32 | float64 }

// gapByPrefixes returns the smallest gap between the finite samples other than
// marker, and seldom has to sort many of them. It looks at ever longer prefixes,
// and each gap that it finds rules out some work:
//
//   - If every sample is a multiple of the gap, there is no smaller one.
//   - Floats lie further apart the larger they are, so only those within reach
//     times the gap of zero can have a smaller one.
func gapByPrefixes[T sample](s *Series, samples []T, marker, reach float64) float64 {
	gap := math.Inf(1)
	for shift := 12; ; shift -= 3 {
		prefix := samples[:len(samples)>>shift]
		found := sortedGap(sortBelow(s, prefix, marker, gap*reach))
		if shift == 0 || found < gap && onGrid(samples, found) {
			return min(gap, found)
		}
		gap = min(gap, found)
	}
}

// onGrid reports whether step is a power of two that divides every finite sample.
func onGrid[T sample](samples []T, step float64) bool {
	if fraction, _ := math.Frexp(step); fraction != 0.5 {
		return false
	}
	if _, integers := any(samples).([]int32); integers && step == 1 {
		return true
	}
	scale := 1 / step
	for _, v := range samples {
		if x := float64(v) * scale; math.Floor(x) < x {
			return false
		}
	}
	return true
}

// sortBelow returns in order the samples, other than marker, whose magnitude is
// below limit. Of a run of equal ones it takes one. The result is in s.Values.
func sortBelow[T sample](s *Series, samples []T, marker, limit float64) []float64 {
	spare, values := s.room(len(samples))
	n, previous := 0, marker
	for _, v := range samples {
		x := float64(v)
		values[n] = x
		n += bit(math.Abs(x) < limit) & bit(x != marker) & bit(x != previous)
		previous = x
	}
	s.sort(values[:n], spare)
	return values[:n]
}

// sortedGap returns the least non-zero difference of neighbours, or +Inf.
func sortedGap(sorted []float64) float64 {
	// Positive floats order as their bits do. Taking 1 off sends zero to the top.
	gap := math.Float64bits(math.Inf(1)) - 1
	for i := 1; i < len(sorted); i++ {
		gap = min(gap, math.Float64bits(math.Abs(sorted[i]-sorted[i-1]))-1)
	}
	return math.Float64frombits(gap + 1)
}
