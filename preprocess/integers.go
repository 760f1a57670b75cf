package preprocess

import (
	"math"
	"math/bits"
)

// resetIntegers works on the recording's own integers, which order as their
// physical values do, or the other way round if the gain is negative.
func (s *Series) resetIntegers(samples *Samples, noise noise) {
	s.SmallestGap = s.integerGap(samples) / math.Abs(samples.Divisor())
	f := s.newFiller(noise)
	f.baseline, f.gain, f.flip = samples.Baseline, samples.Divisor(), 1<<31
	if samples.Gain < 0 {
		f.flip = ^f.flip
	}
	fillIntegers(&f, samples.Int32, vectorFillInt32(&f, samples.Int32))
	s.Min, s.Max = samples.Physical(int32(f.low^f.flip)), samples.Physical(int32(f.high^f.flip))
}

// integerGap returns the smallest gap between the integers that are not missing.
func (s *Series) integerGap(samples *Samples) float64 {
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
		return s.sparseGap(digital, marker)
	}
	bitmap := s.emptyTable(words)
	for _, d := range digital {
		if int64(d) != marker {
			level := uint32(d - low)
			bitmap[level/64] |= 1 << (level % 64)
		}
	}
	return float64(smallestDistance(bitmap))
}

// sparseGap serves the integers whose range is too wide for a bitmap.
func (s *Series) sparseGap(digital []int32, marker int64) float64 {
	return gapByPrefixes(len(digital),
		func(n int, _ float64) float64 {
			ordinals := s.sortRoom(n)[:0]
			for _, d := range digital[:n] {
				if int64(d) != marker {
					ordinals = append(ordinals, ordinal(float64(d)))
				}
			}
			return sortedGap(s.sorted(ordinals))
		},
		func(step float64) bool { return step == 1 || float64(lowestBit(digital)) == step },
	)
}

// lowestBit returns the greatest power of two that divides all of digital.
func lowestBit(digital []int32) uint32 {
	var set int32
	for ; len(digital) >= 4; digital = digital[4:] {
		set |= digital[0] | digital[1] | digital[2] | digital[3]
	}
	for _, d := range digital {
		set |= d
	}
	return uint32(set & -set)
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
