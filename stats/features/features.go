// Package features describes a series by a fixed list of numbers, for a classifier or a
// regression. The numbers are taken from the ordinary and essential pairs of several views of
// the series: the series itself and its first two differences, each as it is and smoothed.
//
// The set was chosen by the accuracy of a random forest on the training parts of ten datasets
// of the UCR archive. Each product is converted with float64 before it is added, so that no
// compiler fuses the two operations, and every processor gives the same bits.
package features

import (
	"fmt"
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
)

// A view is a series derived from the input: the running mean of width samples, differenced
// the given number of times at a lag of width samples.
type view struct{ width, differences int }

// views is ordered so that each view is computed from the view before it, or from the running
// means of the width before.
var views = [...]view{
	{1, 0}, {1, 1}, {1, 2},
	{4, 0}, {4, 1}, {4, 2},
	{16, 0}, {16, 1}, {16, 2},
	{64, 0}, {64, 1},
}

// viewNames begin the names of the columns, by the number of differences.
var viewNames = [...]string{"value", "slope", "bend"}

// meansPerWidth is how many running means are taken within one width. Taking a mean at every
// sample would be slower, and would add almost no information.
const meansPerWidth = 4

// step returns the number of samples from one value of the view to the next.
func (v view) step() int { return max(1, v.width/meansPerWidth) }

// lag returns the width of the view, counted in its own values.
func (v view) lag() int { return v.width / v.step() }

// roundingError bounds the error of a view's values, as a share of the largest magnitude in
// the series. It is 64 units in the last place.
const roundingError = 0x1p-46

// Count is the number of features.
const Count = len(views) * len(measures)

// A Vector holds the features of one series. If the series is too short for a view, the
// features of that view are NaN.
type Vector [Count]float64

// Column returns the name and the definition of feature i.
func (Vector) Column(i int) (name, definition string) {
	v, m := views[i/len(measures)], measures[i%len(measures)]
	return fmt.Sprintf("%s%d_%s", viewNames[v.differences], v.width, m.name), m.definition
}

// An Extractor computes features, and reuses its memory from one series to the next. The zero
// Extractor is ready for use by one goroutine.
type Extractor struct {
	means []float64 // the running means of the current width
	view  []float64 // the values of the current view
	trees bananatree.Series

	births, deaths, lifetimes []float64 // the values, not indices, of the current view's pairs
	summary                   summary
}

// Extract returns the features of a series, from which it first drops the values that are NaN
// or infinite. It takes linear time.
func (e *Extractor) Extract(values []float64) (features Vector) {
	e.means = numeric.AppendFinite(slices.Grow(e.means[:0], len(values)), values)
	minLifetime := largestMagnitude(e.means) * roundingError
	for i, v := range views {
		e.advanceTo(v)
		ofView := features[i*len(measures):][:len(measures)]
		// Reset fails if a difference has overflowed.
		if len(e.view) < 2 || e.trees.Reset(e.view) != nil {
			for k := range ofView {
				ofView[k] = math.NaN()
			}
			continue
		}
		summary := e.summarize(e.view, v.step(), minLifetime)
		for k := range ofView {
			ofView[k] = measures[k].of(summary)
		}
	}
	return features
}

func largestMagnitude(values []float64) (largest float64) {
	for _, v := range values {
		if math.Abs(v) > largest {
			largest = math.Abs(v)
		}
	}
	return largest
}

// advanceTo computes the values of the view v, which must be the next of views.
func (e *Extractor) advanceTo(v view) {
	if v.differences > 0 {
		e.view = difference(e.view, v.lag())
		return
	}
	if v.width > 1 {
		e.widen(v)
	}
	e.view = append(e.view[:0], e.means...)
}

// widen replaces the running means with the running means of v, which are four times as wide.
// Each new mean is the average of four old means that do not overlap.
func (e *Extractor) widen(v view) {
	old := view{width: v.width / 4}
	apart := old.lag()
	step := v.step() / old.step()
	m := e.means
	count := 0
	for i := 0; i+3*apart < len(m); i += step {
		// Dividing each term keeps the sum from overflowing.
		m[count] = float64(m[i]/4) + float64(m[i+apart]/4) + float64(m[i+2*apart]/4) + float64(m[i+3*apart]/4)
		count++
	}
	e.means = m[:count]
}

// difference overwrites values with their differences at the given lag, and returns those.
func difference(values []float64, lag int) []float64 {
	count := max(len(values)-lag, 0)
	for i := range count {
		values[i] = values[i+lag] - values[i]
	}
	return values[:count]
}
