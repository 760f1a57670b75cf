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
