package diagram

import (
	"math"
	"math/bits"
	"slices"
)

// A kdTree is a k-d tree of weighted points. It finds the points with the lowest cost, which is
// the distance from a given point plus the weight.
//
// The tree has no links. Node 1 is the root, and node i has the children 2i and 2i+1. Each leaf
// holds the next leafSize points, and the last leaves may be empty.
type kdTree struct {
	points    []point
	weights   []float64
	minima    []minima // for each node
	firstLeaf int      // the number of the first leaf, which is also the number of leaves
}

const (
	rootNode = 1

	// leafSize is the number of points that are faster to scan than to search.
	leafSize = 8
)

// minima holds the minimum, over a subtree, of the weight and of the weight plus or minus each
// coordinate. A distance is at least the difference in either coordinate, so these five numbers
// give a lower bound for the cost of every point in the subtree.
type minima struct{ weight, plusBirth, minusBirth, plusDeath, minusDeath float64 }

// include lowers m so that it also covers another subtree.
func (m *minima) include(other *minima) {
	m.weight = lesser(m.weight, other.weight)
	m.plusBirth = lesser(m.plusBirth, other.plusBirth)
	m.minusBirth = lesser(m.minusBirth, other.minusBirth)
	m.plusDeath = lesser(m.plusDeath, other.plusDeath)
	m.minusDeath = lesser(m.minusDeath, other.minusDeath)
}

// bound returns a lower bound for the costs in the subtree, as seen from p.
func (m *minima) bound(p point) float64 {
	byBirth := max(m.plusBirth-p.birth, m.minusBirth+p.birth)
	byDeath := max(m.plusDeath-p.death, m.minusDeath+p.death)
	return max(m.weight, byBirth, byDeath)
}

// sumBelow returns a number that is close to weight + coordinate, and not above it. A sum that
// is rounded up could hide a point whose weight is tiny beside its coordinates.
func sumBelow(weight, coordinate float64) float64 {
	if weight == 0 {
		return coordinate
	}
	sum := lesser(weight+coordinate, math.MaxFloat64)
	return sum - float64(epsilon*math.Abs(sum))
}

// reset makes t a tree of the points, with all weights 0. The tree keeps the slice. It is correct
// for any order of the points, and fast if they have the order that arrange gives them.
func (t *kdTree) reset(points []point) {
	t.points = points
	t.weights = zeroed(t.weights, len(points))
	t.firstLeaf = ceilPowerOfTwo((len(points) + leafSize - 1) / leafSize)
	t.minima = zeroed(t.minima, 2*t.firstLeaf)
	t.refresh()
}

// leafRange returns the range [from, to) of the indices of the points in a leaf.
func (t *kdTree) leafRange(leaf int) (from, to int) {
	from = min((leaf-t.firstLeaf)*leafSize, len(t.points))
	return from, min(from+leafSize, len(t.points))
}

// refresh must be called after weights have been changed.
func (t *kdTree) refresh() {
	inf := math.Inf(1)
	for leaf := t.firstLeaf; leaf < len(t.minima); leaf++ {
		m := minima{inf, inf, inf, inf, inf}
		from, to := t.leafRange(leaf)
		for i := from; i < to; i++ {
			p, w := t.points[i], t.weights[i]
			m.include(&minima{w, sumBelow(w, p.birth), sumBelow(w, -p.birth), sumBelow(w, p.death), sumBelow(w, -p.death)})
		}
		t.minima[leaf] = m
	}
	for node := t.firstLeaf - 1; node >= rootNode; node-- {
		t.minima[node] = t.minima[2*node]
		t.minima[node].include(&t.minima[2*node+1])
	}
}

// arrange orders the points so that for every power of two, the consecutive groups of that size
// are compact. It splits the points across the longer side of their bounding box, and then
// arranges each part.
func arrange(points []point) {
	if len(points) <= 2 {
		return
	}
	low, high := boundingBox(points)
	split := ceilPowerOfTwo(len(points)) / 2
	partition(points, split, high.birth-low.birth > high.death-low.death)
	arrange(points[:split])
	arrange(points[split:])
}

// partition reorders the points so that none before the index split is greater, by birth or by
// death, than any from that index on. This is Hoare's selection algorithm.
func partition(points []point, split int, byBirth bool) {
	key := func(i int) float64 {
		if byBirth {
			return points[i].birth
		}
		return points[i].death
	}
	// The points of a regular signal come in patterns that defeat any fixed choice of pivots.
	// A linear congruential generator, with Knuth's multiplier, chooses the same way in each run.
	const multiplier = 6364136223846793005
	state := uint64(len(points))
	for first, last := 0, len(points)-1; first < last; {
		state = state*multiplier + 1
		offset, _ := bits.Mul64(state, uint64(last-first+1))
		pivot := key(first + int(offset))
		i, j := first, last
		for i <= j {
			for key(i) < pivot {
				i++
			}
			for key(j) > pivot {
				j--
			}
			if i <= j {
				points[i], points[j] = points[j], points[i]
				i++
				j--
			}
		}
		if j < split {
			first = i
		}
		if split < i {
			last = j
		}
	}
}

// A match is a point that a search has found.
type match struct {
	index int     // in the tree's points
	cost  float64 // the distance plus the weight
}

// nearest returns the matches for p with the lowest costs below the limit, in rising order.
// It stores them in buffer, whose capacity is the number of matches that are wanted.
func (t *kdTree) nearest(p point, limit float64, buffer []match) []match {
	s := treeSearch{t, p, limit, buffer[:0]}
	if t.minima[rootNode].bound(p) < limit {
		s.visit(rootNode)
	}
	return s.best
}

// minCost returns the lowest cost of a point as seen from p, or the limit if no cost is lower.
func (t *kdTree) minCost(p point, limit float64) float64 {
	var buffer [1]match
	if best := t.nearest(p, limit, buffer[:]); len(best) > 0 {
		return best[0].cost
	}
	return limit
}

// A treeSearch is the state of one call of [kdTree.nearest].
type treeSearch struct {
	*kdTree
	centre point
	limit  float64 // Only a cost below the limit can improve the result.
	best   []match // in rising order of cost
}

// visit searches the subtree of a node, and takes the more promising child first.
func (s *treeSearch) visit(node int) {
	if node >= s.firstLeaf {
		from, to := s.leafRange(node)
		for i := from; i < to; i++ {
			if cost := s.centre.distance(s.points[i]) + s.weights[i]; cost < s.limit {
				s.insert(match{i, cost})
			}
		}
		return
	}
	first, second := 2*node, 2*node+1
	firstBound, secondBound := s.minima[first].bound(s.centre), s.minima[second].bound(s.centre)
	if secondBound < firstBound {
		first, second = second, first
		firstBound, secondBound = secondBound, firstBound
	}
	if firstBound < s.limit {
		s.visit(first)
	}
	if secondBound < s.limit {
		s.visit(second)
	}
}

// insert adds a match to the best matches, and drops the worst if there is no room.
func (s *treeSearch) insert(m match) {
	i := min(len(s.best), cap(s.best)-1)
	s.best = s.best[:i+1]
	for ; i > 0 && s.best[i-1].cost > m.cost; i-- {
		s.best[i] = s.best[i-1]
	}
	s.best[i] = m
	if len(s.best) == cap(s.best) {
		s.limit = s.best[len(s.best)-1].cost
	}
}

// ceilPowerOfTwo returns the smallest power of two that is at least n.
func ceilPowerOfTwo(n int) int { return 1 << bits.Len(uint(max(n, 1)-1)) }

// zeroed returns a slice of n zero values, in the memory of s if that is large enough.
func zeroed[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
