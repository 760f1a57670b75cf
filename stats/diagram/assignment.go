package diagram

import (
	"math"
	"sync"
)

// maxAssignedPairs is the number of pairs in two diagrams up to which an assignment is faster
// than a flow.
const maxAssignedPairs = 200

// An assignment finds the Wasserstein distance of two small diagrams by the Hungarian method.
// It settles one pair at a time, from the highest down, along the cheapest augmenting path.
// Such a path ends at a pair without a partner, or where a pair leaves its partner for the diagonal.
//
// The cost so far is always a lower bound, so a search for neighbours can stop early. It is also
// the sum of all prices. So the prices stay as small as the answer, and an outlier costs no digits.
type assignment struct {
	onlyA, onlyB []point
	a, b         []member
	order        []int // A search for a path keeps the members that it has not reached in front.
}

// A member is one pair of a diagram. Its birth and death are values.
type member struct {
	birth, death, height float64

	// The prices of two members of different diagrams add up to at most their distance, and to
	// exactly that if they are partners. No price exceeds the member's height.
	price   float64
	partner int // the index of a member of the other diagram, diagonal or none

	// The cheapest known path to the member has this cost, and comes from this member.
	pathCost float64
	previous int
}

// diagonal is the partner of a member that is matched with the diagonal.
const diagonal = -2

// assignments keeps the memory of assignments for later distances.
var assignments = sync.Pool{New: func() any { return new(assignment) }}

// canAssign reports whether two diagrams are small enough for an assignment, and too low for
// a sum of their heights to overflow.
func canAssign(a, b *Diagram) bool {
	return a.pairs+b.pairs <= maxAssignedPairs && max(a.maxHeight(), b.maxHeight()) < maxSafeCost
}

// assign returns the Wasserstein distance, with the limit of [Metric.upTo].
func assign(a, b *Diagram, limit float64) (total float64) {
	s := assignments.Get().(*assignment)
	defer assignments.Put(s)
	s.onlyA, s.onlyB = difference(s.onlyA, s.onlyB, a.points, b.points)
	s.a = appendMembers(s.a[:0], s.onlyA)
	s.b = appendMembers(s.b[:0], s.onlyB)
	s.order = zeroed(s.order, max(len(s.a), len(s.b)))
	for i := 0; i < len(s.order) && total <= limit; i++ {
		if i < len(s.a) && s.a[i].partner == none {
			total += s.settle(s.a, s.b, i)
		}
		if i < len(s.b) && s.b[i].partner == none {
			total += s.settle(s.b, s.a, i)
		}
	}
	return total
}

// appendMembers appends a member without a partner for each copy of each point.
func appendMembers(members []member, points []point) []member {
	for _, p := range points {
		for range p.count {
			members = append(members, member{birth: p.birth, death: p.death, height: p.height(), partner: none})
		}
	}
	return members
}

// settle gives own[start] a partner along the path that adds least to the total cost, and returns
// what it adds. This is Dijkstra's algorithm, since the prices leave no step a negative cost.
func (s *assignment) settle(own, others []member, start int) float64 {
	open := s.order[:len(others)]
	for j := range others {
		open[j] = j
		others[j].pathCost = infinity
	}
	// The cheapest complete path has this cost, and its last step joins last and lastPartner.
	cost := infinity
	last, lastPartner := none, diagonal
	for i, reachedAt := start, 0.0; ; {
		base := reachedAt - own[i].price
		if toDiagonal := base + own[i].height; toDiagonal < cost {
			cost, last = toDiagonal, i
		}
		position := relax(others, open, own, i, base, cost)
		if position == none {
			break
		}
		j := open[position]
		if others[j].partner < 0 {
			cost = others[j].pathCost
			last, lastPartner = others[j].previous, j
			break
		}
		open[position], open[len(open)-1] = open[len(open)-1], j
		open = open[:len(open)-1]
		i, reachedAt = others[j].partner, others[j].pathCost
	}
	own[start].price += cost
	for _, j := range s.order[len(open):len(others)] {
		change := cost - others[j].pathCost
		others[j].price -= change
		own[others[j].partner].price += change
	}
	shiftPartners(own, others, last, lastPartner)
	return greater(0, cost)
}

// relax extends the paths from own[i] to the open members of others. A step costs base plus its
// length, less the price of its end. relax returns the position in open of the member with the
// cheapest path, or none if no path costs less than the limit.
func relax(others []member, open []int, own []member, i int, base, limit float64) int {
	birth, death := own[i].birth, own[i].death
	best := none
	for position, j := range open {
		q := &others[j]
		cost := max(math.Abs(birth-q.birth), math.Abs(death-q.death)) - q.price + base
		if cost < q.pathCost {
			q.pathCost, q.previous = cost, i
		}
		if q.pathCost < limit {
			best, limit = position, q.pathCost
		}
	}
	return best
}

// shiftPartners follows a path backwards. Its last member own[i] takes the given partner, and
// each earlier member takes the partner that the next has given up.
func shiftPartners(own, others []member, i, partner int) {
	for {
		if partner != diagonal {
			others[partner].partner = i
		}
		own[i].partner, partner = partner, own[i].partner
		if partner == none {
			return
		}
		i = others[partner].previous
	}
}
