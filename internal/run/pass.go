package run

import (
	"cmp"
	"context"
	"fmt"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/base/events"
	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/parallel"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// maxChannelsToFindFirst is how many channels a pass decodes if only the first signal is
// wanted. Only reading a table tells which column that is, and it is seldom a later one.
const maxChannelsToFindFirst = 4

// A pass is some channels of a record that are decoded together.
type pass struct {
	channels []recording.Channel
	need     memory.Need // As far as the header tells.
	shared   int64       // The bytes that the reader needs beside the samples of the channels.
	weight   int64       // The bytes that the pass counts for in the progress.
}

// analyzeChannels analyzes the chosen channels in as few passes as the budget allows.
//
// The size of the samples in a text is a guess, which a compressed text can exceed many
// times over. So a pass that proves too large is tried again with half of its channels.
func (j *job) analyzeChannels(ctx context.Context) error {
	channels := j.reading.channels
	weightEach := j.task.weight() / int64(max(1, len(channels)))
	maxChannels := len(channels)
	if j.task.rules.channels.First {
		maxChannels = maxChannelsToFindFirst
	}
	for len(channels) > 0 && !j.reading.isPastFirst(channels[0]) {
		p := j.nextPass(channels[:min(maxChannels, len(channels))])
		p.weight = weightEach * int64(len(p.channels))
		err := j.analyzePass(ctx, p)
		hasOutgrownGuess := problem.ReasonOf(err) == recording.TooLarge && p.channels[0].Length == recording.Unknown
		switch {
		case err == nil:
			channels = channels[len(p.channels):]
		case hasOutgrownGuess && len(p.channels) > 1:
			maxChannels = len(p.channels) / 2
		case hasOutgrownGuess && p.reservation().Samples > j.runner.budget.Total():
			return fmt.Errorf("%w (by the file's size, one series needs about %s)", err, memory.Enough(p.reservation().Total()))
		default:
			return err
		}
	}
	return nil
}

// nextPass takes the first channel, and as many more as the budget has room for. It takes all
// channels of a table that may have groups, because such a table is decoded in batches.
func (j *job) nextPass(channels []recording.Channel) pass {
	demand := sampleio.DemandOf(j.reading.record)
	p := pass{channels: channels, need: j.admittedNeed(channels[0]), shared: demand.Shared}
	for i := 1; i < len(channels); i++ {
		own := j.admittedNeed(channels[i])
		hasRoom := demand.MayHaveGroups || j.runner.budget.Fits(p.reservation().Plus(own))
		if own.InBlocks != p.need.InBlocks || !hasRoom {
			p.channels = channels[:i]
			break
		}
		p.need = p.need.Plus(own)
	}
	return p
}

// reservation returns all the memory that the pass is expected to take.
func (p pass) reservation() memory.Need {
	return memory.Need{Samples: p.shared}.Plus(p.need)
}

// admittedNeed returns the memory that a chosen channel needs. Whether the settings suit
// the channel is decided by [job.accept], as soon as enough is known.
func (j *job) admittedNeed(c recording.Channel) memory.Need {
	need, _, _ := j.needOf(j.reading, c)
	return need
}

// analyzePass reads the channels of a pass, and analyzes their series.
func (j *job) analyzePass(ctx context.Context, p pass) error {
	held := j.runner.budget.Reserve()
	defer held.Release()
	if p.need.InBlocks {
		return j.analyzeInBlocks(ctx, held, p)
	}
	if _, err := held.Grow(ctx, p.reservation(), len(p.channels)); err != nil {
		return err
	}

	// The arrays of a record without groups serve the next record. They may take half as
	// much as the buffers of the analysis, which save more time.
	var reusable []recording.Series
	defer func() { j.spares.Keep(reusable, j.runner.budget.Spare()/2) }()

	batches := j.reading.batches(sampleio.WithLender(ctx, j.runner.processors.borrow), p.channels)
	for series, err := range onProcessor(ctx, j.runner.processors, batches) {
		if err != nil {
			return err
		}
		b := j.batchOf(series, p.weight)
		hopedForGroups := len(p.channels) > 1 && !j.runner.budget.Fits(p.need)
		if hopedForGroups && !j.runner.budget.Fits(b.need) {
			return problem.Errorf(recording.TooLarge, "its channels do not fit the memory together")
		}
		if mayHaveMoreBatches := len(series) > 0 && series[0].Group != ""; mayHaveMoreBatches {
			share := min(1, float64(b.need.Samples)/float64(p.need.Samples+1))
			b.weight = int64(share * float64(p.weight))
		} else {
			reusable = series
		}
		if err := j.analyzeBatch(ctx, held, b); err != nil {
			return err
		}
	}
	return nil
}

// analyzeInBlocks analyzes the channels of a pass without holding all their samples.
func (j *job) analyzeInBlocks(ctx context.Context, held *memory.Reservation, p pass) error {
	series := make([]recording.Series, len(p.channels))
	for i, c := range p.channels {
		series[i] = recording.Series{Channel: c, Label: events.LabelOf(j.reading.record)}
	}
	if j.cutter == nil {
		return j.analyzeBatch(ctx, held, j.batchOf(series, p.weight))
	}
	for i := range series {
		if err := j.analyzeInLoads(ctx, held, &series[i], p.weight/int64(len(series))); err != nil {
			return err
		}
	}
	return nil
}

// A batch is the parts that are in memory together.
type batch struct {
	parts  []part
	need   memory.Need
	weight int64 // The bytes that the batch counts for in the progress.
}

func (j *job) batchOf(series []recording.Series, weight int64) batch {
	b := batch{parts: make([]part, 0, len(series)), weight: weight}
	for i := range series {
		parts, work := j.partsOf(&series[i])
		b.parts = append(b.parts, parts...)
		b.need = b.need.Plus(memory.Need{Samples: series[i].Samples.Bytes(), Work: work})
	}
	return b
}

// analyzeBatch shares the parts of a batch among the processors, as they fall idle.
func (j *job) analyzeBatch(ctx context.Context, held *memory.Reservation, b batch) error {
	workers, err := held.Grow(ctx, b.need, len(b.parts)) // The header could only guess the need.
	if err != nil {
		return err
	}
	queue := parallel.NewQueue(len(b.parts))
	group, ctx := errgroup.WithContext(ctx)

	// Once a worker has found the queue empty, the others stop waiting for a processor.
	waiting, stopWaiting := context.WithCancel(ctx)
	defer stopWaiting()
	work := func() error {
		if j.runner.processors.acquire(waiting) != nil {
			return ctx.Err()
		}
		defer j.runner.processors.release()
		defer stopWaiting()
		for i := range queue.Take() {
			if err := j.analyzeOrSkip(ctx, &b.parts[i], b.weight/int64(len(b.parts))); err != nil {
				return err
			}
		}
		return nil
	}
	if workers == 1 { // Stay on the processor that has the samples in its cache.
		err := work()
		return cmp.Or(err, group.Wait())
	}
	for range workers {
		group.Go(work)
	}
	return group.Wait()
}

// analyzeOrSkip accounts for a part in one way or the other. An error ends the run.
func (j *job) analyzeOrSkip(ctx context.Context, p *part, weight int64) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	err := j.analyze(ctx, p, weight)
	if err == nil {
		return nil
	}
	if fatal := fatalIn(ctx, err); fatal != nil {
		return fatal
	}
	j.outcome.skipPart(p, err)
	return nil
}
