package window

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// scratch is the working memory that each rebuild reuses.
type scratch struct {
	scan    preprocess.Scan
	heights []float64
	series  preprocess.Series
}

// rebuild makes w the window that begins at start, by building its trees anew.
func (w *window) rebuild(start int) {
	part := w.samples.Slice(start-w.base, start-w.base+w.spec.Length)
	w.lifetimes.Reset()
	w.steps += w.spec.Length
	if w.spec.Structure {
		w.buildFromKeys(&part)
	} else {
		w.buildFromHeights(&part)
	}
}

// buildFromKeys builds the trees as for a whole channel, so that ties give the same shapes.
func (w *window) buildFromKeys(part *recording.Samples) {
	series := &w.scratch.series
	series.Reset(part, w.spec.Options)
	w.items, w.criticalItems = series.Items, len(series.Keys)
	if series.Items == 1 {
		w.criticalItems = 1 // the series lists no item if there are no trees
	}
	must(w.trees.Reset(series.Keys))
	for birthIndex, deathIndex := range w.trees.Intervals(bananatree.Ordinary) {
		w.lifetimes.Add(series.Values[deathIndex] - series.Values[birthIndex])
	}
}

// buildFromHeights builds the trees without the smallest gap and the noise, on which the
// values of the pairs do not depend.
func (w *window) buildFromHeights(part *recording.Samples) {
	scan := &w.scratch.scan
	scan.Reset(part)
	heights := slices.Grow(w.scratch.heights[:0], len(scan.Index))
	for _, i := range scan.Index {
		heights = append(heights, height(part, int(i)))
	}
	w.scratch.heights = heights
	w.items, w.criticalItems = scan.Items, len(heights)
	must(w.trees.Reset(heights))
	for birthIndex, deathIndex := range w.trees.Intervals(bananatree.Ordinary) {
		w.lifetimes.Add(lifetime(part, heights[birthIndex], heights[deathIndex]))
	}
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

// lifetime returns the physical lifetime of a pair whose birth and death have the given heights.
func lifetime(s *recording.Samples, birth, death float64) float64 {
	if s.Int32 == nil {
		return death - birth
	}
	if s.Gain < 0 {
		birth, death = -birth, -death
	}
	return s.Physical(int32(death)) - s.Physical(int32(birth))
}
