package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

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

const (
	// slicedTolerance is the share of the sliced distance that its error stays below.
	slicedTolerance = 1e-6

	// If a coordinate exceeds maxSafeCost, all are multiplied by shrinkFactor first. Then no
	// position overflows, and the cost on one line overflows only if the mean over all lines does.
	shrinkFactor = 0x1p-8
)

// sliced returns the sliced Wasserstein distance, under the rules of [Metric.upTo].
//
// On a line, the cost of moving one set of masses onto another is the area under the
// absolute value of their running difference.
func sliced(ctx context.Context, a, b *Diagram, limit float64) float64 {
	if len(a.points)+len(b.points) == 0 {
		return 0
	}
	s := slicers.Get().(*slicer)
	defer slicers.Put(s)
	factor := s.reset(a.points, b.points)
	if len(s.points) == 0 {
		return 0
	}
	distance := s.mean(ctx, float64(limit*factor)+2*s.rounding, s.area)
	if lowerBound := (distance - s.rounding) / factor; lowerBound > limit {
		return lowerBound
	}
	if s.rounding > slicedTolerance*distance {
		distance = s.mean(ctx, infinity, s.preciseArea)
	}
	return distance / factor
}

// A slicer projects the difference of two diagrams onto lines.
type slicer struct {
	onlyA, onlyB []point

	// points holds onlyA, and onlyB with negative counts. They are in the order of their
	// midpoints, so the masses of the diagonal need no sorting on any line.
	points []point

	// These describe the points after a move along the diagonal, so that an offset costs no digits.
	centred   []point
	midpoints []float64
	low, high point // the corners of their bounding box

	rounding float64 // an upper bound for the error that rounded positions cause on a line
	masses   []mass  // of the points, and then of their nearest points on the diagonal
	sorter   sorter
}

// A mass is an amount at a position on a line. Positions are measured from the lowest on the
// line. They are therefore not negative, and have the same order as their bits.
type mass struct {
	position float64
	amount   int32
	index    int32 // of the point that it comes from
}

// slicers keeps the memory of slicers for later distances.
var slicers = sync.Pool{New: func() any { return new(slicer) }}

// reset prepares s for two diagrams. It returns the factor by which it has scaled them.
func (s *slicer) reset(a, b []point) (factor float64) {
	s.onlyA, s.onlyB = difference(s.onlyA, s.onlyB, a, b)
	s.points = append(s.points[:0], s.onlyA...)
	for _, p := range s.onlyB {
		s.points = append(s.points, point{p.birth, p.death, -p.count})
	}
	factor = 1
	if len(s.points) == 0 {
		return factor
	}
	if low, high := boundingBox(s.points); max(-low.birth, high.death) > maxSafeCost {
		factor = shrinkFactor
		scale(s.points, factor)
	}
	slices.SortFunc(s.points, byMidpoint)

	// Centring, projecting and measuring from the lowest position each round a few times.
	const roundings = 16
	centre := s.points[len(s.points)/2].midpoint()
	s.centred, s.midpoints = s.centred[:0], s.midpoints[:0]
	s.masses = zeroed(s.masses, 2*len(s.points))
	pairs, midpoint := 0.0, -infinity
	for i, p := range s.points {
		centred := point{p.birth - centre, p.death - centre, p.count}
		midpoint = greater(midpoint, centred.midpoint()) // Rounding must not break the order.
		s.centred = append(s.centred, centred)
		s.midpoints = append(s.midpoints, midpoint)
		s.masses[i] = mass{amount: int32(p.count), index: int32(i)}
		pairs += math.Abs(float64(p.count))
	}
	s.low, s.high = boundingBox(s.centred)
	s.rounding = float64(roundings * epsilon * pairs * max(-s.low.birth, s.high.death))
	return factor
}

// mean returns the mean of the costs on all lines, or any part of it that exceeds the limit.
func (s *slicer) mean(ctx context.Context, limit float64, cost func(projection) float64) (mean float64) {
	for _, l := range directions {
		if mean > limit || ctx.Err() != nil {
			break
		}
		s.project(l)
		mean += cost(l.plus) / float64(len(directions))
	}
	return mean
}

// project fills each half of s.masses in the order of the positions on a line.
func (s *slicer) project(l line) {
	ofPoints, ofDiagonal := s.halves()
	last := len(ofPoints) - 1

	// The extreme positions belong to corners of the box or to ends of the diagonal. No direction
	// has a negative weight for the birth value.
	w, slope := l.plus, 2*l.minus.birthWeight
	lowCorner, highCorner := s.low, s.high
	if w.deathWeight < 0 {
		lowCorner.death, highCorner.death = highCorner.death, lowCorner.death
	}
	origin := min(w.of(lowCorner), float64(slope*s.midpoints[0]), float64(slope*s.midpoints[last]))

	for i, midpoint := range s.midpoints {
		position := math.Abs(float64(slope*midpoint) - origin) // Abs turns −0 into 0.
		ofDiagonal[i] = mass{position, int32(-s.centred[i].count), int32(i)}
	}
	if slope < 0 {
		slices.Reverse(ofDiagonal)
	}
	// The masses of the points keep their order from the previous line, which is nearly right.
	for i := range ofPoints {
		m := &ofPoints[i]
		m.position = math.Abs(w.of(s.centred[m.index]) - origin)
	}
	s.sorter.sort(ofPoints, w.of(highCorner)-origin)
}

func (s *slicer) halves() (ofPoints, ofDiagonal []mass) {
	return s.masses[:len(s.points)], s.masses[len(s.points):]
}

// area returns the area under the absolute value of the running sum of the masses.
//
// It merges the two halves from both ends at once, which keeps the processor twice as busy. Since
// the halves are equally long, neither runs out before the ends meet. The processor cannot predict
// which half comes next, so the merge has no branch.
func (s *slicer) area(projection) float64 {
	masses, n := s.masses, len(s.points)
	isBelow := func(i, j int) int {
		return numeric.Bit(math.Float64bits(masses[i].position) < math.Float64bits(masses[j].position))
	}
	var front, back sweep
	frontPoint, frontFoot := 0, n
	backPoint, backFoot := n-1, 2*n-1
	for range n {
		takeFoot := isBelow(frontFoot, frontPoint)
		front = front.pass(masses[frontPoint+takeFoot*(frontFoot-frontPoint)])
		frontPoint += 1 - takeFoot
		frontFoot += takeFoot

		takePoint := isBelow(backFoot, backPoint)
		back = back.pass(masses[backFoot+takePoint*(backPoint-backFoot)])
		backPoint -= takePoint
		backFoot -= 1 - takePoint
	}
	return front.pass(mass{position: back.position}).area + back.area
}

// A sweep moves along a line in either direction, and adds up the area that it passes.
type sweep struct{ position, sum, area float64 }

func (s sweep) pass(m mass) sweep {
	area := math.Abs(float64(s.sum * (m.position - s.position)))
	return sweep{m.position, s.sum + float64(m.amount), s.area + area}
}

// A site is a point, or the nearest point on the diagonal, with nothing lost to rounding.
// Its coordinates are birth + rest and death + rest.
type site struct{ birth, death, rest float64 }

// foot returns the point of the diagonal that is nearest to p. It finds the rounding error of
// the midpoint by Knuth's two-sum algorithm.
func (p point) foot() site {
	a, b := float64(p.birth/2), float64(p.death/2)
	sum := a + b
	fromB := sum - a
	return site{sum, sum, (a - (sum - fromB)) + (b - fromB)}
}

func byMidpoint(p, q point) int {
	if a, b := p.midpoint(), q.midpoint(); a != b {
		return cmp.Compare(a, b)
	}
	return cmp.Compare(p.foot().rest, q.foot().rest)
}

// gap returns how far site b lies beyond site a on the line. It subtracts before it projects,
// so the error is tiny beside the distance between the sites, however large their coordinates are.
func (w projection) gap(a, b site) float64 {
	rest := b.rest - a.rest
	return w.of(point{birth: b.birth - a.birth + rest, death: b.death - a.death + rest})
}

// preciseArea is like area, but takes the order of the masses and the gaps between them from
// their sites. It is slower, and serves where the distance is tiny beside the coordinates.
func (s *slicer) preciseArea(w projection) (total float64) {
	siteOf := func(m mass) site {
		p := &s.points[m.index]
		return site{p.birth, p.death, 0}
	}
	ofPoints, ofDiagonal := s.halves()
	slices.SortFunc(ofPoints, func(a, b mass) int { return cmp.Compare(0, w.gap(siteOf(a), siteOf(b))) })

	var sum float64
	var last site
	pass := func(at site, amount int32) {
		total += float64(math.Abs(sum) * math.Abs(w.gap(last, at)))
		sum += float64(amount)
		last = at
	}
	for _, m := range ofDiagonal {
		foot := s.points[m.index].foot()
		for len(ofPoints) > 0 && w.gap(siteOf(ofPoints[0]), foot) > 0 {
			pass(siteOf(ofPoints[0]), ofPoints[0].amount)
			ofPoints = ofPoints[1:]
		}
		pass(foot, m.amount)
	}
	for _, m := range ofPoints {
		pass(siteOf(m), m.amount)
	}
	return total
}
