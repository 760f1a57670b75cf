package stats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/features"
	"github.com/banana-tda/banana/stats/internal/measure"
	"github.com/banana-tda/banana/stats/internal/window"
)

// An Analyzer takes series from their samples to their rows. Any number of goroutines
// can use it at once. Its fields must not change after its first use.
type Analyzer struct {
	Settings Settings

	// WindowStrategy is "maintain" or "rebuild" to force a way from one window to
	// the next. The rows are the same either way.
	WindowStrategy string

	// Spare is how many bytes of buffers one series may leave for the next.
	//
	// Deprecated: Spare serves the scheduler of banana.Analyze. Set Options.Memory there.
	Spare int64

	// Borrow, unless it is nil, takes the right to use one more processor and returns the
	// function that gives it back. It returns nil at once if no processor is idle.
	//
	// Deprecated: Borrow serves the scheduler of banana.Analyze. Set Options.Workers there.
	Borrow func() (giveBack func())

	workspaces sync.Pool // It holds values of type *workspace.
	exhibits   exhibit.Keeper
	started    atomic.Int64 // The number of series so far.

	once   sync.Once
	tables []Table       // The tables of the settings that have any number of rows a series.
	costs  []memory.Cost // The settings that need the whole series in memory.
}

// An Input is one series to analyze. It needs only Samples, or else Blocks and Length.
type Input struct {
	Key                Key
	Unit, Group, Label string
	Rate               float64 // Samples a second, or 0 if the series has no rate of its own.
	Length             int64   // The number of samples, the missing ones included. With Samples, it may be 0.

	// Samples holds all samples. If it is nil, Blocks reads the samples [from, to) in
	// pieces, each valid until the next. Several goroutines may call Blocks at once.
	Samples *preprocess.Samples
	Blocks  func(from, to int64) iter.Seq2[*preprocess.Samples, error]

	// Epoch, unless it is nil, says that the samples are only one epoch of a recording.
	// The settings From and To then do not apply.
	Epoch *Epoch

	// Times has the times of all samples of the recording, if it is a table with a time
	// column. Otherwise the times follow from the rate.
	Times recording.Times

	// Memory has no effect.
	//
	// Deprecated: The function banana.Analyze keeps to Options.Memory by itself.
	Memory int64

	// Store, unless it is nil, is handed the rows of the series for the tables other than
	// series.parquet. Several goroutines may call it at once, and it must not keep the
	// Data of a block.
	//
	// Deprecated: Store serves the checkpoints of banana.Analyze, which writes those tables.
	Store func(Block) error

	// Stored, unless it is nil, says how many rows of a table an interrupted run has stored.
	//
	// Deprecated: Stored serves the checkpoints of banana.Analyze, which resumes by itself.
	Stored func(table string) int

	Progress func(fraction float64) // It is told numbers from 0 to 1.
	Warn     func(error)
}

// An Epoch says which part of its recording an [Input] is.
type Epoch struct {
	Number int // It counts the epochs of the recording from 0.
	Start  int // The index of its first sample in the recording, from which the rows count on.
}

// A seriesJob is one series while it is analyzed.
type seriesJob struct {
	*Input
	*workspace
	extent
	analyzer *Analyzer
	clock    clock

	numbers measure.Numbers
	cycles  []cycles.Cycle
}

// An extent is what the settings mean, in samples, for a series of some length and rate.
type extent struct {
	rate     float64     // The rate of the series, or else the rate of the settings.
	from, to int         // The samples that are analyzed, by their indices in the recording.
	windows  window.Spec // Its Length is 0 if the settings ask for no windows.

	cycleOptions cycles.Options
}

// A workspace has the buffers for one series, which the next series uses again.
type workspace struct {
	series    measure.Series
	extractor features.Extractor
	gatherers map[string]any // For the rows of each table, by its name.
}

// measuringShare is the part of the progress that the row of series.parquet counts for,
// if there are other tables to fill. Those have many rows, and take longer.
const measuringShare = 0.3

// defaultSpare serves a caller that does not share a budget of memory among workers.
const defaultSpare = 64 * memory.MiB

// Analyze returns the row of a series for series.parquet. To get the other tables that the
// settings ask for, call banana.Analyze.
func (a *Analyzer) Analyze(ctx context.Context, in *Input) (Series, error) {
	if err := in.check(); err != nil {
		return Series{}, err
	}
	extent, err := a.extentOf(in)
	if err != nil {
		return Series{}, err
	}
	space, found := a.workspaces.Get().(*workspace)
	if !found {
		space = &workspace{gatherers: map[string]any{}}
	}
	job := &seriesJob{Input: in, workspace: space, extent: extent, analyzer: a}
	job.clock = clock{rate: extent.rate, times: in.Times}
	work := a.workOf(extent)
	space.series.Reset(job.channel(work.Search()), in.Progress)
	row, err := job.analyze(ctx)

	// This is not deferred, because after a panic the workspace may be in any state.
	if bytesOf(work, in) <= work.Spare {
		a.workspaces.Put(space)
	}
	return row, err
}

func (in *Input) check() error {
	switch {
	case in.Samples == nil && in.Blocks == nil:
		return errors.New("stats: the input has neither Samples nor Blocks")
	case in.Length < 0:
		return errors.New("stats: the Length of the input is negative")
	case in.Samples != nil && in.Length > int64(in.Samples.Len()):
		return fmt.Errorf("stats: the input has the Length %d, but only %d Samples", in.Length, in.Samples.Len())
	case in.Times.Seconds != nil && len(in.Times.Seconds) < in.start()+in.length():
		return errors.New("stats: the input has fewer Times than samples")
	}
	return nil
}

func (in *Input) length() int {
	if in.Length == 0 && in.Samples != nil {
		return in.Samples.Len()
	}
	return int(in.Length)
}

// start returns the index in the recording of the first sample of the input.
func (in *Input) start() int {
	if in.Epoch == nil {
		return 0
	}
	return in.Epoch.Start
}

// extentOf returns an error if the settings do not suit the length and the rate of an input.
func (a *Analyzer) extentOf(in *Input) (e extent, err error) {
	e.rate = cmp.Or(in.Rate, a.Settings.SampleRate)
	var stretchErr, windowsErr, cyclesErr error
	if in.Epoch == nil {
		e.from, e.to, stretchErr = a.Settings.stretch(in.length(), e.rate)
	} else {
		e.from, e.to = in.start(), in.start()+in.length()
	}
	e.windows, windowsErr = a.windowSpec(e.rate)
	e.cycleOptions, cyclesErr = a.Settings.cycleOptions(e.rate)
	return e, cmp.Or(stretchErr, windowsErr, cyclesErr)
}

// prepare lists what the settings ask of each series.
func (a *Analyzer) prepare() {
	a.once.Do(func() {
		a.tables = slices.DeleteFunc(a.Settings.Tables(), func(t Table) bool { return t.store == nil })
		for _, t := range a.tables {
			if t.cost.BytesPerSample > 0 {
				a.costs = append(a.costs, t.cost)
			}
		}
		if a.Settings.Quantiles {
			a.costs = append(a.costs, memory.Cost{Setting: "quantiles", BytesPerSample: measure.QuantileBytesPerItem})
		}
	})
}

// Work describes the memory that the analysis of an input takes, going by its Length, Rate
// and Epoch. It also returns the error that [Analyzer.Analyze] would, if the settings do
// not suit such an input.
//
// Deprecated: Work serves the scheduler of banana.Analyze. Set Options.Memory there.
func (a *Analyzer) Work(in *Input) (memory.Work, error) {
	extent, err := a.extentOf(in)
	return a.workOf(extent), err
}

func (a *Analyzer) workOf(e extent) memory.Work {
	a.prepare()
	return memory.Work{
		Samples: int64(e.to - e.from),
		Stretch: a.Settings.From != "" || a.Settings.To != "",
		Window:  int64(e.windows.Length),
		Costs:   a.costs,
		Spare:   cmp.Or(a.Spare, defaultSpare),
	}
}

// bytesOf returns the bytes that the work takes for an input.
func bytesOf(work memory.Work, in *Input) int64 {
	if in.Blocks != nil {
		return work.InBlocks()
	}
	return work.Whole()
}

func (j *seriesJob) warn(doubt error) {
	if j.Warn != nil {
		j.Warn(doubt)
	}
}

// channel returns the samples that the settings select.
func (j *seriesJob) channel(searchBytes int64) preprocess.Channel {
	c := preprocess.Channel{Length: j.to - j.from, Memory: searchBytes, Borrow: j.analyzer.Borrow}
	first := j.from - j.start()
	if j.Samples != nil {
		c.Samples = new(j.Samples.Slice(first, first+c.Length))
		return c
	}
	c.Blocks = func(from, to int) iter.Seq2[*preprocess.Samples, error] {
		return j.Blocks(int64(first+from), int64(first+to))
	}
	return c
}

// analyze returns the row of series.parquet, and stores the other rows if the input has a Store.
func (j *seriesJob) analyze(ctx context.Context) (Series, error) {
	row, err := j.measure(ctx)
	if err != nil || j.Store == nil {
		return row, err
	}
	if err := j.storeExhibit(ctx, &row); err != nil {
		return Series{}, err
	}
	tables := j.analyzer.tables
	for i, t := range tables {
		j.series.Gauge.Expect(measuringShare + (1-measuringShare)*float64(i+1)/float64(len(tables)))
		if err := t.store(ctx, j, t); err != nil {
			return Series{}, err
		}
	}
	return row, nil
}

func (j *seriesJob) measure(ctx context.Context) (Series, error) {
	settings := &j.analyzer.Settings
	opt := measure.Options{Ties: settings.ties(), Quantiles: settings.Quantiles, Progress: 1}
	if j.Store != nil {
		opt.KeepPairs = settings.Diagrams

		// A report shows the series that lead in some measure, which the first few often do.
		// A series that is read in blocks is not worth a second pass to find out.
		const firstFew = 4
		opt.Exhibit = j.analyzer.started.Add(1) <= firstFew || j.Samples == nil
		if len(j.analyzer.tables) > 0 {
			opt.Progress = measuringShare
		}
	}
	numbers, err := j.series.Measure(ctx, opt)
	if err != nil {
		return Series{}, err
	}
	j.numbers = numbers

	row := seriesRow(&numbers)
	row.Key = j.Key
	row.Unit = j.Unit
	row.Group = j.Group
	row.Label = j.Label
	row.SampleRate = cmp.Or(j.rate, math.NaN())
	if j.Epoch != nil {
		row.Epoch = new(j.Epoch.Number)
	}
	*row.StartIndex = j.from
	j.clock.set(&row.Start, j.from)
	if settings.Cycles {
		row.Rhythm, err = j.findCycles(ctx)
	}
	return row, err
}
