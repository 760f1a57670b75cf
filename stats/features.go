package stats

import (
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// chunk is how many pairs are gathered at a time, which stay in the cache.
const chunk = 512

func (m *Meter) features(values []float64, trees *bananatree.Series) Features {
	m.sums.Reset()
	m.lifetimes.reset(m.Quantiles)
	m.midpoints.reset(m.Quantiles)
	var lifetimes, midpoints [chunk]float64
	var n int
	flush := func() {
		m.sums.Add(lifetimes[:n]...)
		m.lifetimes.add(lifetimes[:n])
		m.midpoints.add(midpoints[:n])
		n = 0
	}
	for b, d := range trees.Intervals(bananatree.Ordinary) {
		birth, death := values[b], values[d]
		lifetimes[n], midpoints[n] = death-birth, float64(birth/2)+float64(death/2)
		if n++; n == chunk {
			flush()
		}
	}
	flush()

	// Numbers that differ by no more than the rounding of the values are equal.
	rounding := 0x1p-51 * max(m.lifetimes.largest, m.midpoints.largest)
	f := Features{
		OrdinaryPairs:      m.sums.Len(),
		MaxPersistence:     math.NaN(),
		NormalizedEntropy:  math.NaN(),
		SquaredPersistence: m.lifetimes.sumOfSquares,
		Lifetime:           m.lifetimes.describe(rounding),
		Midpoint:           m.midpoints.describe(rounding),
	}
	f.TotalPersistence, f.PersistenceEntropy = m.sums.Measure()
	if f.OrdinaryPairs > 0 {
		f.MaxPersistence = m.lifetimes.largest
		f.NormalizedEntropy = min(1, ratio(f.PersistenceEntropy, exact.Log(float64(f.OrdinaryPairs))))
	}
	return f
}
