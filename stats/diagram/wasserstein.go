package diagram

import "math"

const (
	// maxExactPoints is the number of distinct points up to which the Wasserstein distance is exact.
	maxExactPoints = 1000

	// tolerance is the share by which the distance may be too large if there are more points.
	// It equals the default of Hera, which GUDHI calls.
	tolerance = 0.01

	// Each point gets firstArcs arcs at the start, and up to laterArcs more in each round.
	// More arcs save rounds, but make each round slower.
	firstArcs = 4
	laterArcs = 3
)

// wasserstein returns the Wasserstein distance, with the limit of [Metric.upTo].
//
// The distance is the cost of the cheapest flow from the points of a to the points of b. Only a
// few of all arcs are ever examined: first the arcs between neighbours, and then the arcs that
// would lower the cost according to the potentials of the best flow so far.
func wasserstein(a, b *Diagram, limit float64) float64 {
	onlyA, onlyB := difference(a.points, b.points) // A point of both diagrams is matched with itself.
	sources := side{newKDTree(onlyA), 0, 1}
	sinks := side{newKDTree(onlyB), len(onlyA), -1}
	f := newFlow(sources.points, sinks.points)
	f.addNeighbourArcs(sources, sinks)
	f.addNeighbourArcs(sinks, sources)
	for {
		f.optimize()
		cost := f.cost()
		maxSaving := min(f.addSavingArcs(sources, sinks), f.addSavingArcs(sinks, sources))
		lowerBound := cost - maxSaving
		isCloseEnough := len(f.points) > maxExactPoints && maxSaving <= tolerance*lowerBound
		if maxSaving == 0 || isCloseEnough {
			return cost
		}
		if lowerBound > limit {
			return lowerBound
		}
	}
}

// A side is either the sources or the sinks of a flow.
type side struct {
	*kdTree
	firstNode int     // the index of the node of its first point
	sign      float64 // 1 for the sources, and −1 for the sinks
}

// connect adds the arc between two nodes of different sides, which may come in either order.
func (f *flow) connect(i, j int) { f.addArc(min(i, j), max(i, j)) }

// addNeighbourArcs connects each point of one side with the nearest points of the other side.
func (f *flow) addNeighbourArcs(own, other side) {
	buffer := make([]match, firstArcs)
	for i, p := range own.points {
		for _, m := range other.nearest(p, math.Inf(1), buffer) {
			f.connect(own.firstNode+i, other.firstNode+m.index)
		}
	}
}

// addSavingArcs gives each point of one side the arcs that save most. An arc saves the amount by
// which the fall in potential between its ends exceeds its cost. The result is an upper bound
// for what all arcs together could save.
func (f *flow) addSavingArcs(own, other side) (maxSaving float64) {
	for i := range other.weights {
		other.weights[i] = own.sign * f.nodes[other.firstNode+i].potential
	}
	other.refresh()
	buffer := make([]match, laterArcs)
	for i, p := range own.points {
		potential := own.sign * f.nodes[own.firstNode+i].potential
		// With twice the margin, optimize accepts each of these arcs however it rounds.
		matches := other.nearest(p, potential-2*f.minSaving, buffer)
		for _, m := range matches {
			f.connect(own.firstNode+i, other.firstNode+m.index)
		}
		if len(matches) > 0 {
			maxSaving += float64(float64(p.count) * (potential - matches[0].cost))
		}
	}
	return maxSaving
}
