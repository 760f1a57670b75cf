package table

import (
	"io"
	"iter"
	"reflect"
)

// batchRows is how many rows are gathered from structs, or decoded, at once. It
// is small since rows can be wide, and a merge reads many tables side by side.
const batchRows = 1 << 11

// A RowWriter writes a table whose rows are structs, as described by [SchemaOf].
type RowWriter[T any] struct {
	writer  *Writer
	batch   *Batch
	rows    int
	encoder Encoder
}

// NewRowWriter starts a table on w, with the given key-value metadata.
func NewRowWriter[T any](w io.Writer, keyValues map[string]string) (*RowWriter[T], error) {
	schema := SchemaOf[T]()
	writer, err := NewWriter(w, schema, keyValues)
	return &RowWriter[T]{writer: writer, batch: NewBatch(schema)}, err
}

// Add appends a row.
func (w *RowWriter[T]) Add(row *T) error {
	w.batch.addRow(reflect.ValueOf(row).Elem())
	if w.rows++; w.rows < batchRows {
		return nil
	}
	return w.flush()
}

func (w *RowWriter[T]) flush() error {
	if w.rows == 0 {
		return nil
	}
	block := w.encoder.Encode(w.batch)
	w.batch.Reset()
	w.rows = 0
	return w.writer.Append(block)
}

// Close completes the table. It does not close the file.
func (w *RowWriter[T]) Close() error {
	if err := w.flush(); err != nil {
		return err
	}
	return w.writer.Close()
}

// Write writes a whole table to w.
func Write[T any](w io.Writer, rows []T, keyValues map[string]string) error {
	writer, err := NewRowWriter[T](w, keyValues)
	if err != nil {
		return err
	}
	for i := range rows {
		if err := writer.Add(&rows[i]); err != nil {
			return err
		}
	}
	return writer.Close()
}

// Read yields the rows of the table at path, holding few of them at a time. An
// error ends the sequence.
func Read[T any](path string) iter.Seq2[T, error] {
	return func(yield func(T, error) bool) {
		var row, zero T
		fields := reflect.ValueOf(&row).Elem()
		schema := SchemaOf[T]()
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
					cursors[i].scan(schema[i].Type, fields.FieldByIndex(schema[i].field))
				}
				if !yield(row, nil) {
					return
				}
			}
		}
	}
}
