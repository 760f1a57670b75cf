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

// Numbered is how many ordinary pairs carry their rank in [Signal] and [Tree].
const Numbered = 5

const pairStyle = 3 // vermilion

// alongTime starts a plot of some samples, and returns the place of each on its axis. With
// no sample rate (NaN), time is counted in samples.
func alongTime(first, last, rate float64, yLabel string) (p *figure.Plot, timeOf func(sample float64) float64) {
	quantity, unit := "time", "s"
	if !(rate > 0) || math.IsInf(last/rate, 0) {
		quantity, unit, rate = "sample", "", 1
	}
	times := scaleFor(first/rate, last/rate)
	p = figure.New(times.label(quantity, unit), yLabel)
	p.X.Tick.Marker = figure.LinearTicks{Whole: unit == "" && times.exponent == 0}
	return p, func(sample float64) float64 { return times.of(sample / rate) }
}

// Signal draws an excerpt with its most persistent pairs, and the marks of its cycles.
func Signal(e *exhibit.Excerpt, marks []int, unit string, rate float64) *figure.Plot {
	values := scaleFor(slices.Min(e.Values), slices.Max(e.Values))
	p, timeOf := alongTime(float64(e.Index[0]), float64(e.Index[len(e.Index)-1]), rate, values.label("value", unit))
	at := func(index int, value float64) plotter.XY {
		return plotter.XY{X: timeOf(float64(index)), Y: values.of(value)}
	}
	for i, mark := range marks {
		if rule := figure.Upright(p, timeOf(float64(mark))); i == 0 {
			p.Key("mark of a cycle", rule)
		}
	}
	samples := make(plotter.XYs, len(e.Index))
	for i, index := range e.Index {
		samples[i] = at(index, e.Values[i])
	}
	line := figure.Line(p, 0, "", samples)
	line.Color, line.Width = figure.Ink, 0.6

	var ends pairEnds
	for _, b := range e.Bananas[1:min(len(e.Bananas), 1+Numbered)] {
		ends.births = append(ends.births, at(b.Min.Index, b.Min.Value))
		ends.deaths = append(ends.deaths, at(b.Max.Index, b.Max.Value))
	}
	if len(ends.births) > 0 {
		p.Add(ends)
		figure.Points(p, 0, "birth", ends.births).Radius = 3
		deaths := figure.Points(p, pairStyle, "death", ends.deaths)
		deaths.Radius, deaths.Shape = 3, 1
	}
	root := e.Bananas[0]
	figure.Points(p, 2, "lowest and highest", plotter.XYs{at(root.Min.Index, root.Min.Value), at(root.Max.Index, root.Max.Value)})
	widen(&p.X, 0.01, 0.01)
	widen(&p.Y, 0.14, 0.14)
	return p
}

// pairEnds joins the two ends of each pair, and writes its rank beside both.
type pairEnds struct{ births, deaths plotter.XYs }

func (e pairEnds) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	var ranks labels
	for i := range e.births {
		birth := vg.Point{X: toX(e.births[i].X), Y: toY(e.births[i].Y)}
		death := vg.Point{X: toX(e.deaths[i].X), Y: toY(e.deaths[i].Y)}
		c.StrokeLines(draw.LineStyle{Color: figure.Color(pairStyle), Width: 0.7, Dashes: []vg.Length{2.5, 1.5}},
			[]vg.Point{birth, {X: birth.X, Y: death.Y}, death})
		ranks.write(c, birth.Sub(vg.Point{Y: 9}), strconv.Itoa(i+1))
		ranks.write(c, death.Add(vg.Point{Y: 10}), strconv.Itoa(i+1))
	}
}

// labels are the places that short labels have taken.
type labels []vg.Point

// write sets a label at a point, or just far enough toward the middle to be clear of the others.
func (l *labels) write(c draw.Canvas, at vg.Point, label string) {
	const size = 9
	step := vg.Length(math.Copysign(1, float64(c.Center().X-at.X)))
	for slices.ContainsFunc(*l, func(p vg.Point) bool { return max(p.X-at.X, at.X-p.X, p.Y-at.Y, at.Y-p.Y) < size-1 }) {
		at.X += step
	}
	*l = append(*l, at)
	figure.Label(c, figure.Text(size), at, label)
}

// Diagram draws an extended persistence diagram.
func Diagram(d *exhibit.Diagram, unit string) *figure.Plot {
	s := scaleFor(d.Essential[0], d.Essential[1])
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
	diagonal.Color, diagonal.Width = figure.Grey, 0.6
	radius := vg.Length(2.2)
	if len(d.Ordinary) > 60 {
		radius = 1.6
	}
	figure.Points(p, 0, "ordinary", points(d.Ordinary...)).Radius = radius
	figure.Points(p, 1, "relative", points(d.Relative...)).Radius = radius
	figure.Points(p, 2, "essential", points(d.Essential)).Radius = 3
	widen(&p.X, 0.03, 0.03)
	widen(&p.Y, 0.03, 0.03)
	return p
}
