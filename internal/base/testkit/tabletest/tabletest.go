// Package tabletest reads a whole Parquet table for a test. It uses Arrow's reader
// directly, so it is independent of the code that is being tested.
package tabletest

import (
	"testing"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
)

// A Table maps the name of each column to its cells. A cell is nil, a string, a bool or
// a float64. Integers are converted to float64.
type Table map[string][]any

// Read returns the flat Parquet table at path. It fails the test if the table cannot be read.
func Read(t testing.TB, path string) Table {
	t.Helper()
	reader, err := file.OpenParquetFile(path, false)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	table := Table{}
	for c := range reader.MetaData().Schema.NumColumns() {
		name := reader.MetaData().Schema.Column(c).Name()
		table[name] = nil
		for g := range reader.NumRowGroups() {
			group := reader.RowGroup(g)
			chunk, err := group.Column(c)
			if err != nil {
				t.Fatal(err)
			}
			var cells []any
			rows := group.NumRows()
			switch r := chunk.(type) {
			case *file.Int64ColumnChunkReader:
				cells, err = read(r.ReadBatch, rows, func(v int64) any { return float64(v) })
			case *file.Float64ColumnChunkReader:
				cells, err = read(r.ReadBatch, rows, func(v float64) any { return v })
			case *file.BooleanColumnChunkReader:
				cells, err = read(r.ReadBatch, rows, func(v bool) any { return v })
			case *file.ByteArrayColumnChunkReader:
				cells, err = read(r.ReadBatch, rows, func(v parquet.ByteArray) any { return string(v) })
			}
			if err != nil {
				t.Fatal(err)
			}
			table[name] = append(table[name], cells...)
		}
	}
	return table
}

// Rows returns the cells of each row, by the names of their columns.
func (t Table) Rows() []map[string]any {
	var rows []map[string]any
	for name, cells := range t {
		for i, cell := range cells {
			if i == len(rows) {
				rows = append(rows, map[string]any{})
			}
			rows[i][name] = cell
		}
	}
	return rows
}

// read returns the cells of one column chunk. The function batch is the chunk's ReadBatch
// method, and cell converts a value that is not null.
func read[V any](batch func(int64, []V, []int16, []int16) (int64, int, error), rows int64, cell func(V) any) ([]any, error) {
	cells := make([]any, rows)
	// The cells are read one at a time, because a string is valid only until the next page is read.
	for i := range cells {
		var value [1]V
		_, present, err := batch(1, value[:], make([]int16, 1), nil)
		if err != nil {
			return nil, err
		}
		if present == 1 {
			cells[i] = cell(value[0])
		}
	}
	return cells, nil
}
