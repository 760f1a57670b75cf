package exact

import "math"

// Exp returns e to the power x, for x ≤ 0, with a relative error below 10⁻¹³. Unlike
// [math.Exp], it gives the same bits on every processor. Results below 10⁻³⁰⁷ are 0.
func Exp(x float64) float64 {
	const minPower = -707 // keeps the result clear of the subnormal floats
	if !(x > minPower) {
		return 0
	}
	// x = steps/expSteps × ln 2 + r, where r is small.
	steps := int(float64(x*(expSteps/math.Ln2)) - 0.5)
	r := x - float64(float64(steps)*(math.Ln2/expSteps))

	// This is the Taylor series of e^r up to r⁵.
	r2 := r * r
	higher := 1.0/24 + float64(r*(1.0/120))
	series := 1 + r + float64(r2*(0.5+float64(r*(1.0/6))+float64(r2*higher)))

	powerOfTwo := math.Float64frombits(uint64(exponentBias+steps>>expBits) << fractionBits)
	return series * expTable[steps&(expSteps-1)] * powerOfTwo
}

// Exp divides each doubling of its result into expSteps parts.
const (
	expBits  = 6
	expSteps = 1 << expBits
)

// expTable holds 2 to the power of i/expSteps.
var expTable = func() (table [expSteps]float64) {
	const lastPower = 25.0 // the later terms of the Taylor series are far below the last bit
	for i := range table {
		x := float64(i) * (math.Ln2 / expSteps)
		for k := lastPower; k > 0; k-- {
			table[i] = 1 + table[i]*x/k
		}
	}
	return table
}()
