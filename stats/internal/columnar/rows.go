package columnar

import (
	"cmp"
	"io"
	"iter"
	"reflect"

	"golang.org/x/sync/errgroup"
)

// batchRows is how many rows a [RowWriter] gathers, or a reader decodes, at once.
// It is small because rows can be wide, and a merge reads many tables side by side.
const batchRows = 1 << 11

// A RowWriter adds structs to a table, one at a time. While it gathers one batch of rows,
// another goroutine encodes the batch before.
type RowWriter[T any] struct {
	writer   *Writer
	gatherer *Gatherer[T]
	batch    *Batch
	rows     int

	// These belong to that goroutine while it runs, as the writer does.
	encoding errgroup.Group
	full     *Batch
	encoder  Encoder
}

// NewRowWriter returns a RowWriter that writes to w, whose columns must be columns of T.
func NewRowWriter[T any](w *Writer) *RowWriter[T] {
	return &RowWriter[T]{writer: w, gatherer: NewGatherer[T](w.schema), batch: NewBatch(w.schema), full: NewBatch(w.schema)}
}

// Add appends a row. An error may come from the rows before it.
func (w *RowWriter[T]) Add(row *T) error {
	w.gatherer.Row = *row
	w.gatherer.Add(w.batch)
	w.rows++
	if w.rows < batchRows {
		return nil
	}
	return w.handOver()
}

// handOver waits until the previous batch is written, and starts writing the current batch.
func (w *RowWriter[T]) handOver() error {
	if err := w.Wait(); err != nil {
		return err
	}
	w.batch, w.full = w.full, w.batch
	w.rows = 0
	w.encoding.Go(func() error { return w.writer.Drain(w.full, &w.encoder) })
	return nil
}

// Wait waits until no rows are being written. A caller that gives up on the table calls
// it before closing the file.
func (w *RowWriter[T]) Wait() error { return w.encoding.Wait() }

// Flush passes the rows so far to the [Writer]. It must be called before the Writer is closed.
func (w *RowWriter[T]) Flush() error {
	if err := w.handOver(); err != nil {
		return err
	}
	return w.Wait()
}

// Write writes a whole table to out, with the given key-value metadata.
func Write[T any](out io.Writer, rows []T, keyValues map[string]string) error {
	writer, err := NewWriter(out, SchemaOf[T](), keyValues)
	if err != nil {
		return err
	}
	w := NewRowWriter[T](writer)
	for i := range rows {
		if err := w.Add(&rows[i]); err != nil {
			return err
		}
	}
	return cmp.Or(w.Flush(), writer.Close())
}

// Read yields the rows of the table at path, and holds only a few of them at a time. An
// error ends the sequence.
func Read[T any](path string) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var row, zero T
		schema := SchemaOf[T]()
		fields := make([]reflect.Value, len(schema))
		for i, column := range schema {
			fields[i] = column.valueIn(reflect.ValueOf(&row).Elem())
		}
		cursors := make([]cursor, len(schema))
		for batch, err := range ReadBatches(path, schema) {
			if err != nil {
				yield(zero, err)
				return
			}
			for i := range cursors {
				cursors[i] = cursor{Vector: &batch.Vectors[i]}
			}
			for range batch.Len() {
				row = zero
				for i := range schema {
					cursors[i].scan(schema[i].Type, fields[i])
				}
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}
