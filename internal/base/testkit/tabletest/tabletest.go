// Package tabletest reads a Parquet table whole, with Arrow's reader and not ours.
package tabletest

import (
	"testing"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
)

// A Table has the cells of each column by its name. A cell is nil, a string, a
// bool or a float64, which also stands for an integer.
type Table map[string][]any

// Read fails the test unless path is a flat Parquet table.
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
			switch rows := group.NumRows(); r := chunk.(type) {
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

func read[V any](batch func(int64, []V, []int16, []int16) (int64, int, error), rows int64, cell func(V) any) ([]any, error) {
	cells := make([]any, rows)
	for i := range cells { // one at a time, since a string lasts only as long as its page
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
