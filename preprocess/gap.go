package preprocess

import (
	"math"
	"math/bits"
)

// The smallest gap would take a sort of all samples, were it not for four facts.
//
//   - If every sample is a multiple of some step, and a gap of that step turns up,
//     there is no smaller one. Most recordings soon take a step of 1.
//   - Integers within a narrow span fit a bitmap.
//   - So do decimals with a fixed number of places (decimals.go).
//   - Floats lie the farther apart the larger they are, so only those within some
//     reach of zero can beat the gap so far.

// findGap sets SmallestGap, and settles how keys are made.
func (s *Survey) findGap(span span) (err error) {
	switch {
	case s.form.Int32 != nil:
		s.SmallestGap, err = s.integerGap(span)
		s.SmallestGap /= math.Abs(s.form.Divisor())
	case s.form.Float32 != nil:
		// A float32 is at least 2⁻²⁴ of its magnitude away from any other.
		s.SmallestGap, _, err = s.search.run(&s.channel, 0x1p25, func(step float64) bool {
			return 0x1p-126 <= step && step <= 1 && s.all(func(b *Samples) bool { return wholeWhenScaled(b.Float32, float32(1/step)) })
		})
	case s.all(func(b *Samples) bool { return shortDecimals(b.Float64) }):
		s.SmallestGap, _, err = s.search.run(&s.channel, 0x1p20, nil)
	default:
		var distinct int
		if s.SmallestGap, distinct = s.fixedPointGap(); distinct == 0 {
			s.SmallestGap, distinct, err = s.search.run(&s.channel, math.Inf(1), nil)
		}
		largest := max(-s.Min, s.Max)
		distinctAsFloat32 := largest < s.SmallestGap*0x1p22 && largest < math.MaxFloat32 && s.SmallestGap > 0x1p-126
		s.wide, s.tied = !distinctAsFloat32, distinct < s.Items
	}
	return err
}

// all reports whether a test holds for each block. An error counts against it, and the
// search that then follows meets it again.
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
	marker := int64(math.MaxInt64)
	if s.form.HasInvalid {
		marker = int64(s.form.Invalid)
	}
	// A bitmap of the values pays while it fits in the cache.
	words := int(span.high-span.low)/64 + 1
	var bitmap []uint64
	for block, err := range s.channel.Read(0, s.Samples) {
		switch {
		case err != nil:
			return 0, err
		case stepsByOne(block.Int32[:min(len(block.Int32), 1024)], marker):
			return 1, nil
		case words > min(s.Samples, 4096):
			gap, _, err := s.search.run(&s.channel, math.Inf(1), s.dividesIntegers)
			return gap, err
		case bitmap == nil:
			bitmap = s.search.emptySieve(words)
		}
		low := int32(span.low)
		for _, d := range block.Int32 {
			if level := uint(uint32(d - low)); int64(d) != marker && level/64 < uint(len(bitmap)) {
				bitmap[level/64] |= 1 << (level % 64)
			}
		}
	}
	gap, _ := smallestDistance(bitmap, 0, 1)
	return gap, nil
}

func stepsByOne(digital []int32, marker int64) bool {
	for i := 1; i < len(digital); i++ {
		if from, to := int64(digital[i-1]), int64(digital[i]); to-from == 1 && from != marker && to != marker {
			return true
		}
	}
	return false
}

// dividesIntegers reports whether a power of two divides every sample.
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
// how many are set. Bit i stands for (first + i) ÷ scale.
func smallestDistance(bitmap []uint64, first, scale float64) (gap float64, count int) {
	gap, previous := math.Inf(1), math.Inf(-1)
	for w, word := range bitmap {
		for count += bits.OnesCount64(word); word != 0; word &= word - 1 {
			v := (first + float64(64*w+bits.TrailingZeros64(word))) / scale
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
