package preprocess

import (
	"math"
	"math/bits"

	"github.com/banana-tda/banana/internal/recording"
)

// resetIntegers works on the recording's own integers, which order as their
// physical values do, or the other way round if the gain is negative.
func (s *Series) resetIntegers(samples *recording.Samples, noise noise) {
	digital := samples.Int32
	s.SmallestGap = s.integerGap(samples) / math.Abs(samples.Gain)

	flip := uint32(1 << 31)
	if samples.Gain < 0 {
		flip = ^flip
	}
	low, high := uint32(math.MaxUint32), uint32(0)
	keys, values := s.room(len(s.Index))
	for k, i := range s.Index {
		d := digital[i]
		level := uint32(d) ^ flip
		keys[k], values[k] = noise.key(k, level), samples.Physical(d)
		low, high = min(low, level), max(high, level)
	}
	s.Min, s.Max = samples.Physical(int32(low^flip)), samples.Physical(int32(high^flip))
}

// integerGap returns the smallest gap between the integers that are not missing.
func (s *Series) integerGap(samples *recording.Samples) float64 {
	digital := samples.Int32
	marker := int64(math.MaxInt64)
	if samples.HasInvalid {
		marker = int64(samples.Invalid)
	}

	// Most recordings soon take a step of 1, and no gap is smaller than that.
	for i := 1; i < min(len(digital), 1024); i++ {
		from, to := int64(digital[i-1]), int64(digital[i])
		if to-from == 1 && from != marker && to != marker {
			return 1
		}
	}

	low, high := int32(math.MaxInt32), int32(math.MinInt32)
	for _, i := range s.Index {
		low, high = min(low, digital[i]), max(high, digital[i])
	}
	// A bitmap of the values pays while it fits in the cache.
	words := int(uint32(high-low)/64) + 1
	if words > min(len(digital), 4096) {
		return gapByPrefixes(s, digital, float64(marker), math.Inf(1))
	}
	s.bitmap = resize(s.bitmap, words)
	bitmap := s.bitmap
	clear(bitmap)
	for _, d := range digital {
		if int64(d) != marker {
			level := uint32(d - low)
			bitmap[level/64] |= 1 << (level % 64)
		}
	}
	return float64(smallestDistance(bitmap))
}

// smallestDistance returns the least distance between two set bits.
func smallestDistance(bitmap []uint64) int {
	gap, previous := 64*len(bitmap), -64*len(bitmap)
	for w, word := range bitmap {
		for ; word != 0; word &= word - 1 {
			level := 64*w + bits.TrailingZeros64(word)
			gap, previous = min(gap, level-previous), level
		}
	}
	return gap
}
