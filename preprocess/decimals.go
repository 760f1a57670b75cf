package preprocess

import "math"

// Text tables mostly hold decimals of at most six significant digits, as printf
// writes them. Each is at least 10⁻⁶ of its magnitude away from any other. So
// they stay distinct as float32, and only those near zero need sorting.

// decades are the steps by which a greedy choice reaches every power of ten that
// a float holds exactly.
var decades = [...]float64{1e11, 1e6, 1e3, 10, 10}

// shortDecimalsPlain reports whether each finite sample is the float nearest to
// a decimal of at most six significant digits, and of at most 22 places.
func shortDecimalsPlain(samples []float64) bool {
	for _, v := range samples {
		magnitude, scale := math.Abs(v), 1.0
		for _, decade := range decades {
			if magnitude*(scale*decade) < 1e6 {
				scale *= decade
			}
		}
		digits := min(math.RoundToEven(magnitude*scale), 1e6)
		if digits/scale != magnitude && magnitude <= math.MaxFloat64 {
			return false
		}
	}
	return true
}

func (s *Series) resetShortDecimals(samples []float64, noise noise) {
	s.SmallestGap = gapByPrefixes(len(samples),
		func(n int, toBeat float64) float64 {
			return sortedGap(sortUpTo(s, samples[:n], min(toBeat*(1<<20), math.MaxFloat64), upToFloat64))
		},
		func(float64) bool { return false },
	)
	f := s.newFiller(noise)
	fillFloats(&f, samples, vectorFillFloat64(&f, samples))
	low, high := s.Values[0], s.Values[0]
	for _, v := range s.Values {
		if v < low {
			low = v
		} else if v > high {
			high = v
		}
	}
	s.Min, s.Max = low, high
}
