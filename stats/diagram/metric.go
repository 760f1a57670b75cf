package diagram

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// A Metric is a distance between diagrams.
type Metric string

// The metrics. Each matches the points of two diagrams with each other or with the diagonal.
const (
	// Bottleneck is the least that the longest distance in a matching can be.
	Bottleneck Metric = "bottleneck"

	// Wasserstein is the least sum of the distances. It is exact if the diagrams differ in
	// at most 1,000 distinct points, and otherwise too large by 1% at most.
	Wasserstein Metric = "wasserstein"

	// Sliced is the mean of such least sums along 49 directions.
	Sliced Metric = "sliced"
)

// Valid reports whether m is one of the metrics.
func (m Metric) Valid() bool { return m == Bottleneck || m == Wasserstein || m == Sliced }

// Distance returns that of two diagrams. It panics unless the metric is valid.
func (m Metric) Distance(a, b *Diagram) float64 { return m.upTo(a, b, math.Inf(1)) }

// upTo returns the distance or, if that is above the limit, some number that is too.
func (m Metric) upTo(a, b *Diagram, limit float64) float64 {
	switch m {
	case Bottleneck:
		return bottleneck(a, b, limit)
	case Wasserstein:
		return wasserstein(a, b, limit)
	case Sliced:
		return sliced(a, b, limit)
	}
	panic("diagram: there is no metric " + string(m))
}

// A Finder finds the nearest among some diagrams. It keeps a short sketch of each, and two
// sketches bound a distance from below, so most distances are never worked out. Any number of
// goroutines can use it at once.
type Finder struct {
	metric   Metric
	diagrams []*Diagram
	sketches [][]float64
}

// sketchSize is the numbers that a sketch has for each line.
const sketchSize = 48

// Two lines on which no point moves further than it does in the plane: one counts the pairs
// that are alive at each level, and the other those that are higher than each height.
var shadows = []line{{{0.5, 0}, {0, 0.5}}, {{0, 0}, {-0.5, 0.5}}}

func (m Metric) lines() []line { return map[Metric][]line{Wasserstein: shadows, Sliced: directions}[m] }

// SketchBytes returns the memory that a [Finder] takes for each diagram.
func (m Metric) SketchBytes() int { return 8 * sketchSize * max(len(m.lines()), 1) }

// NewFinder returns a finder among the diagrams.
func NewFinder(m Metric, diagrams []*Diagram) *Finder {
	f := &Finder{m, diagrams, make([][]float64, len(diagrams))}
	for i := range diagrams {
		f.sketches[i] = make([]float64, 0, m.SketchBytes()/8)
	}
	for _, l := range m.lines() {
		low, high := usualSpan(diagrams, &l)
		for i, d := range diagrams {
			f.sketches[i] = append(f.sketches[i], d.areas(&l, low, high)...)
		}
	}
	for i := 0; i < len(diagrams) && m == Bottleneck; i++ {
		f.sketches[i] = diagrams[i].heights()
	}
	return f
}

// heights returns the greatest, with zeros for those that the diagram lacks.
func (d *Diagram) heights() []float64 {
	heights := make([]float64, 0, sketchSize)
	for _, p := range d.points[:min(len(d.points), sketchSize)] {
		heights = append(heights, slices.Repeat([]float64{p.height()}, min(p.count, sketchSize-len(heights)))...)
	}
	return heights[:sketchSize]
}

// usualSpan returns the part of a line on which nearly all points land.
func usualSpan(diagrams []*Diagram, l *line) (low, high float64) {
	places := []float64{}
	for i := 0; i < len(diagrams); i += 1 + len(diagrams)/64 {
		points := diagrams[i].points
		for k := 0; k < len(points); k += 1 + len(points)/64 {
			plus, minus := l.places(points[k])
			places = append(places, plus, minus)
		}
	}
	if slices.Sort(places); len(places) == 0 {
		return 0, 0
	}
	return places[len(places)/50], places[len(places)-1-len(places)/50]
}

// areas returns the signed area under the diagram's running sum, in equal parts of a span.
func (d *Diagram) areas(l *line, low, high float64) []float64 {
	var areas, steps [sketchSize + 1]float64
	width := (high - low) / sketchSize
	add := func(place, amount float64) {
		at := max(0, min((place-low)/width, sketchSize))
		areas[int(at)] -= float64(amount * (at - math.Floor(at)))
		steps[int(at)] += amount
	}
	for i := 0; i < len(d.points) && width > 0 && !math.IsInf(width, 0); i++ {
		plus, minus := l.places(d.points[i])
		add(plus, float64(d.points[i].count))
		add(minus, -float64(d.points[i].count))
	}
	var sum float64
	for i := range areas {
		sum += steps[i]
		areas[i] = (areas[i] + sum) * width
	}
	return areas[:sketchSize]
}

func (f *Finder) bound(i, j int) (bound float64) {
	for a, b := f.sketches[i], f.sketches[j]; len(a) > 0; a, b = a[sketchSize:], b[sketchSize:] {
		var sum, most float64
		for k, v := range a[:sketchSize] {
			difference := math.Abs(v - b[k])
			sum, most = sum+difference, -lesser(-most, -difference)
		}
		switch f.metric {
		case Bottleneck:
			bound = most
		case Wasserstein:
			bound = max(bound, sum)
		default:
			bound += sum / float64(len(directions))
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
