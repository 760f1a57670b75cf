package run

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// A channel with more bytes of samples is read in blocks, if its format allows.
// The second limit holds when only a stretch of it is wanted.
const mostWhole, mostWholeForAStretch = 64 << 20, 16 << 20

// A need is the memory that some series take while one worker is on them.
type need struct {
	samples  int64 // bytes for all of them
	work     int64 // bytes for the work on the largest
	inBlocks bool  // their samples are not kept
}

func (n need) total() int64 { return n.samples + n.work }

func (n need) plus(other need) need {
	return need{n.samples + other.samples, max(n.work, other.work), other.inBlocks}
}

// needOf also returns why the settings do not suit a channel, if they do not.
func (j *job) needOf(c recording.Channel) (need, error) {
	analyzer := j.runner.analyzer
	in := stats.Input{Rate: c.Rate, Length: c.Length}
	if c.Length == recording.Unknown {
		in.Length = c.Memory / 8
	}
	work, err := analyzer.Memory(&in)
	whole := need{samples: c.Memory, work: work}

	most := int64(mostWhole)
	if analyzer.Settings.From+analyzer.Settings.To != "" {
		most = mostWholeForAStretch
	}
	if _, can := j.reading.record.(sampleio.BlockReader); !can || c.Memory <= most && whole.total() <= j.runner.budget {
		return whole, err
	}
	in.Blocks = func(_, _ int64) iter.Seq2[*recording.Samples, error] { return nil }
	work, err = analyzer.Memory(&in)
	return need{work: work, inBlocks: true}, err
}

func (j *job) tooLarge(c recording.Channel, n need) error {
	way := "raise it, or take a stretch with {from} and {to}"
	s := &j.runner.analyzer.Settings
	var whole []string // the settings that hold a whole series
	for name, set := range map[string]bool{"{diagrams}": s.Diagrams, "{quantiles}": s.Quantiles, "{cycles}": s.Cycles, "{features}": s.Features} {
		if set {
			whole = append(whole, name)
		}
	}
	if slices.Sort(whole); len(whole) > 0 {
		way += ", or do without " + strings.Join(whole, " and ")
	}
	return problem.Errorf(recording.OutOfMemory, "its %s samples need about %s of memory, and {memory} allows %s; "+way,
		plain.Count(c.Length), roundUp(n.total()), humanize.IBytes(uint64(j.runner.budget)))
}

// nextLoad takes the first channel, and as many more as the budget has room for.
func (j *job) nextLoad(channels []recording.Channel) (load []recording.Channel, n need) {
	for i, c := range channels {
		own, _ := j.needOf(c) // the channel is refused once it has been read
		if i > 0 && (own.inBlocks != n.inBlocks || n.plus(own).total() > j.runner.budget) {
			return channels[:i], n
		}
		n = n.plus(own)
	}
	return channels, n
}

// fit returns how many workers the budget lets work on so many series at once,
// and the memory to reserve for them.
func (r *runner) fit(n need, series int) (workers int, bytes int64) {
	room := (r.budget - n.samples) / max(n.work, 1)
	workers = int(max(1, min(room, int64(min(r.workers, series)))))
	return workers, min(n.samples+int64(workers)*n.work, r.budget)
}

// analyzeChannels takes as few passes as the budget allows. The size of a text is
// a guess, which a compressed one can exceed many times over, so a load that
// proves too large is tried again with half the channels.
func (j *job) analyzeChannels(ctx context.Context, channels []recording.Channel) error {
	weightEach := j.task.weight() / int64(max(1, len(channels)))
	most := len(channels)
	if j.task.rules.channels.First {
		most = 4 // only reading tells which column is the first signal, and it is seldom later
	}
	for len(channels) > 0 && !j.reading.beyondFirst(channels[0]) {
		load, n := j.nextLoad(channels[:min(most, len(channels))])
		err := j.analyzeLoad(ctx, load, n, weightEach*int64(len(load)))
		outgrown := problem.ReasonOf(err) == recording.TooLarge && load[0].Length == recording.Unknown
		switch {
		case err == nil:
			channels = channels[len(load):]
		case outgrown && len(load) > 1:
			most = len(load) / 2
		case outgrown && n.samples > j.runner.budget:
			return fmt.Errorf("%w (by the file's size, one series needs about %s)", err, roundUp(n.total()))
		default:
			return err
		}
	}
	return nil
}

// analyzeLoad reads some channels and analyzes their series.
func (j *job) analyzeLoad(ctx context.Context, load []recording.Channel, expected need, weight int64) error {
	held := reservation{from: j.runner.memory}
	defer held.release()
	_, bytes := j.runner.fit(expected, len(load))
	if err := held.grow(ctx, bytes); err != nil {
		return err
	}
	if expected.inBlocks {
		b := batch{job: j, held: &held, need: expected, weight: weight}
		for _, c := range load {
			b.series = append(b.series, recording.Series{Channel: c})
		}
		return b.analyze(ctx)
	}

	var last []recording.Series
	defer func() { j.spares.Keep(last, j.runner.spare()/2) }()
	for series, err := range onProcessor(ctx, j.runner, j.reading.read(ctx, load)) {
		if err != nil {
			return err
		}
		b := batch{job: j, held: &held, series: series, weight: weight}
		for i := range series {
			own, _ := j.needOf(series[i].Channel) // it has been admitted
			b.need = b.need.plus(own)
		}
		if len(series) > 0 && series[0].Group != "" { // more batches may follow
			b.weight = int64(float64(weight) * min(1, float64(b.need.samples)/float64(expected.samples+1)))
		} else {
			last = series
		}
		if err := b.analyze(ctx); err != nil {
			return err
		}
	}
	return nil
}

// onProcessor holds a processor while values are made, but not while they are used.
func onProcessor[T any](ctx context.Context, r *runner, values iter.Seq2[T, error]) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var none T
		if err := r.processors.Acquire(ctx, 1); err != nil {
			yield(none, err)
			return
		}
		holding := true
		defer func() {
			if holding {
				r.processors.Release(1)
			}
		}()
		for value, err := range values {
			r.processors.Release(1)
			if holding = false; !yield(value, err) {
				return
			}
			if err := r.processors.Acquire(ctx, 1); err != nil {
				yield(none, err)
				return
			}
			holding = true
		}
	}
}

// A batch is the series that are in memory together.
type batch struct {
	job    *job
	held   *reservation
	series []recording.Series
	need   need
	weight int64 // in the progress

	next   atomic.Int64 // the first series that no worker has taken
	mu     sync.Mutex
	hungry []*recording.Series // those that took more memory than most do
}

// analyze shares the series among the processors, as they fall idle.
func (b *batch) analyze(ctx context.Context) error {
	r := b.job.runner
	workers, bytes := r.fit(b.need, len(b.series))
	if err := b.held.grow(ctx, bytes); err != nil { // the header could only guess
		return err
	}
	memoryEach := (b.held.bytes - b.need.samples) / int64(workers)

	group, groupCtx := errgroup.WithContext(ctx)
	wanted, enough := context.WithCancel(groupCtx)
	defer enough()
	work := func() error {
		if r.processors.Acquire(wanted, 1) != nil {
			return groupCtx.Err()
		}
		defer r.processors.Release(1)
		defer enough()
		for i := b.next.Add(1) - 1; i < int64(len(b.series)); i = b.next.Add(1) - 1 {
			if err := b.analyzeOne(groupCtx, &b.series[i], memoryEach); err != nil {
				return err
			}
		}
		return nil
	}
	if workers == 1 { // stay on the processor that has the samples in its cache
		if err := cmp.Or(work(), group.Wait()); err != nil {
			return err
		}
		return b.retry(ctx)
	}
	for range workers {
		group.Go(work)
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return b.retry(ctx)
}

// retry gives each hungry series in turn all that the budget has.
func (b *batch) retry(ctx context.Context) error {
	if len(b.hungry) == 0 {
		return nil
	}
	r := b.job.runner
	if err := b.held.grow(ctx, r.budget); err != nil {
		return err
	}
	if err := r.processors.Acquire(ctx, 1); err != nil {
		return err
	}
	defer r.processors.Release(1)
	for _, s := range b.hungry {
		if err := b.analyzeOne(ctx, s, r.budget-b.need.samples); err != nil {
			return err
		}
	}
	return nil
}

// analyzeOne accounts for a series in one way or another. An error ends the run.
func (b *batch) analyzeOne(ctx context.Context, s *recording.Series, memory int64) error {
	err := ctx.Err()
	if err == nil {
		err = b.job.analyze(ctx, s, max(memory, 1), b.weight/int64(len(b.series)))
	}
	if err == nil {
		return nil
	}
	if fatal := endsRun(ctx, err); fatal != nil {
		return fatal
	}
	switch reason := problem.ReasonOf(err); {
	case reason == recording.OutOfMemory && b.need.samples+memory < b.job.runner.budget:
		b.mu.Lock()
		defer b.mu.Unlock()
		b.hungry = append(b.hungry, s)
	default:
		b.job.outcome.skip(s, err)
	}
	return nil
}
