package pipeline

import (
	"cmp"
	"context"
	"math"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats"
)

// A worker is the right to use a processor, and the buffers that go with it.
type worker struct {
	items   preprocess.Series
	trees   bananatree.Series
	meter   stats.Meter
	vectors []table.Vector
	encoder table.Encoder

	held     int64 // about how many bytes those take
	reported int64 // of its series' share of the progress
}

// analyzeSeries logs a series' results, or accounts for it as skipped. An error
// ends the run.
func (j *job) analyzeSeries(ctx context.Context, w *worker, series *recording.Series) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	w.held, w.reported = max(w.held, j.workspace(series.Channel)), 0
	err := contain(func() error { return j.measure(ctx, w, series) })
	if err == nil {
		return nil
	}
	if recording.ReasonOf(err) == reasonPanic {
		*w = worker{reported: w.reported} // its buffers may be in any state
	}
	return j.skip(ctx, &series.Channel, err)
}

func (j *job) measure(ctx context.Context, w *worker, series *recording.Series) error {
	w.items.Reset(&series.Samples, j.ties())
	switch w.items.Items {
	case 0:
		return recording.Errorf(reasonAllMissing, "%s, all missing", plain.Noun(w.items.Samples, "sample", "samples"))
	case 1:
		return recording.Errorf(reasonConstant, "every sample is %g", w.items.Min)
	}
	if err := w.trees.Reset(w.items.Keys); err != nil {
		return recording.Errorf(recording.Unsupported, "%w", err)
	}

	w.meter.Quantiles = j.Run.Settings.Quantiles
	done := &checkpoint.Series{Key: j.key, Row: w.meter.Measure(&w.items, &w.trees)}
	row := &done.Row
	row.Key = stats.Key{Dataset: j.rules.Name, Record: j.Name, ChannelIndex: series.Index, Channel: table.ValidText(series.Name)}
	row.Unit, row.SampleRate = table.ValidText(series.Unit), cmp.Or(j.rateOf(series.Channel), math.NaN())

	var err error
	if done.Rows, err = j.logLongRows(ctx, w, row.Key, series); err != nil {
		return err
	}
	if j.exhibits.Offer(row, &series.Samples, &w.items, &w.trees) {
		done.Exhibit = j.exhibits.EncodeOne(row)
	}
	at, err := j.log.Put(checkpoint.Entry{Series: done})
	if err != nil {
		return fatalError{err}
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.series[series.Index] = at
	return nil
}

func (p *Plan) ties() preprocess.Options {
	return preprocess.Options{ByPosition: p.Run.Settings.Ties == "position", Seed: p.Run.Settings.Seed}
}

// rateOf returns a channel's samples a second, or 0 if nobody gives them.
func (p *Plan) rateOf(c recording.Channel) float64 { return cmp.Or(c.Rate, p.Run.Settings.SampleRate) }
