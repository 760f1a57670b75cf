package stats

import (
	"math"
	"slices"
)

// A sample gathers the [Distribution] of numbers that come a chunk at a time.
// Each product is converted before it is added, so that no processor fuses the
// two and every one gives the same bits.
type sample struct {
	count        float64
	largest      float64 // magnitude
	sumOfSquares float64

	// The sums are of the first three powers of the deviations from the centre,
	// which follows the mean so that nothing large cancels. They are counted in a
	// power of two above the largest, which keeps them within the range of a float.
	centre     float64
	unit       float64
	s1, s2, s3 float64

	keep bool
	kept []float64
}

// Units stay within these, so that their inverses are exact.
const leastUnit, greatestUnit = 0x1p-1000, 0x1p1000

func (s *sample) reset(keep bool) { *s = sample{unit: leastUnit, keep: keep, kept: s.kept[:0]} }

func (s *sample) add(numbers []float64) {
	if len(numbers) == 0 {
		return
	}
	if s.count == 0 {
		s.centre = numbers[0]
		s.widen(math.Abs(s.centre))
	}
	perUnit := 1 / s.unit
	centre := float64(s.centre * perUnit)
	var p powers
	p.add(numbers[p.addVectors(numbers, perUnit, centre):], perUnit, centre)
	if s.largest = max(s.largest, p.largest[0], p.largest[1], p.largest[2], p.largest[3]); s.widen(s.largest) {
		s.add(numbers)
		return
	}
	if s.keep {
		s.kept = append(s.kept, numbers...)
	}
	s.count, s.sumOfSquares = s.count+float64(len(numbers)), s.sumOfSquares+p.squares.sum()
	s1, s2, s3 := s.s1+p.s1.sum(), s.s2+p.s2.sum(), s.s3+p.s3.sum()

	mean := centre + s1/s.count
	shift := mean - centre
	s.centre = mean * s.unit
	s.s1 = s1 - float64(shift*s.count)
	s.s2 = s2 - float64(shift*(s1+s.s1))
	s.s3 = s3 - float64(shift*(float64(3*s2)-float64(shift*(float64(2*s1)+s.s1))))
}

// widen reports whether a magnitude calls for a larger unit, and changes to one
// that leaves ample room.
func (s *sample) widen(magnitude float64) bool {
	if magnitude <= s.unit || s.unit == greatestUnit {
		return false
	}
	_, exponent := math.Frexp(min(magnitude, greatestUnit))
	unit := min(math.Ldexp(0x1p64, exponent), greatestUnit)
	k := s.unit / unit
	s.unit, s.s1, s.s2, s.s3 = unit, s.s1*k, s.s2*k*k, s.s3*k*k*k
	return true
}

// describe leaves the skewness undefined if the spread is no more than rounding.
func (s *sample) describe(rounding float64) Distribution {
	slices.Sort(s.kept)
	sd := math.Sqrt(max(0, s.s2) / s.count)
	d := Distribution{
		Mean: math.NaN(), SD: sd * s.unit, Skewness: math.NaN(),
		P25: quantile(s.kept, 0.25), Median: quantile(s.kept, 0.5), P75: quantile(s.kept, 0.75),
	}
	if s.count > 0 {
		d.Mean = s.centre
	}
	if d.SD > rounding {
		d.Skewness = s.s3 / s.count / (sd * sd * sd)
	}
	return d
}
