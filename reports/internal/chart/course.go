package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/internal/base/figure"
)

// maxBins is the number of points that a [Course] draws at most. It is about one for
// each point of the figure's width, and must be even.
const maxBins = 600

// maxMarkedPoints is the number of points up to which a [Course] marks each point.
const maxMarkedPoints = 59

// A Course collects the values of a quantity along a series, in fixed memory. When there
// are too many values to draw, it merges neighbouring values into bins. The zero Course
// is empty.
type Course struct {
	bins      []bin
	doublings int // a full bin holds 2^doublings values
}

// A bin summarizes consecutive values.
type bin struct {
	count           float64 // the number of values
	sample          float64 // the mean of their sample indices
	mean, low, high float64
}

// merge returns the bin that holds the values of both a and b.
func (a bin) merge(b bin) bin {
	count := a.count + b.count
	weightedMean := func(x, y float64) float64 { return x*(a.count/count) + y*(b.count/count) }
	return bin{
		count:  count,
		sample: weightedMean(a.sample, b.sample),
		mean:   weightedMean(a.mean, b.mean),
		low:    min(a.low, b.low),
		high:   max(a.high, b.high),
	}
}

// Add appends the value at a sample index. It ignores NaN.
func (c *Course) Add(sample int, value float64) {
	if math.IsNaN(value) {
		return
	}
	point := bin{count: 1, sample: float64(sample), mean: value, low: value, high: value}
	if last := len(c.bins) - 1; last >= 0 && int(c.bins[last].count) < 1<<c.doublings {
		c.bins[last] = c.bins[last].merge(point)
		return
	}
	if len(c.bins) == maxBins {
		c.halve()
	}
	c.bins = append(c.bins, point)
}

// halve merges the bins in pairs.
func (c *Course) halve() {
	half := len(c.bins) / 2
	for i := range half {
		c.bins[i] = c.bins[2*i].merge(c.bins[2*i+1])
	}
	c.bins = c.bins[:half]
	c.doublings++
}

// Len returns how many points there are to draw.
func (c *Course) Len() int { return len(c.bins) }

// IsThinned reports whether neighbouring values have been merged.
func (c *Course) IsThinned() bool { return c.doublings > 0 }

// Plot draws the values, divided by divisor, against time. The rate is the series'
// sample rate in hertz, or NaN. The course must not be empty.
func (c *Course) Plot(quantity, unit string, divisor, rate float64) *figure.Plot {
	var xs, lows, highs []float64
	for _, b := range c.bins {
		lows = append(lows, b.low/divisor)
		highs = append(highs, b.high/divisor)
	}
	values := newScale(slices.Min(lows), slices.Max(highs))
	first, last := c.bins[0], c.bins[len(c.bins)-1]
	p, timeOf := newTimePlot(first.sample, last.sample, rate, values.label(quantity, unit))
	means := make(plotter.XYs, len(c.bins))
	for i, b := range c.bins {
		means[i] = plotter.XY{X: timeOf(b.sample), Y: values.of(b.mean / divisor)}
		xs = append(xs, means[i].X)
		lows[i] = values.of(lows[i])
		highs[i] = values.of(highs[i])
	}
	if c.IsThinned() {
		figure.Band(p, blue, "", xs, lows, highs)
	}
	line := figure.Line(p, blue, "", means)
	line.Width = 0.8
	if len(means) <= maxMarkedPoints {
		figure.Points(p, blue, "", means)
	}
	widen(&p.X, 0.01, 0.01)
	widen(&p.Y, 0.08, 0.08)
	return p
}
