package preprocess

import "math"

// Text tables mostly hold decimals of at most six significant digits, as printf
// writes them. Each is at least 10⁻⁶ of its magnitude away from any other. So
// they stay distinct as float32, and only those near zero need sorting.

// scales has, by the exponent's bits, the greatest power of ten up to 10²¹ that
// leaves all floats of that exponent below 10⁶, or else 1. Some bear ten times that.
var scales = func() (table [1 << 11]float64) {
	scale := 1e21
	for exponent := range table {
		for scale > 1 && math.Ldexp(scale, exponent-1022) > 1e6 {
			scale /= 10
		}
		table[exponent] = scale
	}
	return table
}()

// shortDecimalsPlain reports whether each finite sample is the float nearest to
// a decimal of at most six significant digits, and of at most 22 places.
func shortDecimalsPlain(samples []float64) bool {
	for _, v := range samples {
		magnitude, scale := math.Abs(v), scales[math.Float64bits(v)<<1>>53]
		if magnitude*(scale*10) < 1e6 {
			scale *= 10
		}
		digits := min(math.RoundToEven(magnitude*scale), 1e6)
		if digits/scale != magnitude && magnitude <= math.MaxFloat64 {
			return false
		}
	}
	return true
}

// fixedPointGap returns the smallest gap and the number of distinct values, if all samples
// have a few decimal places at most and are dense enough for a bitmap. Otherwise it returns 0.
func (s *Survey) fixedPointGap() (gap float64, distinct int) {
	const exact = 1 << 50 // a smaller number of steps survives the rounding
	room := int64(s.Samples)
	if s.channel.Memory > 0 {
		room = min(room, s.channel.Memory/16)
	}
	// A wrong scale mostly fails at the first sample.
	for scale := 1.0; (s.Max-s.Min)*scale/64 < float64(room) && max(-s.Min, s.Max)*scale < exact && scale <= 1e22; scale *= 10 {
		first := math.RoundToEven(s.Min * scale)
		if first/scale != s.Min {
			continue
		}
		bitmap := s.search.emptySieve(int(math.RoundToEven(s.Max*scale)-first)/64 + 1)
		if s.all(func(b *Samples) bool { return markSteps(bitmap, b.Float64, first, scale) }) {
			return smallestDistance(bitmap, first, scale)
		}
	}
	return 0, 0
}

// markSteps sets a bit for each finite sample, and reports whether each is a whole number ÷ scale.
func markSteps(bitmap []uint64, samples []float64, first, scale float64) bool {
	for _, v := range samples {
		if v-v != 0 { // missing
			continue
		}
		steps := math.RoundToEven(v * scale)
		level := uint(int(steps - first))
		if steps/scale != v || level/64 >= uint(len(bitmap)) {
			return false
		}
		bitmap[level/64] |= 1 << (level % 64)
	}
	return true
}
