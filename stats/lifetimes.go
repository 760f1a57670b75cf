package stats

import (
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// chunk is how many pairs are gathered at a time, which stay in the cache.
const chunk = 512

func (m *Meter) reset() {
	m.sums.Reset()
	m.lifetimes.reset(m.Quantiles)
	m.midpoints.reset(m.Quantiles)
	m.waiting = 0
}

// add takes ordinary pairs. The sums depend on their order, but not on how many come at once.
func (m *Meter) add(pairs []bananatree.Interval) {
	for len(pairs) > 0 {
		n := min(len(pairs), chunk-m.waiting)
		lifetimes, midpoints := m.chunkLifetimes[m.waiting:][:n], m.chunkMidpoints[m.waiting:][:n]
		for i := range pairs[:n] {
			birth, death := pairs[i].Birth, pairs[i].Death
			lifetimes[i], midpoints[i] = death-birth, float64(birth/2)+float64(death/2)
		}
		if pairs, m.waiting = pairs[n:], m.waiting+n; m.waiting == chunk {
			m.flush()
		}
	}
}

func (m *Meter) flush() {
	m.sums.Add(m.chunkLifetimes[:m.waiting]...)
	m.lifetimes.add(m.chunkLifetimes[:m.waiting])
	m.midpoints.add(m.chunkMidpoints[:m.waiting])
	m.waiting = 0
}

func (m *Meter) features() Features {
	m.flush()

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
