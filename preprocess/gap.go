package preprocess

import "math"

// gapByPrefixes returns the smallest gap of so many samples, and seldom has to
// sort many of them. It measures ever longer prefixes, and is done once a gap is
// a power of two that divides every sample, since there can be no smaller one.
// A measurement may pass over the samples that cannot beat the gap so far.
func gapByPrefixes(samples int, measure func(prefix int, toBeat float64) float64, dividesAll func(step float64) bool) float64 {
	gap := math.Inf(1)
	for shift := 12; shift > 0; shift -= 2 {
		if found := measure(samples>>shift, gap); found < gap {
			gap = found
			if fraction, _ := math.Frexp(gap); fraction == 0.5 && dividesAll(gap) {
				return gap
			}
		}
	}
	return min(gap, measure(samples, gap))
}

// sortedGap returns the least non-zero difference of the floats that have these
// ordinals, or +Inf.
func sortedGap(sorted []uint64) float64 {
	if len(sorted) == 0 {
		return math.Inf(1)
	}
	// Positive floats order as their bits do. Taking 1 off sends zero to the top.
	gap := math.Float64bits(math.Inf(1)) - 1
	previous := floatOf(sorted[0])
	for _, o := range sorted {
		v := floatOf(o)
		gap, previous = min(gap, math.Float64bits(v-previous)-1), v
	}
	return math.Float64frombits(gap + 1)
}
