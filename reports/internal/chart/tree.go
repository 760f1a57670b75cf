package chart

import (
	"image/color"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/figure"
)

// Tree draws the up-tree of an excerpt as the paper does: each banana is two
// trails from a minimum to a maximum, and hangs from a trail of its parent.
func Tree(e *exhibit.Excerpt, unit string) *figure.Plot {
	s := newScale(e.Bananas[0].Min.Value, e.Bananas[0].Max.Value)
	p := figure.New("", s.label("value", unit))
	p.HideX()
	l := levelsOf(e.Bananas, s)
	p.Y.Tick.Marker = l.ticks()
	height := func(value float64) float64 { return l.height(s.of(value)) }
	t := newTree(newTreeLayout(e.Bananas, height))
	t.numbered = Numbered
	p.Add(t)
	p.Key("in-trail", &plotter.Line{LineStyle: trailStyle(InTrail)})
	p.Key("mid-trail", &plotter.Line{LineStyle: trailStyle(MidTrail)})
	p.Key("maximum", maximum)
	p.Key("minimum", minimum)
	// The label of the special root, which is at x = 0, needs room on both sides.
	room := 0.08 * (p.X.Max - p.X.Min)
	p.X.Min, p.X.Max = min(p.X.Min, -room), max(p.X.Max, room)
	widen(&p.X, 0.03, 0.03)
	widen(&p.Y, 0.07, 0.06)
	return p
}

// A tree is the plotter of [Tree].
type tree struct {
	in, mid  []plotter.XYs // the two trails of each banana, from the maximum down
	numbered int           // how many bananas after the root banana are labelled with their rank
}

// newTree computes the trails of all bananas in a layout.
func newTree(b *treeLayout) (t tree) {
	for i := range b.bananas {
		in, mid := b.trails(i)
		t.in = append(t.in, in)
		t.mid = append(t.mid, mid)
	}
	return t
}

// levels holds the distinct values of a tree's nodes, in ascending order.
type levels []float64

// levelsOf returns the levels of a tree on the scale s. There are always at least two.
func levelsOf(bananas []exhibit.Banana, s scale) (l levels) {
	for _, b := range bananas {
		l = append(l, s.of(b.Min.Value), s.of(b.Max.Value))
	}
	slices.Sort(l)
	l = slices.Compact(l)
	if len(l) == 1 { // Distinct large integers can round to the same float64.
		l = append(l, l[0]+1)
	}
	return l
}

// height maps a value to a height between 0 and 1. The height is the mean of the value's
// relative size and its relative rank. By size alone, the maxima of a periodic signal
// would almost coincide.
func (l levels) height(v float64) float64 {
	last := len(l) - 1
	above, _ := slices.BinarySearch(l, v)
	above = min(max(above, 1), last)
	rank := float64(above-1) + (v-l[above-1])/(l[above]-l[above-1])
	size := (v - l[0]) / (l[last] - l[0])
	return (size + rank/float64(last)) / 2
}

// ticks returns ticks for round values, each placed at the height of its value.
func (l levels) ticks() plot.ConstantTicks {
	ticks := figure.LinearTicks{}.Ticks(l[0], l[len(l)-1])
	for i := range ticks {
		ticks[i].Value = l.height(ticks[i].Value)
	}
	return ticks
}

// DataRange implements [plot.DataRanger].
func (t tree) DataRange() (xmin, xmax, ymin, ymax float64) {
	const minWidth = 6 // in lanes, so that a tree of few bananas is not stretched out of shape
	trails := slices.Concat(t.in, t.mid)
	xmin, xmax, ymin, ymax = plotter.XYRange(slices.Concat(trails...))
	spare := max(0, minWidth-(xmax-xmin)) / 2
	return xmin - spare, xmax + spare, ymin, ymax
}

// Plot implements [plot.Plotter].
func (t tree) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	points := func(xys plotter.XYs) []vg.Point {
		onCanvas := make([]vg.Point, len(xys))
		for i, v := range xys {
			onCanvas[i] = vg.Point{X: toX(v.X), Y: toY(v.Y)}
		}
		return onCanvas
	}
	paleYellow := color.NRGBA{0xfd, 0xf1, 0xb8, 0xff}
	var maxima, minima []vg.Point
	for i := range t.in {
		in, mid := points(t.in[i]), points(t.mid[i])
		maxima = append(maxima, in[0])
		minima = append(minima, in[len(in)-1])
		slices.Reverse(mid) // The outline runs down the in-trail and up the mid-trail.
		c.SetColor(paleYellow)
		c.Fill(polyline(slices.Concat(in, mid)))
		c.SetLineStyle(trailStyle(InTrail))
		c.Stroke(polyline(in))
		c.SetLineStyle(trailStyle(MidTrail))
		c.Stroke(polyline(mid))
	}

	var ranks labelPlacer
	for i := range minima {
		minimum.draw(c, minima[i])
		if i == 0 {
			continue // The maximum of the root banana is the special root, which is drawn below.
		}
		maximum.draw(c, maxima[i])
		if i <= t.numbered {
			ranks.write(c, minima[i].Sub(vg.Point{Y: 8}), strconv.Itoa(i))
		}
	}
	specialRoot := figure.Marks{Color: figure.Ink, Radius: emphasizedRadius, Shape: figure.Diamond}
	specialRoot.Draw(c, maxima[0])
	figure.Label(c, figure.Text(9), maxima[0].Add(vg.Point{Y: 10}), "special root")
}

// polyline returns the path through the points. It does not clip the path to the canvas.
func polyline(points []vg.Point) vg.Path {
	path := make(vg.Path, 0, len(points))
	path.Move(points[0])
	for _, p := range points[1:] {
		path.Line(p)
	}
	return path
}

// trailStyle returns the line style for [InTrail] or [MidTrail].
func trailStyle(trail int) draw.LineStyle {
	return draw.LineStyle{Color: figure.Color(trail), Width: 1}
}

// A node is a kind of node of a tree. A maximum is drawn as a dot, and a minimum as a ring.
type node int

const (
	maximum node = iota
	minimum
)

func (n node) draw(c draw.Canvas, at vg.Point) {
	dot := figure.Marks{Color: figure.Ink, Radius: 2}
	dot.Draw(c, at)
	if n == minimum {
		hole := figure.Marks{Color: color.NRGBA{0xff, 0xff, 0xff, 0xff}, Radius: 1.3}
		hole.Draw(c, at)
	}
}

// Thumbnail implements [plot.Thumbnailer].
func (n node) Thumbnail(c *draw.Canvas) { n.draw(*c, c.Center()) }
