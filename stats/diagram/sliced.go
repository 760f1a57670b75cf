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
	// In their order along the diagonal, points are nearly in order on most lines.
	slices.SortFunc(points, func(p, q point) int { return cmp.Compare(p.birth+p.death, q.birth+q.death) })
	masses := make([]mass, 2*len(points))
	g := integrator{spare: make([]mass, len(masses))}
	for k := 0; k < len(directions) && distance <= limit && len(points) > 0; k++ {
		for i, p := range points {
			plus, minus := directions[k].places(p)
			masses[2*i], masses[2*i+1] = mass{plus, float64(p.count)}, mass{minus, -float64(p.count)}
		}
		low, high := span(masses)
		distance += g.area(masses, 0, low, high, 0) / float64(len(directions))
	}
	return distance
}

type mass struct{ place, amount float64 }

func span(masses []mass) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, m := range masses {
		if m.place < low {
			low = m.place
		}
		if m.place > high {
			high = m.place
		}
	}
	return low, high
}

// An integrator finds areas with little sorting. It deals the masses into buckets, and only
// looks inside those in which the running sum can change its sign.
type integrator struct {
	spare   []mass
	buckets [4][]bucket // for each depth
}

type bucket struct {
	sum, gross float64 // of the amounts, and of their absolute values
	moment     float64 // the sum of each amount times its way to the bucket's end
	count      int32
	next       int32 // the place of its next mass, if it is looked into; else −1
}

// area returns that under the absolute running sum from low to high. It changes the masses.
func (g *integrator) area(masses []mass, sum, low, high float64, depth int) (area float64) {
	const few, perBucket = 24, 4
	count := min(len(masses)/perBucket, 1<<14)
	width := (high - low) / float64(count)
	if len(masses) <= few || depth == len(g.buckets) || !(width > 1e-300 && width < 1e300) {
		return sortedArea(masses, sum, low, high)
	}
	g.buckets[depth] = append(g.buckets[depth][:0], make([]bucket, count)...)
	buckets := g.buckets[depth]
	perWidth := 1 / width
	indexOf := func(m mass) int { return max(0, min(int((m.place-low)*perWidth), count-1)) }
	edge := func(i int) float64 { return low + float64(float64(i)*width) }
	for _, m := range masses {
		i := indexOf(m)
		b := &buckets[i]
		b.sum, b.gross, b.count = b.sum+m.amount, b.gross+math.Abs(m.amount), b.count+1
		b.moment += float64(m.amount * (edge(i+1) - m.place))
	}
	var open int32
	running := sum
	for i := range buckets {
		// The sum stays within half the gross of the mean of where it starts and ends.
		b := &buckets[i]
		if b.next = -1; math.Abs(running+running+b.sum) >= b.gross {
			area += math.Abs(float64(running*width) + b.moment)
		} else {
			b.next, open = open, open+b.count
		}
		running += b.sum
	}
	for _, m := range masses {
		if b := &buckets[indexOf(m)]; b.next >= 0 {
			g.spare[b.next] = m
			b.next++
		}
	}
	copy(masses, g.spare[:open])
	for i, b := range buckets {
		if b.next >= 0 {
			area += g.area(masses[b.next-b.count:b.next], sum, edge(i), edge(i+1), depth+1)
		}
		sum += b.sum
	}
	return area
}

func sortedArea(masses []mass, sum, low, high float64) (area float64) {
	if len(masses) > 32 {
		slices.SortFunc(masses, func(a, b mass) int { return cmp.Compare(a.place, b.place) })
	}
	for i, m := range masses { // an insertion sort, which for a few is far quicker
		for ; i > 0 && masses[i-1].place > m.place; i-- {
			masses[i] = masses[i-1]
		}
		masses[i] = m
	}
	for _, m := range masses {
		area += float64(math.Abs(sum) * (m.place - low))
		sum, low = sum+m.amount, m.place
	}
	return area + float64(math.Abs(sum)*(high-low))
}
