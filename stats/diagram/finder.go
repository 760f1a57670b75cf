package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A Finder finds the nearest neighbours in a list of diagrams. It keeps a short sketch of each
// diagram. Two sketches give a lower bound for a distance, so most distances are never computed.
// Any number of goroutines can use a Finder at once.
type Finder struct {
	metric   Metric
	diagrams []*Diagram
	sketches [][]float64
}

// wassersteinLines holds two lines on which no point moves farther than it does in the plane.
// The running sum on the first line counts the pairs that are alive at each value. On the second
// line, it counts the pairs that exceed each height.
var wassersteinLines = []line{
	{plus: projection{0.5, 0}, minus: projection{0, 0.5}},
	{plus: projection{0, 0}, minus: projection{-0.5, 0.5}},
}

// These are the sizes of the sketches. The number of bins on a line is one less than a power
// of two, which the search in fillAreas needs.
const (
	bottleneckHeights = 48
	wassersteinBins   = 511
	slicedBins        = 127
)

// sketchLayout returns the lines of a sketch, and how many numbers the sketch has for each line.
// The sketch for the bottleneck distance has no lines, and holds the greatest heights instead.
func (m Metric) sketchLayout() (lines []line, size int) {
	switch m {
	case Wasserstein:
		return wassersteinLines, wassersteinBins
	case Sliced:
		return directions, slicedBins
	}
	return nil, bottleneckHeights
}

func (m Metric) sketchLength() int {
	lines, size := m.sketchLayout()
	return size * max(len(lines), 1)
}

// SketchBytes returns the memory that a [Finder] takes for each diagram.
func (m Metric) SketchBytes() int {
	const bytesPerFloat = 8
	return bytesPerFloat * m.sketchLength()
}

// NewFinder returns a Finder that searches the diagrams under metric m.
func NewFinder(m Metric, diagrams []*Diagram) *Finder {
	f := &Finder{m, diagrams, make([][]float64, len(diagrams))}
	for i, d := range diagrams {
		f.sketches[i] = make([]float64, m.sketchLength())
		if m == Bottleneck {
			d.fillHeights(f.sketches[i])
		}
	}
	lines, size := m.sketchLayout()
	for k := range lines {
		edges := binEdges(diagrams, &lines[k], size)
		for i, d := range diagrams {
			d.fillAreas(f.sketches[i][k*size:][:size], &lines[k], edges)
		}
	}
	return f
}

// fillHeights stores the greatest heights of d in falling order, as far as d has pairs.
func (d *Diagram) fillHeights(heights []float64) {
	for _, p := range d.points {
		for range p.count {
			if len(heights) == 0 {
				return
			}
			heights[0] = p.height()
			heights = heights[1:]
		}
	}
}

// binEdges divides a line into bins that receive about equally many points, and returns their edges.
func binEdges(diagrams []*Diagram, l *line, bins int) []float64 {
	// A sample is enough, since the edges affect only how tight the bounds are.
	const sampledDiagrams, sampledPoints = 128, 64
	var positions []float64
	for i := 0; i < len(diagrams); i += 1 + len(diagrams)/sampledDiagrams {
		points := diagrams[i].points
		for k := 0; k < len(points); k += 1 + len(points)/sampledPoints {
			positions = append(positions, l.plus.of(points[k]), l.minus.of(points[k]))
		}
	}
	edges := make([]float64, bins+1)
	if len(positions) == 0 {
		return edges
	}
	slices.Sort(positions)
	for i := range edges {
		edges[i] = positions[i*(len(positions)-1)/bins]
	}
	return edges
}

// fillAreas stores, for each bin of a line, the signed area under the running sum of d.
func (d *Diagram) fillAreas(areas []float64, l *line, edges []float64) {
	steps := make([]float64, len(edges)) // how much the running sum changes in each bin
	add := func(position, amount float64) {
		// The number of edges is a power of two, so this binary search needs no branch.
		bin := 0
		for half := len(edges) / 2; half > 0; half /= 2 {
			bin += half * numeric.Bit(edges[bin+half] <= position)
		}
		steps[bin] += amount
		if bin < len(areas) && position > edges[bin] {
			areas[bin] -= float64(amount * (position - edges[bin]))
		}
	}
	for _, p := range d.points {
		add(l.plus.of(p), float64(p.count))
		add(l.minus.of(p), -float64(p.count))
	}
	var sum float64
	for bin := range areas {
		sum += steps[bin]
		areas[bin] += float64(sum * (edges[bin+1] - edges[bin]))
	}
}

// bound returns a lower bound for the distance between diagrams i and j.
func (f *Finder) bound(i, j int) (bound float64) {
	a, b := f.sketches[i], f.sketches[j]
	if f.metric == Bottleneck {
		for k, height := range a {
			bound = max(bound, math.Abs(height-b[k]))
		}
		return bound
	}
	lines, size := f.metric.sketchLayout()
	for ; len(a) > 0; a, b = a[size:], b[size:] {
		var sum float64
		for k, area := range a[:size] {
			sum += math.Abs(area - b[k])
		}
		if f.metric == Sliced {
			bound += sum / float64(len(lines))
		} else {
			bound = max(bound, sum)
		}
	}
	return bound
}

// A Neighbour is a diagram that a [Finder] has found.
type Neighbour struct {
	Index    int     // the position of the diagram in the Finder's list
	Distance float64 // from the diagram whose neighbours were sought
}

func nearerFirst(a, b Neighbour) int {
	return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.Index, b.Index))
}

// boundSlack is the share by which rounding may make a lower bound too large.
const boundSlack = 1e-6

// Nearest returns the k other diagrams that are nearest to diagram i, from the nearest on.
// Diagrams at equal distances come in the order of the list.
func (f *Finder) Nearest(ctx context.Context, i, k int) (nearest []Neighbour, err error) {
	var candidates []Neighbour // with lower bounds in place of their distances
	for j := range f.diagrams {
		if j != i && k > 0 {
			candidates = append(candidates, Neighbour{j, f.bound(i, j)})
		}
	}
	slices.SortFunc(candidates, nearerFirst)
	limit := math.Inf(1)
	for _, n := range candidates {
		if n.Distance > limit || ctx.Err() != nil {
			break
		}
		n.Distance = f.metric.upTo(f.diagrams[i], f.diagrams[n.Index], limit)
		rank, _ := slices.BinarySearchFunc(nearest, n, nearerFirst)
		nearest = slices.Insert(nearest, rank, n)
		if len(nearest) >= k {
			nearest = nearest[:k]
			limit = nearest[k-1].Distance * (1 + boundSlack)
		}
	}
	return nearest, ctx.Err()
}
