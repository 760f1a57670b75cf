package preprocess

import "math"

func (s *Series) resetFloat32(samples []float32, noise noise) {
	s.SmallestGap = gapByPrefixes(len(samples),
		func(n int, toBeat float64) float64 {
			// A float32 is at least 2⁻²⁴ of its magnitude away from any other.
			limit := float32(min(toBeat*(1<<25), math.MaxFloat32))
			return sortedGap(sortUpTo(s, samples[:n], limit, upToFloat32))
		},
		func(step float64) bool {
			return 0x1p-126 <= step && step <= 1 && wholeWhenScaled(samples, float32(1/step))
		},
	)
	f := s.newFiller(noise)
	fillFloats(&f, samples, vectorFillFloat32(&f, samples))
	s.Min, s.Max = float64(valueOf(f.low)), float64(valueOf(f.high))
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
