package pipeline

import (
	"context"
	"encoding/json"
	"fmt"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"

	"github.com/banana-tda/banana/internal/exhibit"
	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/result"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/internal/window"
)

// Options say how a plan is carried out. They change no row, except that a
// series fails if it cannot fit in Memory.
type Options struct {
	Workers  int
	Memory   int64 // bytes for the series in work together
	Strict   bool  // stop at the first failure
	Strategy window.Strategy
	Observer Observer
}

// An Observer is told how a run goes, by any goroutine.
type Observer interface {
	// Start gives the bytes of input to be worked through, and Advance those of
	// them that have just been.
	Start(bytes int64)
	Advance(bytes int64)

	// Note is a remark on the run, Warn a doubt about a record, and Fail names
	// an input or series that failed, with the cause.
	Note(message string)
	Warn(path, message string)
	Fail(message string)
}

// An execution is a plan under way.
type execution struct {
	*Plan
	Options
	log      *checkpoint.Log
	earlier  checkpoint.Earlier
	exhibits exhibit.Keeper
	memory   *semaphore.Weighted
	idle     chan *worker
	finished []checkpoint.Ref // of each task
}

// Execute carries out the plan, or what a checkpoint in the folder leaves of
// it, and writes its tables and exhibits to the folder's stage.
func (p *Plan) Execute(ctx context.Context, folder *result.Folder, opt Options) error {
	identity := p.Run
	if p.Run.Shard != nil { // whatever the other inputs, a finished record stays good
		shard := *p.Run.Shard
		shard.Inputs, identity.Shard = "", &shard
	}
	settings, err := json.Marshal(identity)
	if err != nil {
		return err
	}
	e := &execution{
		Plan: p, Options: opt,
		memory:   semaphore.NewWeighted(opt.Memory),
		idle:     make(chan *worker, opt.Workers),
		finished: make([]checkpoint.Ref, len(p.tasks)),
	}
	if e.log, e.earlier, err = checkpoint.Open(folder.Checkpoints(), settings); err != nil {
		return err
	}
	defer e.log.Close()

	if err := e.resume(); err != nil {
		return err
	}
	if err := e.work(ctx); err != nil {
		return err
	}
	if err := e.assemble(ctx, folder.Stage()); err != nil {
		return err
	}
	return folder.Put(exhibit.FileName, e.exhibits.Encode())
}

func (t task) key() checkpoint.Key { return checkpoint.KeyOf(t.rules.Name, t.Name, t.Files) }

// resume takes up the records that an earlier run finished.
func (e *execution) resume() error {
	if e.earlier.Others > 0 {
		e.Observer.Note("an interrupted run with other settings, or of another version, is in the result folder; " +
			"none of it is used, and it is discarded when this run ends")
	}
	if e.earlier.Empty() {
		return nil
	}
	var done int
	for i, t := range e.tasks {
		key := t.key()
		for _, data := range e.earlier.Exhibits[key] {
			if err := e.exhibits.Decode(data); err != nil {
				return err
			}
		}
		at, found := e.earlier.Records[key]
		if !found {
			continue
		}
		entry, err := e.log.Get(at)
		if err != nil {
			return err
		}
		for _, warning := range entry.Record.Warnings {
			e.Observer.Warn(t.Path, warning)
		}
		e.finished[i] = at
		done++
	}
	e.Observer.Note(fmt.Sprintf("resuming an interrupted run, with %s of %s done",
		plain.Count(done), plain.Noun(len(e.tasks), "record", "records")))
	return nil
}

// work finishes the other records. With as many under way as there are workers,
// every worker has something to do.
func (e *execution) work(ctx context.Context) error {
	var todo []int
	var bytes int64
	for i, t := range e.tasks {
		if e.finished[i] == (checkpoint.Ref{}) {
			todo, bytes = append(todo, i), bytes+t.weight()
		}
	}
	e.Observer.Start(bytes)

	queue := make(chan int, len(todo))
	for _, i := range todo {
		queue <- i
	}
	close(queue)
	group, ctx := errgroup.WithContext(ctx)
	for range e.Workers {
		e.idle <- new(worker)
	}
	for range e.Workers {
		group.Go(func() (err error) {
			var spares recording.Spares
			for i := range queue {
				if e.finished[i], err = e.analyzeRecord(ctx, e.tasks[i], &spares); err != nil {
					return err
				}
			}
			return nil
		})
	}
	err := group.Wait()
	e.idle = nil // frees the workers' memory
	return err
}

// hire waits for an idle worker, which the caller gives back with [execution.dismiss].
func (e *execution) hire(ctx context.Context) (*worker, error) {
	select {
	case w := <-e.idle:
		return w, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// allowance is how many bytes of buffers a worker may keep for the next series.
// It is small against the budget, which does not count those of idle workers.
func (e *execution) allowance() int64 { return e.Memory / int64(4*e.Workers) }

func (e *execution) dismiss(w *worker) {
	if w.held > e.allowance() {
		*w = worker{}
	}
	e.idle <- w
}
