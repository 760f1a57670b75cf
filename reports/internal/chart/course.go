package chart

import (
	"math"
	"slices"

	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/internal/base/figure"
)

// A Course gathers a quantity along a series, in fixed memory. When it has too many
// points to draw, neighbours join. The zero Course is empty.
type Course struct {
	bins      []bin
	doublings int // a full bin has two to this power of points
}

type bin struct{ count, sample, mean, low, high float64 }

func (a bin) join(b bin) bin {
	count := a.count + b.count
	between := func(x, y float64) float64 { return x*(a.count/count) + y*(b.count/count) }
	return bin{count, between(a.sample, b.sample), between(a.mean, b.mean), min(a.low, b.low), max(a.high, b.high)}
}

// Add takes the next point, unless its value is NaN.
func (c *Course) Add(sample int, value float64) {
	const mostBins = 600
	point, last := bin{1, float64(sample), value, value, value}, len(c.bins)-1
	switch {
	case math.IsNaN(value):
		return
	case last >= 0 && int(c.bins[last].count) < 1<<c.doublings:
		c.bins[last] = c.bins[last].join(point)
		return
	case len(c.bins) == mostBins:
		for i := range mostBins / 2 {
			c.bins[i] = c.bins[2*i].join(c.bins[2*i+1])
		}
		c.bins, c.doublings = c.bins[:mostBins/2], c.doublings+1
	}
	c.bins = append(c.bins, point)
}

// Len returns how many points there are to draw.
func (c *Course) Len() int { return len(c.bins) }

// IsThinned reports whether neighbours have joined.
func (c *Course) IsThinned() bool { return c.doublings > 0 }

// Plot draws the values over a divisor, against time.
func (c *Course) Plot(quantity, unit string, divisor, rate float64) *figure.Plot {
	var xs, lows, highs []float64
	for _, b := range c.bins {
		lows, highs = append(lows, b.low/divisor), append(highs, b.high/divisor)
	}
	values := scaleFor(slices.Min(lows), slices.Max(highs))
	p, timeOf := alongTime(c.bins[0].sample, c.bins[len(c.bins)-1].sample, rate, values.label(quantity, unit))
	means := make(plotter.XYs, len(c.bins))
	for i, b := range c.bins {
		means[i] = plotter.XY{X: timeOf(b.sample), Y: values.of(b.mean / divisor)}
		xs, lows[i], highs[i] = append(xs, means[i].X), values.of(lows[i]), values.of(highs[i])
	}
	if c.IsThinned() {
		figure.Band(p, 0, "", xs, lows, highs)
	}
	const few = 60
	if figure.Line(p, 0, "", means).Width = 0.8; len(means) < few {
		figure.Points(p, 0, "", means)
	}
	widen(&p.X, 0.01, 0.01)
	widen(&p.Y, 0.08, 0.08)
	return p
}
