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
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/internal/exact"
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
	Length, Step int // in samples, the missing ones included; 1 or more

	// Structure asks for the shapes of the trees. They depend on the noise, which
	// each window draws for itself, so every window is then rebuilt.
	Structure bool
	Options   preprocess.Options
	Strategy  Strategy
}

// Count returns the number of full windows in a channel of so many samples.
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
	CriticalItems int // a lone item, being an endpoint, counts
	OrdinaryPairs int

	TotalPersistence float64 // +Inf if a float cannot hold it
	Entropy          float64 // NaN if undefined

	Up, Down bananatree.Shape // zero without Spec.Structure, or with fewer than two items
}

// A Stream takes a channel in blocks, and keeps only the samples of the windows
// that are not complete.
type Stream struct {
	window
	count   int // of all its windows
	next    int // the start of the next one
	advance func(start int)
	sliding bool
}

// NewStream returns the stream for a channel of about so many samples.
func NewStream(spec Spec, samples int) *Stream {
	return &Stream{window: window{spec: spec}, count: spec.Count(samples)}
}

// Push takes the channel's next samples, and yields a row for each window that
// they complete. It does not keep the block.
func (s *Stream) Push(block *recording.Samples) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		inPlace := s.samples.Len() == 0
		if inPlace {
			s.samples = *block
		} else {
			s.samples = sampleio.Join(s.samples, block)
		}
		for s.next+s.spec.Length <= s.base+s.samples.Len() {
			start := s.next
			s.moveTo(start)
			if s.next += s.spec.Step; !yield(s.row(start)) {
				break
			}
		}
		needed := s.next
		if s.sliding {
			needed -= s.spec.Step // the samples that are to leave the window
		}
		passed := min(needed-s.base, s.samples.Len())
		s.samples, s.base = s.samples.Slice(passed, s.samples.Len()), s.base+passed
		if inPlace {
			s.samples = sampleio.Join(recording.Samples{}, &s.samples)
		}
	}
}

func (s *Stream) moveTo(start int) {
	if start > 0 {
		s.advance(start)
		return
	}
	s.rebuild(0)
	s.advance = s.rebuild
	if s.sliding = maintains(&s.samples, s.spec, s.count); s.sliding {
		s.advance = newSlider(&s.window).slide
	}
}

// A window holds the trees of the critical items of some consecutive samples.
type window struct {
	spec    Spec
	samples recording.Samples // of the channel, from base on
	base    int

	items, criticalItems int

	trees     bananatree.Series
	lifetimes exact.Lifetimes // of the ordinary pairs
	scratch   scratch

	steps int // the samples rebuilt and the updates made, by which tests hold the cost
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
