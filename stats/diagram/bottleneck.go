package diagram

import (
	"cmp"
	"context"
	"slices"
)

// bottleneck returns the bottleneck distance, under the rules of [Metric.upTo].
//
// At a trial distance, only the points that are farther than that from the diagonal need a
// partner. If all such points of a can have a partner in b, and all such points of b can have a
// partner in a, then one matching serves both (Mendelsohn and Dulmage). So each direction is
// solved alone.
func bottleneck(ctx context.Context, a, b *Diagram, limit float64) float64 {
	low := hausdorffBound(ctx, a, b, 0, limit)
	low = hausdorffBound(ctx, b, a, low, limit)
	if low > limit {
		return low
	}
	m := matchings.Get().(*matching)
	defer matchings.Put(m)
	low = m.minDistance(ctx, a, b, low, limit)
	return m.minDistance(ctx, b, a, low, limit)
}

// hausdorffBound raises the lower bound low to the largest distance from a point of a to
// whatever is nearest to it, a point of b or the diagonal.
func hausdorffBound(ctx context.Context, a, b *Diagram, low, limit float64) float64 {
	for i, p := range a.points {
		if p.height() <= low || low > limit || isCancelled(ctx, i) {
			break
		}
		low = greater(low, b.distanceTo(p, low))
	}
	return low
}

// distanceTo returns the distance from p to the nearest point of d or to the diagonal. If that
// is at most enough, it may return any number that is at most enough.
func (d *Diagram) distanceTo(p point, enough float64) float64 {
	// Up to this number of points, a scan is faster than a k-d tree.
	const maxScanned = 64
	distance := p.height()
	if len(d.points) > maxScanned {
		return d.indexed().minCost(p, distance)
	}
	for _, q := range d.points {
		distance = min(distance, p.distance(q))
		if distance <= enough {
			break
		}
	}
	return distance
}

// minDistance returns the smallest distance, from low up, at which all points of a that are
// higher than that distance have partners in b.
func (m *matching) minDistance(ctx context.Context, a, b *Diagram, low, limit float64) float64 {
	if a.maxHeight() <= low || low > limit {
		return low
	}
	m.reset(a.indexed(), b.indexed())
	// Both bounds are always distances that occur, so they meet exactly.
	high := a.maxHeight()
	start := low
	for trials := 0; low < high && low <= limit && ctx.Err() == nil; trials++ {
		// The answer is usually at or near the lower bound. So the first trials take that bound,
		// and the later trials take growing steps until one succeeds, and then bisect.
		const directTrials = 8
		trial := low + min(low-start, float64((high-low)/2))
		if trials < directTrials || trial >= high {
			trial = low
		}
		m.setReach(trial)
		m.maximize(ctx)
		if m.missing == 0 {
			high = m.cost()
		} else {
			low = m.nextDistance(ctx, high)
		}
	}
	return low
}

// A relief is a distance from which on a set of sources lacks so many copies fewer.
type relief struct {
	distance float64
	copies   int
}

// nextDistance returns a new lower bound after a trial has failed, given the upper bound high.
//
// The sources that the last phase visited outnumber the targets that they reach, by m.missing.
// So the distance must grow until they reach that many more copies of targets, or until that
// many of their own copies reach the diagonal (Hall's theorem).
func (m *matching) nextDistance(ctx context.Context, high float64) float64 {
	m.reliefs = m.reliefs[:0]
	note := func(distance float64, copies int) {
		switch {
		case distance >= high:
		case copies >= m.missing:
			high = distance
		default:
			m.reliefs = append(m.reliefs, relief{distance, copies})
		}
	}
	stuck := m.stuck.points[:0]
	for source, p := range m.sources.points {
		if m.visited[source] {
			stuck = append(stuck, p)
			note(p.height(), p.count)
		}
	}
	arrange(stuck)
	m.stuck.reset(stuck)
	for target, q := range m.targets.points {
		if isCancelled(ctx, target) {
			return high
		}
		if isOutOfReach := m.unvisited.level[target] > 0 || m.spare[target] > 0; isOutOfReach {
			note(m.stuck.minCost(q, high), q.count)
		}
	}
	slices.SortFunc(m.reliefs, func(a, b relief) int { return cmp.Compare(a.distance, b.distance) })
	missing := m.missing
	for _, r := range m.reliefs {
		missing -= r.copies
		if missing <= 0 {
			return lesser(r.distance, high)
		}
	}
	return high
}
