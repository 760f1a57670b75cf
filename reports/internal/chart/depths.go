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

// bandWidth is the number of standard deviations by which the band of random walks
// extends to either side of their mean.
const bandWidth = 2

// These constants set the axes of [Depths].
const (
	// The axis of lengths covers at least this factor below the longest series, and
	// reaches at least minLongestShown, so that the curve of the band is visible.
	minLengthRange   = 30
	minLongestShown  = 100
	minShortestShown = 1.5 // No series has fewer than two items.

	// If a series is this many times as deep as a walk, the axis of depths becomes
	// logarithmic. On a linear axis, the band would be too thin to see.
	logDepthFactor = 8
	logDepthFloor  = 0.8 // where that axis starts: just below a depth of 1

	lengthCells = 120 // Series share a mark if their lengths are in one of so many cells.
)

// A Cloud holds the lengths (X) and the maximum depths (Y) of a group of series.
type Cloud struct {
	Label  string
	Series plotter.XYs
}

// Depths draws maximum depth against length, over the band of random walks.
func Depths(clouds []Cloud) *figure.Plot {
	shortest := math.Inf(1)
	var longest, deepest float64
	for _, c := range clouds {
		xmin, xmax, _, ymax := plotter.XYRange(c.Series)
		shortest = min(shortest, xmin)
		longest = max(longest, xmax)
		deepest = max(deepest, ymax)
	}
	from := max(minShortestShown, min(shortest/2, longest/minLengthRange))
	to := max(2*longest, minLongestShown)

	p := figure.New("items", "maximum depth")
	figure.LogX(p)
	floor := 0.0
	if walk, _ := stats.WalkDepth(to); deepest > logDepthFactor*walk {
		figure.LogY(p)
		floor = logDepthFloor
	} else {
		p.Y.Tick.Marker = figure.LinearTicks{Whole: true}
	}
	mean := addBand(p, from, to, floor)
	cellWidth := math.Log(to/from) / lengthCells
	for i, c := range clouds {
		for size, xys := range mergeNearby(c.Series, cellWidth) {
			label := c.Label
			if size > 0 {
				label = "" // Only the smallest marks appear in the legend.
			}
			marks := figure.Points(p, i, label, xys)
			marks.Radius = 2 + vg.Length(size)
			marks.Color = figure.Fade(marks.Color, 0.65)
		}
	}
	p.Add(mean) // The line is drawn again on top, because many marks would hide it.
	p.Y.Min = floor
	p.Y.Max *= 1.08 // This leaves room for the highest mark.
	return p
}

// addBand draws the usual maximum depths of random walks, for lengths between from
// and to, cut off below at floor. It returns the line of their mean.
func addBand(p *figure.Plot, from, to, floor float64) (mean *plotter.Line) {
	const steps = 40 // enough for the curves to look smooth
	var xs, lo, hi []float64
	var means plotter.XYs
	for k := range steps + 1 {
		items := from * math.Pow(to/from, float64(k)/steps)
		depth, deviation := stats.WalkDepth(items)
		xs = append(xs, items)
		means = append(means, plotter.XY{X: items, Y: depth})
		lo = append(lo, max(floor, depth-bandWidth*deviation))
		hi = append(hi, depth+bandWidth*deviation)
	}
	band := figure.Band(p, 0, "", xs, lo, hi)
	band.Color = figure.Fade(figure.Grey, 0.25)
	mean = figure.Line(p, 0, "", means)
	mean.Color = figure.Ink
	mean.Width = 0.8
	p.Key("random walks", band, mean)
	return mean
}

// mergeNearby merges the series that have the same depth and whose logarithms of length
// lie in the same cell. It groups the merged points by how many series they stand for:
// 1 to 9, 10 to 99, 100 to 999, and more.
func mergeNearby(series plotter.XYs, cellWidth float64) (bySize [4]plotter.XYs) {
	type cluster struct {
		count      int
		totalItems float64
	}
	clusters := make(map[plotter.XY]cluster)
	for _, s := range series {
		cell := plotter.XY{X: math.Floor(math.Log(s.X) / cellWidth), Y: s.Y}
		c := clusters[cell]
		c.count++
		c.totalItems += s.X
		clusters[cell] = c
	}
	inOrder := func(a, b plotter.XY) int { return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y)) }
	for _, cell := range slices.SortedFunc(maps.Keys(clusters), inOrder) {
		c := clusters[cell]
		// Adding 0.5 keeps the logarithm of a power of ten from being rounded down.
		size := min(int(math.Log10(float64(c.count)+0.5)), len(bySize)-1)
		bySize[size] = append(bySize[size], plotter.XY{X: c.totalItems / float64(c.count), Y: cell.Y})
	}
	return bySize
}
