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
	s := scaleFor(e.Bananas[0].Min.Value, e.Bananas[0].Max.Value)
	p := figure.New("", s.label("value", unit))
	p.HideX()
	l := levelsOf(e.Bananas, s)
	p.Y.Tick.Marker = l.ticks()
	t := newTree(newBunch(e.Bananas, func(v float64) float64 { return l.height(s.of(v)) }))
	t.numbered = Numbered
	p.Add(t)
	p.Key("in-trail", &plotter.Line{LineStyle: trailStyle(InTrail)})
	p.Key("mid-trail", &plotter.Line{LineStyle: trailStyle(MidTrail)})
	p.Key("maximum", maximum)
	p.Key("minimum", minimum)
	room := 0.08 * (p.X.Max - p.X.Min) // for the label of the special root, which is at 0
	p.X.Min, p.X.Max = min(p.X.Min, -room), max(p.X.Max, room)
	widen(&p.X, 0.03, 0.03)
	widen(&p.Y, 0.07, 0.06)
	return p
}

// A tree plots the trails of its bananas, each from the top down.
type tree struct {
	in, mid  []plotter.XYs
	numbered int // how many bananas after the root banana carry their rank
}

func newTree(b *bunch) (t tree) {
	for i := range b.bananas {
		in, mid := b.trails(i)
		t.in, t.mid = append(t.in, in), append(t.mid, mid)
	}
	return t
}

// levels are the distinct values of a tree's nodes, ascending.
type levels []float64

func levelsOf(bananas []exhibit.Banana, s scale) (l levels) {
	for _, b := range bananas {
		l = append(l, s.of(b.Min.Value), s.of(b.Max.Value))
	}
	slices.Sort(l)
	if l = slices.Compact(l); len(l) == 1 { // distinct integers can round to one float
		l = append(l, l[0]+1)
	}
	return l
}

// height places a value between 0 and 1, half by its size and half by its rank.
// By size alone, the maxima of a periodic signal would all but coincide.
func (l levels) height(v float64) float64 {
	last := len(l) - 1
	above, _ := slices.BinarySearch(l, v)
	above = min(max(above, 1), last)
	rank := float64(above-1) + (v-l[above-1])/(l[above]-l[above-1])
	return ((v-l[0])/(l[last]-l[0]) + rank/float64(last)) / 2
}

func (l levels) ticks() plot.ConstantTicks {
	ticks := figure.LinearTicks{}.Ticks(l[0], l[len(l)-1])
	for i := range ticks {
		ticks[i].Value = l.height(ticks[i].Value)
	}
	return ticks
}

func (t tree) DataRange() (xmin, xmax, ymin, ymax float64) {
	const narrowest = 6 // so that a few bananas are not stretched out of shape
	xmin, xmax, ymin, ymax = plotter.XYRange(slices.Concat(slices.Concat(t.in, t.mid)...))
	spare := max(0, narrowest-(xmax-xmin)) / 2
	return xmin - spare, xmax + spare, ymin, ymax
}

func (t tree) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	points := func(xys plotter.XYs) []vg.Point {
		on := make([]vg.Point, len(xys))
		for i, v := range xys {
			on[i] = vg.Point{X: toX(v.X), Y: toY(v.Y)}
		}
		return on
	}
	peel := color.NRGBA{0xfd, 0xf1, 0xb8, 0xff}
	var maxima, minima []vg.Point
	for i := range t.in {
		in, mid := points(t.in[i]), points(t.mid[i])
		maxima, minima = append(maxima, in[0]), append(minima, in[len(in)-1])
		slices.Reverse(mid)
		c.SetColor(peel)
		c.Fill(through(slices.Concat(in, mid)))
		c.SetLineStyle(trailStyle(InTrail))
		c.Stroke(through(in))
		c.SetLineStyle(trailStyle(MidTrail))
		c.Stroke(through(mid))
	}

	var ranks labels
	for i := range minima {
		minimum.draw(c, minima[i])
		if i == 0 {
			continue
		}
		maximum.draw(c, maxima[i])
		if i <= t.numbered {
			ranks.write(c, minima[i].Sub(vg.Point{Y: 8}), strconv.Itoa(i))
		}
	}
	(&figure.Marks{Color: figure.Ink, Radius: 3, Shape: 3}).Draw(c, maxima[0])
	figure.Label(c, figure.Text(9), maxima[0].Add(vg.Point{Y: 10}), "special root")
}

// through returns the path through points that need no clipping.
func through(points []vg.Point) vg.Path {
	path := make(vg.Path, 0, len(points))
	path.Move(points[0])
	for _, p := range points[1:] {
		path.Line(p)
	}
	return path
}

func trailStyle(trail int) draw.LineStyle {
	return draw.LineStyle{Color: figure.Color(trail), Width: 1}
}

// A node is drawn as a dot or as a ring.
type node int

const (
	maximum node = iota
	minimum
)

func (n node) draw(c draw.Canvas, at vg.Point) {
	(&figure.Marks{Color: figure.Ink, Radius: 2}).Draw(c, at)
	if n == minimum {
		(&figure.Marks{Color: color.NRGBA{0xff, 0xff, 0xff, 0xff}, Radius: 1.3}).Draw(c, at)
	}
}

func (n node) Thumbnail(c *draw.Canvas) { n.draw(*c, c.Center()) }
