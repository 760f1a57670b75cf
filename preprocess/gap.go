package preprocess

import (
	"math"
	"math/bits"
	"unsafe"
)

// In general, finding the smallest gap takes a sort of all samples. Four facts avoid that
// for most recordings.
//
//   - If every sample is a multiple of some step, and a gap of that step is found,
//     there is no smaller gap. Most recordings of integers soon take a step of 1.
//   - Integers within a narrow range fit in a bitmap.
//   - So do decimals with a fixed number of places; see decimals.go.
//   - Floats lie farther apart the larger they are, so only the floats near zero can be
//     closer than the smallest gap so far. How near is called the reach.

const (
	// A float32 is at least 2⁻²⁴ of its magnitude away from any other float32, and a decimal
	// of six digits at least 10⁻⁶. The reaches are the inverses, with a margin.
	float32Reach      = 0x1p25
	shortDecimalReach = 0x1p20

	minNormalFloat32 = 0x1p-126

	// Values stay distinct when rounded to float32 if their magnitudes are less than
	// maxFloat32Steps times their smallest gap.
	maxFloat32Steps = 0x1p22

	wordBits, wordBytes = 64, 8 // the size of one word of a bitmap

	// A table of the integers that occur takes a byte for each. It pays while it has at most
	// maxLevelsPerSample bytes for each sample, and fits the processor's second cache.
	maxLevels          = 1 << 18
	maxLevelsPerSample = 32

	// stepProbe is how many samples of each block are searched for a step of 1. A
	// recording that has such steps nearly always has one that early.
	stepProbe = 1024
)

// findGap sets s.SmallestGap, and decides how the keys are made.
func (s *Survey) findGap(span span) (err error) {
	switch {
	case s.channel.SkipGap:
		// Only the search could show that float64 samples fit a level, or that they have no ties.
		s.valuesAreKeys = s.form.Float64 != nil
		s.hasTies = true
	case s.form.Int32 != nil:
		s.SmallestGap, err = s.integerGap(span)
		s.SmallestGap /= math.Abs(s.form.Divisor())
	case s.form.Float32 != nil:
		s.SmallestGap, _, err = s.search.run(&s.channel, float32Reach, s.dividesFloat32s)
	case s.all(func(b *Samples) bool { return shortDecimals(b.Float64) }):
		s.SmallestGap, err = s.shortDecimalGap()
	default:
		var distinct int
		s.SmallestGap, distinct = s.fixedPointGap()
		if distinct == 0 {
			s.SmallestGap, distinct, err = s.search.run(&s.channel, math.Inf(1), nil)
		}
		s.valuesAreKeys = !s.isDistinctAsFloat32()
		s.hasTies = distinct < s.Items
	}
	return err
}

// isDistinctAsFloat32 reports whether unequal samples are sure to stay unequal when they
// are rounded to float32.
func (s *Survey) isDistinctAsFloat32() bool {
	largest := max(-s.Min, s.Max)
	isInRange := largest < math.MaxFloat32 && s.SmallestGap > minNormalFloat32
	return isInRange && largest < s.SmallestGap*maxFloat32Steps
}

// dividesFloat32s reports whether every sample is a multiple of step, a power of two. It
// returns false for a step that it cannot test exactly.
func (s *Survey) dividesFloat32s(step float64) bool {
	if step < minNormalFloat32 || step > 1 {
		return false
	}
	return s.all(func(b *Samples) bool { return wholeWhenScaled(b.Float32, float32(1/step)) })
}

// all reports whether test holds for every block. It returns false if a block cannot be
// read; the search that then follows meets the error again, and returns it.
func (s *Survey) all(test func(*Samples) bool) bool {
	for block, err := range s.channel.Read(0, s.Samples) {
		if err != nil || !test(block) {
			return false
		}
	}
	return true
}

// integerGap returns the smallest gap between the integers that are not missing.
func (s *Survey) integerGap(span span) (float64, error) {
	marker := int64(math.MaxInt64) // equals no sample
	if s.form.HasInvalid {
		marker = int64(s.form.Invalid)
	}
	levels := int(min(span.high-span.low, maxLevels)) + 1
	var table []uint64
	for block, err := range s.channel.Read(0, s.Samples) {
		switch {
		case err != nil:
			return 0, err
		case stepsByOne(block.Int32[:min(len(block.Int32), stepProbe)], marker):
			return 1, nil
		case levels > min(maxLevelsPerSample*s.Samples, maxLevels):
			gap, _, err := s.search.run(&s.channel, math.Inf(1), s.dividesIntegers)
			return gap, err
		case table == nil:
			table = s.search.emptySieve(levels/wordBytes + 1)
		}
		markLevels(asBytes(table), block.Int32, int32(span.low), marker)
	}
	gap, _ := smallestDistance(table, 0, wordBits/wordBytes) // A level is every eighth bit.
	return gap, nil
}

// markLevels sets the byte of each sample that is not missing to 1. Setting a bit would be
// several times slower, since neighbouring samples would wait for each other's word.
func markLevels(table []byte, digital []int32, lowest int32, marker int64) {
	for _, d := range digital {
		if level := uint(uint32(d - lowest)); int64(d) != marker && level < uint(len(table)) {
			table[level] = 1
		}
	}
}

// asBytes returns the memory of words. All supported processors store the low byte first.
func asBytes(words []uint64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), len(words)*wordBytes)
}

// stepsByOne reports whether some sample is 1 more than its predecessor, with neither of
// them equal to the marker of a missing sample.
func stepsByOne(digital []int32, marker int64) bool {
	for i := 1; i < len(digital); i++ {
		from, to := int64(digital[i-1]), int64(digital[i])
		if to-from == 1 && from != marker && to != marker {
			return true
		}
	}
	return false
}

// dividesIntegers reports whether every sample is a multiple of step, a power of two.
func (s *Survey) dividesIntegers(step float64) bool {
	return step == 1 || s.all(func(block *Samples) bool {
		var set int32
		for _, d := range block.Int32 {
			set |= d
		}
		return int64(set)&(int64(step)-1) == 0
	})
}

// smallestDistance returns the least distance between the values of two set bits, and
// the number of set bits. Bit i stands for the value (first + i) ÷ scale.
func smallestDistance(bitmap []uint64, first, scale float64) (gap float64, count int) {
	gap, previous := math.Inf(1), math.Inf(-1)
	for w, word := range bitmap {
		count += bits.OnesCount64(word)
		for ; word != 0; word &= word - 1 {
			v := (first + float64(wordBits*w+bits.TrailingZeros64(word))) / scale
			gap, previous = min(gap, v-previous), v
		}
	}
	return gap, count
}

// wholeWhenScaledPlain reports whether no sample has a fractional part once it
// is multiplied by scale, a power of two.
func wholeWhenScaledPlain(samples []float32, scale float32) bool {
	for _, v := range samples {
		if x := float64(v * scale); math.Floor(x) < x {
			return false
		}
	}
	return true
}
