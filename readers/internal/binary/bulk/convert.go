package bulk

import (
	"math"
	"math/bits"
)

// Half returns the IEEE 754 number of 16 bits that has the given ones, or NaN if
// it is infinite.
func Half(b uint16) float32 {
	if b&0x7c00 == 0x7c00 {
		return float32(math.NaN())
	}
	// Moved into a float32's fields, the number is too small by the difference
	// of the two exponents' biases, be it normal or not.
	return math.Float32frombits(uint32(b&0x8000)<<16|uint32(b&0x7fff)<<13) * 0x1p112
}

// Wide returns the integer of 64 bits that has the given ones, and whether a
// float64 holds it without rounding.
func Wide(b uint64, unsigned bool) (v float64, exact bool) {
	sign := 1.0
	if !unsigned && int64(b) < 0 {
		sign, b = -1, -b
	}
	return sign * float64(b), bits.Len64(b)-bits.TrailingZeros64(b) <= 53
}
