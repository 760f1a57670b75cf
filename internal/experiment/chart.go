package experiment

import (
	"fmt"
	"html/template"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/internal/base/figure"
)

type points = plotter.XYs

// A chart plots curves against one setting.
type chart struct {
	title, caption string
	source         string // the figure or section of the paper that the chart corresponds to

	x         quantity
	curves    []curve
	published points
}

// A curve shows the typical value of y among the rows at each value of the chart's x.
type curve struct {
	label string
	rows  rows
	y     quantity
	band  bool // also show the range of the values
}

// bandedCurve returns a curve of our results that also shows the range of the values.
func bandedCurve(r rows, y quantity) curve {
	return curve{label: "Ours", rows: r, y: y, band: true}
}

// curvesBy returns a curve for each value of a setting.
func curvesBy(r rows, setting, y quantity) []curve {
	var curves []curve
	for value, group := range r.by(setting) {
		curves = append(curves, curve{label: setting.symbol + " = " + numberText(value), rows: group, y: y})
	}
	return curves
}

// trailCurves returns curves in the paper's colours: blue for mid-trails, orange for in-trails.
func trailCurves(r rows, in, mid quantity) []curve {
	return []curve{
		{label: "Mid-trail", rows: r, y: mid, band: true},
		{label: "In-trail", rows: r, y: in, band: true},
	}
}

// lengthCaption returns the caption of a chart whose rows all have one length.
func lengthCaption(r rows) string { return "n = " + numberText(r.typical(length)) + "." }

// The published points are black diamonds, so that they stand apart from our curves.
const (
	blackStyle      = 6
	diamondShape    = 3
	publishedRadius = 3.2
)

// The y axis is extended by these factors, so that no point lies on the frame.
const logMargin, linearMargin = 1.2, 1.05

// figure draws the chart as an HTML figure with the given name.
func (c chart) figure(name string) template.HTML {
	var y quantity
	if len(c.curves) > 0 {
		y = c.curves[0].y
	}
	p := figure.New(c.x.label, y.label)
	if c.x.log {
		figure.LogX(p)
	}
	if y.log {
		figure.LogY(p)
	}
	if y.label == speedUp.label && c.x.label == length.label {
		figure.Level(p, 1) // At this level, an update takes as long as a rebuild.
	}
	for i, curve := range c.curves {
		if len(c.curves) == 1 && len(c.published) == 0 {
			curve.label = ""
		}
		curve.draw(p, i, c.x)
	}
	if len(c.published) > 0 {
		marks := figure.Points(p, blackStyle, "Published", c.published)
		marks.Shape, marks.Radius = diamondShape, publishedRadius
	}
	if y.log {
		p.Y.Min, p.Y.Max = p.Y.Min/logMargin, p.Y.Max*logMargin
	} else {
		p.Y.Min, p.Y.Max = 0, p.Y.Max*linearMargin
	}
	caption := c.caption
	if c.source != "" {
		caption = strings.TrimSpace(fmt.Sprintf("%s In the paper: %s.", caption, c.source))
	}
	return figure.Figure{Name: name, Title: c.title, Caption: caption, Plot: p}.HTML()
}

// draw adds the curve to a plot, in the style of the given number.
func (c curve) draw(p *figure.Plot, style int, x quantity) {
	var line points
	var xs, minima, maxima []float64
	for at, group := range c.rows.by(x) {
		s := group.sample(c.y)
		line = append(line, plotter.XY{X: at, Y: group.typical(c.y)})
		xs = append(xs, at)
		minima = append(minima, s.minimum())
		maxima = append(maxima, s.maximum())
	}
	if c.band {
		figure.Band(p, style, "", xs, minima, maxima)
	}
	figure.Curve(p, style, c.label, line)
}
