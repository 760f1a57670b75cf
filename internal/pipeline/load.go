package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"runtime"

	"github.com/dustin/go-humanize"
	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/recording"
)

// What a worker needs beside the samples themselves.
const (
	bytesPerSample       = 48  // of a series as rough as white noise
	bytesPerWindowSample = 128 // of trees that are kept up to date
)

// What a load of this size leaves behind is collected at once, so that the next
// takes its place in the heap instead of doubling it.
const largeLoad = 64 << 20

// workspace estimates the memory that a worker needs for a channel.
func (j *job) workspace(c recording.Channel) int64 {
	samples := c.Length
	if samples == recording.Unknown {
		samples = c.Memory / 8
	}
	spec, _ := j.windowsOf(c) // none, if it fails
	return samples*bytesPerSample + min(samples, int64(spec.Length))*bytesPerWindowSample
}

// roundUp writes an amount that, given back as --memory, is enough.
func roundUp(bytes int64) string { return humanize.IBytes(uint64(bytes + bytes/10)) }

// A load is some channels of a record that are decoded in one pass.
type load struct {
	indices   []int
	samples   int64 // bytes for all of them
	workspace int64 // bytes for the largest
}

func (j *job) extend(l load, c recording.Channel) load {
	return load{append(l.indices, c.Index), l.samples + c.Memory, max(l.workspace, j.workspace(c))}
}

// nextLoad takes the first channel, and as many more as the budget has room for.
func (j *job) nextLoad(channels []recording.Channel) load {
	l := j.extend(load{}, channels[0])
	for _, c := range channels[1:] {
		more := j.extend(l, c)
		if more.samples+more.workspace > j.Memory {
			break
		}
		l = more
	}
	return l
}

// fit returns how many workers the budget lets work on a load at once, and the
// memory to reserve. A load reserves all at one time, so none waits for another
// while it holds any.
func (j *job) fit(l load) (workers int, bytes int64) {
	room := (j.Memory - l.samples) / max(l.workspace, 1)
	workers = int(max(1, min(room, int64(min(j.Workers, len(l.indices))))))
	return workers, min(l.samples+int64(workers)*l.workspace, j.Memory)
}

// analyzeLoads analyzes channels in as few passes as the budget allows. The size
// of a text is a guess, which a compressed one can exceed many times over, so a
// load that proves too large is tried again with half the channels.
func (j *job) analyzeLoads(ctx context.Context, record recording.Record, channels []recording.Channel) error {
	most, onlyFirst := len(channels), j.rules.channels.first
	if onlyFirst {
		most = 4 // only reading tells which column is the first signal, and it is seldom later
	}
	for len(channels) > 0 && (!onlyFirst || j.first < 0 || channels[0].Index <= j.first) {
		l := j.nextLoad(channels[:min(most, len(channels))])
		err := j.analyzeLoad(ctx, record, l)
		outgrown := recording.ReasonOf(err) == recording.TooLarge && channels[0].Length == recording.Unknown
		switch need := l.samples + l.workspace; {
		case err == nil:
			channels = channels[len(l.indices):]
		case outgrown && len(l.indices) > 1:
			most = len(l.indices) / 2
		case outgrown && l.samples > j.Memory:
			return fmt.Errorf("%w (by the file's size, one series needs about %s)", err, roundUp(need))
		default:
			return err
		}
	}
	return nil
}

// analyzeLoad reads a load and analyzes its series.
func (j *job) analyzeLoad(ctx context.Context, record recording.Record, l load) error {
	_, reserved := j.fit(l)
	if err := j.memory.Acquire(ctx, reserved); err != nil {
		return err
	}
	var decoded []recording.Series
	defer func() {
		reused := j.spares.Keep(decoded, j.allowance()/2) && l.workspace <= j.allowance()
		if decoded = nil; reserved > largeLoad && !reused {
			runtime.GC()
		}
		j.memory.Release(reserved)
	}()

	decoded, err := j.read(ctx, record, l)
	if err != nil {
		return err
	}
	queue, actual, err := j.enqueue(ctx, decoded)
	if err != nil || len(queue) == 0 {
		return err
	}
	workers, needed := j.fit(actual)
	if needed > reserved { // the header could only guess
		j.memory.Release(reserved)
		reserved = 0
		if err := j.memory.Acquire(ctx, needed); err != nil {
			return err
		}
		reserved = needed
	}

	return j.analyzeQueue(ctx, queue, workers)
}

// analyzeQueue empties a closed queue with up to so many workers, as they fall idle.
func (j *job) analyzeQueue(ctx context.Context, queue chan *recording.Series, workers int) error {
	group, ctx := errgroup.WithContext(ctx)
	hiring, stopHiring := context.WithCancel(ctx)
	defer stopHiring()
	work := func() error {
		w, err := j.hire(hiring)
		if err != nil {
			return ctx.Err()
		}
		defer j.dismiss(w)
		defer stopHiring()
		for series := range queue {
			if err := j.analyzeSeries(ctx, w, series); err != nil {
				return err
			}
			j.advance(w, 1)
		}
		return nil
	}
	if workers == 1 { // stay on the processor that has the samples in its cache
		return cmp.Or(work(), group.Wait())
	}
	for range workers {
		group.Go(work)
	}
	return group.Wait()
}

func (j *job) read(ctx context.Context, record recording.Record, l load) ([]recording.Series, error) {
	w, err := j.hire(ctx)
	if err != nil {
		return nil, err
	}
	defer j.dismiss(w)
	return record.Read(ctx, l.indices)
}

// enqueue lines up those of the series that are to be analyzed. It also returns
// the load that they turn out to be.
func (j *job) enqueue(ctx context.Context, decoded []recording.Series) (queue chan *recording.Series, actual load, err error) {
	queue = make(chan *recording.Series, len(decoded))
	defer close(queue)
	for _, series := range decoded {
		s := &series.Samples
		series.Length, series.Memory = int64(s.Len()), int64(4*(len(s.Int32)+len(s.Float32))+8*len(s.Float64))
		admitted, err := j.admit(ctx, series.Channel)
		if err != nil {
			return nil, actual, err
		}
		if admitted {
			actual = j.extend(actual, series.Channel)
			queue <- &series
		}
	}
	return queue, actual, nil
}

// advance reports that w has done a fraction of its series.
func (j *job) advance(w *worker, fraction float64) {
	bytes := int64(fraction*float64(j.share)) - w.reported
	w.reported += bytes
	j.mu.Lock()
	j.credit -= bytes
	j.mu.Unlock()
	j.Observer.Advance(bytes)
}
