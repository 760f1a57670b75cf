package chart

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/stats"
)

// BandWidth is how many standard deviations the random-walk band reaches to
// either side of the mean.
const BandWidth = 2

// A Cloud is the lengths (X) and maximum depths (Y) of some series.
type Cloud struct {
	Label  string
	Series plotter.XYs
}

// Depths draws maximum depth against length, over the band of random walks.
func Depths(clouds []Cloud) *figure.Plot {
	shortest, longest, deepest := math.Inf(1), 2.0, 0.0
	for _, c := range clouds {
		xmin, xmax, _, ymax := plotter.XYRange(c.Series)
		shortest, longest, deepest = min(shortest, xmin), max(longest, xmax), max(deepest, ymax)
	}
	from, to := max(1.5, min(shortest/2, longest/30)), max(2*longest, 100)

	p := figure.New("items", "maximum depth")
	figure.LogX(p)
	floor := 0.0
	if walk, _ := stats.WalkDepth(to); deepest > 8*walk { // or the band would be a hairline
		figure.LogY(p)
		floor = 0.8
	} else {
		p.Y.Tick.Marker = figure.LinearTicks{Whole: true}
	}
	mean := addBand(p, from, to, floor)
	for i, c := range clouds {
		for size, xys := range gather(c.Series, math.Log(to/from)/120) {
			label := c.Label
			if size > 0 {
				label = ""
			}
			marks := figure.Points(p, i, label, xys)
			marks.Radius, marks.Color = 2+vg.Length(size), figure.Fade(marks.Color, 0.65)
		}
	}
	p.Add(mean) // again, or a crowd would hide it
	p.Y.Min, p.Y.Max = floor, 1.08*p.Y.Max
	return p
}

func addBand(p *figure.Plot, from, to, floor float64) (mean *plotter.Line) {
	const steps = 40
	var xs, lo, hi []float64
	var means plotter.XYs
	for k := range steps + 1 {
		items := from * math.Pow(to/from, float64(k)/steps)
		depth, deviation := stats.WalkDepth(items)
		xs, means = append(xs, items), append(means, plotter.XY{X: items, Y: depth})
		lo = append(lo, max(floor, depth-BandWidth*deviation))
		hi = append(hi, depth+BandWidth*deviation)
	}
	band, mean := figure.Band(p, 0, "", xs, lo, hi), figure.Line(p, 0, "", means)
	band.Color, mean.Color, mean.Width = figure.Fade(figure.Grey, 0.25), figure.Ink, 0.8
	p.Key("random walks", band, mean)
	return mean
}

// gather merges the series of one depth whose log lengths share a cell. It
// returns the merged points by size: those of 1 to 9 series, of 10 to 99, and so on.
func gather(series plotter.XYs, cellWidth float64) (bySize [4]plotter.XYs) {
	type heap struct {
		count int
		items float64
	}
	heaps := make(map[plotter.XY]heap)
	for _, s := range series {
		cell := plotter.XY{X: math.Floor(math.Log(s.X) / cellWidth), Y: s.Y}
		h := heaps[cell]
		heaps[cell] = heap{h.count + 1, h.items + s.X}
	}
	inOrder := func(a, b plotter.XY) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }
	for _, cell := range slices.SortedFunc(maps.Keys(heaps), inOrder) {
		h := heaps[cell]
		size := min(int(math.Log10(float64(h.count)+0.5)), len(bySize)-1)
		bySize[size] = append(bySize[size], plotter.XY{X: h.items / float64(h.count), Y: cell.Y})
	}
	return bySize
}
