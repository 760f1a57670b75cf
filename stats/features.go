package stats

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/exact"
)

// Products are converted before they are added throughout, so that no processor
// fuses the two and every one gives the same bits.

func (m *Meter) features(values []float64, trees *bananatree.Series) Features {
	lifetimes := slices.Grow(m.lifetimes[:0], len(values)/2)
	midpoints := slices.Grow(m.midpoints[:0], len(values)/2)
	var longest, magnitude, squares float64
	m.sums.Reset()
	for b, d := range trees.Intervals(bananatree.Ordinary) {
		birth, death := values[b], values[d]
		lifetime, midpoint := death-birth, float64(birth/2)+float64(death/2)
		lifetimes, midpoints = append(lifetimes, lifetime), append(midpoints, midpoint)
		m.sums.Add(lifetime)
		squares += float64(lifetime * lifetime)
		if lifetime > longest {
			longest = lifetime
		}
		if size := math.Abs(midpoint); size > magnitude {
			magnitude = size
		}
	}
	m.lifetimes, m.midpoints = lifetimes, midpoints

	nan := math.NaN()
	f := Features{OrdinaryPairs: len(lifetimes), SquaredPersistence: squares, MaxPersistence: nan, NormalizedEntropy: nan}
	f.TotalPersistence, f.PersistenceEntropy = m.sums.Measure()
	// Numbers that differ by no more than the rounding of the values are equal.
	rounding := 0x1p-51 * max(magnitude, longest)
	if len(lifetimes) > 0 {
		f.MaxPersistence = longest
		f.NormalizedEntropy = min(1, ratio(f.PersistenceEntropy, exact.Log(float64(len(lifetimes)))))
	}
	f.Lifetime = m.describe(lifetimes, longest, rounding)
	f.Midpoint = m.describe(midpoints, magnitude, rounding)
	return f
}

// unitFor returns a power of two near a magnitude. Counting in it is exact, and
// keeps squares and cubes within the range of a float.
func unitFor(magnitude float64) float64 {
	_, exponent := math.Frexp(magnitude)
	return math.Ldexp(1, min(max(exponent, -1000), 1000))
}

// describe may reorder values, none of which is farther from 0 than magnitude.
func (m *Meter) describe(values []float64, magnitude, rounding float64) Distribution {
	nan := math.NaN()
	d := Distribution{nan, nan, nan, nan, nan, nan}
	if len(values) == 0 {
		return d
	}
	unit, n := unitFor(magnitude), float64(len(values))
	perUnit := 1 / unit
	first := float64(values[0] * perUnit)
	var offsets float64
	for _, x := range values {
		offsets += float64(x*perUnit) - first
	}
	offset := offsets / n
	var squares, cubes float64
	for _, x := range values {
		deviation := float64(x*perUnit) - first - offset
		square := float64(deviation * deviation)
		squares += square
		cubes += float64(square * deviation)
	}
	sd := math.Sqrt(squares / n)
	d.Mean, d.SD = (first+offset)*unit, sd*unit
	if d.SD > rounding {
		d.Skewness = cubes / n / (sd * sd * sd)
	}
	if m.Quantiles {
		slices.Sort(values)
		d.P25, d.Median, d.P75 = quantile(values, 0.25), quantile(values, 0.5), quantile(values, 0.75)
	}
	return d
}
