// Package diagram compares persistence diagrams, and turns them into vectors.
//
// In this package, the birth and the death of a pair are always values of the series, and never
// indices. A digitized signal repeats its pairs many times, so a [Diagram] holds each distinct
// point once, with a count.
//
// The conventions are GUDHI's, so the results of both libraries can be mixed. The distance
// between two points is the larger difference of their coordinates, and the distance from a
// point to the diagonal is half its lifetime.
//
// Each product is converted to float64 before it is added. That keeps the compiler from fusing
// the two operations, so that every processor gives the same bits.
package diagram

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
)

// A Diagram is a multiset of ordinary pairs. Any number of goroutines can use it at once.
type Diagram struct {
	points []point // in the order of highestFirst

	buildTree sync.Once
	tree      *kdTree
}

// A point stands for count equal pairs. Its birth and death are values.
type point struct {
	birth, death float64
	count        int
}

func (p point) lifetime() float64 { return p.death - p.birth }

// height returns the distance from p to the diagonal. Halving first avoids an overflow.
func (p point) height() float64 { return float64(p.death/2) - float64(p.birth/2) }

// distance returns the distance between p and q.
func (p point) distance(q point) float64 {
	return greater(math.Abs(p.birth-q.birth), math.Abs(p.death-q.death))
}

// lesser returns the smaller of a and b. It is faster than min, which also handles NaN.
func lesser(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

// greater returns the larger of a and b. It is faster than max, which also handles NaN.
func greater(a, b float64) float64 {
	if b > a {
		return b
	}
	return a
}

// highestFirst orders points by falling height, and points of equal height by their coordinates.
func highestFirst(p, q point) int {
	if a, b := p.height(), q.height(); a != b {
		return cmp.Compare(b, a)
	}
	return cmp.Or(cmp.Compare(p.birth, q.birth), cmp.Compare(p.death, q.death))
}

// boundingBox returns the lowest and the highest corner of the smallest box that holds the points.
func boundingBox(points []point) (low, high point) {
	low, high = points[0], points[0]
	for _, p := range points {
		low.birth = lesser(low.birth, p.birth)
		low.death = lesser(low.death, p.death)
		high.birth = greater(high.birth, p.birth)
		high.death = greater(high.death, p.death)
	}
	return low, high
}

// A Builder gathers the pairs of a diagram. The zero Builder is empty and ready to use.
type Builder struct {
	points  []point
	indices map[[2]uint64]int // from the bits of a point's coordinates to its index in points
}

// Add adds the pair with the given birth and death values. It ignores the pair unless both
// values are finite and birth is below death.
func (b *Builder) Add(birth, death float64) {
	if !numeric.IsFinite(birth) || !numeric.IsFinite(death) || birth >= death {
		return
	}
	p := point{birth + 0, death + 0, 1} // Adding 0 turns −0 into 0.
	key := [2]uint64{math.Float64bits(p.birth), math.Float64bits(p.death)}
	if i, known := b.indices[key]; known {
		b.points[i].count++
		return
	}
	if b.indices == nil {
		b.indices = map[[2]uint64]int{}
	}
	b.indices[key] = len(b.points)
	b.points = append(b.points, p)
}

// Diagram returns the diagram of the pairs that were added, and leaves the builder empty.
func (b *Builder) Diagram() *Diagram {
	d := &Diagram{points: slices.Clone(b.points)}
	slices.SortFunc(d.points, highestFirst)
	*b = Builder{points: b.points[:0]}
	return d
}

// Of returns the diagram of a series. It leaves out the values that are NaN or infinite.
func Of(values []float64) (*Diagram, error) {
	values = numeric.AppendFinite(make([]float64, 0, len(values)), values)
	trees, err := bananatree.New(values)
	if err != nil {
		return nil, err
	}
	var b Builder
	for birthIndex, deathIndex := range trees.Intervals(bananatree.Ordinary) {
		b.Add(values[birthIndex], values[deathIndex])
	}
	return b.Diagram(), nil
}

// Distinct returns the number of different points in d. The time and the memory that
// a distance or a vector takes depend on this number, and not on the number of pairs.
func (d *Diagram) Distinct() int { return len(d.points) }

// indexed returns a k-d tree of the points of d. The tree is shared, so it must not be changed.
func (d *Diagram) indexed() *kdTree {
	d.buildTree.Do(func() { d.tree = newKDTree(slices.Clone(d.points)) })
	return d.tree
}

// difference returns the points that only one of a and b has, as one new slice for each.
// The order of the two results does not depend on the order of the arguments, so a distance
// that is computed from them is symmetric down to the last bit.
func difference(a, b []point) (first, second []point) {
	onlyA := make([]point, 0, len(a))
	onlyB := make([]point, 0, len(b))
	for len(a) > 0 && len(b) > 0 {
		switch order := highestFirst(a[0], b[0]); {
		case order < 0:
			onlyA = append(onlyA, a[0])
			a = a[1:]
		case order > 0:
			onlyB = append(onlyB, b[0])
			b = b[1:]
		default:
			surplus := a[0].count - b[0].count
			if surplus > 0 {
				onlyA = append(onlyA, point{a[0].birth, a[0].death, surplus})
			} else if surplus < 0 {
				onlyB = append(onlyB, point{b[0].birth, b[0].death, -surplus})
			}
			a, b = a[1:], b[1:]
		}
	}
	onlyA = append(onlyA, a...)
	onlyB = append(onlyB, b...)
	if slices.CompareFunc(onlyA, onlyB, highestFirst) > 0 {
		return onlyB, onlyA
	}
	return onlyA, onlyB
}
