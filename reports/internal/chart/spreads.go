package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/banana-tda/banana/internal/base/figure"
	"github.com/banana-tda/banana/internal/base/plain"
)

// An Axis describes a quantity whose distribution [Spreads] draws.
type Axis struct {
	Label  string
	Walk   float64 // its value in random walks
	Ratio  bool    // it has no upper bound, and may need a log axis
	Trails bool    // it has two parts: for the in-trail, then for the mid-trail
}

// A Group holds the values of some series: one list for each part of a quantity.
type Group struct {
	Label string
	Parts [][]float64
}

const (
	few      = 8  // so many values are drawn one by one
	roomy    = 6  // so many groups have room for histograms
	logRange = 30 // a ratio that varies by this factor gets a log axis
)

// Spreads draws the distribution in each group, one below the other, and returns
// the height that suits the plot. It takes over the groups' values.
func Spreads(axis Axis, groups []Group) (*figure.Plot, vg.Length) {
	p := figure.New(axis.Label, "")
	lo, hi := axis.Walk, axis.Walk
	s := spreads{styles: []int{0}}
	var names plot.ConstantTicks
	for row, g := range groups {
		names = append(names, plot.Tick{Value: -float64(row), Label: plain.Shorten(g.Label, 26)})
		for i, values := range g.Parts {
			g.Parts[i] = slices.DeleteFunc(values, math.IsNaN)
			slices.Sort(g.Parts[i])
			if n := len(g.Parts[i]); n > 0 {
				lo, hi = min(lo, g.Parts[i][0]), max(hi, g.Parts[i][n-1])
				s.histograms = s.histograms || n > few && len(groups) <= roomy
			}
		}
		s.rows = append(s.rows, g.Parts)
	}
	if axis.Ratio && lo > 0 && hi > logRange*lo {
		figure.LogX(p)
		p.X.Min, p.X.Max = lo/1.2, hi*1.2
	} else {
		margin := max(0.04*(hi-lo), 0.02*axis.Walk)
		p.X.Min, p.X.Max = lo-margin, hi+margin
	}
	p.Y.Min, p.Y.Max = 0.5-float64(len(groups)), 0.5
	p.Y.Tick.Marker, p.Y.Tick.Length, p.Y.Width = names, 0, 0

	rowHeight := vg.Length(12)
	if axis.Trails {
		s.styles, rowHeight = []int{InTrail, MidTrail}, 14
		p.Key("in-trail", s.mark(0))
		p.Key("mid-trail", s.mark(1))
	}
	p.Key("random walks", figure.Upright(p, axis.Walk))
	p.Add(s)
	rows := vg.Length(len(groups))
	if s.histograms {
		return p, 62 + max(96, 52*rows)
	}
	return p, 62 + max(40, rowHeight*rows)
}

// spreads plots sorted values, by row and part.
type spreads struct {
	rows       [][][]float64
	styles     []int // by part
	histograms bool
}

func (s spreads) mark(part int) *figure.Marks {
	return &figure.Marks{Color: figure.Color(s.styles[part]), Shape: s.styles[part], Radius: 2.2}
}

func (s spreads) Plot(c draw.Canvas, p *plot.Plot) {
	const pitch = 5.5 // between the parts of a row
	toX, toY := p.Transforms(&c)
	for row, parts := range s.rows {
		y := toY(-float64(row)) + pitch*vg.Length(len(parts)-1)/2
		if top, bottom := toY(0.5-float64(row)), toY(-0.5-float64(row)); row%2 == 1 && !s.histograms {
			c.SetColor(figure.Fade(figure.Grey, 0.08))
			c.Fill(vg.Rectangle{Min: vg.Point{X: c.Min.X, Y: bottom}, Max: vg.Point{X: c.Max.X, Y: top}}.Path())
		}
		if s.histograms {
			y = toY(-float64(row)-0.5) + pitch*vg.Length(len(parts))
			s.drawHistograms(c, &p.X, parts, y+pitch, toY(-float64(row)+0.5)-3)
		}
		for part, values := range parts {
			s.drawBox(c, toX, part, values, y-pitch*vg.Length(part))
		}
	}
}

// drawBox draws the range as a line, and the middle half as a bar with the median in it.
func (s spreads) drawBox(c draw.Canvas, toX func(float64) vg.Length, part int, values []float64, y vg.Length) {
	mark := s.mark(part)
	if len(values) <= few {
		for _, v := range values {
			mark.Draw(c, vg.Point{X: toX(v), Y: y})
		}
		return
	}
	at := func(share float64) vg.Length { return toX(quantile(values, share)) }
	c.StrokeLine2(draw.LineStyle{Color: mark.Color, Width: 0.7}, at(0), y, at(1), y)
	c.StrokeLine2(draw.LineStyle{Color: mark.Color, Width: 4.4}, min(at(0.25), at(0.5)-1.5), y, max(at(0.75), at(0.5)+1.5), y)
	c.StrokeLine2(draw.LineStyle{Color: color.White, Width: 1}, at(0.5), y-2.2, at(0.5), y+2.2)
}

func quantile(sorted []float64, share float64) float64 {
	whole, rest := math.Modf(share * float64(len(sorted)-1))
	below, above := sorted[int(whole)], sorted[min(int(whole)+1, len(sorted)-1)]
	return below + rest*(above-below)
}

// drawHistograms draws those of one row, to one scale, between two heights.
func (s spreads) drawHistograms(c draw.Canvas, x *plot.Axis, parts [][]float64, bottom, top vg.Length) {
	bins := min(max(int(2*math.Sqrt(float64(len(parts[0])))), 16), 48)
	counts := make([]plotter.Values, len(parts))
	tallest := 0.0
	for part, values := range parts {
		counts[part] = make(plotter.Values, bins)
		for _, v := range values {
			counts[part][min(int(x.Norm(v)*float64(bins)), bins-1)]++
		}
		tallest = max(tallest, slices.Max(counts[part]))
	}
	for part, values := range parts {
		if len(values) <= few {
			continue
		}
		outline := []vg.Point{{X: c.Min.X, Y: bottom}}
		for bin, count := range counts[part] {
			y := bottom + (top-bottom)*vg.Length(count/tallest)
			outline = append(outline, vg.Point{X: c.X(float64(bin) / float64(bins)), Y: y}, vg.Point{X: c.X(float64(bin+1) / float64(bins)), Y: y})
		}
		c.FillPolygon(figure.Fade(s.mark(part).Color, 0.45), append(outline, vg.Point{X: c.Max.X, Y: bottom}))
	}
}
