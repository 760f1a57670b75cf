package run

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"runtime"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/parallel"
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
	Workers  int   // It is 0 for the number of usable processors.
	Memory   int64 // The bytes for all series in work, or 0 for [memory.DefaultBudget].
	Strict   bool  // Stop at the first failure.
	Fresh    bool  // Do not take up the work of an interrupted run.
	NoReport bool

	WindowStrategy string
	Listener       plain.Listener // Any goroutine may call it.
}

// Budget returns the bytes that the series in work may take together.
func (o Options) Budget() int64 {
	if o.Memory > 0 {
		return o.Memory
	}
	return memory.DefaultBudget()
}

// maxAttempts is how often a file is read that keeps changing while it is read.
const maxAttempts = 3

// A runner is what the jobs of a run share.
type runner struct {
	analyzer *stats.Analyzer
	log      *checkpoint.Log
	listener plain.Listener
	progress *progress
	census   census
	strict   bool

	workers    int
	processors processors
	budget     *memory.Budget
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
	if shard := p.run.Shard; shard != nil {
		// A finished record stays good whatever happens to the other inputs.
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
	writer, err := stats.Create(dir, p.run)
	if err != nil {
		return err
	}
	defer writer.Discard()

	r := newRunner(p.run.Settings, log, opt)
	records, err := r.resume(p.tasks)
	if err != nil {
		return err
	}
	a := &assembly{plan: p, log: log, writer: writer, records: records, groups: map[string]bool{}}
	if err := r.work(ctx, a); err != nil {
		return err
	}
	p.warnOfUnusedSettings(&r.census, opt.Listener)
	return a.close(ctx, opt.Listener)
}

func newRunner(settings stats.Settings, log *checkpoint.Log, opt Options) *runner {
	workers := cmp.Or(opt.Workers, runtime.GOMAXPROCS(0))
	r := &runner{
		log: log, listener: opt.Listener, strict: opt.Strict,
		workers: workers, processors: newProcessors(workers), budget: memory.NewBudget(opt.Budget(), workers),
	}
	r.analyzer = &stats.Analyzer{
		Settings: settings, WindowStrategy: opt.WindowStrategy,
		Spare: r.budget.Spare(), Borrow: r.processors.borrow,
	}
	return r
}

// work does the tasks that the assembly still waits for. It keeps as many tasks under way
// as there are workers, so that every worker has something to do.
func (r *runner) work(ctx context.Context, a *assembly) error {
	tasks := a.plan.tasks
	var pending []int
	var bytes int64
	for i, t := range tasks {
		if a.records[i] == (checkpoint.Ref{}) {
			pending = append(pending, i)
			bytes += t.weight()
		}
	}
	r.progress = startProgress(r.listener, bytes)
	defer r.progress.stop()

	queue := parallel.NewQueue(len(pending))
	group, ctx := errgroup.WithContext(ctx)
	for range r.workers {
		group.Go(func() error {
			var spares sampleio.Spares
			for i := range queue.Take() {
				record, err := r.finish(ctx, tasks[pending[i]], &spares)
				if err != nil {
					return err
				}
				if err := a.finish(ctx, pending[i], record); err != nil {
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// resume returns, for each task that an interrupted run has finished, the place of its
// record in the log.
func (r *runner) resume(tasks []task) ([]checkpoint.Ref, error) {
	records := make([]checkpoint.Ref, len(tasks))
	earlier := &r.log.Earlier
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
		r.repeat(t, entry.Record.Notes, newOutcome())
		records[i] = at
		done++
	}
	r.listener.Notef("resuming an interrupted run, with %s of %s done", plain.Count(done), plain.Noun(len(tasks), "record", "records"))
	return records, nil
}

// repeat tells the listener the remarks that an interrupted run has made on a task, and
// adds them to an outcome.
func (r *runner) repeat(t task, notes []checkpoint.Note, o *outcome) {
	for _, note := range notes {
		if _, isWorthTelling := o.note(note); isWorthTelling {
			r.listener.Tell(plain.Event{Kind: note.Kind, Subject: recordOf(t.input.Path, note.Of), Err: errors.New(note.Text)})
		}
	}
}

// finish does a task and logs its outcome. A bad record is an outcome like any other,
// whereas an error ends the run.
func (r *runner) finish(ctx context.Context, t task, spares *sampleio.Spares) (checkpoint.Ref, error) {
	share := r.progress.share(t.weight())
	j, err := r.attempt(ctx, t, spares, share)
	if err != nil {
		return checkpoint.Ref{}, err
	}
	share.advance(t.weight())
	if j.kind != nil {
		r.census.add(*j.kind)
	}
	for _, failure := range j.outcome.failures(t.input.Path) {
		if r.strict {
			return checkpoint.Ref{}, plain.Errorf("%s: %w\nstopped, as {strict} asks", plain.Line(failure.Subject), failure.Err)
		}
		r.listener.Tell(failure)
	}
	return r.log.Put(checkpoint.Entry{Record: j.outcome.record(t, j.key)})
}

// attempt runs jobs for a task until its files have stayed the same during one of them.
func (r *runner) attempt(ctx context.Context, t task, spares *sampleio.Spares, share *share) (*job, error) {
	for attempts := 1; ; attempts++ {
		j := newJob(r, t, spares, share)
		if err := j.run(ctx); err != nil {
			return nil, err
		}
		if t.key() == j.key {
			return j, nil
		}
		if attempts == maxAttempts {
			j.outcome.failRecord(problem.Errorf(recording.Changed, "it changed while it was read, %d times over; analyze a copy of it", attempts))
			return j, nil
		}
		r.listener.Notef("%s changed while it was read, and is read again", t.input.Path)
	}
}
