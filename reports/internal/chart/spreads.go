package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
)

// An Axis describes a quantity whose distribution [Spreads] draws.
type Axis struct {
	Label  string
	Walk   float64 // the quantity's value in random walks, or 0 if it is not compared with them
	Ratio  bool    // the quantity has no upper bound, and may need a logarithmic axis
	Trails bool    // the quantity has two parts: one for the in-trail, then one for the mid-trail
}

// A Group holds the values of a group of series, with one list for each part of the quantity.
// The values are finite, and in ascending order.
type Group struct {
	Label string
	Parts [][]float64
}

// These limits choose how distributions are drawn.
const (
	maxSingleValues = 8  // up to this many values are drawn one by one
	maxHistograms   = 6  // up to this many groups have room for histograms
	logRange        = 30 // a ratio that varies by more than this factor gets a logarithmic axis
	maxGroupLabel   = 26 // the number of characters to which a group's label is shortened

	// A histogram of n values has 2√n bins, within these limits.
	minHistogramBins = 16
	maxHistogramBins = 48
)

// These constants give the vertical layout, in points.
const (
	frameHeight        = 62 // the legend, the horizontal axis and the margins
	singleRowHeight    = 12 // a row with one part
	doubleRowHeight    = 14 // a row with two parts
	histogramRowHeight = 52
	minRowsHeight      = 40 // all rows together, without histograms
	minHistogramHeight = 96 // all rows together, with histograms
	partSpacing        = 5.5
	boxHeight          = 4.4
)

// Spreads draws the distribution of each group in a row of its own, and returns the plot
// with a suitable height.
func Spreads(axis Axis, groups []Group) (*figure.Plot, vg.Length) {
	s := spreads{styles: []int{blue}}
	lo, hi := math.Inf(1), math.Inf(-1)
	if axis.Walk > 0 {
		lo, hi = axis.Walk, axis.Walk
	}
	var names plot.ConstantTicks
	for row, g := range groups {
		names = append(names, plot.Tick{Value: -float64(row), Label: plain.Shorten(g.Label, maxGroupLabel)})
		for _, values := range g.Parts {
			if len(values) > 0 {
				lo = min(lo, values[0])
				hi = max(hi, values[len(values)-1])
			}
			if len(values) > maxSingleValues && len(groups) <= maxHistograms {
				s.histograms = true
			}
		}
		s.rows = append(s.rows, g.Parts)
	}

	p := figure.New(axis.Label, "")
	axis.setRange(p, lo, hi)
	// Row r is centred on y = −r, and the vertical axis shows only the names.
	p.Y.Min, p.Y.Max = 0.5-float64(len(groups)), 0.5
	p.Y.Tick.Marker = names
	p.Y.Tick.Length = 0
	p.Y.Width = 0

	rowHeight := vg.Length(singleRowHeight)
	if axis.Trails {
		s.styles = []int{InTrail, MidTrail}
		rowHeight = doubleRowHeight
		p.Key("in-trail", s.mark(0))
		p.Key("mid-trail", s.mark(1))
	}
	if axis.Walk > 0 {
		p.Key("random walks", figure.Upright(p, axis.Walk))
	}
	p.Add(s)
	rows := vg.Length(len(groups))
	if s.histograms {
		return p, frameHeight + max(minHistogramHeight, histogramRowHeight*rows)
	}
	return p, frameHeight + max(minRowsHeight, rowHeight*rows)
}

// setRange makes the horizontal axis of p show the values from lo to hi, with a margin.
func (a Axis) setRange(p *figure.Plot, lo, hi float64) {
	if lo > hi { // There are no values.
		lo, hi = 0, 1
	}
	if a.Ratio && lo > 0 && hi > logRange*lo {
		const marginFactor = 1.2
		figure.LogX(p)
		p.X.Min, p.X.Max = lo/marginFactor, hi*marginFactor
		return
	}
	// The second term leaves a margin even if all values are equal.
	margin := max(0.04*(hi-lo), 0.02*cmp.Or(a.Walk, hi, 1))
	p.X.Min, p.X.Max = lo-margin, hi+margin
}

// spreads is the plotter of [Spreads].
type spreads struct {
	rows       [][][]float64 // the sorted values, by row and then by part
	styles     []int         // the style of each part
	histograms bool          // each row has a histogram above its boxes
}

// mark returns the mark for a single value of a part.
func (s spreads) mark(part int) *figure.Marks {
	return &figure.Marks{Color: figure.Color(s.styles[part]), Shape: s.styles[part], Radius: 2.2}
}

// Plot implements [plot.Plotter].
func (s spreads) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for row, parts := range s.rows {
		middle := -float64(row)
		top, bottom := toY(middle+0.5), toY(middle-0.5)
		if row%2 == 1 && !s.histograms { // Every second row is shaded, to guide the eye.
			c.SetColor(figure.Fade(figure.Grey, 0.08))
			c.Fill(vg.Rectangle{Min: vg.Point{X: c.Min.X, Y: bottom}, Max: vg.Point{X: c.Max.X, Y: top}}.Path())
		}
		// The first box is at height y. The boxes are centred in their row, unless they
		// make room for histograms.
		y := toY(middle) + partSpacing*vg.Length(len(parts)-1)/2
		if s.histograms {
			const rowGap = 3
			y = bottom + partSpacing*vg.Length(len(parts))
			s.drawHistograms(c, &p.X, parts, y+partSpacing, top-rowGap)
		}
		for part, values := range parts {
			s.drawBox(c, toX, part, values, y-partSpacing*vg.Length(part))
		}
	}
}

// drawBox draws sorted values at height y. A line shows their range, a bar their middle
// half, and a white notch their median. A few values are drawn one by one instead.
func (s spreads) drawBox(c draw.Canvas, toX func(float64) vg.Length, part int, values []float64, y vg.Length) {
	mark := s.mark(part)
	if len(values) <= maxSingleValues {
		for _, v := range values {
			mark.Draw(c, vg.Point{X: toX(v), Y: y})
		}
		return
	}
	at := func(q float64) vg.Length { return toX(numeric.Quantile(values, q)) }
	const minHalfWidth = 1.5 // The bar always shows on both sides of the notch.
	median := at(0.5)
	left := min(at(0.25), median-minHalfWidth)
	right := max(at(0.75), median+minHalfWidth)
	c.StrokeLine2(draw.LineStyle{Color: mark.Color, Width: 0.7}, at(0), y, at(1), y)
	c.StrokeLine2(draw.LineStyle{Color: mark.Color, Width: boxHeight}, left, y, right, y)
	c.StrokeLine2(draw.LineStyle{Color: color.White, Width: 1}, median, y-boxHeight/2, median, y+boxHeight/2)
}

// drawHistograms draws the histograms of the parts of one row between two heights.
// All of them have the same scale.
func (s spreads) drawHistograms(c draw.Canvas, x *plot.Axis, parts [][]float64, bottom, top vg.Length) {
	bins := int(2 * math.Sqrt(float64(len(parts[0]))))
	bins = min(max(bins, minHistogramBins), maxHistogramBins)
	counts := make([]plotter.Values, len(parts))
	tallest := 0.0
	for part, values := range parts {
		counts[part] = make(plotter.Values, bins)
		for _, v := range values {
			bin := min(int(x.Norm(v)*float64(bins)), bins-1)
			counts[part][bin]++
		}
		tallest = max(tallest, slices.Max(counts[part]))
	}
	for part, values := range parts {
		if len(values) <= maxSingleValues {
			continue
		}
		outline := []vg.Point{{X: c.Min.X, Y: bottom}}
		for bin, count := range counts[part] {
			y := bottom + (top-bottom)*vg.Length(count/tallest)
			left := c.X(float64(bin) / float64(bins))
			right := c.X(float64(bin+1) / float64(bins))
			outline = append(outline, vg.Point{X: left, Y: y}, vg.Point{X: right, Y: y})
		}
		outline = append(outline, vg.Point{X: c.Max.X, Y: bottom})
		c.FillPolygon(figure.Fade(s.mark(part).Color, 0.45), outline)
	}
}
