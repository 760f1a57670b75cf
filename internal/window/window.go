// Package window measures the persistence of each window along a channel, as if
// its samples were a series of their own.
//
// There are two ways from one window to the next: to rebuild the trees, or to
// maintain them and follow the pairs that come and go. The values of the pairs
// do not depend on how ties fall, and their sums are exact, so the two give the
// same bits, and the choice between them is one of time alone.
package window

import (
	"iter"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/exact"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/preprocess"
)

// A Strategy is a way from one window to the next.
type Strategy uint8

// The strategies.
const (
	Auto     Strategy = iota // the one that should take less time
	Maintain                 // update the trees at both ends
	Rebuild                  // start afresh
)

// A Spec describes the windows of a channel.
type Spec struct {
	Length, Step int // in samples, the missing ones included

	// Structure asks for the shapes of the trees. They depend on the noise, which
	// each window draws for itself, so every window is then rebuilt.
	Structure bool
	Options   preprocess.Options
	Strategy  Strategy
}

// Count returns the number of full windows in a channel of so many samples.
func (s Spec) Count(samples int) int {
	if s.Length < 1 || s.Step < 1 || samples < s.Length {
		return 0
	}
	return (samples-s.Length)/s.Step + 1
}

// A Row describes the samples [Start, End).
type Row struct {
	Start, End    int
	Items         int
	CriticalItems int // a lone item, being an endpoint, counts
	OrdinaryPairs int

	TotalPersistence float64 // +Inf if a float cannot hold it
	Entropy          float64 // NaN if undefined

	Up, Down bananatree.Shape // zero without Spec.Structure, or with fewer than two items
}

// Rows yields a row for each full window, from left to right.
func Rows(samples *recording.Samples, spec Spec) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		count := spec.Count(samples.Len())
		if count == 0 {
			return
		}
		w := &window{samples: samples, spec: spec}
		w.rebuild(0)
		advance := w.rebuild
		if maintains(samples, spec) {
			advance = newSlider(w).slide
		}
		last := (count - 1) * spec.Step
		for start := 0; yield(w.row(start)) && start < last; {
			start += spec.Step
			advance(start)
		}
	}
}

// A window holds the trees of the critical items of some consecutive samples.
type window struct {
	samples *recording.Samples
	spec    Spec

	items, criticalItems int

	trees     bananatree.Series
	lifetimes exact.Lifetimes // of the ordinary pairs
	scratch   scratch
}

func (w *window) row(start int) Row {
	row := Row{
		Start: start, End: start + w.spec.Length,
		Items: w.items, CriticalItems: w.criticalItems, OrdinaryPairs: w.lifetimes.Len(),
	}
	row.TotalPersistence, row.Entropy = w.lifetimes.Measure()
	if w.spec.Structure {
		row.Up, row.Down = w.trees.Shape()
	}
	return row
}

// must panics on an error from the trees. They are only given finite values and
// indices in range, so it would be a fault of this package.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
