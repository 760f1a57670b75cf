package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/dustin/go-humanize"

	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/stats"
)

// A job is one record under way.
type job struct {
	*execution
	task
	key    checkpoint.Key
	spares *recording.Spares

	aside        []string // the channels that were left out, and why
	numbersAside bool     // one of those could be read
	first        int      // the first that was not; −1 until then
	share        int64    // of the task's weight, for each series

	mu       sync.Mutex
	series   map[int]checkpoint.Ref // by channel index
	skipped  []stats.Skipped
	warnings []string
	credit   int64 // of the task's weight, what the observer has yet to hear of
}

// analyzeRecord does a task and logs the outcome. A bad record is an outcome
// like any other: an error ends the run.
func (e *execution) analyzeRecord(ctx context.Context, t task, spares *recording.Spares) (checkpoint.Ref, error) {
	j := &job{execution: e, task: t, key: t.key(), spares: spares, first: -1, series: map[int]checkpoint.Ref{}, credit: t.weight()}
	maps.Copy(j.series, e.earlier.Series[j.key])
	if err := contain(func() error { return j.analyze(ctx) }); err != nil {
		// What spoils a record spoils the series that it seemed to have.
		clear(j.series)
		j.skipped = nil
		if err := j.skip(ctx, nil, err); err != nil {
			return checkpoint.Ref{}, err
		}
	}
	record := &checkpoint.Record{Key: j.key, Skipped: j.skipped, Warnings: j.warnings}
	for _, channel := range slices.Sorted(maps.Keys(j.series)) {
		record.Series = append(record.Series, j.series[channel])
	}
	slices.SortStableFunc(record.Skipped, func(a, b stats.Skipped) int { return cmp.Compare(position(a), position(b)) })
	e.Observer.Advance(j.credit)
	return e.log.Put(checkpoint.Entry{Record: record})
}

func position(row stats.Skipped) int {
	if row.ChannelIndex == nil {
		return -1
	}
	return *row.ChannelIndex
}

func (j *job) analyze(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	options := j.readerOptions()
	options.Note, options.MaxMemory = func(n recording.Note) { j.warn(plain.WithFlags(n.Err)) }, j.Memory
	record, err := j.Open(j.spares.Lend(options))
	if err != nil {
		return err
	}
	header := record.Header()
	if len(header.Channels) == 0 {
		return recording.Errorf(reasonNoSignals, "the record has no signals")
	}
	channels, absent := j.rules.channels.candidates(header)
	for _, word := range absent {
		err := recording.Errorf(reasonNoChannel, "%s", absence(word, header.Channels))
		j.warn(err.Error())
		if err := j.skip(ctx, &recording.Channel{Index: -1, Name: word}, err); err != nil {
			return err
		}
	}
	if !header.Provisional {
		if channels, err = j.admitAll(ctx, channels); err != nil {
			return err
		}
	}

	j.share = j.weight() / int64(max(1, len(channels)))
	if err := j.analyzeLoads(ctx, record, channels); err != nil {
		return err
	}

	if len(j.aside) > 0 {
		left := "left out " + strings.Join(j.aside, "; ")
		if j.numbersAside {
			left += " (--channels brings a numeric one back)"
		}
		if j.first < 0 {
			return recording.Errorf(recording.Unsupported, "no series: %s", left)
		}
		j.warn(left)
	}
	return nil
}

func (j *job) admitAll(ctx context.Context, channels []recording.Channel) (admitted []recording.Channel, err error) {
	for _, channel := range channels {
		ok, err := j.admit(ctx, channel)
		if err != nil {
			return nil, err
		}
		if ok {
			admitted = append(admitted, channel)
		}
	}
	return admitted, nil
}

// admit reports whether a channel is still to be analyzed, by what is known of
// it. If not, it accounts for the channel.
func (j *job) admit(ctx context.Context, c recording.Channel) (bool, error) {
	switch choice := j.rules.channels; {
	case choice.first && j.first >= 0 && j.first != c.Index:
		return false, nil
	case choice.list == nil && c.Aside != "":
		j.aside = append(j.aside, label(c.Index, c.Name)+": "+c.Aside)
		j.numbersAside = j.numbersAside || c.Err == nil
		return false, nil
	case j.first < 0:
		j.first = c.Index
	}
	if _, resumed := j.earlier.Series[j.key][c.Index]; resumed {
		return false, nil
	}
	if cause := j.obstacle(c); cause != nil {
		return false, j.skip(ctx, &c, cause)
	}
	return true, nil
}

// obstacle returns why a channel can have no result, if its description tells.
func (j *job) obstacle(c recording.Channel) error {
	switch {
	case c.Err != nil:
		return c.Err
	case c.Length == 0:
		return recording.Errorf(recording.Empty, "no samples")
	case c.Length != recording.Unknown && c.Length < j.rules.MinSamples:
		return recording.Errorf(reasonTooShort, "%s, fewer than %s",
			plain.Noun(c.Length, "sample", "samples"), plain.Count(j.rules.MinSamples))
	}
	if _, err := j.windowsOf(c); err != nil {
		return err
	}
	if need := c.Memory + j.workspace(c); c.Length != recording.Unknown && need > j.Memory {
		return recording.Errorf(reasonMemory, "its %s samples need about %s of memory, and --memory allows %s",
			plain.Count(c.Length), roundUp(need), humanize.IBytes(uint64(j.Memory)))
	}
	return nil
}

func (j *job) warn(message string) {
	j.mu.Lock()
	defer j.mu.Unlock()
	if !slices.Contains(j.warnings, message) { // a record can be read more than once
		j.warnings = append(j.warnings, message)
		j.Observer.Warn(j.Path, message)
	}
}

// skip notes that cause leaves a channel, or with nil the record, without a
// result. It returns an error if that ends the run.
func (j *job) skip(ctx context.Context, channel *recording.Channel, cause error) error {
	if _, fatal := errors.AsType[fatalError](cause); fatal {
		return cause
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	reason := recording.ReasonOf(cause)
	row := stats.Skipped{Dataset: j.rules.Name, Record: j.Name, Failed: !isRule(reason), Reason: string(reason), Detail: plain.WithFlags(cause)}
	if channel != nil {
		row.Channel = new(channel.Name)
		if channel.Index >= 0 {
			row.ChannelIndex = new(channel.Index)
		}
	}
	if row.Failed && j.Strict {
		return fatalError{fmt.Errorf("%s\nstopped, as --strict asks", plain.Line(Describe(j.Path, &row)))}
	}
	if row.Failed {
		j.Observer.Fail(Describe(j.Path, &row))
	}
	j.mu.Lock()
	defer j.mu.Unlock()
	j.skipped = append(j.skipped, row)
	return nil
}
