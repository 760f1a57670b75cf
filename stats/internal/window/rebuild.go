package window

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// A builder is the working memory that each rebuild reuses.
type builder struct {
	trees     *bananatree.Series // nil before the first rebuild
	lifetimes exact.Lifetimes    // the lifetimes of the ordinary pairs
	scan      preprocess.Scan
	heights   []float64
	series    preprocess.Series
}

// rebuild fills in the measurements of the window whose samples are part, by building its
// trees anew.
func (b *builder) rebuild(row *Row, part *recording.Samples, spec *Spec) {
	if b.trees == nil {
		b.trees = new(bananatree.Series)
	}
	b.lifetimes.Reset()
	if spec.Structure {
		b.buildFromKeys(row, part, spec.Options)
	} else {
		b.buildFromHeights(row, part)
	}
	row.finish(&b.lifetimes)
}

// buildFromKeys builds the trees as for a whole channel, so that ties give the same shapes.
func (b *builder) buildFromKeys(row *Row, part *recording.Samples, options preprocess.Options) {
	series := &b.series
	series.Reset(part, options)
	row.Items, row.CriticalItems = series.Items, len(series.Keys)
	if series.Items == 1 {
		row.CriticalItems = 1 // the series lists no item if there are no trees
	}
	row.Min, row.Max = series.Min, series.Max
	must(b.trees.Reset(series.Keys))
	for birthIndex, deathIndex := range b.trees.Intervals(bananatree.Ordinary) {
		b.addPair(row, series.Values[deathIndex]-series.Values[birthIndex])
	}
	row.Up, row.Down = b.trees.Shape()
}

// buildFromHeights builds the trees without the smallest gap and the noise, on which the
// values of the pairs do not depend.
func (b *builder) buildFromHeights(row *Row, part *recording.Samples) {
	b.scan.Reset(part)
	heights := slices.Grow(b.heights[:0], len(b.scan.Index))
	for _, i := range b.scan.Index {
		heights = append(heights, height(part, int(i)))
	}
	b.heights = heights
	row.Items, row.CriticalItems = b.scan.Items, len(heights)
	must(b.trees.Reset(heights))
	for birthIndex, deathIndex := range b.trees.Intervals(bananatree.Ordinary) {
		b.addPair(row, lifetime(part, heights[birthIndex], heights[deathIndex]))
	}
	low, high := extremes(b.trees, heights)
	row.Min, row.Max = physical(part, low), physical(part, high)
}

// addPair counts an ordinary pair with the given lifetime.
func (b *builder) addPair(row *Row, lifetime float64) {
	b.lifetimes.Add(lifetime)
	if lifetime > row.MaxPersistence {
		row.MaxPersistence = lifetime
	}
}

// finish fills in what the lifetimes of the ordinary pairs tell, and sets the extremes that
// are not defined to NaN.
func (r *Row) finish(lifetimes *exact.Lifetimes) {
	r.OrdinaryPairs = lifetimes.Len()
	r.TotalPersistence, r.Entropy = lifetimes.Measure()
	if r.OrdinaryPairs == 0 {
		r.MaxPersistence = math.NaN()
	}
	if r.Items == 0 {
		r.Min, r.Max = math.NaN(), math.NaN()
	}
}

// extremes returns the lowest and the highest of the heights that the trees hold, or zeros
// if they hold none.
func extremes(trees *bananatree.Series, heights []float64) (low, high float64) {
	if len(heights) == 1 {
		return heights[0], heights[0]
	}
	for birthIndex, deathIndex := range trees.Intervals(bananatree.Essential) {
		low, high = heights[birthIndex], heights[deathIndex]
	}
	return low, high
}

// height returns a number that is ordered as sample i is, or NaN if the sample is missing.
// Unlike a physical value, a height is never rounded, so unequal samples stay unequal.
func height(s *recording.Samples, i int) float64 {
	switch {
	case s.Float64 != nil:
		return nanIfInfinite(s.Float64[i])
	case s.Float32 != nil:
		return nanIfInfinite(float64(s.Float32[i]))
	case s.HasInvalid && s.Int32[i] == s.Invalid:
		return math.NaN()
	case s.Gain < 0:
		return -float64(s.Int32[i])
	}
	return float64(s.Int32[i])
}

// nanIfInfinite needs no branch, since zero times an infinity is NaN.
func nanIfInfinite(v float64) float64 { return v + v*0 }

// physical returns the value of a sample with the given height. As in a whole channel, −0
// becomes 0.
func physical(s *recording.Samples, height float64) float64 {
	if s.Int32 == nil {
		return height + 0
	}
	if s.Gain < 0 {
		height = -height
	}
	return s.Physical(int32(height)) + 0
}

// lifetime returns the physical lifetime of a pair whose birth and death have the given heights.
func lifetime(s *recording.Samples, birth, death float64) float64 {
	if s.Int32 == nil {
		return death - birth
	}
	return physical(s, death) - physical(s, birth)
}
