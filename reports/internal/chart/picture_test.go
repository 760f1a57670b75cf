package chart

import (
	"flag"
	"image/color"
	"math"
	"os"
	"regexp"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/figure"
)

//go:generate go test -run TestManualPicture -update

var update = flag.Bool("update", false, "write the manual's picture")

func TestManualPicture(t *testing.T) {
	const path = "../../../docs/images/banana-tree.svg"
	// Evenly spaced values put each node of the tree level with its turning point.
	turns := []float64{5, 12, 2, 9, 6, 13, 0, 7, 3, 10, 1, 8, 4, 14, 11}
	e, _ := excerptOf(t, smooth(turns))
	p := figure.New("", "")
	p.HideAxes()
	p.Add(panels{e})
	svg := figure.Figure{Title: "A synthetic signal and its banana tree", Plot: p, Width: 620, Height: 250}.SVG()
	if *update {
		if err := os.WriteFile(path, svg, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	stored, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 0.1 } // processors round differently
	if !slices.EqualFunc(numbers(stored), numbers(svg), near) {
		t.Errorf("%s is out of date; run go generate in this package", path)
	}
}

func numbers(svg []byte) (all []float64) {
	for _, match := range regexp.MustCompile(`-?\d[\d.]*(e[-+]\d+)?`).FindAll(svg, -1) {
		v, _ := strconv.ParseFloat(string(match), 64)
		all = append(all, v)
	}
	return all
}

// smooth returns a signal that joins the turning points by half cosine waves.
func smooth(turns []float64) (values []float64) {
	const steps = 16
	for i, from := range turns[:len(turns)-1] {
		for k := range steps {
			values = append(values, from+(turns[i+1]-from)*(1-math.Cos(math.Pi*float64(k)/steps))/2)
		}
	}
	return append(values, turns[len(turns)-1])
}

// panels draws a signal beside its tree, with the same letter on a turning
// point and its node.
type panels struct{ *exhibit.Excerpt }

func (p panels) Plot(c draw.Canvas, _ *plot.Plot) {
	l := levelsOf(p.Bananas, scale{})
	t := newTree(newTreeLayout(p.Bananas, l.height))
	frame := func(from, to, xmin, xmax float64) (draw.Canvas, *plot.Plot, func(plotter.XY) vg.Point) {
		part, axes := c, plot.New()
		part.Min.X, part.Max.X = c.X(from), c.X(to)
		axes.X.Min, axes.X.Max, axes.Y.Min, axes.Y.Max = xmin, xmax, -0.08, 1.08+headroom
		toX, toY := axes.Transforms(&part)
		return part, axes, func(v plotter.XY) vg.Point { return vg.Point{X: toX(v.X), Y: toY(v.Y)} }
	}
	_, _, onSignal := frame(0.01, 0.45, 0, float64(len(p.Index)-1))
	xmin, xmax, _, _ := t.DataRange()
	treeCanvas, treeAxes, onTree := frame(0.53, 0.98, xmin, xmax)

	var curve []vg.Point
	for i, v := range p.Values {
		curve = append(curve, onSignal(plotter.XY{X: float64(i), Y: l.height(v)}))
	}
	c.StrokeLines(draw.LineStyle{Color: figure.Grey, Width: 1.3}, curve)
	t.Plot(treeCanvas, treeAxes)

	label := func(at vg.Point, dx, dy vg.Length, s string, shade color.Color) {
		style := figure.Text(10)
		style.Color = shade
		figure.Label(c, style, at.Add(vg.Point{X: dx, Y: dy}), s)
	}
	letter := func(index int) string { return string(rune('a' + index/16)) }
	for i, b := range p.Bananas {
		in := t.in[i]
		minimum.draw(c, curve[b.Min.Index])
		label(curve[b.Min.Index], 0, -9, letter(b.Min.Index), figure.Ink)
		label(onTree(in[len(in)-1]), 0, -9, letter(b.Min.Index), figure.Ink)
		if i > 0 {
			maximum.draw(c, curve[b.Max.Index])
			label(curve[b.Max.Index], 0, 10, letter(b.Max.Index), figure.Ink)
			label(onTree(in[0]), vg.Length(math.Copysign(7, float64(b.Min.Index-b.Max.Index))), 4, letter(b.Max.Index), figure.Ink)
		}
	}
	label(onTree(t.in[0][1]), -26, 0, "in-trail", color.NRGBA{0xa8, 0x6f, 0, 0xff})
	label(onTree(t.mid[0][1]), 29, 0, "mid-trail", figure.Color(MidTrail))
	label(onSignal(plotter.XY{Y: 1 + headroom}), 36, 10, "synthetic signal", figure.Grey)
}
