package diagram

import (
	"math"
	"slices"
)

// An index is a k-d tree of points with weights. It finds those for which the distance plus
// the weight is least. An infinite weight takes a point out.
//
// The tree over points[from:to] has its root in the middle, and each half is a subtree.
type index struct {
	points  []point
	weights []float64
	least   []minima // of the subtree whose root is at that place
}

// minima are the least of the weight, and of the weight plus or minus each coordinate. A
// distance is at least each difference of coordinates, so these bound it with its weight.
type minima struct{ weight, plusBirth, minusBirth, plusDeath, minusDeath float64 }

func lesser(a, b float64) float64 {
	if b < a { // min would also look out for NaN
		return b
	}
	return a
}

func (m *minima) take(o *minima) {
	*m = minima{
		lesser(m.weight, o.weight), lesser(m.plusBirth, o.plusBirth), lesser(m.minusBirth, o.minusBirth),
		lesser(m.plusDeath, o.plusDeath), lesser(m.minusDeath, o.minusDeath),
	}
}

func (m *minima) bound(p point) float64 {
	return -lesser(lesser(-m.weight, lesser(p.birth-m.plusBirth, -p.birth-m.minusBirth)), lesser(p.death-m.plusDeath, -p.death-m.minusDeath))
}

// newIndex takes over the points, and changes their order. All weights are 0.
func newIndex(points []point) *index {
	arrange(points)
	x := &index{points, make([]float64, len(points)), make([]minima, len(points))}
	x.refresh()
	return x
}

// arrange splits the points in the middle of their longer side, again and again.
func arrange(points []point) {
	if len(points) < 3 {
		return
	}
	low, high := points[0], points[0]
	for _, p := range points {
		low.birth, low.death = lesser(low.birth, p.birth), lesser(low.death, p.death)
		high.birth, high.death = -lesser(-high.birth, -p.birth), -lesser(-high.death, -p.death)
	}
	byBirth, middle := high.birth-low.birth > high.death-low.death, len(points)/2
	key := func(i int) float64 {
		if byBirth {
			return points[i].birth
		}
		return points[i].death
	}
	// Hoare's selection puts the median in the middle.
	for from, to := 0, len(points)-1; from < to; {
		pivot, i, j := key(middle), from, to
		for i <= j {
			for key(i) < pivot {
				i++
			}
			for key(j) > pivot {
				j--
			}
			if i <= j {
				points[i], points[j], i, j = points[j], points[i], i+1, j-1
			}
		}
		if j < middle {
			from = i
		}
		if middle < i {
			to = j
		}
	}
	arrange(points[:middle])
	arrange(points[middle+1:])
}

// copyOf makes x another index of the same points, in the memory that it has.
func (x *index) copyOf(other *index) {
	x.points, x.weights, x.least = other.points, append(x.weights[:0], other.weights...), append(x.least[:0], other.least...)
}

// refresh takes in changes of any weights.
func (x *index) refresh() { x.update(0, len(x.points), -1) }

func (x *index) remove(i int) {
	x.weights[i] = math.Inf(1)
	x.update(0, len(x.points), i)
}

// update works out the minima of a subtree on the way to one point or, for −1, all over.
func (x *index) update(from, to, changed int) {
	if from == to || changed >= 0 && (changed < from || changed >= to) {
		return
	}
	root := (from + to) / 2
	x.update(from, root, changed)
	x.update(root+1, to, changed)
	p, w := x.points[root], x.weights[root]
	m := minima{w, w + p.birth, w - p.birth, w + p.death, w - p.death}
	if from < root {
		m.take(&x.least[(from+root)/2])
	}
	if root+1 < to {
		m.take(&x.least[(root+1+to)/2])
	}
	x.least[root] = m
}

// A match is a point of an index, with its distance plus its weight.
type match struct {
	place int
	cost  float64
}

// A search keeps the best matches so far, in order.
type search struct {
	*index
	around point
	limit  float64 // that a cost must be below
	best   []match
}

// nearest returns the best matches whose cost is below a limit, as many as room has capacity for.
func (x *index) nearest(p point, limit float64, room []match) []match {
	s := search{x, p, limit, room[:0]}
	if s.boundOf(0, len(x.points)) < limit {
		s.visit(0, len(x.points))
	}
	return s.best
}

func (s *search) boundOf(from, to int) float64 {
	if from == to {
		return math.Inf(1)
	}
	return s.least[(from+to)/2].bound(s.around)
}

func (s *search) visit(from, to int) {
	root := (from + to) / 2
	if cost := s.around.distance(s.points[root]) + s.weights[root]; cost < s.limit {
		at := min(len(s.best), cap(s.best)-1)
		for s.best = s.best[:at+1]; at > 0 && s.best[at-1].cost > cost; at-- {
			s.best[at] = s.best[at-1]
		}
		if s.best[at] = (match{root, cost}); len(s.best) == cap(s.best) {
			s.limit = s.best[len(s.best)-1].cost
		}
	}
	left, right := s.boundOf(from, root), s.boundOf(root+1, to)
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

// indexed returns the diagram's index, which must not be changed.
func (d *Diagram) indexed() *index {
	d.indexing.Do(func() { d.index = newIndex(slices.Clone(d.points)) })
	return d.index
}
