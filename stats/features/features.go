// Package features describes a series by a fixed list of numbers, for a classifier or a
// regression. They are taken from the ordinary and essential pairs of several views of the
// series: itself and its first two differences, each sharp and smoothed.
//
// The set was chosen by the accuracy of a random forest on the training parts of ten datasets
// of the UCR archive. Each product is converted before it is added, so that every processor
// gives the same bits.
package features

import (
	"fmt"
	"math"
	"slices"

	"github.com/banana-tda/banana/bananatree"
)

// A view is the running mean of so many samples, differenced so many times at that lag.
type view struct{ width, differences int }

// The views are in such an order that each follows from the one before, or from the means.
var views = [...]view{{1, 0}, {1, 1}, {1, 2}, {4, 0}, {4, 1}, {4, 2}, {16, 0}, {16, 1}, {16, 2}, {64, 0}, {64, 1}}

// Count is the number of features.
const Count = len(views) * len(measures)

// A Vector has the features of one series. Those of a view that the series is too short for are NaN.
type Vector [Count]float64

// Column returns the name and the definition of feature i.
func (Vector) Column(i int) (name, definition string) {
	v, m := views[i/len(measures)], measures[i%len(measures)]
	return fmt.Sprintf("%s%d_%s", [...]string{"value", "slope", "bend"}[v.differences], v.width, m.name), m.definition
}

// An Extractor keeps its memory from one series to the next. The zero Extractor is ready for
// use by one goroutine.
type Extractor struct {
	means, differenced []float64
	trees              bananatree.Series

	births, deaths, lifetimes []float64
	summary                   summary
}

// Extract returns the features of a series, without its NaN and infinite values. It takes linear time.
func (e *Extractor) Extract(values []float64) (features Vector) {
	e.means = slices.Grow(e.means[:0], len(values))
	var size float64
	for _, v := range values {
		if v-v == 0 {
			if e.means = append(e.means, v); math.Abs(v) > size {
				size = math.Abs(v)
			}
		}
	}
	for i, v := range views {
		// Means are taken every quarter of their width, which loses next to nothing.
		step, lag := max(1, v.width/4), min(v.width, 4)
		switch {
		case v.differences == 0 && v.width > 1:
			e.widen(v.width)
			fallthrough
		case v.differences == 0:
			e.differenced = append(e.differenced[:0], e.means...)
		default:
			e.differenced = difference(e.differenced, lag)
		}
		own := features[i*len(measures):][:len(measures)]
		if len(e.differenced) < 2 || e.trees.Reset(e.differenced) != nil { // a difference may overflow
			for k := range own {
				own[k] = math.NaN()
			}
			continue
		}
		summary := e.summarize(e.differenced, step, size*0x1p-46)
		for k := range own {
			own[k] = *measures[k].of(summary)
		}
	}
	return features
}

// widen joins the means in fours, into those of a width.
func (e *Extractor) widen(width int) {
	apart, step := 4, 4 // in the means that there are
	if width == 4 {
		apart, step = 1, 1
	}
	count := 0
	for i, m := 0, e.means; i+3*apart < len(m); i += step {
		m[count] = float64(m[i]/4) + float64(m[i+apart]/4) + float64(m[i+2*apart]/4) + float64(m[i+3*apart]/4)
		count++
	}
	e.means = e.means[:count]
}

// difference works in place.
func difference(values []float64, lag int) []float64 {
	count := max(len(values)-lag, 0)
	for i := range count {
		values[i] = values[i+lag] - values[i]
	}
	return values[:count]
}
