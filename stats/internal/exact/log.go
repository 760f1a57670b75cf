// Package exact has arithmetic whose results do not depend on the processor or
// on the order of the work.
//
// A product that is added to something is first converted with float64. The conversion
// forbids the compiler to fuse the two operations, which would round differently.
package exact

import "math"

// These constants describe the bits of a float64.
const (
	fractionBits = 52
	fractionMask = 1<<fractionBits - 1
	exponentBias = 1023
	signBit      = 1 << 63

	leadingOne    = 1 << fractionBits // the implicit bit above the fraction
	minNormalBits = 1 << fractionBits // the bits of the least normal float
	oneBits       = exponentBias << fractionBits
	infinityBits  = 0x7ff << fractionBits
)

// Log divides the range [1, 2) into logSteps parts.
const (
	logBits  = 7
	logSteps = 1 << logBits
)

// logTable holds ln(1 + i/logSteps).
var logTable = func() (table [logSteps + 1]float64) {
	for i := range table {
		// ln x = 2 artanh((x − 1)/(x + 1)), summed from its smallest terms. Since z ≤ 1/3,
		// the terms beyond lastPower are far below the last bit.
		const lastPower = 41.0
		z := float64(i) / float64(2*logSteps+i)
		var sum float64
		for k := lastPower; k > 0; k -= 2 {
			sum = 1/k + float64(sum*float64(z*z))
		}
		table[i] = 2 * z * sum
	}
	table[logSteps] = math.Ln2
	return table
}()

// Log returns the natural logarithm of x with an error below 10⁻¹⁵ × max(1, |ln x|).
// It is faster than [math.Log], and gives the same bits on every processor.
func Log(x float64) float64 {
	bits := math.Float64bits(x)
	isPositiveNormal := bits-minNormalBits < infinityBits-minNormalBits // smaller bits wrap around
	if !isPositiveNormal {
		if x > 0 && x < 1 {
			const toNormal = 54 // this many doublings make any subnormal float normal
			return Log(x*(1<<toNormal)) - toNormal*math.Ln2
		}
		return math.Log(x)
	}

	// x = 2^exponent × nearest × (1 + r), where the logarithm of nearest is in the table.
	const shift = fractionBits - logBits
	exponent := float64(int(bits>>fractionBits) - exponentBias)
	fraction := bits & fractionMask
	i := (fraction + 1<<(shift-1)) >> shift
	nearest := math.Float64frombits(oneBits + i<<shift)
	r := (math.Float64frombits(oneBits|fraction) - nearest) / nearest

	// ln(1 + r) = r + r² × tail, by the Taylor series up to r⁶.
	r2 := float64(r * r)
	higher := float64(r*0.2) - 0.25 - float64(r2*(1.0/6))
	tail := float64(r*(1.0/3)) - 0.5 + float64(r2*higher)
	return float64(exponent*math.Ln2) + logTable[i] + (r + float64(r2*tail))
}
