// Package exact has arithmetic whose results do not depend on the processor or
// on the order of the work.
package exact

import "math"

// logSteps is how many parts the range [1, 2) is divided into.
const logSteps = 128

// logTable holds ln(1 + i/logSteps).
var logTable = func() (table [logSteps + 1]float64) {
	for i := range table {
		// ln x = 2 artanh((x − 1)/(x + 1)), summed from its smallest terms.
		z := float64(i) / float64(2*logSteps+i)
		var sum float64
		for k := 41.0; k > 0; k -= 2 {
			sum = 1/k + float64(sum*float64(z*z))
		}
		table[i] = 2 * z * sum
	}
	table[logSteps] = math.Ln2
	return table
}()

// Log returns the natural logarithm of x with an error below 10⁻¹⁵ × max(1, |ln x|).
// It is faster than [math.Log], and gives the same bits on every processor:
// each product is converted before it is added, which forbids fusing the two.
func Log(x float64) float64 {
	bits := math.Float64bits(x)
	if bits-1<<52 >= 0x7fe<<52 {
		if x > 0 && x < 1 { // subnormal
			return Log(x*(1<<54)) - 54*math.Ln2
		}
		return math.Log(x)
	}
	// x = 2^exponent × nearest × (1 + r), where nearest is in the table.
	const shift = 52 - 7
	exponent := float64(int(bits>>52) - 1023)
	fraction := bits & (1<<52 - 1)
	i := (fraction + 1<<(shift-1)) >> shift
	nearest := math.Float64frombits(1023<<52 + i<<shift)
	r := (math.Float64frombits(1023<<52|fraction) - nearest) / nearest
	r2 := float64(r * r)
	tail := float64(r*(1.0/3)) - 0.5 + float64(r2*(float64(r*0.2)-0.25-float64(r2*(1.0/6))))
	return float64(exponent*math.Ln2) + logTable[i] + (r + float64(r2*tail))
}
