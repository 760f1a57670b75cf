package preprocess

import (
	"math"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// Text tables mostly hold decimals of at most six significant digits, as printf
// writes them. Each such decimal is at least 10⁻⁶ of its magnitude away from any other.
// So they stay distinct as float32, and only the decimals near zero need sorting.

const (
	sixDigits = 1e6 // the least number that has more than six digits

	// maxScale is the greatest power of ten that a float64 holds exactly.
	maxScale = 1e22
)

// scales is indexed by the exponent bits of a float. It holds the greatest power of ten up
// to 10²¹ that leaves all floats of that exponent below 10⁶, or else 1. The smaller floats
// of an exponent may stay below 10⁶ at ten times that scale.
var scales = func() (table [1 << 11]float64) {
	const bias = 1022 // floats with the exponent bits e are below 2^(e − bias)
	scale := maxScale / 10
	for exponent := range table {
		for scale > 1 && math.Ldexp(scale, exponent-bias) > sixDigits {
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
		magnitude := math.Abs(v)
		exponent := math.Float64bits(v) << 1 >> 53 // drops the sign and the fraction
		scale := scales[exponent]
		if magnitude*(scale*10) < sixDigits {
			scale *= 10
		}
		digits := min(math.RoundToEven(magnitude*scale), sixDigits)
		if digits/scale != magnitude && magnitude <= math.MaxFloat64 {
			return false
		}
	}
	return true
}

// shortDecimalGap returns the smallest gap between short decimals. If they have a fixed number of
// places, nearly all of them are within the reach, and a bitmap is several times faster than a sort.
func (s *Survey) shortDecimalGap() (float64, error) {
	if gap, distinct := s.fixedPointGap(); distinct > 0 {
		return gap, nil
	}
	gap, _, err := s.search.run(&s.channel, shortDecimalReach, nil)
	return gap, err
}

// fixedPointGap returns the smallest gap and the number of distinct values, if all samples
// have a fixed number of decimal places and are dense enough for a bitmap. Otherwise both
// results are 0.
func (s *Survey) fixedPointGap() (gap float64, distinct int) {
	const maxSteps = 1 << 50 // a smaller number of steps is not changed by rounding
	maxWords := int64(s.Samples)
	if s.channel.Memory > 0 {
		maxWords = min(maxWords, s.channel.Memory/bytesPerValue)
	}
	fits := func(scale float64) bool {
		words := (s.Max - s.Min) * scale / wordBits
		return words < float64(maxWords) && max(-s.Min, s.Max)*scale < maxSteps
	}
	// Trying each scale is cheap, since a wrong scale mostly fails at the first sample.
	for scale := 1.0; scale <= maxScale && fits(scale); scale *= 10 {
		first := math.RoundToEven(s.Min * scale)
		if first/scale != s.Min {
			continue
		}
		bitmap := s.search.emptySieve(int(math.RoundToEven(s.Max*scale)-first)/wordBits + 1)
		if s.all(func(b *Samples) bool { return markSteps(bitmap, b.Float64, first, scale) }) {
			return smallestDistance(bitmap, first, scale)
		}
	}
	return 0, 0
}

// markSteps sets bit v × scale − first of bitmap for each finite sample v. It reports whether
// every such sample is a whole number divided by scale.
func markSteps(bitmap []uint64, samples []float64, first, scale float64) bool {
	for _, v := range samples {
		if !numeric.IsFinite(v) {
			continue
		}
		steps := math.RoundToEven(v * scale)
		level := uint(int(steps - first))
		if steps/scale != v || level/wordBits >= uint(len(bitmap)) {
			return false
		}
		bitmap[level/wordBits] |= 1 << (level % wordBits)
	}
	return true
}
