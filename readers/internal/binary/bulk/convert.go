package bulk

import (
	"math"
	"math/bits"
)

// Half converts the bits of a 16-bit IEEE 754 number to a float32. It returns NaN
// for an infinity.
func Half(b uint16) float32 {
	const signBit, exponentBits = 0x8000, 0x7c00
	if b&exponentBits == exponentBits {
		return float32(math.NaN())
	}
	// The fields are moved to their places in a float32. That leaves the number too
	// small by the difference of the exponents' biases, 127 − 15, even if it is subnormal.
	moved := uint32(b&signBit)<<16 | uint32(b&^signBit)<<13
	return math.Float32frombits(moved) * 0x1p112
}

// Wide converts the bits of a 64-bit integer to a float64, and reports whether the
// conversion is exact.
func Wide(b uint64, unsigned bool) (v float64, exact bool) {
	sign := 1.0
	if !unsigned && int64(b) < 0 {
		sign, b = -1, -b
	}
	const float64Precision = 53 // bits
	significantBits := bits.Len64(b) - bits.TrailingZeros64(b)
	return sign * float64(b), significantBits <= float64Precision
}
