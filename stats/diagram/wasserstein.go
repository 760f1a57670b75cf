package diagram

import "context"

const (
	// maxExactPoints is the number of distinct points up to which the Wasserstein distance is exact.
	maxExactPoints = 1000

	// tolerance is the share by which the distance may be too large if there are more points.
	// The promise is 1%, which is the default of Hera. Half of that costs little more time.
	tolerance = 0.005

	// maxCoarsestPoints is the number of points up to which a flow needs no coarser one to start from.
	maxCoarsestPoints = 200

	// Each point gets firstArcs arcs to its neighbours, and up to laterArcs more in each round.
	// More arcs save rounds, but make each round slower.
	firstArcs = 2
	laterArcs = 3

	// roundingShare is the share of the highest cost of an arc that rounding may add to
	// a potential. It allows for 64 errors in the last bit.
	roundingShare = 64 * epsilon
)

// wasserstein returns the Wasserstein distance, under the rules of [Metric.upTo].
func wasserstein(ctx context.Context, a, b *Diagram, limit float64) float64 {
	if canAssign(a, b) {
		return assign(a, b, limit)
	}
	return wassersteinByFlow(ctx, a, b, limit)
}

// wassersteinByFlow finds the distance as the cost of the cheapest flow from a to b.
func wassersteinByFlow(ctx context.Context, a, b *Diagram, limit float64) float64 {
	sources, sinks := difference(nil, nil, a.points, b.points) // A point of both is matched with itself.
	arrange(sources)
	arrange(sinks)
	perturb(sources, sinks)
	distance := solveTransport(ctx, sources, sinks, limit).result
	if distance < maxSafeCost {
		return distance
	}
	// Costs may have been cut off. Beside so large a distance, the digits that tiny values lose
	// by shrinking do not matter.
	const factor = 0x1p-128 // It brings the sum of 2⁶⁴ of the largest floats below maxSafeCost.
	scale(sources, factor)
	scale(sinks, factor)
	return solveTransport(ctx, sources, sinks, infinity).result / factor
}

// A transport is a flow with what it takes to find good arcs and to prove that the flow is cheap.
type transport struct {
	*flow
	sourceSide, sinkSide side
	pairs                float64 // how many the points stand for

	gap        float64 // the share by which the cost may exceed the lowest
	lowerBound float64 // No flow is cheaper.
	witness    kdTree  // the sinks, weighted by the potentials that prove lowerBound
	result     float64 // the cost, or a lower bound that is above the limit
}

// A side is either the sources or the sinks of a flow.
type side struct {
	kdTree
	firstNode int     // the index of the node of its first point
	sign      float64 // 1 for the sources, and −1 for the sinks
}

// solveTransport finds the cheapest flow or, for more than maxExactPoints, a flow within the
// tolerance. It may stop early if the lowest cost is above the limit. The points must be
// arranged and perturbed.
//
// It merges neighbouring points, solves that smaller problem, and starts from its solution.
// The flow then needs only local changes, however far the points have to move. If they move far,
// the smaller problem often proves at once that the flow is within the tolerance.
func solveTransport(ctx context.Context, sources, sinks []point, limit float64) *transport {
	if len(sources)+len(sinks) <= maxCoarsestPoints {
		t := newTransport(sources, sinks, diagonalShipments(sources, sinks))
		t.result = t.solve(ctx, limit)
		return t
	}
	coarseSinks := coarsen(sinks)
	coarse := solveTransport(ctx, coarsen(sources), coarseSinks, infinity)
	if ctx.Err() != nil {
		return coarse
	}
	coarseShipments := coarse.shipments()
	shipments := splitShipments(coarseShipments, sourceEnd, sources, coarseSinks)
	shipments = splitShipments(shipments, sinkEnd, sinks, sources)
	t := newTransport(sources, sinks, shipments)
	t.addArcsBetweenHalves(coarseShipments)
	if t.gap > 0 {
		if coarse.gap == 0 { // An exact solution has needed no bound so far.
			coarse.raiseBoundByPotentials(ctx)
		}
		t.raiseBound(ctx, &coarse.witness)
	}
	t.result = t.solve(ctx, limit)
	return t
}

func newTransport(sources, sinks []point, shipments []shipment) *transport {
	t := &transport{
		flow:       newFlow(sources, sinks, shipments),
		sourceSide: side{firstNode: 0, sign: 1},
		sinkSide:   side{firstNode: len(sources), sign: -1},
	}
	t.sourceSide.reset(sources)
	t.sinkSide.reset(sinks)
	t.witness.reset(nil)
	if len(t.points) > maxExactPoints {
		t.gap = tolerance
	}
	for _, p := range t.points {
		t.pairs += pairsIn(p.count)
	}
	return t
}

// solve improves the flow as far as [solveTransport] promises, and returns the result.
//
// Only a few of all arcs are ever examined: first the arcs between neighbours, and then the arcs
// that would lower the cost according to the potentials of the best flow so far.
func (t *transport) solve(ctx context.Context, limit float64) float64 {
	isDone := func() bool { return t.cost() <= (1+t.gap)*t.lowerBound || ctx.Err() != nil }
	if isDone() {
		return t.cost()
	}
	t.addNeighbourArcs(ctx, &t.sourceSide, &t.sinkSide)
	t.addNeighbourArcs(ctx, &t.sinkSide, &t.sourceSide)
	t.improve(ctx)
	for !isDone() {
		if t.gap > 0 || limit < infinity {
			t.raiseBoundByPotentials(ctx)
		}
		if isDone() {
			break
		}
		if t.lowerBound > limit {
			return t.lowerBound
		}
		t.addSavingArcs(ctx, &t.sourceSide, &t.sinkSide)
		t.addSavingArcs(ctx, &t.sinkSide, &t.sourceSide)
		if !t.improve(ctx) {
			break
		}
	}
	return t.cost()
}

// improve optimizes the flow over its arcs, and reports whether its potentials have changed.
func (t *transport) improve(ctx context.Context) (changed bool) {
	for {
		// Savings that are smaller than this cannot add up to the gap.
		minSaving := max(roundingShare*t.maxCost, t.gap/2*t.cost()/t.pairs)
		if t.optimize(ctx, minSaving) {
			changed = true
		}
		if !t.capCosts() {
			return changed
		}
		changed = true
	}
}

// connect adds the arc between two nodes of different sides, which may come in either order.
func (t *transport) connect(i, j int) { t.addArc(min(i, j), max(i, j)) }

// addNeighbourArcs connects each point of one side with the nearest points of the other side.
func (t *transport) addNeighbourArcs(ctx context.Context, own, other *side) {
	other.reset(other.points)
	buffer := make([]match, firstArcs)
	for i, p := range own.points {
		if isCancelled(ctx, i) {
			return
		}
		for _, m := range other.nearest(p, infinity, buffer) {
			t.connect(own.firstNode+i, other.firstNode+m.index)
		}
	}
}

// weigh makes the potentials of the sinks, or the negated potentials of the sources, the weights
// of their k-d tree. The nearest point in that tree is then the end of the arc that saves most.
func (t *transport) weigh(s *side) {
	for i := range s.weights {
		s.weights[i] = -s.sign * t.nodes[s.firstNode+i].potential
	}
	s.refresh()
}

// addSavingArcs gives each point of one side the arcs that save most. An arc saves the amount by
// which the fall in potential between its ends exceeds its cost.
func (t *transport) addSavingArcs(ctx context.Context, own, other *side) {
	t.weigh(other)
	buffer := make([]match, laterArcs)
	for i, p := range own.points {
		if isCancelled(ctx, i) {
			return
		}
		potential := own.sign * t.nodes[own.firstNode+i].potential
		for _, m := range other.nearest(p, potential-float64(roundingShare*t.maxCost), buffer) {
			t.connect(own.firstNode+i, other.firstNode+m.index)
		}
	}
}

// raiseBoundByPotentials tries to raise the lower bound with the potentials of the flow.
func (t *transport) raiseBoundByPotentials(ctx context.Context) {
	t.weigh(&t.sinkSide)
	t.raiseBound(ctx, &t.sinkSide.kdTree)
}

// raiseBound tries to raise the lower bound, with the weighted points of a tree as a guess at
// the potentials of the sinks.
//
// If no arc saves anything under some potentials, then their sum over the sources, less their sum
// over the sinks, is a lower bound. So the sources get the highest potentials that the guess
// allows, and then the sinks get the lowest that the sources allow.
func (t *transport) raiseBound(ctx context.Context, guess *kdTree) {
	var bound float64
	for _, s := range []*side{&t.sourceSide, &t.sinkSide} {
		for i, p := range s.points {
			if isCancelled(ctx, i) {
				return
			}
			price := greater(guess.minCost(p, lesser(p.height(), t.maxCost)), -t.maxCost)
			s.weights[i] = -price
			bound += float64(pairsIn(p.count) * price)
		}
		s.refresh()
		guess = &s.kdTree
	}
	bound -= float64(t.pairs * roundingShare * t.maxCost)
	if bound > t.lowerBound {
		t.lowerBound = bound
		t.witness.reset(t.sinkSide.points)
		copy(t.witness.weights, t.sinkSide.weights)
		t.witness.refresh()
	}
}
