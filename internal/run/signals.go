package run

import (
	"context"
	"iter"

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

// Signals returns the plan's records, in order. Of the options, it heeds Memory
// and the Listener.
func (p *Plan) Signals(opt Options) []Signals {
	all := make([]Signals, len(p.tasks))
	for i, t := range p.tasks {
		series := func(ctx context.Context) iter.Seq[*recording.Series] {
			return func(yield func(*recording.Series) bool) {
				err := contain(func() error { return t.readSignals(ctx, opt, yield) })
				if err != nil && ctx.Err() == nil {
					opt.Listener.Fail(t.input.Path, err)
				}
			}
		}
		all[i] = Signals{t.rules.dataset, t.input.Name, t.input.Bytes, series}
	}
	return all
}

func (t task) readSignals(ctx context.Context, opt Options, yield func(*recording.Series) bool) error {
	var skipped outcome
	defer func() {
		for _, failure := range skipped.failures(t.input.Path) {
			opt.Listener.Tell(failure)
		}
	}()
	warn := func(n recording.Note) { opt.Listener.Warn(recordName(t.input.Path, n.Group), n.Err) }
	r := reading{options: recording.Options{MaxMemory: opt.Budget(), Note: warn}, skip: skipped.skip}
	channels, err := r.open(t)
	if err != nil || len(channels) == 0 {
		return err
	}
	var memory int64
	for _, c := range channels {
		memory += c.Memory
	}
	if memory > opt.Budget() {
		return plain.Errorf("its channels need %s of memory together; choose fewer with {channels}", roundUp(memory))
	}
	for batch, err := range r.read(ctx, channels) {
		if err != nil {
			return err
		}
		for i := range batch {
			if !yield(&batch[i]) {
				return nil
			}
		}
	}
	return nil
}
