// Package measure takes a series from its samples to its numbers: the counts of its
// items, the shapes of its two trees, and the statistics of its pairs. It knows nothing
// of tables. Package stats turns the numbers into rows.
package measure

import (
	"context"
	"iter"
	"slices"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/pairing"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// surveyShare is the part of the time of [Series.Measure] that the survey takes, about.
const surveyShare = 0.25

// A Series is one series while it is measured. It keeps its buffers for the next series.
// The zero Series is ready for [Series.Reset].
type Series struct {
	// Gauge reports the progress of all work on the series.
	Gauge Gauge

	channel   preprocess.Channel
	pairer    pairing.Pairer
	lifetimes Lifetimes
	grids     [2]*exhibit.Grid // They are nil unless the last sweep has filled them.
	values    []float64
}

// Options say how a series is measured, and what is kept of it.
type Options struct {
	Ties      preprocess.Options
	Quantiles bool // Find the quartiles of the lifetimes and the midpoints.
	KeepPairs bool // Keep the pairs for [Series.Pairs].

	// Exhibit says that [Series.Exhibit] is likely to be called, which then needs no
	// second pass over the series.
	Exhibit bool

	// Progress is the fraction of all work on the series that is done after the measuring.
	Progress float64
}

// Numbers are the measures of one series.
type Numbers struct {
	Samples, Missing, Items, CriticalItems int
	SmallestGap, Min, Max                  float64

	Up, Down bananatree.Shape
	Pairs    Statistics // Of the ordinary pairs.
}

// Reset starts on a new channel. The function progress may be nil.
func (s *Series) Reset(channel preprocess.Channel, progress func(fraction float64)) {
	s.Gauge = Gauge{tell: progress}
	s.channel = channel
	s.values = s.values[:0]
	if channel.Samples == nil {
		s.channel.Blocks = func(from, to int) iter.Seq2[*preprocess.Samples, error] {
			return s.showReading(channel.Blocks(from, to))
		}
	}
}

// showReading moves the gauge as the blocks go by.
func (s *Series) showReading(blocks iter.Seq2[*preprocess.Samples, error]) iter.Seq2[*preprocess.Samples, error] {
	return func(yield func(*preprocess.Samples, error) bool) {
		done := 0
		for block, err := range blocks {
			if err == nil {
				done += block.Len()
				s.Gauge.Show(done, s.channel.Length)
			}
			if !yield(block, err) {
				return
			}
		}
	}
}

// Measure returns the numbers of the series. A series with fewer than two items has no
// trees, and is an error.
func (s *Series) Measure(ctx context.Context, opt Options) (Numbers, error) {
	s.Gauge.Expect(opt.Progress * surveyShare)
	if err := s.pairer.Reset(s.channel, opt.Ties); err != nil {
		return Numbers{}, err
	}
	survey := &s.pairer.Survey
	switch survey.Items {
	case 0:
		return Numbers{}, problem.Errorf(recording.AllMissing, "%s, all missing", plain.Noun(survey.Samples, "sample", "samples"))
	case 1:
		return Numbers{}, problem.Errorf(recording.Constant, "every sample is %g", survey.Min)
	}

	s.Gauge.Expect(opt.Progress)
	s.grids = [2]*exhibit.Grid{}
	if opt.Exhibit {
		s.startGrids()
	}
	s.lifetimes.Reset(opt.Quantiles, survey.CriticalItems)
	shapes, err := s.pairer.Sweep(ctx, pairing.Options{Receive: s.receive, Keep: opt.KeepPairs, Progress: s.Gauge.Show})
	if err != nil {
		return Numbers{}, err
	}
	return Numbers{
		Samples: survey.Samples, Missing: survey.Missing, Items: survey.Items, CriticalItems: survey.CriticalItems,
		SmallestGap: survey.SmallestGap, Min: survey.Min, Max: survey.Max,
		Up: shapes[bananatree.Ordinary], Down: shapes[bananatree.Relative], Pairs: s.lifetimes.Statistics(),
	}, nil
}

func (s *Series) receive(kind bananatree.Kind, pairs []bananatree.Interval) {
	if kind == bananatree.Ordinary {
		s.lifetimes.Add(pairs)
	}
	if s.grids[kind] != nil {
		s.addToGrid(kind, pairs)
	}
}

func (s *Series) startGrids() {
	for kind := range s.grids {
		s.grids[kind] = exhibit.NewGrid(&s.pairer.Survey)
	}
}

func (s *Series) addToGrid(kind bananatree.Kind, pairs []bananatree.Interval) {
	s.grids[kind].Add(pairs)
}

// Exhibit returns what a report needs to draw the measured series. The offset is the
// position of its first sample in the recording.
func (s *Series) Exhibit(ctx context.Context, entry exhibit.Entry, offset int) (*exhibit.Exhibit, error) {
	if s.grids[bananatree.Ordinary] == nil {
		s.startGrids()
		if _, err := s.pairer.Sweep(ctx, pairing.Options{Receive: s.addToGrid}); err != nil {
			return nil, err
		}
	}
	return exhibit.Capture(entry, offset, &s.channel, &s.pairer.Survey, s.grids)
}

// Pairs yields the pairs of a series that was measured with [Options.KeepPairs].
func (s *Series) Pairs() iter.Seq[*pairing.Pair] { return s.pairer.Pairs() }

// Read yields the samples from the given one to the end of the series.
func (s *Series) Read(from int) iter.Seq2[*preprocess.Samples, error] {
	return s.channel.Read(from, s.channel.Length)
}

// Values returns all samples in their physical unit, with NaN for the missing samples.
// They are read only once for a series, so the caller must not change them.
func (s *Series) Values(ctx context.Context) ([]float64, error) {
	if len(s.values) == s.channel.Length {
		return s.values, ctx.Err()
	}
	s.values = slices.Grow(s.values[:0], s.channel.Length)
	for block, err := range s.Read(0) {
		if err != nil {
			return nil, err
		}
		s.values = appendValues(s.values, block)
	}
	return s.values, ctx.Err()
}

// FiniteValues is like [Series.Values], but leaves out the missing samples. It needs no
// second array, so it invalidates the slice that Values has returned.
func (s *Series) FiniteValues(ctx context.Context) ([]float64, error) {
	values, err := s.Values(ctx)
	if err != nil {
		return nil, err
	}
	s.values = numeric.AppendFinite(values[:0], values) // If that is shorter, Values reads again.
	return s.values, nil
}

func appendValues(values []float64, block *preprocess.Samples) []float64 {
	for i := range block.Len() {
		values = append(values, block.At(i))
	}
	return values
}
