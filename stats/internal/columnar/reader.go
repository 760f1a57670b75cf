package columnar

import (
	"fmt"
	"io"
	"iter"
	"os"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
)

// ReadMetadata returns the key-value metadata of the table at path.
func ReadMetadata(path string) (map[string]string, error) {
	r, err := open(path)
	if err != nil {
		return nil, err
	}
	defer r.file.Close()
	keyValues := make(map[string]string)
	for _, pair := range r.file.MetaData().KeyValueMetadata() {
		keyValues[pair.GetKey()] = pair.GetValue()
	}
	return keyValues, nil
}

// ReadBatches yields the given columns of the table at path, which it finds by
// name. A nullable column that the table lacks is null in every row. A batch is valid
// until the next batch. An error ends the sequence.
func ReadBatches(path string, columns Schema) iter.Seq2[*Batch, error] {
	return func(yield func(*Batch, error) bool) {
		r, err := open(path)
		if err != nil {
			yield(nil, err)
			return
		}
		defer r.file.Close()
		batch := NewBatch(columns)
		for r.left > 0 || r.group < r.file.NumRowGroups() {
			if err := guard(path, func() error { return r.read(batch) }); err != nil {
				yield(nil, err)
				return
			}
			if batch.Len() > 0 && !yield(batch, nil) {
				return
			}
		}
	}
}

// A reader decodes a table one batch at a time.
type reader struct {
	file   *file.Reader
	group  int                      // the index of the next row group to open
	chunks []file.ColumnChunkReader // the columns of the open group; nil if the file lacks one
	left   int64                    // the number of unread rows in the open group

	// These are buffers for Arrow to decode into.
	levels []int16
	ints   []int64
	floats []float64
	bools  []bool
	words  []parquet.ByteArray
}

func open(path string) (*reader, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	r := new(reader)
	err = guard(path, func() (err error) {
		properties := parquet.NewReaderProperties(nil)
		properties.BufferedStreamEnabled = true // holds a page of each column, not a row group
		r.file, err = file.NewParquetReader(source, file.WithReadProps(properties))
		return err
	})
	if err != nil {
		source.Close()
	}
	return r, err
}

// guard runs a step that reads a table or a block, and names path in its error. It turns a
// panic into an error, because Arrow's reader panics on some damaged files.
func guard(path string, step func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%s: damaged table: %v", path, cause)
		}
	}()
	if err := step(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return nil
}

// openGroup prepares to read the given columns of the next row group.
func (r *reader) openGroup(columns Schema) error {
	group, found := r.file.RowGroup(r.group), r.file.MetaData().Schema
	r.group++
	r.left = group.NumRows()
	r.chunks = r.chunks[:0]
	for _, column := range columns {
		i := found.ColumnIndexByName(column.Name)
		if i < 0 && column.Nullable {
			r.chunks = append(r.chunks, nil)
			continue
		}
		if i < 0 || found.Column(i).PhysicalType() != physicalType(column.Type) {
			return fmt.Errorf("no %s column named %s", column.Type, column.Name)
		}
		chunk, err := group.MetaData().ColumnChunk(i)
		if err != nil {
			return err
		}
		if chunk.NumValues() != r.left {
			return fmt.Errorf("damaged table: column %s does not have one value a row", column.Name)
		}
		pages, err := group.GetColumnPageReader(i)
		if err != nil {
			return err
		}
		stored := found.Column(i)
		checked := checkedPages{PageReader: pages, nullable: stored.MaxDefinitionLevel() > 0}
		r.chunks = append(r.chunks, file.NewColumnReader(stored, checked, memory.DefaultAllocator, r.file.BufferPool()))
	}
	return nil
}

// read replaces the rows of batch with the next rows of the table.
func (r *reader) read(batch *Batch) (err error) {
	if r.left <= 0 {
		if err := r.openGroup(batch.Schema); err != nil {
			return err
		}
	}
	rows := int(min(r.left, batchRows))
	r.left -= int64(rows)
	batch.Reset(batch.Schema)
	for i, chunk := range r.chunks {
		v := &batch.Vectors[i]
		addNull := func() { v.addNull(batch.Schema[i].Type) }
		switch chunk := chunk.(type) {
		case nil:
			for range rows {
				addNull()
			}
		case *file.Int64ColumnChunkReader:
			err = decode(r, chunk, rows, &r.ints, v.addInt, addNull)
		case *file.Float64ColumnChunkReader:
			err = decode(r, chunk, rows, &r.floats, v.addFloat, addNull)
		case *file.BooleanColumnChunkReader:
			err = decode(r, chunk, rows, &r.bools, v.addBool, addNull)
		case *file.ByteArrayColumnChunkReader:
			err = decode(r, chunk, rows, &r.words, v.addBytes, addNull)
		}
		if err != nil {
			return fmt.Errorf("column %s: %w", batch.Schema[i].Name, err)
		}
	}
	return nil
}

// A decoder is Arrow's reader for a column of one type.
type decoder[T any] interface {
	file.ColumnChunkReader
	ReadBatch(rows int64, values []T, definitions, repetitions []int16) (int64, int, error)
}

// decode reads the given number of rows from a chunk by way of buffer. For each row it calls
// add with the value, or addNull.
func decode[T any](r *reader, chunk decoder[T], rows int, buffer *[]T, add func(T), addNull func()) error {
	if len(*buffer) < rows {
		*buffer = make([]T, rows)
	}
	if len(r.levels) < rows {
		r.levels = make([]int16, rows)
	}
	read, present, err := chunk.ReadBatch(int64(rows), *buffer, r.levels, nil)
	switch {
	case err != nil:
		return err
	case read < int64(rows) && chunk.Err() != nil:
		return chunk.Err()
	case read < int64(rows):
		return io.ErrUnexpectedEOF
	}
	values := (*buffer)[:present]
	nullable := chunk.Descriptor().MaxDefinitionLevel() > 0
	for _, level := range r.levels[:rows] {
		if nullable && level == 0 {
			addNull()
			continue
		}
		if len(values) == 0 {
			return io.ErrUnexpectedEOF
		}
		add(values[0])
		values = values[1:]
	}
	return nil
}

// addBytes appends a string, and copies it only if it differs from the last string.
func (v *Vector) addBytes(word parquet.ByteArray) {
	if n := len(v.Runs); n > 0 && !v.Runs[n-1].Null && v.Runs[n-1].Text == string(word) {
		v.Runs[n-1].Rows++
		return
	}
	v.Runs = append(v.Runs, Run{Text: string(word), Rows: 1})
}
