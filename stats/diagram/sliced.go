package diagram

import (
	"cmp"
	"math"
	"slices"
)

// A line takes each point to two places on it: its mass is added at the first, and taken
// away at the second. Each place is a weighted sum of the birth and the death.
type line [2]struct{ birth, death float64 }

func (l *line) places(p point) (plus, minus float64) {
	return float64(l[0].birth*p.birth) + float64(l[0].death*p.death), float64(l[1].birth*p.birth) + float64(l[1].death*p.death)
}

// directions project a point, and the nearest one of the diagonal. Of GUDHI's fifty
// directions, which are evenly spaced over a half turn, it uses all but the last.
var directions = func() (lines []line) {
	const count = 50
	round := func(v float64) float64 { return math.Round(v*0x1p44) / 0x1p44 } // processors differ in the last bit
	for i := range count - 1 {
		sin, cos := math.Sincos(math.Pi * (float64(i)/count - 0.5))
		sin, cos = round(sin), round(cos)
		lines = append(lines, line{{cos, sin}, {(cos + sin) / 2, (cos + sin) / 2}})
	}
	return lines
}()

// sliced returns the distance or, if that is above the limit, some number that is too.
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
	midpoint := func(p point) float64 { return float64(p.birth/2) + float64(p.death/2) }
	slices.SortFunc(points, func(p, q point) int { return cmp.Compare(midpoint(p), midpoint(q)) })

	corners, masses, s := cornersOf(points), make([]mass, 2*n), sorter{spare: make([]mass, n)}
	ofPoints, ofDiagonal := masses[:n], masses[n:]
	for k := 0; k < len(directions) && distance <= limit; k++ {
		l, along := directions[k], 2*directions[k][1].birth
		places := func(p point) (plus, minus float64) {
			plus, _ = l.places(p)
			return plus, float64(along * midpoint(p))
		}
		low, high := math.Inf(1), math.Inf(-1)
		for _, p := range corners {
			plus, minus := places(p)
			low, high = min(low, plus, minus), max(high, plus, minus)
		}
		for i, p := range points {
			plus, minus := places(p)
			ofPoints[i] = mass{math.Abs(plus - low), float64(p.count)} // never −0
			ofDiagonal[i] = mass{math.Abs(minus - low), -float64(p.count)}
		}
		s.sort(ofPoints, high-low)
		if along < 0 {
			slices.Reverse(ofDiagonal)
		}
		distance += area(masses) / float64(len(directions))
	}
	return distance
}

// cornersOf returns those of the smallest box that holds the points.
func cornersOf(points []point) [4]point {
	low, high := points[0], points[0]
	for _, p := range points {
		low.birth, low.death = min(low.birth, p.birth), min(low.death, p.death)
		high.birth, high.death = max(high.birth, p.birth), max(high.death, p.death)
	}
	return [4]point{low, high, {birth: low.birth, death: high.death}, {birth: high.birth, death: low.death}}
}

// A mass has its place counted from the lowest on its line, so places order as their bits do.
type mass struct{ place, amount float64 }

// area returns that under the absolute running sum of masses whose halves are each in order.
func area(masses []mass) (area float64) {
	var sum, at float64
	take := func(m mass) {
		area += float64(math.Abs(sum) * (m.place - at))
		sum, at = sum+m.amount, m.place
	}
	half := len(masses) / 2
	i, j := 0, half
	for i < half && j < len(masses) {
		// Which comes first is a coin toss, so no branch asks.
		isJ := bit(math.Float64bits(masses[j].place) < math.Float64bits(masses[i].place))
		take(masses[i+isJ*(j-i)])
		i, j = i+1-isJ, j+isJ
	}
	for _, rest := range [][]mass{masses[i:half], masses[j:]} {
		for _, m := range rest {
			take(m)
		}
	}
	return area
}
