// Package numeric has the small operations on numbers that several stages share.
package numeric

import "math"

// Bit returns 1 if b is true, and 0 otherwise. It compiles to code without a
// branch, which matters in loops whose conditions the processor cannot predict.
func Bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// IsFinite reports whether x is neither NaN nor infinite. A sample that is not
// finite is a missing sample.
func IsFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// AppendFinite appends the values that are not missing to dst, and returns the
// extended slice.
func AppendFinite(dst, values []float64) []float64 {
	for _, v := range values {
		if IsFinite(v) {
			dst = append(dst, v)
		}
	}
	return dst
}

// Quantile returns the q-quantile of sorted values, or NaN if there are no values.
// It interpolates linearly, as NumPy and DuckDB do, and its result is the same on
// every processor.
func Quantile(sorted []float64, q float64) float64 {
	if len(sorted) == 0 {
		return math.NaN()
	}
	whole, part := math.Modf(q * float64(len(sorted)-1))
	i := int(whole)
	if part == 0 {
		return sorted[i]
	}
	below, above := sorted[i], sorted[i+1]
	if !IsFinite(above - below) { // The difference overflows.
		return float64((1-part)*below) + float64(part*above)
	}
	return below + float64(part*(above-below))
}

// Ratio returns a ÷ b, or NaN if b is 0.
func Ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}
