package window

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// scratch is the memory that one rebuild leaves to the next.
type scratch struct {
	scan    preprocess.Scan
	heights []float64
	series  preprocess.Series
}

// rebuild makes w the window that begins at start, whatever it was before.
func (w *window) rebuild(start int) {
	part := w.samples.Slice(start-w.base, start-w.base+w.spec.Length)
	w.lifetimes.Reset()
	w.steps += w.spec.Length
	if w.spec.Structure {
		series := &w.scratch.series
		series.Reset(&part, w.spec.Options)
		w.items, w.criticalItems = series.Items, max(len(series.Keys), min(series.Items, 1))
		must(w.trees.Reset(series.Keys))
		for birth, death := range w.trees.Intervals(bananatree.Ordinary) {
			w.lifetimes.Add(series.Values[death] - series.Values[birth])
		}
		return
	}

	// The pairs alone need neither the smallest gap nor noise.
	scan := &w.scratch.scan
	scan.Reset(&part)
	heights := slices.Grow(w.scratch.heights[:0], len(scan.Index))
	for _, i := range scan.Index {
		heights = append(heights, height(&part, int(i)))
	}
	w.items, w.criticalItems, w.scratch.heights = scan.Items, len(heights), heights
	must(w.trees.Reset(heights))
	for birth, death := range w.trees.Intervals(bananatree.Ordinary) {
		w.lifetimes.Add(lifetime(&part, heights[birth], heights[death]))
	}
}

// height returns a number that orders as sample i does, or NaN if that is missing.
// Unlike a physical value it is never rounded, so unequal samples stay unequal.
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

func nanIfInfinite(v float64) float64 { return v + v*0 }

// lifetime returns the difference of the physical values at two heights.
func lifetime(s *recording.Samples, birth, death float64) float64 {
	if s.Int32 == nil {
		return death - birth
	}
	if s.Gain < 0 {
		birth, death = -birth, -death
	}
	return s.Physical(int32(death)) - s.Physical(int32(birth))
}
