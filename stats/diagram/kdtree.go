package diagram

import "math"

// A kdTree is a k-d tree of weighted points. It finds the points with the lowest cost, which is
// the distance from a given point plus the weight. An infinite weight removes a point.
//
// The tree has no links. The subtree over points[from:to] has its root in the middle of that
// range, and the two halves are the subtrees below it.
type kdTree struct {
	points  []point
	weights []float64
	minima  []minima // minima[i] describes the subtree whose root is points[i].
}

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
	byBirth := greater(m.plusBirth-p.birth, m.minusBirth+p.birth)
	byDeath := greater(m.plusDeath-p.death, m.minusDeath+p.death)
	return greater(m.weight, greater(byBirth, byDeath))
}

// newKDTree returns a tree in which all weights are 0. It keeps the slice of points, and reorders it.
func newKDTree(points []point) *kdTree {
	arrange(points)
	t := &kdTree{points, make([]float64, len(points)), make([]minima, len(points))}
	t.refresh()
	return t
}

// arrange puts the points in the order of a tree. It splits them at the median along the
// longer side of their bounding box, and then arranges each half.
func arrange(points []point) {
	if len(points) < 3 { // Every order of two points is a tree.
		return
	}
	low, high := boundingBox(points)
	selectMedian(points, high.birth-low.birth > high.death-low.death)
	middle := len(points) / 2
	arrange(points[:middle])
	arrange(points[middle+1:])
}

// selectMedian moves the median by birth or by death to the middle, with no greater point
// before it and no smaller point after it. This is Hoare's selection algorithm.
func selectMedian(points []point, byBirth bool) {
	key := func(i int) float64 {
		if byBirth {
			return points[i].birth
		}
		return points[i].death
	}
	middle := len(points) / 2
	for first, last := 0, len(points)-1; first < last; {
		pivot := key(middle)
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
		if j < middle {
			first = i
		}
		if middle < i {
			last = j
		}
	}
}

// copyFrom makes t a copy of another tree, reusing the memory of t. The two share their points.
func (t *kdTree) copyFrom(other *kdTree) {
	t.points = other.points
	t.weights = append(t.weights[:0], other.weights...)
	t.minima = append(t.minima[:0], other.minima...)
}

// allChanged stands for the index of the changed point if any weight may have changed.
const allChanged = -1

// refresh must be called after weights have been changed.
func (t *kdTree) refresh() { t.update(0, len(t.points), allChanged) }

// remove hides point i from all later searches.
func (t *kdTree) remove(i int) {
	t.weights[i] = math.Inf(1)
	t.update(0, len(t.points), i)
}

// update recomputes the minima that depend on the changed point, in the subtree over points[from:to].
func (t *kdTree) update(from, to, changed int) {
	isAffected := changed == allChanged || (from <= changed && changed < to)
	if from == to || !isAffected {
		return
	}
	root := (from + to) / 2
	t.update(from, root, changed)
	t.update(root+1, to, changed)
	p, w := t.points[root], t.weights[root]
	m := minima{w, w + p.birth, w - p.birth, w + p.death, w - p.death}
	if from < root {
		m.include(&t.minima[(from+root)/2])
	}
	if root+1 < to {
		m.include(&t.minima[(root+1+to)/2])
	}
	t.minima[root] = m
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
	if s.bound(0, len(t.points)) < limit {
		s.visit(0, len(t.points))
	}
	return s.best
}

// A treeSearch is the state of one call of [kdTree.nearest].
type treeSearch struct {
	*kdTree
	centre point
	limit  float64 // Only a cost below the limit can improve the result.
	best   []match // in rising order of cost
}

// bound returns a lower bound for the costs in the subtree over points[from:to].
func (s *treeSearch) bound(from, to int) float64 {
	if from == to {
		return math.Inf(1)
	}
	return s.minima[(from+to)/2].bound(s.centre)
}

// visit searches the subtree over points[from:to], and takes the more promising half first.
func (s *treeSearch) visit(from, to int) {
	root := (from + to) / 2
	if cost := s.centre.distance(s.points[root]) + s.weights[root]; cost < s.limit {
		s.insert(match{root, cost})
	}
	left, right := s.bound(from, root), s.bound(root+1, to)
	if right < left && right < s.limit {
		s.visit(root+1, to)
		right = math.Inf(1)
	}
	if left < s.limit {
		s.visit(from, root)
	}
	if right < s.limit {
		s.visit(root+1, to)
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
