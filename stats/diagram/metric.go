package diagram

import "math"

// A Metric is a distance between diagrams.
type Metric string

// Each metric matches the points of two diagrams with each other or with the diagonal.
const (
	// Bottleneck is the longest distance in the matching that makes this distance smallest.
	Bottleneck Metric = "bottleneck"

	// Wasserstein is the smallest sum of the distances in a matching. It is exact if the diagrams
	// differ in at most 1,000 distinct points, and is otherwise at most 1% too large.
	Wasserstein Metric = "wasserstein"

	// Sliced projects the points onto lines in 49 directions, and is the mean of the smallest
	// sums of distances on those lines.
	Sliced Metric = "sliced"
)

// Valid reports whether m is one of the metrics.
func (m Metric) Valid() bool { return m == Bottleneck || m == Wasserstein || m == Sliced }

// Distance returns the distance between diagrams a and b. It panics if the metric is not valid.
func (m Metric) Distance(a, b *Diagram) float64 { return m.upTo(a, b, math.Inf(1)) }

// upTo returns the distance between a and b. If the distance is above the limit, upTo
// may stop early and return any number above the limit.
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
