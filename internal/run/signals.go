package run

import (
	"context"
	"iter"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// Signals are the selected channels of one record, for a caller that wants
// their samples rather than a result folder.
type Signals struct {
	Dataset stats.Dataset
	Record  string
	Bytes   int64

	// Series reads the record, and tells the listener what fails.
	Series func(context.Context) iter.Seq[*recording.Series]
}

// Signals returns the records of the plan, in order. Of the options, it uses only Memory
// and the Listener.
func (p *Plan) Signals(opt Options) []Signals {
	all := make([]Signals, len(p.tasks))
	for i, t := range p.tasks {
		series := func(ctx context.Context) iter.Seq[*recording.Series] {
			return func(yield func(*recording.Series) bool) { t.yieldSignals(ctx, opt, yield) }
		}
		all[i] = Signals{t.rules.dataset, t.input.Name, t.input.Bytes, series}
	}
	return all
}

func (t task) yieldSignals(ctx context.Context, opt Options, yield func(*recording.Series) bool) {
	skipped := newOutcome()
	c := client{maxMemory: opt.Budget(), note: tellNotes(opt.Listener, t.input.Path), skip: skipped.skip}
	err := t.read(c, func(r *reading) error {
		if bytes := r.sampleBytes(); bytes > c.maxMemory {
			return plain.Errorf("its channels need %s of memory together; choose fewer with {channels}", memory.Enough(bytes))
		}
		for s, err := range r.series(ctx) {
			if err != nil || !yield(s) {
				return err
			}
		}
		return nil
	})
	for _, failure := range skipped.failures(t.input.Path) {
		opt.Listener.Tell(failure)
	}
	if err != nil && ctx.Err() == nil {
		opt.Listener.Fail(t.input.Path, err)
	}
}

// tellNotes returns a function that passes the remarks on a file on to a listener.
func tellNotes(listener plain.Listener, path string) func(recording.Note) {
	return func(n recording.Note) {
		listener.Tell(plain.Event{Kind: kindOf(n), Subject: recordName(path, n.Group), Err: n.Err})
	}
}
