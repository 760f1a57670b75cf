package stats

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/exact"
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

// A sample gathers the [Distribution] of numbers that come a chunk at a time.
// Each product is converted before it is added, so that no processor fuses the
// two and every one gives the same bits.
type sample struct {
	count        float64
	first        float64
	largest      float64 // magnitude
	sumOfSquares float64

	// The moments are counted in a power of two near the largest, which keeps
	// them within the range of a float.
	unit           float64
	offset         float64 // of the mean from the first number
	squares, cubes float64 // of the deviations from the mean

	keep bool
	kept []float64
}

func (s *sample) reset(keep bool) { *s = sample{keep: keep, kept: s.kept[:0]} }

func (s *sample) add(numbers []float64) {
	if len(numbers) == 0 {
		return
	}
	if s.count == 0 {
		s.first = numbers[0]
	}
	if s.keep {
		s.kept = append(s.kept, numbers...)
	}
	s.widen(numbers)

	perUnit, n := 1/s.unit, float64(len(numbers))
	first := float64(s.first * perUnit)
	var offset, sumOfSquares, squares, cubes float64
	for _, x := range numbers {
		offset += float64(x*perUnit) - first
		sumOfSquares += float64(x * x)
	}
	offset /= n
	for _, x := range numbers {
		deviation := float64(x*perUnit) - first - offset
		square := float64(deviation * deviation)
		squares += square
		cubes += float64(square * deviation)
	}

	// Both groups' moments move to the joint mean, from which theirs are a and b away.
	shift := offset - s.offset
	a, b := -shift*n/(s.count+n), shift*s.count/(s.count+n)
	s.cubes += cubes + float64(3*a*s.squares) + float64(3*b*squares) + float64(s.count*a*a*a) + float64(n*b*b*b)
	s.squares += squares + float64(s.count*a*a) + float64(n*b*b)
	s.offset -= a
	s.count += n
	s.sumOfSquares += sumOfSquares
}

// widen makes the unit suit numbers too.
func (s *sample) widen(numbers []float64) {
	largest := math.Float64bits(s.largest)
	for _, x := range numbers {
		largest = max(largest, math.Float64bits(x)&^(1<<63)) // magnitudes order as their bits do
	}
	s.largest = math.Float64frombits(largest)
	_, exponent := math.Frexp(max(s.largest, 0x1p-1000))
	unit := math.Ldexp(1, min(exponent, 1000))
	k := s.unit / unit
	s.unit, s.offset, s.squares, s.cubes = unit, float64(s.offset*k), float64(s.squares*k*k), float64(s.cubes*k*k*k)
}

func (s *sample) describe(rounding float64) Distribution {
	slices.Sort(s.kept)
	sd := math.Sqrt(s.squares / s.count)
	d := Distribution{
		Mean: math.NaN(), SD: sd * s.unit, Skewness: math.NaN(),
		P25: quantile(s.kept, 0.25), Median: quantile(s.kept, 0.5), P75: quantile(s.kept, 0.75),
	}
	if s.count > 0 {
		d.Mean = (s.first/s.unit + s.offset) * s.unit
	}
	if d.SD > rounding {
		d.Skewness = s.cubes / s.count / (sd * sd * sd)
	}
	return d
}
