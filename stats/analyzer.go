package stats

import (
	"cmp"
	"context"
	"iter"
	"math"
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/exhibit"
	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats/internal/window"
)

// An Analyzer takes the series of one run from their samples to their rows. Any
// number of goroutines can use it at once.
type Analyzer struct {
	Settings Settings

	// WindowStrategy is "maintain" or "rebuild" to force a way from one window to
	// the next. The rows are the same.
	WindowStrategy string

	// Spare is how many bytes of buffers one series may leave for the next.
	Spare int64

	// Borrow, unless nil, takes the right to use one more processor and returns the
	// function that gives it back. It returns nil at once if none is idle.
	Borrow func() (giveBack func())

	spaces   sync.Pool // of *workspace
	exhibits exhibit.Keeper
}

// An Input is one series to analyze. Of its functions, only Store is needed.
type Input struct {
	Key                Key
	Unit, Group, Label string
	Rate               float64 // samples a second; 0 if it has none of its own
	Length             int64   // samples, the missing ones included

	// Samples holds them all or, if it is nil, Blocks reads the samples [from, to)
	// in pieces, each valid until the next. Several goroutines may call it at once.
	Samples *preprocess.Samples
	Blocks  func(from, to int64) iter.Seq2[*preprocess.Samples, error]

	// Memory, unless 0, is how many bytes the work may take beside Samples.
	Memory int64

	// Store is handed the series' rows for the tables other than series.parquet. It
	// may be called by several goroutines at once, and must not keep a block's Data.
	// Stored says how many rows of a table it has from an interrupted run.
	Store  func(Block) error
	Stored func(table string) int

	Progress func(fraction float64) // from 0 to 1
	Warn     func(error)
}

// A subject is a series while it is analyzed.
type subject struct {
	*Input
	ctx      context.Context
	analyzer *Analyzer
	space    *workspace

	rate     float64     // the input's, or else the settings'
	from, to int         // the samples that the settings select
	windows  window.Spec // of length 0 in a run without
}

// A workspace is the memory for one series, which the next one uses again.
type workspace struct {
	items preprocess.Series
	trees bananatree.Series
	meter Meter
}

// What the work takes beside the samples themselves.
const (
	bytesPerSample       = 48  // of a series as rough as white noise
	bytesPerWindowSample = 128 // of trees that are kept up to date
)

func (a *Analyzer) newSubject(in *Input) (*subject, error) {
	s := &subject{Input: in, analyzer: a, rate: cmp.Or(in.Rate, a.Settings.SampleRate)}
	var stretchErr, windowsErr error
	s.from, s.to, stretchErr = a.Settings.stretch(int(in.Length), s.rate)
	s.windows, windowsErr = a.windowSpec(s.rate)
	return s, cmp.Or(stretchErr, windowsErr)
}

// Memory returns about how many bytes the work on a series takes, going by its
// Length and Rate and by whether it has Blocks. It also returns the error that
// [Analyzer.Analyze] would, if the settings do not suit such a series.
func (a *Analyzer) Memory(in *Input) (int64, error) {
	s, err := a.newSubject(in)
	return s.memory(), err
}

func (s *subject) memory() int64 {
	samples := int64(s.to - s.from)
	bytes := samples*bytesPerSample + min(samples, int64(s.windows.Length))*bytesPerWindowSample
	if s.Blocks != nil {
		bytes += 8 * samples
	}
	return bytes
}

// Analyze returns the row of a series, and stores its other rows.
func (a *Analyzer) Analyze(ctx context.Context, in *Input) (Series, error) {
	s, err := a.newSubject(in)
	if err != nil {
		return Series{}, err
	}
	s.ctx = ctx
	if s.space, _ = a.spaces.Get().(*workspace); s.space == nil {
		s.space = new(workspace)
	}
	row, err := s.analyze()
	if s.memory() <= a.Spare { // not deferred: after a panic it may be in any state
		a.spaces.Put(s.space)
	}
	return row, err
}

func (s *subject) analyze() (Series, error) {
	row, err := s.measure()
	if err != nil {
		return Series{}, err
	}
	for _, t := range s.analyzer.Settings.Tables() {
		if t.store == nil {
			continue
		}
		if err := t.store(s, t); err != nil {
			return Series{}, err
		}
	}
	return row, nil
}

// measure builds the trees and returns the series' row. It stores what the report
// needs to draw the series, if that might show it.
func (s *subject) measure() (Series, error) {
	samples, err := s.load()
	if err != nil {
		return Series{}, err
	}
	settings, items, trees := &s.analyzer.Settings, &s.space.items, &s.space.trees
	items.Reset(samples, settings.ties())
	switch items.Items {
	case 0:
		return Series{}, recording.Errorf(recording.AllMissing, "%s, all missing", plain.Noun(items.Samples, "sample", "samples"))
	case 1:
		return Series{}, recording.Errorf(recording.Constant, "every sample is %g", items.Min)
	}
	if err := trees.Reset(items.Keys); err != nil {
		return Series{}, recording.Errorf(recording.Unsupported, "%w", err)
	}
	s.space.meter.Quantiles = settings.Quantiles
	row := s.space.meter.Measure(items, trees)
	row.Key, row.Unit, row.Group, row.Label = s.Key, s.Unit, s.Group, s.Label
	row.SampleRate = cmp.Or(s.rate, math.NaN())

	entry := exhibit.Entry{
		Dataset: row.Dataset, Record: row.Record, ChannelIndex: row.ChannelIndex,
		CriticalItems: row.CriticalItems, DepthRatio: row.Up.MaxDepthRatio,
	}
	if data := s.analyzer.exhibits.Offer(entry, s.from, samples, items, trees); data != nil {
		err = s.Store(Block{Table: exhibit.FileName, Rows: 1, Data: data})
	}
	return row, err
}

// load returns the selected samples in one piece.
func (s *subject) load() (*preprocess.Samples, error) {
	if s.Samples != nil {
		return new(s.Samples.Slice(s.from, s.to)), nil
	}
	var whole preprocess.Samples
	for block, err := range s.blocks(s.from, s.to) {
		if err != nil {
			return nil, err
		}
		whole = recording.Join(whole, block)
	}
	return &whole, nil
}

// blocks yields the samples [from, to), wherever they are.
func (s *subject) blocks(from, to int) iter.Seq2[*preprocess.Samples, error] {
	if s.Samples == nil {
		return s.Blocks(int64(from), int64(to))
	}
	return func(yield func(*preprocess.Samples, error) bool) { yield(new(s.Samples.Slice(from, to)), nil) }
}

func (s *subject) progress(fraction float64) {
	if s.Progress != nil {
		s.Progress(fraction)
	}
}

func (a *Analyzer) borrow() (giveBack func()) {
	if a.Borrow == nil {
		return nil
	}
	return a.Borrow()
}
