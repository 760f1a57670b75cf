package measure

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A Distribution describes a list of numbers. A measure that is not defined is NaN.
type Distribution struct {
	Mean, SD, Skewness float64
	P25, Median, P75   float64
}

// moments gathers the [Distribution] of numbers that come a chunk at a time.
//
// Each product is converted before it is added, so that no processor fuses the two
// operations and every processor gives the same bits.
type moments struct {
	count        float64
	largest      float64 // The largest magnitude.
	sumOfSquares float64

	// s1, s2 and s3 are the sums of the first three powers of the deviations from the
	// centre. The centre follows the mean, so that no large terms cancel. The deviations
	// are counted in a unit that is a power of two above the largest number, which keeps
	// their cubes within the range of a float.
	centre     float64
	unit       float64
	s1, s2, s3 float64

	keeps bool // The numbers are kept for their quartiles.
	kept  []float64
}

const (
	// The unit stays within these limits, so that its inverse is exact.
	minUnit, maxUnit = 0x1p-1000, 0x1p1000

	// A new unit is this much above the largest number, so that it seldom has to change.
	unitHeadroom = 0x1p64
)

func (m *moments) reset() { *m = moments{unit: minUnit, kept: m.kept[:0]} }

// keep asks for the quartiles, and makes room for so many numbers.
func (m *moments) keep(count int) {
	m.keeps = true
	m.kept = slices.Grow(m.kept, count)
}

func (m *moments) add(numbers []float64) {
	if len(numbers) == 0 {
		return
	}
	if m.count == 0 {
		m.centre = numbers[0]
		m.widen(math.Abs(m.centre))
	}
	perUnit := 1 / m.unit
	centre := float64(m.centre * perUnit)
	var p powers
	done := p.addVectors(numbers, perUnit, centre)
	p.add(numbers[done:], perUnit, centre)
	m.largest = max(m.largest, p.largest.max())
	if m.widen(m.largest) { // The powers may have overflowed, so they are taken again.
		m.add(numbers)
		return
	}
	if m.keeps {
		m.kept = append(m.kept, numbers...)
	}
	m.count += float64(len(numbers))
	m.sumOfSquares += p.squares.sum()
	m.s1 += p.s1.sum()
	m.s2 += p.s2.sum()
	m.s3 += p.s3.sum()
	m.recentre(centre)
}

// recentre moves the centre, which is given in the current unit, to the mean. The sums
// follow by the binomial theorem.
func (m *moments) recentre(centre float64) {
	mean := centre + m.s1/m.count
	shift := mean - centre
	m.centre = mean * m.unit

	s1, s2 := m.s1, m.s2
	m.s1 -= float64(shift * m.count)
	m.s2 -= float64(shift * (s1 + m.s1))
	m.s3 -= float64(shift * (float64(3*s2) - float64(shift*(float64(2*s1)+m.s1))))
}

// widen changes to a larger unit if a number of the given magnitude calls for that, and
// reports whether it did.
func (m *moments) widen(magnitude float64) bool {
	if magnitude <= m.unit || m.unit == maxUnit {
		return false
	}
	_, exponent := math.Frexp(min(magnitude, maxUnit))
	unit := min(math.Ldexp(unitHeadroom, exponent), maxUnit)
	k := m.unit / unit
	m.unit = unit
	m.s1 *= k
	m.s2 = m.s2 * k * k
	m.s3 = m.s3 * k * k * k
	return true
}

// describe returns the distribution of the numbers so far. It leaves the skewness
// undefined if the standard deviation is no more than the given error of rounding.
func (m *moments) describe(rounding float64) Distribution {
	slices.Sort(m.kept)
	sd := math.Sqrt(max(0, m.s2) / m.count)
	d := Distribution{
		Mean:     math.NaN(),
		SD:       sd * m.unit,
		Skewness: math.NaN(),
		P25:      numeric.Quantile(m.kept, 0.25),
		Median:   numeric.Quantile(m.kept, 0.5),
		P75:      numeric.Quantile(m.kept, 0.75),
	}
	if m.count > 0 {
		d.Mean = m.centre
	}
	if d.SD > rounding {
		d.Skewness = m.s3 / m.count / (sd * sd * sd)
	}
	return d
}
