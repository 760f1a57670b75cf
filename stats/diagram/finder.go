package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A Finder finds the nearest among some diagrams. It keeps a short sketch of each, and two
// sketches bound a distance from below, so most distances are never worked out. Any number of
// goroutines can use it at once.
type Finder struct {
	metric   Metric
	diagrams []*Diagram
	sketches [][]float64
}

// Two lines on which no point moves further than it does in the plane: one counts the pairs
// that are alive at each level, and the other those that are higher than each height.
var shadows = []line{{{0.5, 0}, {0, 0.5}}, {{0, 0}, {-0.5, 0.5}}}

// sketching returns the lines of a sketch, and how many numbers it has for each.
func (m Metric) sketching() (lines []line, size int) {
	switch m {
	case Wasserstein:
		return shadows, 511
	case Sliced:
		return directions, 127
	}
	return nil, 48
}

// SketchBytes returns the memory that a [Finder] takes for each diagram.
func (m Metric) SketchBytes() int {
	lines, size := m.sketching()
	return 8 * size * max(len(lines), 1)
}

// NewFinder returns a finder among the diagrams.
func NewFinder(m Metric, diagrams []*Diagram) *Finder {
	f := &Finder{m, diagrams, make([][]float64, len(diagrams))}
	lines, size := m.sketching()
	for i, d := range diagrams {
		if f.sketches[i] = make([]float64, m.SketchBytes()/8); m == Bottleneck {
			d.heights(f.sketches[i])
		}
	}
	for k := range lines {
		edges := evenShares(diagrams, &lines[k], size)
		for i, d := range diagrams {
			d.areas(f.sketches[i][k*size:][:size], &lines[k], edges)
		}
	}
	return f
}

// heights fills in the greatest, as far as the diagram has any.
func (d *Diagram) heights(heights []float64) {
	for _, p := range d.points {
		for copies := p.count; copies > 0; copies-- {
			if len(heights) == 0 {
				return
			}
			heights[0], heights = p.height(), heights[1:]
		}
	}
}

// evenShares returns the edges of so many parts of a line, in which about as many points land.
func evenShares(diagrams []*Diagram, l *line, parts int) []float64 {
	places, edges := []float64{}, make([]float64, parts+1)
	for i := 0; i < len(diagrams); i += 1 + len(diagrams)/128 {
		points := diagrams[i].points
		for k := 0; k < len(points); k += 1 + len(points)/64 {
			plus, minus := l.places(points[k])
			places = append(places, plus, minus)
		}
	}
	slices.Sort(places)
	for i := 0; i <= parts && len(places) > 0; i++ {
		edges[i] = places[i*(len(places)-1)/parts]
	}
	return edges
}

// areas fills in the signed area under the diagram's running sum, between each two edges.
func (d *Diagram) areas(areas []float64, l *line, edges []float64) {
	steps := make([]float64, len(edges))
	add := func(place, amount float64) {
		// The edges are a power of two, and this search has no branch to mispredict.
		at := 0
		for half := len(edges) / 2; half > 0; half /= 2 {
			at += half * bit(edges[at+half] <= place)
		}
		if steps[at] += amount; at < len(areas) && place > edges[at] {
			areas[at] -= float64(amount * (place - edges[at]))
		}
	}
	for _, p := range d.points {
		plus, minus := l.places(p)
		add(plus, float64(p.count))
		add(minus, -float64(p.count))
	}
	var sum float64
	for i := range areas {
		sum += steps[i]
		areas[i] += float64(sum * (edges[i+1] - edges[i]))
	}
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (f *Finder) bound(i, j int) (bound float64) {
	lines, size := f.metric.sketching()
	for a, b := f.sketches[i], f.sketches[j]; len(a) > 0; a, b = a[size:], b[size:] {
		var sum float64
		for k, v := range a[:size] {
			if f.metric == Bottleneck {
				bound = max(bound, math.Abs(v-b[k]))
			} else {
				sum += math.Abs(v - b[k])
			}
		}
		if f.metric == Sliced {
			bound += sum / float64(len(lines))
		} else {
			bound = max(bound, sum)
		}
	}
	return bound
}

// A Neighbour is a diagram of a [Finder], by its index, with its distance from another.
type Neighbour struct {
	Index    int
	Distance float64
}

func nearerFirst(a, b Neighbour) int {
	return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.Index, b.Index))
}

// Nearest returns the k diagrams nearest to diagram i, in order. Of equals, the earlier comes first.
func (f *Finder) Nearest(ctx context.Context, i, k int) (nearest []Neighbour, err error) {
	var bounds []Neighbour
	for j := range f.diagrams {
		if j != i && k > 0 {
			bounds = append(bounds, Neighbour{j, f.bound(i, j)})
		}
	}
	slices.SortFunc(bounds, nearerFirst)
	limit := math.Inf(1)
	for _, n := range bounds {
		if n.Distance > limit || ctx.Err() != nil {
			break
		}
		n.Distance = f.metric.upTo(f.diagrams[i], f.diagrams[n.Index], limit)
		at, _ := slices.BinarySearchFunc(nearest, n, nearerFirst)
		if nearest = slices.Insert(nearest, at, n); len(nearest) >= k {
			nearest = nearest[:k]
			limit = nearest[k-1].Distance * (1 + 1e-6) // the bounds are rounded
		}
	}
	return nearest, ctx.Err()
}
