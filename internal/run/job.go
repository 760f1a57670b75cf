package run

import (
	"context"
	"errors"
	"iter"
	"maps"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// A job is one attempt at a task.
type job struct {
	runner *runner
	task   task
	key    checkpoint.Key // It stands for the files of the task, as they were when the job began.
	spares *sampleio.Spares
	share  *share

	reading *reading // It is nil until the channels have been chosen.
	outcome outcome
}

// A fatalError ends the run, whereas any other error ends only one record or series.
type fatalError struct{ error }

func (e fatalError) Unwrap() error { return e.error }

// fatalIn returns an error if the run must end, either because of err or because of ctx.
func fatalIn(ctx context.Context, err error) error {
	if _, isFatal := errors.AsType[fatalError](err); isFatal {
		return err
	}
	return ctx.Err()
}

// newJob starts from what an interrupted run has left of the task.
func newJob(r *runner, t task, spares *sampleio.Spares, share *share) *job {
	j := &job{runner: r, task: t, key: t.key(), spares: spares, share: share}
	j.outcome.series = map[checkpoint.Member]checkpoint.Ref{}
	j.outcome.notes = map[checkpoint.Note]bool{}
	maps.Copy(j.outcome.series, r.log.Earlier.Series[j.key])
	for _, note := range r.log.Earlier.Notes[j.key] {
		if j.outcome.note(note) {
			r.repeat(t, note)
		}
	}
	return j
}

// run fills in the outcome. An error ends the run.
func (j *job) run(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	c := client{maxMemory: j.runner.budget.Total(), note: j.note, skip: j.outcome.skip, wants: j.wants}
	err := j.task.read(c, func(r *reading) error {
		j.reading = r
		if err := j.analyzeChannels(sampleio.WithSpares(ctx, j.spares)); err != nil {
			return err
		}
		return r.reportAside()
	})
	if err == nil {
		return nil
	}
	j.outcome.failRecord(err)
	return fatalIn(ctx, err)
}

// note tells and logs a remark on the record, unless it has been made before.
func (j *job) note(n recording.Note) {
	of := checkpoint.Member{Group: plain.ValidText(n.Group), Channel: n.Channel}
	note := checkpoint.Note{Key: j.key, Of: of, Text: plain.Line(plain.WithFlags(n.Err))}
	if !j.outcome.note(note) {
		return
	}
	j.runner.listener.Warn(recordName(j.task.input.Path, n.Group), n.Err)

	// If this fails, so will the entry for the whole record, which reports the error.
	_, _ = j.runner.log.Put(checkpoint.Entry{Note: &note})
}

// wants declines a series that already has its result, and skips a series that the
// settings or the budget rule out.
func (j *job) wants(r *reading, s *recording.Series) bool {
	if j.outcome.has(s) {
		return false
	}
	budget := j.runner.budget
	need, work, err := j.needOf(r, s.Channel)
	if err == nil && s.Length != recording.Unknown && !budget.Fits(need) {
		err = budget.Refusal(s.Length, need, work)
	}
	if err != nil {
		j.outcome.skip(s, err)
	}
	return err == nil
}

// needOf returns the memory that a channel needs. It also returns an error if the
// settings do not suit the channel.
func (j *job) needOf(r *reading, c recording.Channel) (memory.Need, memory.Work, error) {
	const bytesPerSample = 8 // Formats that do not state a length are decoded to float64.
	length := c.Length
	if length == recording.Unknown {
		length = c.Memory / bytesPerSample
	}
	work, err := j.runner.analyzer.Work(length, c.Rate)
	return j.runner.budget.NeedOf(c.Memory, work, r.blocks() != nil), work, err
}

// analyze logs the results of a series, which counts for weight bytes of the progress.
// If the series has no results, it returns the reason.
func (j *job) analyze(ctx context.Context, s *recording.Series, weight int64) error {
	in := j.inputOf(ctx, s)
	in.Progress = j.share.part(weight)
	blocks := blockList{log: j.runner.log, key: j.key, of: memberOf(s)}
	in.Store, in.Stored = blocks.store, blocks.stored

	var row stats.Series
	err := contain(func() (err error) {
		row, err = j.runner.analyzer.Analyze(ctx, in)
		return err
	})
	if err != nil {
		return err
	}
	at, err := j.runner.log.Put(checkpoint.Entry{Series: &checkpoint.Measured{Key: j.key, Row: row, Blocks: blocks.inOrder()}})
	if err != nil {
		return fatalError{err}
	}
	j.outcome.add(s, at)
	in.Progress(1)
	return nil
}

// inputOf describes a series for the analyzer. A series without samples is read in blocks.
func (j *job) inputOf(ctx context.Context, s *recording.Series) *stats.Input {
	in := &stats.Input{
		Key:    keyOf(j.task.rules.dataset.Name, j.task.input.Name, s),
		Unit:   plain.ValidText(s.Unit),
		Group:  plain.ValidText(s.Group),
		Label:  plain.ValidText(s.Label),
		Rate:   s.Rate,
		Length: s.Length,
		Warn:   func(doubt error) { j.note(recording.Note{Group: s.Group, Channel: s.Index, Err: doubt}) },
	}
	if s.Samples.Len() > 0 {
		in.Samples = &s.Samples
		return in
	}
	in.Blocks = func(from, to int64) iter.Seq2[*recording.Samples, error] {
		return j.reading.blocks().Blocks(ctx, s.Index, from, to)
	}
	return in
}

// keyOf returns the key of a series in the tables, given the name of its file there.
func keyOf(dataset, file string, s *recording.Series) stats.Key {
	return stats.Key{
		Dataset:      dataset,
		Record:       recordName(file, plain.ValidText(s.Group)),
		ChannelIndex: s.Index,
		Channel:      plain.ValidText(s.Name),
	}
}
