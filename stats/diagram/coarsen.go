package diagram

import (
	"cmp"
	"slices"
)

// A shipment is an amount that goes from a source to a sink.
type shipment struct {
	ends   [2]int // the indices of the source and of the sink; none stands for the diagonal
	amount int
}

// These are the positions in the ends of a shipment.
const (
	sourceEnd = 0
	sinkEnd   = 1
)

// diagonalShipments returns the shipments by which every point goes to the diagonal or comes from it.
func diagonalShipments(sources, sinks []point) (shipments []shipment) {
	for i, p := range sources {
		shipments = append(shipments, shipment{[2]int{i, none}, p.count})
	}
	for i, p := range sinks {
		shipments = append(shipments, shipment{[2]int{none, i}, p.count})
	}
	return shipments
}

// coarsen merges points 2i and 2i+1 into point i, which lies at their centre of mass.
func coarsen(points []point) []point {
	merged := make([]point, 0, (len(points)+1)/2)
	for pair := range slices.Chunk(points, 2) {
		if len(pair) == 1 {
			return append(merged, pair[0])
		}
		p, q := pair[0], pair[1]
		count := p.count + q.count
		share := float64(q.count) / float64(count)
		merged = append(merged, point{between(p.birth, q.birth, share), between(p.death, q.death, share), count})
	}
	return merged
}

// between returns the number that lies the given share of the way from a to b.
func between(a, b, share float64) float64 {
	mean := float64((1-share)*a) + float64(share*b)
	return min(max(mean, min(a, b)), max(a, b)) // Rounding must not carry it outside.
}

// splitShipments undoes coarsen at one end of the shipments. The indices at that end refer to
// coarsen(points) before the call, and to points in the result. The indices at the other end
// refer to partners.
//
// Of the two halves of a merged point, the first takes the shipments that suit it best until it
// is full, and the second takes the rest. That divides one shipment for each new point, so
// a spanning tree stays a spanning tree.
func splitShipments(shipments []shipment, end int, points, partners []point) []shipment {
	type ranked struct {
		shipment
		regret float64 // how much more the shipment costs from the first half than from the second
	}
	split := make([]shipment, 0, len(shipments)+len(points)/2)
	queue := make([]ranked, 0, len(shipments))
	for _, s := range shipments {
		if s.ends[end] == none {
			split = append(split, s)
			continue
		}
		s.ends[end] *= 2
		first, second := points[s.ends[end]], points[min(s.ends[end]+1, len(points)-1)]
		regret := first.height() - second.height()
		if partner := s.ends[1-end]; partner != none {
			regret = first.distance(partners[partner]) - second.distance(partners[partner])
		}
		queue = append(queue, ranked{s, regret})
	}
	slices.SortFunc(queue, func(a, b ranked) int {
		if order := cmp.Compare(a.ends[end], b.ends[end]); order != 0 {
			return order
		}
		return cmp.Or(cmp.Compare(a.regret, b.regret), cmp.Compare(a.ends[1-end], b.ends[1-end]))
	})
	current, room := none, 0 // the point that is being filled, and what it still takes
	for _, s := range queue {
		for left := s.amount; left > 0; left -= s.amount {
			if room == 0 {
				current++
				room = points[current].count
			}
			s.ends[end] = current
			s.amount = min(left, room)
			split = append(split, s.shipment)
			room -= s.amount
		}
	}
	return split
}

// addArcsBetweenHalves adds the arcs between the points that the ends of each shipment of
// a coarser flow were merged from.
func (f *flow) addArcsBetweenHalves(coarse []shipment) {
	for _, s := range coarse {
		if slices.Contains(s.ends[:], none) {
			continue
		}
		firstSource, firstSink := 2*s.ends[sourceEnd], f.sources+2*s.ends[sinkEnd]
		for source := firstSource; source < min(firstSource+2, f.sources); source++ {
			for sink := firstSink; sink < min(firstSink+2, len(f.points)); sink++ {
				f.addArc(source, sink)
			}
		}
	}
}
