package diagram

import (
	"math"
)

// Up to so many distinct points the Wasserstein distance is exact. Beyond, it may be too
// large by this share.
const mostExact, tolerance = 1000, 0.01

// wasserstein returns the distance or, if that is above the limit, some number that is too.
//
// It is the cost of a flow from the points of a to those of b, in which the diagonal gives
// and takes any amount. Only a few of all arcs are ever looked at: first those between
// neighbours, and then those that the potentials of the best flow so far show to be worth it.
func wasserstein(a, b *Diagram, limit float64) float64 {
	onlyA, onlyB := difference(a.points, b.points) // what both have stays where it is
	sources, sinks := newIndex(onlyA), newIndex(onlyB)
	f := newFlow(sources.points, sinks.points)
	f.addNeighbours(sources, sinks)
	for {
		f.improve()
		cost := f.cost()
		gain := f.addBargains(sources, sinks)
		switch least := cost - gain; {
		case gain == 0, len(f.points) > mostExact && gain <= tolerance*least:
			return cost
		case least > limit:
			return least
		}
	}
}

// How many arcs a point gets at first, and in each later round.
const firstArcs, arcsEach = 4, 3

// addNeighbours gives each point arcs to the nearest of the other diagram.
func (f *flow) addNeighbours(sources, sinks *index) {
	room := make([]match, firstArcs)
	for i, p := range sources.points {
		for _, m := range sinks.nearest(p, math.Inf(1), room) {
			f.addArc(i, f.sources+m.place)
		}
	}
	for i, p := range sinks.points {
		for _, m := range sources.nearest(p, math.Inf(1), room) {
			f.addArc(m.place, f.sources+i)
		}
	}
}

// addBargains adds the arcs of each point that cost least beside their fall in potential. It
// returns the most that all arcs together could save.
func (f *flow) addBargains(sources, sinks *index) float64 {
	room := make([]match, arcsEach)
	side := func(own, other *index, ownStart, otherStart int, sign float64) (gain float64) {
		for i := range other.weights {
			other.weights[i] = sign * f.nodes[otherStart+i].potential
		}
		other.refresh()
		for i, p := range own.points {
			potential := sign * f.nodes[ownStart+i].potential
			bargains := other.nearest(p, potential-2*f.rounding, room)
			for _, m := range bargains {
				f.addArc(min(ownStart+i, otherStart+m.place), max(ownStart+i, otherStart+m.place))
			}
			if len(bargains) > 0 {
				gain += float64(float64(p.count) * (potential - bargains[0].cost))
			}
		}
		return gain
	}
	return min(side(sources, sinks, 0, f.sources, 1), side(sinks, sources, f.sources, 0, -1))
}
