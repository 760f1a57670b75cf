package pipeline

import (
	"context"
	"fmt"
	"iter"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/stats"
)

// Signals are the selected channels of one record, for a caller that wants
// their samples rather than a result folder.
type Signals struct {
	Dataset stats.Dataset
	Record  string
	Bytes   int64

	// Series reads the record, and tells the observer what fails.
	Series func(context.Context) iter.Seq[*recording.Series]
}

// Signals returns the plan's records, in order. Of the options, it heeds Memory
// and the Observer's Warn and Fail.
func (p *Plan) Signals(opt Options) []Signals {
	all := make([]Signals, len(p.tasks))
	for i, t := range p.tasks {
		all[i] = Signals{t.rules.Dataset, t.Name, t.Bytes, func(ctx context.Context) iter.Seq[*recording.Series] {
			return func(yield func(*recording.Series) bool) {
				var selected []*recording.Series
				err := contain(func() (err error) {
					selected, err = p.readSignals(ctx, t, opt)
					return err
				})
				if err != nil && ctx.Err() == nil {
					opt.Observer.Fail(fmt.Sprintf("%s: %v", t.Path, err))
				}
				for _, series := range selected {
					if !yield(series) {
						return
					}
				}
			}
		}}
	}
	return all
}

func (p *Plan) readSignals(ctx context.Context, t task, opt Options) (selected []*recording.Series, err error) {
	options := p.readerOptions()
	options.MaxMemory = opt.Memory
	options.Warn = func(message string) { opt.Observer.Warn(t.Path, message) }
	record, err := t.Open(options)
	if err != nil {
		return nil, err
	}
	header, choice := record.Header(), t.rules.channels
	channels, absent := choice.candidates(header)
	for _, word := range absent {
		options.Warn(absence(word, header.Channels))
	}

	admits := func(c recording.Channel) bool {
		if c.Aside != "" && choice.list == nil {
			return false
		}
		if c.Err != nil {
			opt.Observer.Fail(fmt.Sprintf("%s, %s: %v", t.Path, label(c.Index, c.Name), c.Err))
		}
		return c.Err == nil && (c.Length == recording.Unknown || c.Length >= t.rules.MinSamples)
	}
	var wanted []int
	var memory int64
	for _, c := range channels {
		if header.Provisional || admits(c) {
			wanted, memory = append(wanted, c.Index), memory+c.Memory
		}
	}
	if len(wanted) == 0 {
		return nil, nil
	}
	if memory > opt.Memory {
		return nil, fmt.Errorf("its channels need %s of memory together; choose fewer with --channels", roundUp(memory))
	}
	read, err := record.Read(ctx, wanted)
	if err != nil {
		return nil, err
	}
	for i := range read {
		series := &read[i]
		if series.Length = int64(series.Samples.Len()); admits(series.Channel) {
			selected = append(selected, series)
		}
		if choice.first && series.Aside == "" {
			break
		}
	}
	return selected, nil
}
