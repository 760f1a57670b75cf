package exhibit

import (
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
)

// These constants limit the size of an exhibit to what a figure can show.
const (
	maxExcerptItems = 600  // critical items in an excerpt
	maxExcerptFill  = 1000 // samples between the critical items of an excerpt
	maxTreeBananas  = 18   // bananas in the drawing of a tree
	diagramCells    = 48   // cells along each axis of a diagram
)

// A Grid thins out the pairs of one tree for drawing. It divides the plane of birth
// and death values into cells, and keeps the most persistent pair of each cell.
type Grid struct {
	cells [diagramCells][diagramCells]cell // by birth value, then by death value

	// A value v lies in row or column halfSpan(v, low) × coarse × fine. The scale has
	// two factors, because their product overflows if the range of values is subnormal.
	low, coarse, fine float64
}

// A cell holds one pair. In the pair, Birth and Death are values, and BirthItem and
// DeathItem are indices of critical items.
type cell struct {
	bananatree.Interval
	span float64 // half the persistence of the pair
}

// isEmpty reports whether the cell has no pair. The two items of a pair always differ.
func (c *cell) isEmpty() bool { return c.BirthItem == c.DeathItem }

// NewGrid returns an empty grid that covers the range of values of a series.
func NewGrid(series *preprocess.Survey) *Grid {
	half := max(halfSpan(series.Max, series.Min), math.SmallestNonzeroFloat64)
	coarse := min(1/half, math.MaxFloat64)
	return &Grid{low: series.Min, coarse: coarse, fine: diagramCells / (half * coarse)}
}

// Add puts pairs into the grid. Among equally persistent pairs, a cell keeps the pair
// whose birth comes first in the series.
func (g *Grid) Add(pairs []bananatree.Interval) {
	// The loop runs for every pair of a series, and is faster with the scale in local variables.
	low := g.low
	coarse, fine := g.coarse, g.fine
	cellOf := func(value float64) uint {
		position := halfSpan(value, low) * coarse * fine
		return min(uint(int(position)), diagramCells-1)
	}
	for i := range pairs {
		p := &pairs[i]
		c := &g.cells[cellOf(p.Birth)][cellOf(p.Death)]
		span := halfSpan(p.Birth, p.Death)
		if span < c.span {
			continue
		}
		if span > c.span || p.BirthItem < c.BirthItem || c.isEmpty() {
			*c = cell{*p, span}
		}
	}
}

// pairs returns the birth and death values of the pairs in the grid. It also returns
// the index of the critical item at which the most persistent pair dies.
func (g *Grid) pairs() (pairs [][2]float64, deathItem int) {
	longest := -1.0
	for i := range g.cells {
		for _, c := range &g.cells[i] {
			if c.isEmpty() {
				continue
			}
			pairs = append(pairs, [2]float64{c.Birth, c.Death})
			if c.span > longest {
				longest, deathItem = c.span, int(c.DeathItem)
			}
		}
	}
	return pairs, deathItem
}

// Capture makes the exhibit of a channel, given its survey and the grids of its
// ordinary and relative pairs. The offset is the index, in the recording, of the
// channel's first sample.
func Capture(entry Entry, offset int, channel *preprocess.Channel, series *preprocess.Survey, grids [2]*Grid) (*Exhibit, error) {
	ordinary, centre := grids[bananatree.Ordinary].pairs()
	relative, _ := grids[bananatree.Relative].pairs()
	diagram := Diagram{Essential: [2]float64{series.Min, series.Max}, Ordinary: ordinary, Relative: relative}
	excerpt, err := excerptAround(centre, channel, series)
	excerpt.shift(offset)
	return &Exhibit{Entry: entry, Excerpt: excerpt, Diagram: diagram}, err
}

// halfSpan returns half the distance between a and b. Unlike the whole distance, it
// cannot overflow.
func halfSpan(a, b float64) float64 { return math.Abs(a/2 - b/2) }

// excerptAround returns the part of a series around the critical item with index centre.
func excerptAround(centre int, channel *preprocess.Channel, series *preprocess.Survey) (Excerpt, error) {
	from := max(0, min(centre-maxExcerptItems/2, series.CriticalItems-maxExcerptItems))
	to := min(from+maxExcerptItems, series.CriticalItems)
	var items preprocess.Series
	if err := series.Fill(&items, from, to); err != nil {
		return Excerpt{}, err
	}
	e := Excerpt{Whole: to-from == series.CriticalItems}
	if err := e.readSamples(channel, samplesToDraw(&items)); err != nil {
		return Excerpt{}, err
	}
	point := func(item int) Point { return Point{Index: int(items.Index[item]), Value: items.Values[item]} }
	e.Bananas, e.Total = mostPersistent(items.Keys, point)
	return e, nil
}

// samplesToDraw returns, in ascending order, the sample indices of the critical items
// and of about maxExcerptFill evenly spaced samples between them, or fewer.
func samplesToDraw(items *preprocess.Series) []int {
	index := items.Index
	first, last := int(index[0]), int(index[len(index)-1])
	nonCritical := last - first + 1 - len(index)
	stride := nonCritical/(maxExcerptFill+1) + 1
	var wanted []int
	for k := range len(index) - 1 {
		start, end := int(index[k]), int(index[k+1])
		wanted = append(wanted, start)
		nextMultiple := (start/stride + 1) * stride
		for i := nextMultiple; i < end; i += stride {
			wanted = append(wanted, i)
		}
	}
	return append(wanted, last)
}

// readSamples appends the samples with the wanted indices to e, except for missing
// samples. The indices must be in ascending order.
func (e *Excerpt) readSamples(channel *preprocess.Channel, wanted []int) error {
	blockStart := wanted[0]
	for block, err := range channel.Read(blockStart, wanted[len(wanted)-1]+1) {
		if err != nil {
			return err
		}
		blockEnd := blockStart + block.Len()
		for len(wanted) > 0 && wanted[0] < blockEnd {
			if value := block.At(wanted[0] - blockStart); !math.IsNaN(value) {
				e.Index = append(e.Index, wanted[0])
				e.Values = append(e.Values, value)
			}
			wanted = wanted[1:]
		}
		blockStart = blockEnd
	}
	return nil
}

// mostPersistent returns the most persistent bananas of the up-tree of keys, and the
// total number of bananas. The keys include the run's tie-breaking noise, so ties are
// broken as they were in the run. The function point returns the sample of an item.
func mostPersistent(keys []float64, point func(item int) Point) (bananas []Banana, total int) {
	tree, _ := bananatree.New(keys) // The keys are finite, because the run has built a tree from them.
	var all []bananatree.Banana
	for b := range tree.Up().Bananas() {
		if b.Max == bananatree.SpecialRoot {
			b.Max = slices.Index(keys, slices.Max(keys))
		}
		if isHook := b.Min < 0 || b.Min >= len(keys); !isHook {
			all = append(all, b)
		}
	}
	// No banana is more persistent than its parent, and in a tie the stable sort keeps
	// the parent first. The parent of every banana that is kept is therefore kept too.
	span := func(b bananatree.Banana) float64 { return halfSpan(point(b.Min).Value, point(b.Max).Value) }
	slices.SortStableFunc(all, func(a, b bananatree.Banana) int { return cmp.Compare(span(b), span(a)) })

	kept := all[:min(len(all), maxTreeBananas)]
	for _, b := range kept {
		parent := slices.IndexFunc(kept, func(p bananatree.Banana) bool { return b.Depth > 0 && p.Min == b.Parent })
		bananas = append(bananas, Banana{Min: point(b.Min), Max: point(b.Max), Parent: parent})
	}
	return bananas, len(all)
}
