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
	source         string // the part of the paper that it answers to

	x         quantity
	curves    []curve
	published points
}

// A curve is the typical value of y among the rows at each x.
type curve struct {
	label string
	rows  rows
	y     quantity
	band  bool // also show the range of the values
}

func banded(r rows, y quantity) curve { return curve{"Ours", r, y, true} }

// split returns a curve for each value of a setting.
func split(r rows, setting, y quantity) []curve {
	var curves []curve
	for value, group := range r.by(setting) {
		curves = append(curves, curve{label: setting.symbol + " = " + number(value), rows: group, y: y})
	}
	return curves
}

// trails returns curves in the paper's colours: blue for mid-trails, orange for in-trails.
func trails(r rows, in, mid quantity) []curve {
	return []curve{{"Mid-trail", r, mid, true}, {"In-trail", r, in, true}}
}

// lengthOf is the caption for rows of one length.
func lengthOf(r rows) string { return "n = " + number(r.typical(length)) + "." }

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
		figure.Level(p, 1) // where an update breaks even
	}
	for i, curve := range c.curves {
		if len(c.curves) == 1 && len(c.published) == 0 {
			curve.label = ""
		}
		curve.draw(p, i, c.x)
	}
	if len(c.published) > 0 {
		const black = 6
		marks := figure.Points(p, black, "Published", c.published)
		marks.Shape, marks.Radius = 3, 3.2 // a diamond
	}
	if y.log {
		p.Y.Min, p.Y.Max = p.Y.Min/1.2, p.Y.Max*1.2
	} else {
		p.Y.Min, p.Y.Max = 0, p.Y.Max*1.05
	}
	caption := c.caption
	if c.source != "" {
		caption = strings.TrimSpace(fmt.Sprintf("%s In the paper: %s.", caption, c.source))
	}
	return figure.Figure{Name: name, Title: c.title, Caption: caption, Plot: p}.HTML()
}

func (c curve) draw(p *figure.Plot, style int, x quantity) {
	var line points
	var xs, least, greatest []float64
	for at, group := range c.rows.by(x) {
		s := group.sample(c.y)
		line = append(line, plotter.XY{X: at, Y: group.typical(c.y)})
		xs, least, greatest = append(xs, at), append(least, s.quantile(0)), append(greatest, s.quantile(1))
	}
	if c.band {
		figure.Band(p, style, "", xs, least, greatest)
	}
	figure.Curve(p, style, c.label, line)
}
