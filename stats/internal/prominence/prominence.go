// Package prominence finds the local maxima of a series, and how far each stands out.
// The packages peaks and cycles share it.
package prominence

import (
	"math"
	"slices"
)

// A Peak is a local maximum.
type Peak struct {
	Index int // for a run of equal values the middle, rounded down

	// Base is the value to which one must descend from the peak to reach a higher value
	// or an end of the series. The prominence is the peak's value less Base.
	Base float64
}

// A Finder finds peaks, and keeps its memory from one series to the next.
type Finder struct {
	peaks []Peak

	// open lists the peaks that no later one has topped yet, so their values fall. While a
	// peak is open, its Base is the lowest value between it and the open peak before it.
	open []int
}

// Find returns the peaks of finite values in order, in linear time. Of two equal peaks,
// the earlier counts as the lower. The result is valid until the next call.
func (f *Finder) Find(values []float64) []Peak {
	f.peaks = slices.Grow(f.peaks[:0], len(values)/2)
	last := len(values) - 1
	for i := 0; i < last; {
		for i < last && values[i+1] <= values[i] {
			i++
		}
		valley := values[i]
		top := i // the first sample of the highest run so far
		for ; i < last && values[i+1] >= values[i]; i++ {
			if values[i+1] > values[i] {
				top = i + 1
			}
		}
		if i == last {
			f.close(values, math.Inf(1), valley)
			break
		}
		base := f.close(values, values[top], valley)
		f.open = append(f.open, len(f.peaks))
		f.peaks = append(f.peaks, Peak{Index: (top + i) / 2, Base: base})
	}
	return f.peaks
}

// close settles the open peaks that are no higher than a value, which follows a valley.
// It returns the lowest value since the last peak that stays open.
func (f *Finder) close(values []float64, value, valley float64) (lowest float64) {
	lowest = valley
	for len(f.open) > 0 {
		p := &f.peaks[f.open[len(f.open)-1]]
		if values[p.Index] > value {
			break
		}
		p.Base, lowest = max(p.Base, lowest), min(p.Base, lowest)
		f.open = f.open[:len(f.open)-1]
	}
	return lowest
}
