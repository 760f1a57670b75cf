package exhibit

import (
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
)

// The limits of an exhibit, set by what a figure can show.
const (
	excerptItems = 600  // critical items in an excerpt
	excerptFill  = 1000 // other samples in a long one
	treeBananas  = 18
	diagramCells = 48 // along each axis
)

// A Grid thins the pairs of one tree to the most persistent in each of its cells.
type Grid struct {
	cells             [diagramCells][diagramCells]cell
	low, coarse, fine float64
}

type cell struct {
	bananatree.Interval // of equal items in an empty cell
	span                float64
}

// NewGrid returns the grid of a series.
func NewGrid(series *preprocess.Survey) *Grid {
	// Two factors, since one would overflow for a range of subnormal numbers.
	half := max(halfSpan(series.Max, series.Min), math.SmallestNonzeroFloat64)
	coarse := min(1/half, math.MaxFloat64)
	return &Grid{low: series.Min, coarse: coarse, fine: diagramCells / (half * coarse)}
}

// Add takes in pairs. Of equally persistent ones, a cell keeps the first to be born.
func (g *Grid) Add(pairs []bananatree.Interval) {
	low, coarse, fine := g.low, g.coarse, g.fine
	place := func(v float64) uint { return min(uint(int(halfSpan(v, low)*coarse*fine)), diagramCells-1) }
	for i := range pairs {
		p := &pairs[i]
		c, span := &g.cells[place(p.Birth)][place(p.Death)], halfSpan(p.Birth, p.Death)
		if span >= c.span && (span > c.span || p.BirthItem < c.BirthItem || c.BirthItem == c.DeathItem) {
			*c = cell{*p, span}
		}
	}
}

// pairs also returns the critical item at which the most persistent of all dies.
func (g *Grid) pairs() (pairs [][2]float64, peak int) {
	longest := -1.0
	for i := range g.cells {
		for _, c := range &g.cells[i] {
			if c.BirthItem == c.DeathItem {
				continue
			}
			pairs = append(pairs, [2]float64{c.Birth, c.Death})
			if c.span > longest {
				longest, peak = c.span, int(c.DeathItem)
			}
		}
	}
	return pairs, peak
}

// Capture makes the exhibit of a surveyed channel, whose samples start at an offset in
// their recording, and whose ordinary and relative pairs are in the grids.
func Capture(entry Entry, offset int, channel *preprocess.Channel, series *preprocess.Survey, grids [2]*Grid) (*Exhibit, error) {
	ordinary, centre := grids[bananatree.Ordinary].pairs()
	relative, _ := grids[bananatree.Relative].pairs()
	excerpt, err := excerptAround(centre, channel, series)
	excerpt.shift(offset)
	return &Exhibit{entry, excerpt, Diagram{[2]float64{series.Min, series.Max}, ordinary, relative}}, err
}

// halfSpan is half the distance of two values, which cannot overflow.
func halfSpan(a, b float64) float64 { return math.Abs(a/2 - b/2) }

// excerptAround cuts out the critical items nearest to the given one.
func excerptAround(centre int, channel *preprocess.Channel, series *preprocess.Survey) (e Excerpt, err error) {
	from := max(0, min(centre-excerptItems/2, series.CriticalItems-excerptItems))
	to := min(from+excerptItems, series.CriticalItems)
	var items preprocess.Series
	if err := series.Fill(&items, from, to); err != nil {
		return e, err
	}
	index := items.Index
	first, last := int(index[0]), int(index[len(index)-1])
	stride := (last-first+1-len(index))/(excerptFill+1) + 1
	var wanted []int
	for k, start := range index[:len(index)-1] {
		wanted = append(wanted, int(start))
		for i := (int(start)/stride + 1) * stride; i < int(index[k+1]); i += stride {
			wanted = append(wanted, i)
		}
	}
	wanted = append(wanted, last)
	base := first
	for block, err := range channel.Read(first, last+1) {
		if err != nil {
			return e, err
		}
		for ; len(wanted) > 0 && wanted[0] < base+block.Len(); wanted = wanted[1:] {
			if v := block.At(wanted[0] - base); !math.IsNaN(v) {
				e.Index, e.Values = append(e.Index, wanted[0]), append(e.Values, v)
			}
		}
		base += block.Len()
	}
	e.Whole = to-from == series.CriticalItems
	e.Bananas, e.Total = mostPersistent(items.Keys, func(k int) Point { return Point{int(index[k]), items.Values[k]} })
	return e, nil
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
