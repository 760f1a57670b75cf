package diagram

import (
	"math"
)

// A Metric is a distance between diagrams.
type Metric string

// The metrics. Each matches the points of two diagrams with each other or with the diagonal.
const (
	// Bottleneck is the least that the longest distance in a matching can be.
	Bottleneck Metric = "bottleneck"

	// Wasserstein is the least sum of the distances. It is exact if the diagrams differ in
	// at most 1,000 distinct points, and otherwise too large by 1% at most.
	Wasserstein Metric = "wasserstein"

	// Sliced is the mean of such least sums along 49 directions.
	Sliced Metric = "sliced"
)

// Valid reports whether m is one of the metrics.
func (m Metric) Valid() bool { return m == Bottleneck || m == Wasserstein || m == Sliced }

// Distance returns that of two diagrams. It panics unless the metric is valid.
func (m Metric) Distance(a, b *Diagram) float64 { return m.upTo(a, b, math.Inf(1)) }

// upTo returns the distance or, if that is above the limit, some number that is too.
func (m Metric) upTo(a, b *Diagram, limit float64) float64 {
	switch m {
	case Bottleneck:
		return bottleneck(a, b, limit)
	case Wasserstein:
		return wasserstein(a, b, limit)
	case Sliced:
		return sliced(a, b, limit)
	}
	panic("diagram: there is no metric " + string(m))
}
