// Package window measures the persistence of each window along a channel, as if
// the window's samples were a series of their own.
//
// There are two ways to get from one window to the next: to rebuild the trees, or to
// maintain them and follow the pairs that are added and removed. The values of the pairs
// do not depend on how ties are broken, and their sums are exact. So both ways give the
// same bits, and the choice between them affects only the time.
package window

import (
	"iter"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// A Strategy is a way to get from one window to the next.
type Strategy uint8

// The strategies.
const (
	Auto     Strategy = iota // choose the strategy that should take less time
	Maintain                 // update the trees at both ends
	Rebuild                  // build the trees of each window anew
)

// A Spec describes the windows of a channel.
type Spec struct {
	Length, Step int // in samples, including the missing samples; 1 or more

	// Structure asks for the shapes of the trees. The shapes depend on the noise, which
	// each window draws for itself, so every window is then rebuilt.
	Structure bool
	Options   preprocess.Options
	Strategy  Strategy
}

// Count returns the number of full windows in a channel with the given number of samples.
func (s Spec) Count(samples int) int {
	if samples < s.Length {
		return 0
	}
	return (samples-s.Length)/s.Step + 1
}

// A Row describes the samples [Start, End).
type Row struct {
	Start, End    int
	Items         int
	CriticalItems int // an only item counts as critical, since it is an endpoint
	OrdinaryPairs int

	TotalPersistence float64 // +Inf if a float cannot hold it
	Entropy          float64 // NaN if undefined

	Up, Down bananatree.Shape // zero without Spec.Structure, or with fewer than two items
}

// A Stream takes a channel in blocks, and keeps only the samples of the windows
// that are not complete.
type Stream struct {
	window
	count  int     // the expected number of windows
	next   int     // the start of the next window
	slider *slider // nil unless the trees are maintained
}

// NewStream returns a stream for a channel with about the given number of samples. That
// number serves only to choose the strategy.
func NewStream(spec Spec, samples int) *Stream {
	return &Stream{window: window{spec: spec}, count: spec.Count(samples)}
}

// Push takes the channel's next samples, and yields a row for each window that
// they complete. It does not keep the block.
func (s *Stream) Push(block *recording.Samples) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		// If no samples are left from earlier blocks, the windows are read from the block itself.
		inPlace := s.samples.Len() == 0
		if inPlace {
			s.samples = *block
		} else {
			s.samples = sampleio.Join(s.samples, block)
		}
		for s.next+s.spec.Length <= s.base+s.samples.Len() {
			start := s.next
			s.moveTo(start)
			s.next += s.spec.Step
			if !yield(s.row(start)) {
				break
			}
		}
		s.dropPassedSamples()
		if inPlace {
			s.samples = sampleio.Join(recording.Samples{}, &s.samples) // a copy
		}
	}
}

// dropPassedSamples drops the samples that no later window needs.
func (s *Stream) dropPassedSamples() {
	needed := s.next
	if s.slider != nil {
		needed -= s.spec.Step // the slider also reads the samples that leave the window
	}
	passed := min(needed-s.base, s.samples.Len())
	s.samples = s.samples.Slice(passed, s.samples.Len())
	s.base += passed
}

// moveTo moves to the window that begins at start. At the first window it chooses the strategy.
func (s *Stream) moveTo(start int) {
	if s.slider != nil {
		s.slider.slide(start)
		return
	}
	s.rebuild(start)
	if start == 0 && shouldMaintain(&s.samples, s.spec, s.count) {
		s.slider = newSlider(&s.window)
	}
}

// A window holds the trees of the critical items of some consecutive samples.
type window struct {
	spec    Spec
	samples recording.Samples // a part of the channel that includes the window
	base    int               // the index in the channel of the first of those samples

	items, criticalItems int

	trees     bananatree.Series
	lifetimes exact.Lifetimes // the lifetimes of the ordinary pairs
	scratch   scratch

	steps int // counts the samples rebuilt and the updates made, for the tests of the cost
}

// row returns the measurements of the window, which begins at start.
func (w *window) row(start int) Row {
	row := Row{
		Start:         start,
		End:           start + w.spec.Length,
		Items:         w.items,
		CriticalItems: w.criticalItems,
		OrdinaryPairs: w.lifetimes.Len(),
	}
	row.TotalPersistence, row.Entropy = w.lifetimes.Measure()
	if w.spec.Structure {
		row.Up, row.Down = w.trees.Shape()
	}
	return row
}

// must panics on an error from the trees. They are only given finite values and
// indices in range, so an error would be a bug in this package.
func must(err error) {
	if err != nil {
		panic(err)
	}
}
