package diagram

import (
	"cmp"
	"math"
	"slices"
)

const (
	// none is the index of something that does not exist.
	none = -1

	// epsilon is the distance from 1 to the next float64.
	epsilon = 0x1p-52

	// maxSafeCost is a cost that can be added up for any number of points without an overflow.
	maxSafeCost = 0x1p960
)

var infinity = math.Inf(1)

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
	return max(math.Abs(p.birth-q.birth), math.Abs(p.death-q.death))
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

// scale multiplies the coordinates of the points by a factor.
func scale(points []point, factor float64) {
	for i := range points {
		points[i].birth *= factor
		points[i].death *= factor
	}
}

// difference returns the points that only one of a and b has, in the memory of two buffers.
// The order of the two results does not depend on the order of the arguments, so a distance
// that is computed from them is symmetric down to the last bit.
func difference(bufferA, bufferB, a, b []point) (first, second []point) {
	onlyA := slices.Grow(bufferA[:0], len(a))
	onlyB := slices.Grow(bufferB[:0], len(b))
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
