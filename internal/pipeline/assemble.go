package pipeline

import (
	"cmp"
	"context"
	"errors"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/result"
	"github.com/banana-tda/banana/internal/run/checkpoint"
)

// assemble writes the tables to dir, from the log.
func (e *execution) assemble(ctx context.Context, dir string) error {
	w, err := result.NewWriter(dir, e.Run)
	if err != nil {
		return err
	}
	defer w.Discard()
	var series int
	var misuse string
	for _, at := range e.finished {
		entry, err := e.log.Get(at)
		if err != nil {
			return err
		}
		for _, at := range entry.Record.Series {
			if err := e.copySeries(ctx, w, at); err != nil {
				return err
			}
			series++
		}
		for _, row := range entry.Record.Skipped {
			if err := w.Skip(&row); err != nil {
				return err
			}
			misuse = cmp.Or(misuse, misuseOf(recording.Reason(row.Reason)))
		}
	}
	// A shard may be left with nothing by chance, and the others need its tables.
	if series == 0 && misuse != "" && e.Run.Shard == nil {
		e.log.Abandon()
		return errors.New("no results: " + misuse)
	}
	return w.Close()
}

func (e *execution) copySeries(ctx context.Context, w *result.Writer, at checkpoint.Ref) error {
	entry, err := e.log.Get(at)
	if err != nil {
		return err
	}
	for _, at := range entry.Series.Rows {
		part, err := e.log.Get(at)
		if err != nil {
			return err
		}
		if err := cmp.Or(ctx.Err(), w.Append(part.Rows.Of.Table, part.Rows.Block)); err != nil {
			return err
		}
	}
	return cmp.Or(ctx.Err(), w.Add(&entry.Series.Row))
}
