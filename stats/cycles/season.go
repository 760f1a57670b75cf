package cycles

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// bySeason looks for a short period of a whole number of samples that never slips, as in
// a calendar. It asks whether the steps are foretold better by their place in the cycle
// and the step before than by that step alone.
func (f *finder) bySeason() (best guess) {
	const longest, most = 60, 2048
	e := f.excerpts(most, 1)[0]
	steps := f.slopes(e, 1, 1)
	f.tame(steps)
	n, without, rest := float64(len(steps)), surprise(steps), make([]float64, len(steps))
	bestScore := 0.0
	for period := 2; period <= min(longest, len(steps)/3) && without > 0; period++ {
		for place := range period {
			var sum, count float64
			for i := place; i < len(steps); i += period {
				sum, count = sum+steps[i], count+1
			}
			for i := place; i < len(steps); i += period {
				rest[i] = steps[i] - sum/count
			}
		}
		// By chance the gain is about χ², with a degree of freedom for each place but one. The
		// longer the period, the more is asked, since there are more of those to try.
		freedom := float64(period - 1)
		gain := float64((n - float64(freedom/2) - 3) * exact.Log(without/(surprise(rest)+float64(without*1e-6))))
		byChance := float64(1.6*freedom) + float64(3*math.Sqrt(2*freedom)) + 7
		explained := 1 - dot(rest, rest)/dot(steps, steps)*n/(n-freedom)
		least := 0.04
		if period == 2 { // which noise that tends to alternate comes near
			least = 0.25
		}
		if score := gain - float64(2.5*freedom); gain > byChance && explained > least && score > bestScore {
			best, bestScore = guess{period: float64(period), strength: explained, stiffness: stiff, exact: e.to == f.len()}, score
		}
	}
	return best
}

// tame divides steps by their usual size nearby, and limits the largest.
func (f *finder) tame(steps []float64) {
	const radius, limit = 16, 2.5
	sizes := slices.Clone(steps)
	for i := range sizes {
		sizes[i] = math.Abs(sizes[i])
	}
	f.blur(sizes, radius)
	f.blur(sizes, radius)
	for i := range steps {
		steps[i] = min(max(steps[i]/(sizes[i]+rounding), -limit), limit)
	}
}

// surprise returns the energy that is left once each value is foretold from the one before.
func surprise(values []float64) float64 {
	energy, product := dot(values, values), dot(values, values[1:])
	return energy - product*product/max(energy, math.SmallestNonzeroFloat64)
}
