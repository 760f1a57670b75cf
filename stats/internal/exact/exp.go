package exact

import "math"

// Exp returns e to a power of 0 or less, with a relative error below 10⁻¹³. Unlike
// [math.Exp], it gives the same bits on every processor. Results below 10⁻³⁰⁷ are 0.
func Exp(x float64) float64 {
	if !(x > -707) {
		return 0
	}
	// x = (whole + part/expSteps) × ln 2 + r, where r is small.
	steps := int(float64(x*(expSteps/math.Ln2)) - 0.5)
	r := x - float64(float64(steps)*(math.Ln2/expSteps))
	r2 := r * r
	series := 1 + r + float64(r2*(0.5+float64(r*(1.0/6))+float64(r2*(1.0/24+float64(r*(1.0/120))))))
	return series * expTable[steps&(expSteps-1)] * math.Float64frombits(uint64(1023+steps>>6)<<52)
}

const expSteps = 1 << 6

// expTable holds 2 to the power of i/expSteps.
var expTable = func() (table [expSteps]float64) {
	for i := range table {
		x := float64(i) * (math.Ln2 / expSteps)
		for k := 25.0; k > 0; k-- {
			table[i] = 1 + table[i]*x/k
		}
	}
	return table
}()
