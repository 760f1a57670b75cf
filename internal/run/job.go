package run

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"maps"
	"slices"
	"sync"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// A job is one try at a task.
type job struct {
	runner *runner
	task   task
	key    checkpoint.Key // of its files, as they were when it began
	spares *sampleio.Spares
	share  *share

	reading reading
	outcome outcome
}

// A fatalError ends the run, where any other error ends one record or series.
type fatalError struct{ error }

func (e fatalError) Unwrap() error { return e.error }

func endsRun(ctx context.Context, err error) error {
	if _, fatal := errors.AsType[fatalError](err); fatal {
		return err
	}
	return ctx.Err()
}

// newJob starts from what an interrupted run has left of the task.
func newJob(r *runner, t task, spares *sampleio.Spares, share *share) *job {
	j := &job{runner: r, task: t, key: t.key(), spares: spares, share: share}
	j.outcome.series, j.outcome.notes = map[checkpoint.Member]checkpoint.Ref{}, map[checkpoint.Note]bool{}
	maps.Copy(j.outcome.series, r.log.Earlier.Series[j.key])
	for _, note := range r.log.Earlier.Notes[j.key] {
		if j.outcome.note(note) {
			r.listener.Warn(recordName(t.input.Path, note.Of.Group), errors.New(note.Text))
		}
	}
	options := recording.Options{Note: j.note, MaxMemory: r.budget, SampleRate: r.analyzer.Settings.SampleRate}
	j.reading = reading{options: options, vet: j.vet, skip: j.outcome.skip}
	return j
}

// run fills in the outcome. An error ends the run.
func (j *job) run(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	err := contain(func() error {
		channels, err := j.reading.open(j.task)
		if err != nil {
			return err
		}
		if err := j.analyzeChannels(sampleio.WithSpares(ctx, j.spares), channels); err != nil {
			return err
		}
		return j.reading.finish()
	})
	if err == nil {
		return nil
	}
	j.outcome.spoil(err)
	return endsRun(ctx, err)
}

func (j *job) note(n recording.Note) {
	of := checkpoint.Member{Group: plain.ValidText(n.Group), Channel: n.Channel}
	note := checkpoint.Note{Key: j.key, Of: of, Text: plain.Line(plain.WithFlags(n.Err))}
	if j.outcome.note(note) {
		j.runner.listener.Warn(recordName(j.task.input.Path, n.Group), n.Err)
		_, _ = j.runner.log.Put(checkpoint.Entry{Note: &note}) // if it fails, so will the record's entry
	}
}

// vet objects to a series that is done, or that the settings or the budget rule out.
func (j *job) vet(s *recording.Series) error {
	if j.outcome.has(s) {
		return errDone
	}
	need, err := j.needOf(s.Channel)
	if err == nil && s.Length != recording.Unknown && need.total() > j.runner.budget {
		return j.tooLarge(s.Channel, need)
	}
	return err
}

// analyze logs the results of a series, whose work may take so many bytes and
// counts for so many of the progress. If the series has none, it says why.
func (j *job) analyze(ctx context.Context, s *recording.Series, memory, weight int64) error {
	var reported int64
	in := j.inputOf(ctx, s)
	in.Memory = memory
	in.Progress = func(fraction float64) {
		if bytes := int64(fraction*float64(weight)) - reported; bytes > 0 {
			reported += bytes
			j.share.advance(bytes)
		}
	}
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

// inputOf describes a series, which is read in blocks if it has no samples.
func (j *job) inputOf(ctx context.Context, s *recording.Series) *stats.Input {
	group := plain.ValidText(s.Group)
	in := &stats.Input{
		Key: stats.Key{
			Dataset: j.task.rules.dataset.Name, Record: recordName(j.task.input.Name, group),
			ChannelIndex: s.Index, Channel: plain.ValidText(s.Name),
		},
		Unit: plain.ValidText(s.Unit), Group: group, Label: plain.ValidText(s.Label), Rate: s.Rate, Length: s.Length,
		Warn: func(doubt error) { j.note(recording.Note{Group: s.Group, Channel: s.Index, Err: doubt}) },
	}
	if s.Samples.Len() > 0 {
		in.Samples = &s.Samples
	} else {
		in.Blocks = func(from, to int64) iter.Seq2[*recording.Samples, error] {
			return j.reading.record.(sampleio.BlockReader).Blocks(ctx, s.Index, from, to)
		}
	}
	return in
}

// A blockList logs the blocks of one series, and remembers where they are.
type blockList struct {
	log *checkpoint.Log
	key checkpoint.Key
	of  checkpoint.Member

	mu     sync.Mutex
	pieces []checkpoint.Piece
}

func (b *blockList) store(block stats.Block) error {
	at, err := b.log.Put(checkpoint.Entry{Rows: &checkpoint.Rows{Key: b.key, Of: b.of, Block: block}})
	if err != nil {
		return fatalError{err}
	}
	b.add(checkpoint.Piece{At: at, First: block.First, Rows: block.Rows})
	return nil
}

// stored takes up the rows of a table that an interrupted run has logged.
func (b *blockList) stored(table string) (rows int) {
	for _, piece := range b.log.Earlier.Begun(b.key, b.of, table) {
		b.add(piece)
		rows += piece.Rows
	}
	return rows
}

func (b *blockList) add(piece checkpoint.Piece) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.pieces = append(b.pieces, piece)
}

// inOrder returns the blocks so that those of each table are in its order.
func (b *blockList) inOrder() (blocks []checkpoint.Ref) {
	slices.SortFunc(b.pieces, func(p, q checkpoint.Piece) int { return cmp.Compare(p.First, q.First) })
	for _, piece := range b.pieces {
		blocks = append(blocks, piece.At)
	}
	return blocks
}
