package chart

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/figure"
)

// Numbered is the number of ordinary pairs that [Signal] and [Tree] label with their rank.
const Numbered = 5

// pairStyle is the style of the deaths in a signal, and of the lines that lead to them.
const pairStyle = vermilion

// emphasizedRadius is the radius of the few marks that should stand out.
const emphasizedRadius = 3

// crowdedDiagram is the number of ordinary pairs above which a diagram has smaller marks.
const crowdedDiagram = 60

// newTimePlot starts a plot for the sample indices from first to last. It also returns a
// function that maps a sample index to its position on the horizontal axis. If the
// sample rate is NaN, the axis counts samples instead of seconds.
func newTimePlot(first, last, rate float64, yLabel string) (p *figure.Plot, timeOf func(sample float64) float64) {
	quantity, unit := "time", "s"
	if hasTimes := rate > 0 && !math.IsInf(last/rate, 0); !hasTimes {
		quantity, unit = "sample", ""
		rate = 1
	}
	times := newScale(first/rate, last/rate)
	p = figure.New(times.label(quantity, unit), yLabel)
	p.X.Tick.Marker = figure.LinearTicks{Whole: unit == "" && times.exponent == 0}
	return p, func(sample float64) float64 { return times.of(sample / rate) }
}

// Signal draws an excerpt with its most persistent pairs. It also draws a vertical line at
// each of the marks, which are the sample indices of cycles.
func Signal(e *exhibit.Excerpt, marks []int, unit string, rate float64) *figure.Plot {
	p, at := newSignalPlot(e.Index, e.Values, unit, rate)
	for i, mark := range marks {
		rule := figure.Upright(p, at(mark, 0).X)
		if i == 0 {
			p.Key("mark of a cycle", rule)
		}
	}
	drawSamples(p, at, e.Index, e.Values)

	var ends pairLinks
	for _, b := range e.Bananas[1:min(len(e.Bananas), 1+Numbered)] {
		ends.births = append(ends.births, at(b.Min.Index, b.Min.Value))
		ends.deaths = append(ends.deaths, at(b.Max.Index, b.Max.Value))
	}
	if len(ends.births) > 0 {
		p.Add(ends)
		births := figure.Points(p, blue, "birth", ends.births)
		births.Radius = emphasizedRadius
		deaths := figure.Points(p, pairStyle, "death", ends.deaths)
		deaths.Radius = emphasizedRadius
		deaths.Shape = figure.Triangle
	}
	root := e.Bananas[0]
	extremes := plotter.XYs{at(root.Min.Index, root.Min.Value), at(root.Max.Index, root.Max.Value)}
	figure.Points(p, green, "lowest and highest", extremes)
	widen(&p.X, 0.01, 0.01)
	widen(&p.Y, 0.14, 0.14)
	return p
}

// pairLinks draws a dashed line from the birth to the death of each pair, and writes the
// pair's rank beside both ends. Each birth and death is a point of the plot, with a time
// as X and a value as Y.
type pairLinks struct{ births, deaths plotter.XYs }

// Plot implements [plot.Plotter].
func (e pairLinks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	dashed := draw.LineStyle{Color: figure.Color(pairStyle), Width: 0.7, Dashes: []vg.Length{2.5, 1.5}}
	var ranks labelPlacer
	for i := range e.births {
		birth := vg.Point{X: toX(e.births[i].X), Y: toY(e.births[i].Y)}
		death := vg.Point{X: toX(e.deaths[i].X), Y: toY(e.deaths[i].Y)}
		corner := vg.Point{X: birth.X, Y: death.Y}
		c.StrokeLines(dashed, []vg.Point{birth, corner, death})
		ranks.write(c, birth.Sub(vg.Point{Y: 9}), strconv.Itoa(i+1))
		ranks.write(c, death.Add(vg.Point{Y: 10}), strconv.Itoa(i+1))
	}
}

// A labelPlacer keeps short labels from overlapping. It lists the positions that are taken.
type labelPlacer []vg.Point

// write draws a label at a point. If the point is too close to an earlier label, the new
// label moves sideways, toward the middle of the canvas, until it is clear.
func (l *labelPlacer) write(c draw.Canvas, at vg.Point, label string) {
	const (
		size        = 9        // the font size
		minDistance = size - 1 // between the centres of two labels
	)
	overlaps := func(p vg.Point) bool {
		dx, dy := float64(p.X-at.X), float64(p.Y-at.Y)
		return math.Abs(dx) < minDistance && math.Abs(dy) < minDistance
	}
	step := vg.Length(math.Copysign(1, float64(c.Center().X-at.X)))
	for slices.ContainsFunc(*l, overlaps) {
		at.X += step
	}
	*l = append(*l, at)
	figure.Label(c, figure.Text(size), at, label)
}

// Diagram draws an extended persistence diagram, with the birth values on the horizontal
// axis and the death values on the vertical axis.
func Diagram(d *exhibit.Diagram, unit string) *figure.Plot {
	s := newScale(d.Essential[0], d.Essential[1])
	points := func(pairs ...[2]float64) plotter.XYs {
		xys := make(plotter.XYs, len(pairs))
		for i, pair := range pairs {
			xys[i] = plotter.XY{X: s.of(pair[0]), Y: s.of(pair[1])}
		}
		return xys
	}
	p := figure.New(s.label("birth", unit), s.label("death", unit))
	lo, hi := d.Essential[0], d.Essential[1]
	diagonal := figure.Line(p, 0, "", points([2]float64{lo, lo}, [2]float64{hi, hi}))
	diagonal.Color = figure.Grey
	diagonal.Width = 0.6
	radius := vg.Length(2.2)
	if len(d.Ordinary) > crowdedDiagram {
		radius = 1.6
	}
	figure.Points(p, blue, "ordinary", points(d.Ordinary...)).Radius = radius
	figure.Points(p, orange, "relative", points(d.Relative...)).Radius = radius
	figure.Points(p, green, "essential", points(d.Essential)).Radius = emphasizedRadius
	widen(&p.X, 0.03, 0.03)
	widen(&p.Y, 0.03, 0.03)
	return p
}
