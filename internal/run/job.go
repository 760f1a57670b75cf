package run

import (
	"cmp"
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

	reading *reading   // It is nil until the channels have been chosen.
	cutter  *cutter    // It is nil in a run without epochs.
	kind    *inputKind // It is nil until the record has been read.
	outcome *outcome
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
	j := &job{runner: r, task: t, key: t.key(), spares: spares, share: share, outcome: newOutcome()}
	if rule := ruleOf(r.analyzer.Settings); rule.Length != "" || rule.ByEvents {
		j.cutter = &cutter{rule: rule}
	}
	maps.Copy(j.outcome.series, r.log.Earlier.Series[j.key])
	r.repeat(t, r.log.Earlier.Notes[j.key], j.outcome)
	return j
}

// run fills in the outcome. An error ends the run.
func (j *job) run(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	c := client{maxMemory: j.runner.budget.Total(), note: j.note, skip: j.outcome.skip, accept: j.accept}
	err := j.task.read(c, func(r *reading) (err error) {
		j.reading = r
		if j.cutter != nil && len(r.channels) > 0 {
			j.cutter.annotations, err = j.task.rules.events.annotationsOf(ctx, r.record)
			if err != nil {
				return err
			}
		}
		if err := j.analyzeChannels(sampleio.WithSpares(ctx, j.spares)); err != nil {
			return err
		}
		j.kind = new(kindOfInput(r.record))
		return r.reportAside()
	})
	if err == nil {
		return nil
	}
	j.outcome.failRecord(err)
	return fatalIn(ctx, err)
}

// note takes a remark of a reader.
func (j *job) note(n recording.Note) {
	j.remark(checkpoint.Member{Group: plain.ValidText(n.Group), Channel: n.Channel}, kindOf(n), n.Err)
}

// remark tells and logs a note or a warning, unless it has been made before.
func (j *job) remark(about checkpoint.Member, kind string, text error) {
	note := checkpoint.Note{Key: j.key, Of: about, Kind: kind, Text: plain.Line(plain.WithFlags(text))}
	isNew, isWorthTelling := j.outcome.note(note)
	if isWorthTelling {
		j.runner.listener.Tell(plain.Event{Kind: kind, Subject: recordOf(j.task.input.Path, about), Err: text})
	}
	if isNew {
		// If this fails, so will the entry for the whole record, which reports the error.
		_, _ = j.runner.log.Put(checkpoint.Entry{Note: &note})
	}
}

// accept declines a series that already has its result, and skips a series that the
// settings or the budget rule out.
func (j *job) accept(r *reading, s *recording.Series) bool {
	if j.outcome.has(memberOf(s)) {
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
	if c.Length == recording.Unknown {
		c.Length = c.Memory / bytesPerSample
	}
	in := stats.Input{Length: c.Length, Rate: c.Rate}
	if j.cutter != nil {
		in.Epoch = &stats.Epoch{}
		in.Length = int64(j.cutter.rule.MaxLength(j.timelineOf(c)))
	}
	budget := j.runner.budget
	work, err := j.runner.analyzer.Work(&in)
	need := budget.NeedOf(c.Memory, work, r.blocks() != nil)
	if j.cutter != nil {
		// The events may be far shorter than they could be, so each epoch is judged later.
		need.Work = min(need.Work, budget.Total()/2)
	}
	return need, work, err
}

// analyze logs the results of a part, which counts for weight bytes of the progress.
// If the part has no results, it returns the reason.
func (j *job) analyze(ctx context.Context, p *part, weight int64) error {
	member := p.member()
	in := j.inputOf(ctx, p)
	in.Progress = j.share.part(weight)
	in.Warn = func(doubt error) { j.remark(member, plain.Warning, doubt) }
	blocks := blockList{log: j.runner.log, key: j.key, of: member}
	in.Store, in.Stored = blocks.store, blocks.stored

	done := checkpoint.Measured{Key: j.key, Of: member}
	err := contain(func() (err error) {
		done.Row, err = j.runner.analyzer.Analyze(ctx, in)
		return err
	})
	if err != nil {
		return err
	}
	done.Blocks = blocks.inOrder()
	at, err := j.runner.log.Put(checkpoint.Entry{Series: &done})
	if err != nil {
		return fatalError{err}
	}
	j.outcome.add(member, at)
	in.Progress(1)
	return nil
}

// inputOf describes a part for the analyzer.
func (j *job) inputOf(ctx context.Context, p *part) *stats.Input {
	s := p.series
	in := &stats.Input{
		Key:    keyOf(j.task.rules.dataset.Name, j.task.input.Name, s),
		Unit:   plain.ValidText(s.Unit),
		Group:  plain.ValidText(s.Group),
		Label:  plain.ValidText(s.Label),
		Rate:   s.Rate,
		Times:  s.Times,
		Length: p.length(),
	}
	var start int64
	if e := p.epoch; e != nil {
		start = int64(e.From)
		in.Epoch = &stats.Epoch{Number: e.Number, Start: e.From}
		in.Key.Record += e.Suffix
		in.Label = cmp.Or(plain.ValidText(e.Label), in.Label)
	}
	if p.samples.Len() > 0 {
		in.Samples = &p.samples
		return in
	}
	in.Blocks = func(from, to int64) iter.Seq2[*recording.Samples, error] {
		return j.reading.blocks().Blocks(ctx, s.Index, start+from, start+to)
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
