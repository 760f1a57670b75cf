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
// The bottleneck distance comes from maximum matchings at trial distances. The Wasserstein
// distance is an assignment for small diagrams, and a cheapest flow for large diagrams. Matchings
// and flows find their edges in k-d trees, and never list them all. A [Finder] avoids most
// distances through lower bounds.
//
// Each product is converted to float64 before it is added. That keeps the compiler from fusing
// the two operations, so that every processor gives the same bits.
package diagram

import (
	"math"
	"slices"
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
)

// A Diagram is a multiset of ordinary pairs. A diagram from [OfAll] or [Builder.AddPair] may also
// hold relative pairs and an essential pair, which count in distances but not in vectors.
// Any number of goroutines can use a Diagram at once.
type Diagram struct {
	points    []point  // the ordinary pairs, in the order of highestFirst
	pairs     int      // the sum of their counts
	relative  *Diagram // the relative pairs with both values negated, or nil
	essential point    // The zero point means that there is no essential pair.

	buildTree sync.Once
	tree      *kdTree
}

var emptyDiagram Diagram

// ordinaryPart returns a diagram whose points are the ordinary pairs of d.
func ordinaryPart(d *Diagram) *Diagram { return d }

// relativePart returns a diagram whose points are the negated relative pairs of d.
func relativePart(d *Diagram) *Diagram {
	if d.relative == nil {
		return &emptyDiagram
	}
	return d.relative
}

// Distinct returns the number of different points in d. The time and the memory that
// a distance or a vector takes depend on this number, and not on the number of pairs.
func (d *Diagram) Distinct() int {
	return len(d.points) + len(relativePart(d).points) + d.essential.count
}

// maxHeight returns the height of the highest point of d, or 0 if d has no points.
func (d *Diagram) maxHeight() float64 {
	if len(d.points) == 0 {
		return 0
	}
	return d.points[0].height()
}

// indexed returns a k-d tree of the points of d. The tree is shared, so it must not be changed.
func (d *Diagram) indexed() *kdTree {
	d.buildTree.Do(func() {
		points := slices.Clone(d.points)
		arrange(points)
		d.tree = new(kdTree)
		d.tree.reset(points)
	})
	return d.tree
}

// Of returns the diagram of the ordinary pairs of a series. It leaves out the values that are
// NaN or infinite.
func Of(values []float64) (*Diagram, error) { return ofKinds(values, bananatree.Ordinary) }

// OfAll is like [Of], but the diagram also holds the relative pairs and the essential pair.
// The essential pair of a constant series has that constant as its birth and its death value.
func OfAll(values []float64) (*Diagram, error) {
	return ofKinds(values, bananatree.Ordinary, bananatree.Relative, bananatree.Essential)
}

func ofKinds(values []float64, kinds ...bananatree.Kind) (*Diagram, error) {
	values = numeric.AppendFinite(make([]float64, 0, len(values)), values)
	trees, err := bananatree.New(values)
	if err != nil {
		return nil, err
	}
	var b Builder
	for _, kind := range kinds {
		if kind == bananatree.Essential && len(values) == 1 { // The trees of one value have no pairs.
			b.AddPair(kind, values[0], values[0])
		}
		for birthIndex, deathIndex := range trees.Intervals(kind) {
			b.AddPair(kind, values[birthIndex], values[deathIndex])
		}
	}
	return b.Diagram(), nil
}

// A Builder gathers the pairs of a diagram. The zero Builder is empty and ready to use.
type Builder struct {
	points    []point
	indices   map[[2]uint64]int // from the bits of a point's coordinates to its index in points
	relative  *Builder
	essential point
}

// Add adds the ordinary pair with the given birth and death values. It ignores the pair unless both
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

// AddPair adds a pair of any kind, with the given birth and death values. A relative pair is born
// above its death. An essential pair replaces any earlier one, and may have equal values.
// AddPair ignores a pair whose values are not finite or are in the wrong order.
func (b *Builder) AddPair(kind bananatree.Kind, birth, death float64) {
	switch kind {
	case bananatree.Ordinary:
		b.Add(birth, death)
	case bananatree.Relative:
		if b.relative == nil {
			b.relative = new(Builder)
		}
		b.relative.Add(-birth, -death)
	case bananatree.Essential:
		if numeric.IsFinite(birth) && numeric.IsFinite(death) && birth <= death {
			b.essential = point{birth, death, 1}
		}
	}
}

// Diagram returns the diagram of the pairs that were added, and leaves the builder empty.
func (b *Builder) Diagram() *Diagram {
	d := &Diagram{points: slices.Clone(b.points), essential: b.essential}
	slices.SortFunc(d.points, highestFirst)
	for _, p := range d.points {
		d.pairs += p.count
	}
	if b.relative != nil {
		d.relative = b.relative.Diagram()
	}
	*b = Builder{points: b.points[:0]}
	return d
}
