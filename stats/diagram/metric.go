package diagram

import (
	"context"
	"math"
)

// A Metric is a distance between diagrams.
type Metric string

// Each metric matches the points of two diagrams with each other or with the diagonal. The
// stated errors are shares of the distance itself, whatever the offset, the scale and the
// outliers of the values.
const (
	// Bottleneck is the longest distance in the matching that makes this distance smallest.
	// It is exact.
	Bottleneck Metric = "bottleneck"

	// Wasserstein is the smallest sum of the distances in a matching. Its error is below 10⁻⁹ if
	// the diagrams differ in at most 1,000 distinct points. Otherwise it is at most 1% too large.
	Wasserstein Metric = "wasserstein"

	// Sliced projects the points onto lines in 49 directions, and is the mean of the smallest
	// sums of distances on those lines. Its error is below 10⁻⁶.
	Sliced Metric = "sliced"
)

// Valid reports whether m is one of the metrics.
func (m Metric) Valid() bool { return m == Bottleneck || m == Wasserstein || m == Sliced }

// Distance returns the distance between diagrams a and b, or +Inf if that is too large for
// a float64. It panics if the metric is not valid.
//
// If the diagrams hold all kinds of pairs, as those of [OfAll] do, then each kind is matched
// alone. The two essential pairs are always matched with each other. The bottleneck distance is
// the largest of the three results, and the other distances are their sum.
func (m Metric) Distance(a, b *Diagram) float64 {
	return m.upTo(context.Background(), a, b, infinity)
}

// DistanceContext is like [Metric.Distance], but stops and returns the error of ctx if ctx is done.
func (m Metric) DistanceContext(ctx context.Context, a, b *Diagram) (float64, error) {
	distance := m.upTo(ctx, a, b, infinity)
	if err := ctx.Err(); err != nil {
		return math.NaN(), err
	}
	return distance, nil
}

// upTo returns the distance between a and b. If the distance is above the limit, upTo may stop
// early and return any number above the limit. If ctx is done, the result has no meaning.
func (m Metric) upTo(ctx context.Context, a, b *Diagram, limit float64) float64 {
	if !m.Valid() {
		panic("diagram: there is no metric " + string(m))
	}
	distance := essentialDistance(a.essential, b.essential)
	for _, kind := range [...]func(*Diagram) *Diagram{ordinaryPart, relativePart} {
		if distance > limit {
			break
		}
		partA, partB := kind(a), kind(b)
		if partA == partB {
			continue
		}
		switch m {
		case Bottleneck:
			distance = max(distance, bottleneck(ctx, partA, partB, limit))
		case Wasserstein:
			distance += wasserstein(ctx, partA, partB, remaining(limit, distance))
		case Sliced:
			distance += sliced(ctx, partA, partB, remaining(limit, distance))
		}
	}
	return distance
}

// remaining returns a number such that adding anything greater to spent exceeds the limit,
// however the sum is rounded.
func remaining(limit, spent float64) float64 {
	if limit == infinity {
		return limit
	}
	return limit - spent + float64(4*epsilon*limit)
}

// essentialDistance returns the cost of matching two essential pairs. If only one diagram has
// such a pair, then that pair goes to the diagonal.
func essentialDistance(p, q point) float64 {
	if p.count == 0 || q.count == 0 {
		return p.height() + q.height()
	}
	return p.distance(q)
}

// isCancelled reports whether ctx is done. It looks only at some steps of a loop, to save time.
func isCancelled(ctx context.Context, step int) bool {
	const interval = 256
	return step%interval == interval-1 && ctx.Err() != nil
}
