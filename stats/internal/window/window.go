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
	MaxPersistence   float64 // NaN if there are no ordinary pairs
	Entropy          float64 // NaN if undefined
	Min, Max         float64 // the extreme values; NaN if there are no items

	Up, Down bananatree.Shape // zero without Spec.Structure, or with fewer than two items
}

// A Stream takes a channel in blocks, and keeps little more than the samples of the
// windows that are not complete.
type Stream struct {
	spec    Spec
	samples recording.Samples // a part of the channel that includes the next window
	base    int               // the index in the channel of the first of those samples
	count   int               // the expected number of windows
	next    int               // the start of the next window

	space  *Workspace
	slider *slider // nil unless the trees are maintained
	usage  usage   // what the workspace has counted for this stream

	steps int // counts the samples rebuilt and the updates made, for the tests of the cost
}

// NewStream returns a stream for a channel with about the given number of samples. That
// number serves only to choose the strategy.
func (w *Workspace) NewStream(spec Spec, samples int) *Stream {
	return &Stream{spec: spec, count: spec.Count(samples), space: w}
}

// Spec returns the description of the windows.
func (s *Stream) Spec() Spec { return s.spec }

// Next returns the start of the next window.
func (s *Stream) Next() int { return s.next }

// Push takes the channel's next samples, and yields a row for each window that
// they complete. It does not keep the block.
func (s *Stream) Push(block *recording.Samples) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		// If no samples are left from earlier blocks, the windows are read from the block itself.
		buffer := s.samples
		inPlace := buffer.Len() == 0
		if inPlace {
			s.samples = *block
		} else {
			s.samples = sampleio.Join(buffer, block)
			buffer = s.samples
		}
		s.space.maxSamples = max(s.space.maxSamples, min(s.samples.Len(), s.spec.Length))

		for s.next+s.spec.Length <= s.base+s.samples.Len() {
			if !yield(s.advance()) {
				break
			}
		}

		passed := s.passedSamples()
		if inPlace || IsWorthDropping(passed, s.samples.Len()) {
			kept := s.samples.Slice(passed, s.samples.Len())
			s.samples = sampleio.Join(buffer.Slice(0, 0), &kept)
			s.base += passed
		}
		s.countMemory()
	}
}

// passedSamples returns how many of the first samples no later window needs.
func (s *Stream) passedSamples() int {
	needed := s.next
	if s.slider != nil {
		needed -= s.spec.Step // the slider also reads the samples that leave the window
	}
	return min(needed-s.base, s.samples.Len())
}

// IsWorthDropping reports whether to drop the passed values at the start of a buffer of the
// given length, by moving the other values down. Waiting until a fifth of the values have
// passed keeps the buffer short, and moves each value only about four times.
func IsWorthDropping(passed, length int) bool {
	const parts = 5
	return passed*parts >= length
}

// advance measures the next window. At the first window it chooses the strategy.
func (s *Stream) advance() (row Row) {
	row.Start, row.End = s.next, s.next+s.spec.Length
	s.next += s.spec.Step
	if s.slider != nil {
		s.slider.slide(&row)
		return row
	}
	part := s.samples.Slice(row.Start-s.base, row.End-s.base)
	s.space.rebuild(&row, &part, &s.spec)
	s.steps += s.spec.Length
	if row.Start == 0 && shouldMaintain(&s.samples, s.spec, s.count, s.space.isCrowded()) {
		s.slider = newSlider(s, row.Items)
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
