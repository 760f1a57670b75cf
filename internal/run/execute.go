package run

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// Options say how a plan is carried out. They change no row, except that a
// series fails if it cannot fit in Memory.
type Options struct {
	Out      string
	Workers  int   // 0 for the usable processors
	Memory   int64 // bytes for the series in work together; 0 for half of [UsableMemory]
	Strict   bool  // stop at the first failure
	Fresh    bool  // take up no earlier work
	NoReport bool

	WindowStrategy string
	Listener       plain.Listener // which any goroutine may tell
}

// Budget returns the bytes that the series in work may take together.
func (o Options) Budget() int64 { return cmp.Or(o.Memory, UsableMemory()/2) }

// A runner is what the jobs of a run share.
type runner struct {
	analyzer *stats.Analyzer
	log      *checkpoint.Log
	listener plain.Listener
	progress *progress
	strict   bool

	workers    int
	processors *semaphore.Weighted // whoever reads or computes holds one
	budget     int64
	memory     *semaphore.Weighted // what is free of the budget
}

// Execute carries out the plan, or what a checkpoint leaves of it, and puts the
// result in place.
func (p *Plan) Execute(ctx context.Context, opt Options) (*stats.Results, error) {
	out, err := claim(opt.Out, p.run.Settings)
	if err != nil {
		return nil, err
	}
	defer out.Release()
	if opt.Fresh {
		if err := os.RemoveAll(out.Checkpoints()); err != nil {
			return nil, err
		}
	} else if results := p.finishedShard(opt); results != nil {
		return results, refresh(out, results, !opt.NoReport)
	}
	if err := p.writeTables(ctx, out.Checkpoints(), out.Stage(), opt); err != nil {
		return nil, err
	}
	return publish(out, !opt.NoReport)
}

func (p *Plan) writeTables(ctx context.Context, checkpoints, dir string, opt Options) error {
	identity := p.run
	if shard := p.run.Shard; shard != nil { // whatever the other inputs, a finished record stays good
		identity.Shard = &stats.Shard{Index: shard.Index, Count: shard.Count}
	}
	settings, err := json.Marshal(identity)
	if err != nil {
		return err
	}
	log, err := checkpoint.Open(checkpoints, settings)
	if err != nil {
		return err
	}
	defer log.Close()
	records, err := newRunner(p.run.Settings, log, opt).work(ctx, p.tasks)
	if err != nil {
		return err
	}
	return p.assemble(ctx, log, records, dir)
}

func newRunner(settings stats.Settings, log *checkpoint.Log, opt Options) *runner {
	r := &runner{
		log: log, listener: opt.Listener, strict: opt.Strict,
		workers: cmp.Or(opt.Workers, runtime.GOMAXPROCS(0)), budget: opt.Budget(),
	}
	r.processors, r.memory = semaphore.NewWeighted(int64(r.workers)), semaphore.NewWeighted(r.budget)
	r.analyzer = &stats.Analyzer{Settings: settings, WindowStrategy: opt.WindowStrategy, Spare: r.spare(), Borrow: r.borrow}
	return r
}

// spare is how many bytes of buffers a worker may keep for the next series. It is
// small against the budget, which does not count them.
func (r *runner) spare() int64 { return min(r.budget/int64(4*r.workers), 256<<20) }

// borrow takes a processor if one is idle, and returns what gives it back.
func (r *runner) borrow() (giveBack func()) {
	if !r.processors.TryAcquire(1) {
		return nil
	}
	return func() { r.processors.Release(1) }
}

// work finishes every task, and returns where the log has the outcome of each.
// With as many under way as there are workers, every worker has something to do.
func (r *runner) work(ctx context.Context, tasks []task) ([]checkpoint.Ref, error) {
	records, err := r.resume(tasks)
	if err != nil {
		return nil, err
	}
	queue := make(chan int, len(tasks))
	var bytes int64
	for i, t := range tasks {
		if records[i] == (checkpoint.Ref{}) {
			queue <- i
			bytes += t.weight()
		}
	}
	close(queue)
	r.progress = startProgress(r.listener, bytes)
	defer r.progress.stop()

	group, ctx := errgroup.WithContext(ctx)
	for range r.workers {
		group.Go(func() (err error) {
			var spares sampleio.Spares
			for i := range queue {
				if records[i], err = r.finish(ctx, tasks[i], &spares); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return records, group.Wait()
}

// resume returns the places of the records that an earlier run finished.
func (r *runner) resume(tasks []task) ([]checkpoint.Ref, error) {
	records, earlier := make([]checkpoint.Ref, len(tasks)), &r.log.Earlier
	if earlier.Others > 0 {
		r.listener.Notef("an interrupted run with other settings, or of another version, is in the result folder; " +
			"none of it is used, and it is discarded when this run ends")
	}
	if earlier.Empty() {
		return records, nil
	}
	var done int
	for i, t := range tasks {
		at, found := earlier.Records[t.key()]
		if !found {
			continue
		}
		entry, err := r.log.Get(at)
		if err != nil {
			return nil, err
		}
		for _, note := range entry.Record.Notes {
			r.listener.Warn(recordName(t.input.Path, note.Of.Group), errors.New(note.Text))
		}
		records[i] = at
		done++
	}
	r.listener.Notef("resuming an interrupted run, with %s of %s done", plain.Count(done), plain.Noun(len(tasks), "record", "records"))
	return records, nil
}

// finish does a task and logs the outcome. A bad record is an outcome like any
// other: an error ends the run.
func (r *runner) finish(ctx context.Context, t task, spares *sampleio.Spares) (checkpoint.Ref, error) {
	const tries = 3
	share := r.progress.share(t.weight())
	for try := 1; ; try++ {
		j := newJob(r, t, spares, share)
		if err := j.run(ctx); err != nil {
			return checkpoint.Ref{}, err
		}
		switch changed := t.key() != j.key; {
		case changed && try < tries:
			r.listener.Notef("%s changed while it was read, and is read again", t.input.Path)
			continue
		case changed:
			j.outcome.spoil(problem.Errorf(recording.Changed, "it changed while it was read, %d times over; analyze a copy of it", tries))
		}
		share.advance(t.weight())
		for _, failure := range j.outcome.failures(t.input.Path) {
			if r.strict {
				return checkpoint.Ref{}, plain.Errorf("%s: %w\nstopped, as {strict} asks", plain.Line(failure.Subject), failure.Err)
			}
			r.listener.Tell(failure)
		}
		return r.log.Put(checkpoint.Entry{Record: j.outcome.record(t, j.key)})
	}
}
