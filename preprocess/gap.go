package preprocess

import (
	"math"
	"math/bits"
	"slices"
)

type float interface{ float32 | float64 }

// gapByPrefixes returns the smallest gap of so many samples, and seldom has to
// sort many of them. It measures ever longer prefixes, and is done once a gap is
// a power of two that divides every sample, since there can be no smaller one.
// A measurement may pass over the samples that cannot beat the gap so far.
func gapByPrefixes(samples int, measure func(prefix int, toBeat float64) float64, dividesAll func(step float64) bool) float64 {
	gap := math.Inf(1)
	for shift := 12; shift > 0; shift -= 3 {
		if found := measure(samples>>shift, gap); found < gap {
			gap = found
			if fraction, _ := math.Frexp(gap); fraction == 0.5 && dividesAll(gap) {
				return gap
			}
		}
	}
	return min(gap, measure(samples, gap))
}

// sortUpTo returns in order the ordinals of the samples whose magnitude is at
// most limit, which upTo picks from each block. It leaves out most repeats, and
// so a quantized recording hardly needs sorting.
func sortUpTo[T float](s *Series, samples []T, limit T, upTo func(block []T, limit T) uint64) []uint64 {
	sieve := s.emptyTable(1 << min(bits.Len(uint(len(samples)/4)), 16))
	ordinals := s.sortRoom(min(len(samples), s.Items))[:0]
	for block := range slices.Chunk(samples, 64) {
		for fresh := sift(sieve, block, upTo(block, limit)); fresh != 0; fresh &= fresh - 1 {
			ordinals = append(ordinals, ordinal(float64(block[bits.TrailingZeros64(fresh)])))
		}
	}
	return s.sorted(ordinals)
}

// sift returns the picked samples, less those that the sieve remembers. Each of
// its 2ᵏ slots holds the latest sample to have hashed there, inverted, so that an
// empty slot stands for a NaN, which is never picked.
func sift[T float](sieve []uint64, block []T, picked uint64) (fresh uint64) {
	mask := uint64(len(sieve) - 1)
	for _ = sieve[mask]; picked != 0; picked &= picked - 1 {
		mark := ^math.Float64bits(float64(block[bits.TrailingZeros64(picked)]))
		slot := &sieve[mark*golden64>>48&mask]
		fresh |= picked & -picked & -uint64(bit(*slot != mark))
		*slot = mark
	}
	return fresh
}

// upToPlain has a bit for each of up to 64 samples, set if its magnitude is at most limit.
func upToPlain[T float](block []T, limit T) (mask uint64) {
	for i, v := range block {
		mask |= uint64(bit(math.Abs(float64(v)) <= float64(limit))) << (i % 64)
	}
	return mask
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
