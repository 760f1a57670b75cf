package run

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

// misuses are the reasons that are the settings' fault if a run has nothing else to show.
var misuses = map[recording.Reason]error{
	recording.NoChannel:    plain.Errorf("no results: the choice of channels leaves no series to analyze"),
	recording.NoSampleRate: plain.Errorf("no results: give {sample-rate}, or give lengths and positions in samples"),
	recording.ShortWindow:  plain.Errorf("no results: {window} and {step} must last one sample or more"),
}

// An assembly copies rows from the log into the tables.
type assembly struct {
	log    *checkpoint.Log
	writer *stats.Writer

	series  []waiting
	skipped []stats.Skipped

	anySeries bool
	misuse    error
}

// waiting is a series that is yet to be copied.
type waiting struct {
	record  string
	channel int
	at      checkpoint.Ref
	notes   string
}

// assemble writes the tables to dir, given where the log has each task's record.
func (p *Plan) assemble(ctx context.Context, log *checkpoint.Log, records []checkpoint.Ref, dir string) error {
	writer, err := stats.Create(dir, p.run)
	if err != nil {
		return err
	}
	defer writer.Discard()
	a := assembly{log: log, writer: writer}
	for i := 0; i < len(p.tasks); {
		// A file's groups extend its name, so they can sort after the files that also do.
		for first := p.tasks[i]; i < len(p.tasks) && p.tasks[i].extends(first); i++ {
			if err := a.add(p.tasks[i], records[i]); err != nil {
				return err
			}
		}
		if err := a.flush(ctx); err != nil {
			return err
		}
	}
	// A shard may be left with nothing by chance, and the others need its tables.
	if !a.anySeries && a.misuse != nil && p.run.Shard == nil {
		log.Abandon()
		return a.misuse
	}
	return writer.Close()
}

func (t task) extends(other task) bool {
	return t.rules == other.rules && strings.HasPrefix(t.input.Name, other.input.Name)
}

func (a *assembly) add(t task, at checkpoint.Ref) error {
	entry, err := a.log.Get(at)
	if err != nil {
		return err
	}
	notes := map[checkpoint.Member][]string{}
	for _, note := range entry.Record.Notes {
		notes[note.Of] = append(notes[note.Of], note.Text)
	}
	for _, s := range entry.Record.Series {
		var lines []string
		for _, group := range slices.Compact([]string{"", s.Group}) {
			for _, channel := range []int{recording.AllChannels, s.Channel} {
				lines = append(lines, notes[checkpoint.Member{Group: group, Channel: channel}]...)
			}
		}
		a.series = append(a.series, waiting{recordName(t.input.Name, s.Group), s.Channel, s.At, strings.Join(lines, "\n")})
	}
	a.skipped = append(a.skipped, entry.Record.Skipped...)
	return nil
}

func (a *assembly) flush(ctx context.Context) error {
	slices.SortFunc(a.series, func(x, y waiting) int {
		return cmp.Or(strings.Compare(x.record, y.record), cmp.Compare(x.channel, y.channel))
	})
	for _, s := range a.series {
		if err := a.copySeries(ctx, s); err != nil {
			return err
		}
		a.anySeries = true
	}
	slices.SortStableFunc(a.skipped, func(x, y stats.Skipped) int { return strings.Compare(x.Record, y.Record) })
	for _, row := range a.skipped {
		if err := a.writer.Skip(&row); err != nil {
			return err
		}
		a.misuse = cmp.Or(a.misuse, misuses[recording.Reason(row.Reason)])
	}
	a.series, a.skipped = a.series[:0], a.skipped[:0]
	return nil
}

func (a *assembly) copySeries(ctx context.Context, s waiting) error {
	entry, err := a.log.Get(s.at)
	if err != nil {
		return err
	}
	for _, at := range entry.Series.Blocks {
		part, err := a.log.Get(at)
		if err != nil {
			return err
		}
		if err := cmp.Or(ctx.Err(), a.writer.Append(part.Rows.Block)); err != nil {
			return err
		}
	}
	entry.Series.Row.Notes = s.notes
	return cmp.Or(ctx.Err(), a.writer.Add(&entry.Series.Row))
}
