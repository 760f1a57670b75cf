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

// markRadius is the default radius of a mark, and the smallest radius in a legend.
const markRadius = 2.4

// Line adds a line in [Color] i. If label is empty, the line has no entry in the legend.
// Like all functions that add data, Line omits the points that the axes cannot show.
func Line(p *Plot, i int, label string, xys plotter.XYs) *plotter.Line {
	line := &plotter.Line{XYs: p.showable(xys), LineStyle: draw.LineStyle{Color: Color(i), Width: 1.3}}
	// The wrapper hides the line's GlyphBoxes method. Gonum would call that method many
	// times, and each call lists every point.
	p.Add(struct {
		plot.Plotter
		plot.DataRanger
	}{line, line})
	p.Key(label, line)
	return line
}

// Points adds marks in [Color] i and in shape i; see [Marks].
func Points(p *Plot, i int, label string, xys plotter.XYs) *Marks {
	marks := &Marks{XYs: p.showable(xys), Color: Color(i), Radius: markRadius, Shape: i}
	p.Add(marks)
	p.Key(label, marks)
	return marks
}

// Curve adds a line with a mark at each point.
func Curve(p *Plot, i int, label string, xys plotter.XYs) {
	p.Key(label, Line(p, i, "", xys), Points(p, i, "", xys))
}

// Band shades the area between the curves lo and hi, which have a value for each of xs.
func Band(p *Plot, i int, label string, xs, lo, hi []float64) *plotter.Polygon {
	var below, above plotter.XYs
	for k, x := range xs {
		if canShow(&p.X, x) && canShow(&p.Y, lo[k]) && canShow(&p.Y, hi[k]) {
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

// Level adds a grey horizontal reference line at y.
func Level(p *Plot, y float64) *Rule { return p.rule(&Rule{at: y}) }

// Upright adds a grey vertical reference line at x.
func Upright(p *Plot, x float64) *Rule { return p.rule(&Rule{at: x, upright: true}) }

// showable returns a copy of xys without the points that the axes cannot show.
func (p *Plot) showable(xys plotter.XYs) plotter.XYs {
	return slices.DeleteFunc(slices.Clone(xys), func(v plotter.XY) bool {
		return !canShow(&p.X, v.X) || !canShow(&p.Y, v.Y)
	})
}

// A Rule is a reference line across the whole plot.
type Rule struct {
	at      float64 // the line's x if it is vertical, and its y otherwise
	upright bool    // the line is vertical
}

// rule adds r to the plot, and extends the axis to include it. It returns r.
func (p *Plot) rule(r *Rule) *Rule {
	a := &p.Y
	if r.upright {
		a = &p.X
	}
	if canShow(a, r.at) {
		a.Min, a.Max = min(a.Min, r.at), max(a.Max, r.at)
		p.Add(r)
	}
	return r
}

// Plot implements [plot.Plotter].
func (r *Rule) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	if r.upright {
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

// These are the shapes of [Marks]. Larger numbers repeat them in the same order.
const (
	Disc = iota
	Triangle
	Square
	Diamond
	InvertedTriangle
)

// polygons describes each shape as a regular polygon. A disc has no corners.
var polygons = [...]struct {
	corners float64
	turn    float64 // the direction of the first corner, in full turns
	scale   float64 // the factor that makes the shape look as large as a disc
}{
	Disc:             {},
	Triangle:         {corners: 3, turn: 0.25, scale: 1.35},
	Square:           {corners: 4, turn: 0.125, scale: 1.2},
	Diamond:          {corners: 4, turn: 0, scale: 1.25},
	InvertedTriangle: {corners: 3, turn: -0.25, scale: 1.35},
}

// Marks is a scatter plot whose files stay small for any number of points. If several
// marks would almost cover one another, only the first is drawn.
type Marks struct {
	plotter.XYs
	Color  color.NRGBA
	Radius vg.Length
	Shape  int // Disc, Triangle, Square, Diamond or InvertedTriangle
}

// Plot implements [plot.Plotter].
func (m *Marks) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	taken := make(map[[2]int32]bool) // the cells of a grid that already have a mark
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
	large.Radius = max(m.Radius, markRadius)
	large.Draw(*c, c.Center())
}

// Draw draws one mark at a point of the canvas.
func (m *Marks) Draw(c draw.Canvas, at vg.Point) {
	var path vg.Path
	m.outline(&path, at)
	c.SetColor(m.Color)
	c.Fill(path)
}

// outline appends the outline of one mark to path.
func (m *Marks) outline(path *vg.Path, at vg.Point) {
	s := polygons[m.Shape%len(polygons)]
	if s.corners == 0 {
		path.Move(at.Add(vg.Point{X: m.Radius}))
		path.Arc(at, m.Radius, 0, 2*math.Pi)
	}
	for i := range int(s.corners) {
		sin, cos := math.Sincos(2 * math.Pi * (s.turn + float64(i)/s.corners))
		direction := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}
		corner := at.Add(direction.Scale(m.Radius * vg.Length(s.scale)))
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
}
