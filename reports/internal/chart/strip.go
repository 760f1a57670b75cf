package chart

import (
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/figure"
)

// Strip draws a stretch of a signal, with a dot on each marked sample. The legend calls
// these samples by markName.
func Strip(s *exhibit.Strip, markName, unit string, rate float64) *figure.Plot {
	p, at := newSignalPlot(s.Index, s.Values, unit, rate)
	drawSamples(p, at, s.Index, s.Values)
	var marks plotter.XYs
	for _, mark := range s.Marks {
		marks = append(marks, at(mark.Index, mark.Value))
	}
	if len(marks) > 0 {
		dots := figure.Points(p, vermilion, markName, marks)
		dots.Shape = figure.Disc
		dots.Radius = emphasizedRadius
	}
	widen(&p.X, 0.01, 0.01)
	widen(&p.Y, 0.08, 0.08)
	return p
}

// A placer returns the point of a plot at which a sample is drawn.
type placer func(index int, value float64) plotter.XY

// newSignalPlot starts a plot whose axes suit the samples with the given indices and values.
func newSignalPlot(indices []int, values []float64, unit string, rate float64) (*figure.Plot, placer) {
	scale := newScale(slices.Min(values), slices.Max(values))
	first, last := indices[0], indices[len(indices)-1]
	p, timeOf := newTimePlot(float64(first), float64(last), rate, scale.label("value", unit))
	return p, func(index int, value float64) plotter.XY {
		return plotter.XY{X: timeOf(float64(index)), Y: scale.of(value)}
	}
}

// drawSamples joins the samples by a thin line.
func drawSamples(p *figure.Plot, at placer, indices []int, values []float64) {
	samples := make(plotter.XYs, len(indices))
	for i, index := range indices {
		samples[i] = at(index, values[i])
	}
	line := figure.Line(p, 0, "", samples)
	line.Color = figure.Ink
	line.Width = 0.6
}
