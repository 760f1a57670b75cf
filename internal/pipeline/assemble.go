package pipeline

import (
	"cmp"
	"context"
	"errors"

	"github.com/banana-tda/banana/internal/checkpoint"
	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/internal/result"
)

// assemble writes the tables to dir, from the log.
func (e *execution) assemble(ctx context.Context, dir string) error {
	w, err := result.NewWriter(dir, e.Run)
	if err != nil {
		return err
	}
	defer w.Discard()
	var series int
	var misuse error
	for i, at := range e.finished {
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
			if misuse == nil && isMisuse(recording.Reason(row.Reason)) {
				misuse = errors.New("no series to analyze\n" + plain.Line(describe(e.tasks[i].Path, &row)))
			}
		}
	}
	// A shard may be left with nothing by chance, and the others need its tables.
	if series == 0 && misuse != nil && e.Run.Shard == nil {
		e.log.Abandon()
		return misuse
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
		if err := cmp.Or(ctx.Err(), w.Append(part.Rows.Table, part.Rows.Block)); err != nil {
			return err
		}
	}
	return cmp.Or(ctx.Err(), w.Add(&entry.Series.Row))
}
