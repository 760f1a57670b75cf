package stats

import (
	"cmp"
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/features"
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
	listing  sync.Once
	tables   []Table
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
	channel  preprocess.Channel // the selected samples
	gauge    gauge

	rate     float64     // the input's, or else the settings'
	from, to int         // the samples that the settings select
	windows  window.Spec // of length 0 in a run without

	cycles []cycles.Cycle
}

// A workspace is the memory for one series, which the next one uses again.
type workspace struct {
	survey  preprocess.Survey
	streams [2]bananatree.Stream // by the kind of their pairs
	meter   Meter

	gatherers map[string]any // of each table's rows, by its name

	// These hold the whole series, which only some settings need.
	values    []float64
	extractor features.Extractor
	items     preprocess.Series
	trees     bananatree.Series
}

func (a *Analyzer) newSubject(in *Input) (*subject, error) {
	s := &subject{Input: in, analyzer: a, rate: cmp.Or(in.Rate, a.Settings.SampleRate)}
	var stretchErr, windowsErr error
	s.from, s.to, stretchErr = a.Settings.stretch(int(in.Length), s.rate)
	s.windows, windowsErr = a.windowSpec(s.rate)
	return s, cmp.Or(stretchErr, windowsErr)
}

// Analyze returns the row of a series, and stores its other rows.
func (a *Analyzer) Analyze(ctx context.Context, in *Input) (Series, error) {
	s, err := a.newSubject(in)
	if err != nil {
		return Series{}, err
	}
	s.ctx, s.gauge.tell = ctx, in.Progress
	s.selectChannel()
	if s.space, _ = a.spaces.Get().(*workspace); s.space == nil {
		s.space = &workspace{gatherers: map[string]any{}}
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
	tables := s.analyzer.seriesTables()
	for i, t := range tables {
		s.gauge.expect(s.measuresEnd() + (1-s.measuresEnd())*float64(i+1)/float64(len(tables)))
		if err := t.store(s, t); err != nil {
			return Series{}, err
		}
	}
	return row, nil
}

// seriesTables returns the run's tables that have any number of rows a series.
func (a *Analyzer) seriesTables() []Table {
	a.listing.Do(func() {
		a.tables = slices.DeleteFunc(a.Settings.Tables(), func(t Table) bool { return t.store == nil })
	})
	return a.tables
}

// selectChannel makes the channel of the samples that the settings select.
func (s *subject) selectChannel() {
	s.channel = preprocess.Channel{Length: s.to - s.from, Memory: s.searchMemory(), Borrow: s.analyzer.Borrow}
	if s.Samples != nil {
		s.channel.Samples = new(s.Samples.Slice(s.from, s.to))
		return
	}
	s.channel.Blocks = func(from, to int) iter.Seq2[*preprocess.Samples, error] {
		return func(yield func(*preprocess.Samples, error) bool) {
			done := 0
			for block, err := range s.Blocks(int64(s.from+from), int64(s.from+to)) {
				if err == nil {
					done += block.Len()
					s.gauge.show(done, s.channel.Length)
				}
				if !yield(block, err) {
					return
				}
			}
		}
	}
}

// values returns the selected samples in their physical unit, with NaN for the missing ones.
func (s *subject) values() ([]float64, error) {
	values := slices.Grow(s.space.values[:0], s.channel.Length)
	for block, err := range s.channel.Read(0, s.channel.Length) {
		if err != nil {
			return nil, err
		}
		for i := range block.Len() {
			values = append(values, block.At(i))
		}
	}
	s.space.values = values
	return values, s.ctx.Err()
}

func (a *Analyzer) borrow() (giveBack func()) {
	if a.Borrow == nil {
		return nil
	}
	return a.Borrow()
}
