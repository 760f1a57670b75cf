package diagram

import (
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A projection takes a point to a position on a line, which is a weighted sum of the point's
// birth and death values.
type projection struct{ birthWeight, deathWeight float64 }

func (w projection) of(p point) float64 {
	return float64(w.birthWeight*p.birth) + float64(w.deathWeight*p.death)
}

// A line gives each point two positions. The point's count is added at the position plus, and
// is taken away at the position minus.
type line struct{ plus, minus projection }

// directions holds the lines of the sliced distance. On each line, plus projects a point, and
// minus projects the nearest point of the diagonal.
var directions = slicingLines()

func slicingLines() (lines []line) {
	const (
		// GUDHI spaces this many directions evenly over a half turn, and uses all but the last.
		count = 50

		// Sines differ between processors in the last bit, so they are rounded to 44 bits.
		precision = 0x1p44
	)
	for i := range count - 1 {
		sin, cos := math.Sincos(math.Pi * (float64(i)/count - 0.5))
		sin = math.Round(sin*precision) / precision
		cos = math.Round(cos*precision) / precision
		mean := (cos + sin) / 2
		lines = append(lines, line{projection{cos, sin}, projection{mean, mean}})
	}
	return lines
}

// midpoint returns the coordinate of the point of the diagonal that is nearest to p.
func (p point) midpoint() float64 { return float64(p.birth/2) + float64(p.death/2) }

// sliced returns the sliced Wasserstein distance, with the limit of [Metric.upTo].
//
// On a line, the cost of moving one set of masses onto another is the area under the
// absolute value of their running difference.
func sliced(a, b *Diagram, limit float64) (distance float64) {
	onlyA, onlyB := difference(a.points, b.points)
	for i := range onlyB {
		onlyB[i].count = -onlyB[i].count
	}
	points := slices.Concat(onlyA, onlyB)
	n := len(points)
	if n == 0 {
		return 0
	}
	// In this order, the masses of the diagonal need no sorting on any line.
	slices.SortFunc(points, func(p, q point) int { return cmp.Compare(p.midpoint(), q.midpoint()) })

	corners := cornersOf(points)
	masses := make([]mass, 2*n)
	ofPoints, ofDiagonal := masses[:n], masses[n:]
	s := sorter{spare: make([]mass, n)}
	for _, l := range directions {
		if distance > limit {
			break
		}
		slope := 2 * l.minus.birthWeight
		positions := func(p point) (plus, minus float64) {
			return l.plus.of(p), float64(slope * p.midpoint())
		}
		low, high := math.Inf(1), math.Inf(-1)
		for _, p := range corners {
			plus, minus := positions(p)
			low, high = min(low, plus, minus), max(high, plus, minus)
		}
		for i, p := range points {
			plus, minus := positions(p)
			ofPoints[i] = mass{math.Abs(plus - low), float64(p.count)} // Abs turns −0 into 0.
			ofDiagonal[i] = mass{math.Abs(minus - low), -float64(p.count)}
		}
		s.sort(ofPoints, high-low)
		if slope < 0 {
			slices.Reverse(ofDiagonal)
		}
		distance += area(masses) / float64(len(directions))
	}
	return distance
}

// cornersOf returns the corners of the smallest box that holds the points.
func cornersOf(points []point) [4]point {
	low, high := boundingBox(points)
	return [4]point{low, high, {birth: low.birth, death: high.death}, {birth: high.birth, death: low.death}}
}

// A mass is an amount at a position on a line. Positions are measured from the lowest on the
// line. They are therefore not negative, and have the same order as their bits.
type mass struct{ position, amount float64 }

// area returns the area under the absolute value of the running sum of the masses.
// Each half of the slice must be sorted.
func area(masses []mass) (total float64) {
	var sum, position float64
	pass := func(m mass) {
		total += float64(math.Abs(sum) * (m.position - position))
		sum += m.amount
		position = m.position
	}
	half := len(masses) / 2
	i, j := 0, half
	for i < half && j < len(masses) {
		// The processor cannot predict which half comes next, so the merge has no branch.
		takeJ := numeric.Bit(math.Float64bits(masses[j].position) < math.Float64bits(masses[i].position))
		pass(masses[i+takeJ*(j-i)])
		i += 1 - takeJ
		j += takeJ
	}
	for _, rest := range [][]mass{masses[i:half], masses[j:]} {
		for _, m := range rest {
			pass(m)
		}
	}
	return total
}
