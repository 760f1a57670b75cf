// Package diagram compares persistence diagrams, and turns them into vectors.
//
// A digitized signal repeats its pairs many times over, so a [Diagram] holds each distinct
// point once, with a count. The conventions are those of GUDHI, so results can be mixed with
// its own: points are as far apart as the larger difference of their coordinates, and a point
// is half its lifetime from the diagonal.
//
// Each product is converted before it is added, so that every processor gives the same bits.
package diagram

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/banana-tda/banana/bananatree"
)

// A Diagram is a multiset of ordinary pairs. Any number of goroutines can use it at once.
type Diagram struct {
	points []point // from the longest lifetime down

	indexing sync.Once
	index    *index
}

type point struct {
	birth, death float64
	count        int
}

// height is the distance to the diagonal.
func (p point) height() float64 { return float64(p.death/2) - float64(p.birth/2) }

func (p point) distance(q point) float64 {
	births, deaths := math.Abs(p.birth-q.birth), math.Abs(p.death-q.death)
	if births > deaths { // max would also look out for NaN
		return births
	}
	return deaths
}

func highestFirst(p, q point) int {
	if a, b := p.height(), q.height(); a != b {
		return cmp.Compare(b, a)
	}
	return cmp.Or(cmp.Compare(p.birth, q.birth), cmp.Compare(p.death, q.death))
}

// A Builder gathers the pairs of a diagram. The zero Builder is empty.
type Builder struct {
	points []point
	places map[[2]uint64]int
}

// Add takes a pair. It is left out unless both ends are finite, and birth is below death.
func (b *Builder) Add(birth, death float64) {
	if !(birth < death) || math.IsInf(birth, 0) || math.IsInf(death, 0) {
		return
	}
	key := [2]uint64{math.Float64bits(birth + 0), math.Float64bits(death + 0)} // adding 0 makes −0 into 0
	if place, known := b.places[key]; known {
		b.points[place].count++
		return
	}
	if b.places == nil {
		b.places = map[[2]uint64]int{}
	}
	b.places[key], b.points = len(b.points), append(b.points, point{birth + 0, death + 0, 1})
}

// Diagram returns the pairs so far, and leaves the builder empty.
func (b *Builder) Diagram() *Diagram {
	d := &Diagram{points: slices.Clone(b.points)}
	slices.SortFunc(d.points, highestFirst)
	*b = Builder{points: b.points[:0]}
	return d
}

// Of returns the diagram of a series, without its NaN and infinite values.
func Of(values []float64) (*Diagram, error) {
	values = slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
	trees, err := bananatree.New(values)
	if err != nil {
		return nil, err
	}
	var b Builder
	for birth, death := range trees.Intervals(bananatree.Ordinary) {
		b.Add(values[birth], values[death])
	}
	return b.Diagram(), nil
}

// Distinct returns the number of different points, on which time and memory depend.
func (d *Diagram) Distinct() int { return len(d.points) }

// difference returns the points of a that b lacks, and those of b that a lacks. Which
// of the two comes first does not depend on the order of a and b, so nor do the bits of a distance.
func difference(a, b []point) (onlyA, onlyB []point) {
	onlyA, onlyB = make([]point, 0, len(a)), make([]point, 0, len(b))
	for len(a) > 0 && len(b) > 0 {
		switch order := highestFirst(a[0], b[0]); {
		case order < 0:
			onlyA, a = append(onlyA, a[0]), a[1:]
		case order > 0:
			onlyB, b = append(onlyB, b[0]), b[1:]
		default:
			if p := (point{a[0].birth, a[0].death, a[0].count - b[0].count}); p.count > 0 {
				onlyA = append(onlyA, p)
			} else if p.count = -p.count; p.count > 0 {
				onlyB = append(onlyB, p)
			}
			a, b = a[1:], b[1:]
		}
	}
	if onlyA, onlyB = append(onlyA, a...), append(onlyB, b...); slices.CompareFunc(onlyA, onlyB, highestFirst) > 0 {
		return onlyB, onlyA
	}
	return onlyA, onlyB
}
