package exhibit

import (
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/preprocess"
)

// The limits of an exhibit, set by what a figure can show.
const (
	excerptItems = 600  // critical items in an excerpt
	excerptFill  = 1000 // other samples in a long one
	treeBananas  = 18
	diagramCells = 48 // along each axis
)

func capture(entry Entry, samples *recording.Samples, items *preprocess.Series, tree *bananatree.Series) *Exhibit {
	ordinary, centre := thin(items, tree, bananatree.Ordinary)
	relative, _ := thin(items, tree, bananatree.Relative)
	return &Exhibit{
		Entry:   entry,
		Excerpt: excerptAround(centre, samples, items),
		Diagram: Diagram{Essential: [2]float64{items.Min, items.Max}, Ordinary: ordinary, Relative: relative},
	}
}

// halfSpan is half the distance of two values, which cannot overflow.
func halfSpan(a, b float64) float64 { return math.Abs(a/2 - b/2) }

// thin returns the most persistent pair of one kind in each cell of the grid,
// and the critical item at which the most persistent of all dies.
func thin(items *preprocess.Series, tree *bananatree.Series, kind bananatree.Kind) (pairs [][2]float64, peak int) {
	var cells [diagramCells][diagramCells]struct {
		span  float64
		birth int32
		death int32 // equal to birth in an empty cell
	}
	values, low := items.Values, items.Min
	// Two factors, since one would overflow for a range of subnormal numbers.
	half := max(halfSpan(items.Max, low), math.SmallestNonzeroFloat64)
	coarse := min(1/half, math.MaxFloat64)
	fine := diagramCells / (half * coarse)
	cell := func(v float64) int { return min(int(halfSpan(v, low)*coarse*fine), diagramCells-1) }
	for birth, death := range tree.Intervals(kind) {
		b, d := values[birth], values[death]
		if c, span := &cells[cell(b)][cell(d)], halfSpan(b, d); span > c.span || c.birth == c.death {
			c.span, c.birth, c.death = span, int32(birth), int32(death)
		}
	}
	longest := -1.0
	for i := range cells {
		for _, c := range &cells[i] {
			if c.birth == c.death {
				continue
			}
			pairs = append(pairs, [2]float64{values[c.birth], values[c.death]})
			if c.span > longest {
				longest, peak = c.span, int(c.death)
			}
		}
	}
	return pairs, peak
}

// excerptAround cuts out the critical items nearest to the given one.
func excerptAround(centre int, samples *recording.Samples, items *preprocess.Series) Excerpt {
	from := max(0, min(centre-excerptItems/2, len(items.Keys)-excerptItems))
	to := min(from+excerptItems, len(items.Keys))
	index, values := items.Index[from:to], items.Values[from:to]

	e := Excerpt{Whole: to-from == len(items.Keys)}
	add := func(i int) {
		if v := samples.At(i); !math.IsNaN(v) {
			e.Index, e.Values = append(e.Index, i), append(e.Values, v)
		}
	}
	first, last := int(index[0]), int(index[len(index)-1])
	stride := (last-first+1-len(index))/(excerptFill+1) + 1
	for k, start := range index[:len(index)-1] {
		add(int(start))
		for i := (int(start)/stride + 1) * stride; i < int(index[k+1]); i += stride {
			add(i)
		}
	}
	add(last)

	e.Bananas, e.Total = mostPersistent(items.Keys[from:to], func(k int) Point { return Point{int(index[k]), values[k]} })
	return e
}

// mostPersistent returns the leading bananas of the up-tree of keys, and the
// number of all. The keys carry the run's own noise, so ties fall as they did there.
func mostPersistent(keys []float64, point func(item int) Point) (bananas []Banana, total int) {
	tree, _ := bananatree.New(keys) // they are finite: a tree has been built from them
	var all []bananatree.Banana
	for b := range tree.Up().Bananas() {
		if b.Max == bananatree.SpecialRoot {
			b.Max = slices.Index(keys, slices.Max(keys))
		}
		if 0 <= b.Min && b.Min < len(keys) {
			all = append(all, b)
		}
	}
	// No banana outlasts its parent, and a stable sort keeps the parent ahead in a tie.
	span := func(b bananatree.Banana) float64 { return halfSpan(point(b.Min).Value, point(b.Max).Value) }
	slices.SortStableFunc(all, func(a, b bananatree.Banana) int { return cmp.Compare(span(b), span(a)) })

	kept := all[:min(len(all), treeBananas)]
	for _, b := range kept {
		parent := slices.IndexFunc(kept, func(p bananatree.Banana) bool { return b.Depth > 0 && p.Min == b.Parent })
		bananas = append(bananas, Banana{point(b.Min), point(b.Max), parent})
	}
	return bananas, len(all)
}
