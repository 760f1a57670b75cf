package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Line adds a line in style i. An empty label keeps it out of the legend. Like
// all that add data, it leaves out the points that the axes cannot show.
func Line(p *Plot, i int, label string, xys plotter.XYs) *plotter.Line {
	line := &plotter.Line{XYs: p.shown(xys), LineStyle: draw.LineStyle{Color: Color(i), Width: 1.3}}
	// Without its glyph boxes, which gonum would list for every point many times over.
	p.Add(struct {
		plot.Plotter
		plot.DataRanger
	}{line, line})
	p.Key(label, line)
	return line
}

// Points adds marks in the colour and shape of style i.
func Points(p *Plot, i int, label string, xys plotter.XYs) *Marks {
	marks := &Marks{XYs: p.shown(xys), Color: Color(i), Radius: 2.4, Shape: i}
	p.Add(marks)
	p.Key(label, marks)
	return marks
}

// Curve adds a line with a mark at each point.
func Curve(p *Plot, i int, label string, xys plotter.XYs) {
	p.Key(label, Line(p, i, "", xys), Points(p, i, "", xys))
}

// Band shades the area between lo and hi over xs.
func Band(p *Plot, i int, label string, xs, lo, hi []float64) *plotter.Polygon {
	var below, above plotter.XYs
	for k, x := range xs {
		if shows(&p.X, x) && shows(&p.Y, lo[k]) && shows(&p.Y, hi[k]) {
			below = append(below, plotter.XY{X: x, Y: lo[k]})
			above = append(above, plotter.XY{X: x, Y: hi[k]})
		}
	}
	slices.Reverse(above)
	band := &plotter.Polygon{XYs: []plotter.XYs{slices.Concat(below, above)}, Color: Fade(Color(i), 0.2)}
	if len(below) > 0 {
		p.Add(band)
		p.Key(label, band)
	}
	return band
}

// Level adds a grey reference line at height y.
func Level(p *Plot, y float64) *Rule { return p.rule(&Rule{at: y}) }

// Upright adds a grey reference line at x.
func Upright(p *Plot, x float64) *Rule { return p.rule(&Rule{at: x, upright: true}) }

func (p *Plot) shown(xys plotter.XYs) plotter.XYs {
	return slices.DeleteFunc(slices.Clone(xys), func(v plotter.XY) bool {
		return !shows(&p.X, v.X) || !shows(&p.Y, v.Y)
	})
}

// A Rule is a reference line across the whole plot.
type Rule struct {
	at      float64
	upright bool
}

func (p *Plot) rule(r *Rule) *Rule {
	a := &p.Y
	if r.upright {
		a = &p.X
	}
	if shows(a, r.at) {
		a.Min, a.Max = min(a.Min, r.at), max(a.Max, r.at)
		p.Add(r)
	}
	return r
}

// Plot implements [plot.Plotter].
func (r *Rule) Plot(c draw.Canvas, p *plot.Plot) {
	if toX, toY := p.Transforms(&c); r.upright {
		c.StrokeLine2(r.style(), toX(r.at), c.Min.Y, toX(r.at), c.Max.Y)
	} else {
		c.StrokeLine2(r.style(), c.Min.X, toY(r.at), c.Max.X, toY(r.at))
	}
}

// Thumbnail implements [plot.Thumbnailer].
func (r *Rule) Thumbnail(c *draw.Canvas) {
	c.StrokeLine2(r.style(), c.Min.X, c.Center().Y, c.Max.X, c.Center().Y)
}

func (*Rule) style() draw.LineStyle {
	return draw.LineStyle{Color: Grey, Width: 0.9, Dashes: []vg.Length{3, 2}}
}

// Marks is a scatter plot that stays small however many points it has: of the
// marks that would all but cover one another, only the first is drawn.
type Marks struct {
	plotter.XYs
	Color  color.NRGBA
	Radius vg.Length
	Shape  int // disc, triangle, square, diamond, triangle on its tip, and round again
}

// Plot implements [plot.Plotter].
func (m *Marks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	taken := make(map[[2]int32]bool)
	var path vg.Path
	for _, v := range m.XYs {
		at := vg.Point{X: toX(v.X), Y: toY(v.Y)}
		cell := [2]int32{int32(at.X / m.Radius), int32(at.Y / m.Radius)}
		if c.Contains(at) && !taken[cell] {
			taken[cell] = true
			m.outline(&path, at)
		}
	}
	if len(path) > 0 {
		c.SetColor(m.Color)
		c.Fill(path)
	}
}

// DataRange implements [plot.DataRanger].
func (m *Marks) DataRange() (xmin, xmax, ymin, ymax float64) { return plotter.XYRange(m) }

// Thumbnail implements [plot.Thumbnailer].
func (m *Marks) Thumbnail(c *draw.Canvas) {
	large := *m
	large.Radius = max(m.Radius, 2.4)
	large.Draw(*c, c.Center())
}

// Draw draws one mark at a point of the canvas.
func (m *Marks) Draw(c draw.Canvas, at vg.Point) {
	var path vg.Path
	m.outline(&path, at)
	c.SetColor(m.Color)
	c.Fill(path)
}

func (m *Marks) outline(path *vg.Path, at vg.Point) {
	shapes := [...]struct{ corners, turn, scale float64 }{
		{}, {3, 0.25, 1.35}, {4, 0.125, 1.2}, {4, 0, 1.25}, {3, -0.25, 1.35},
	}
	s := shapes[m.Shape%len(shapes)]
	if s.corners == 0 {
		path.Move(at.Add(vg.Point{X: m.Radius}))
		path.Arc(at, m.Radius, 0, 2*math.Pi)
	}
	for i := range int(s.corners) {
		sin, cos := math.Sincos(2 * math.Pi * (s.turn + float64(i)/s.corners))
		corner := at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(m.Radius * vg.Length(s.scale)))
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
}
