package stats

import (
	"context"
	"slices"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// tables lists every table of a result. A table that is made by [perSeries] and listed
// here is written, resumed, sharded, merged and explained in the help with no more code.
var tables = []Table{seriesTable, summaryTable, skippedTable, pairsTable, windowsTable, cyclesTable, featuresTable, peaksTable, surrogatesTable}

// Every run writes these tables.
var (
	seriesTable  = Table{Name: "series.parquet", About: "One row for each series.", schema: columnar.SchemaOf[Series]()}
	summaryTable = Table{Name: "summary.parquet", About: "One row for each dataset, from the up-trees.", schema: columnar.SchemaOf[Summary]()}
	skippedTable = Table{Name: "skipped.parquet", About: "One row for each input or series without a result.", schema: columnar.SchemaOf[Skipped]()}
)

// A Table describes one of the Parquet files of a result.
type Table struct {
	Name  string // The name of the file.
	About string // What a row is.

	schema columnar.Schema
	wanted func(Settings) bool                  // It is nil if every run writes the table.
	lacks  func(s Settings, column string) bool // It is nil if the table always has every column.
	cost   memory.Cost                          // It is zero unless the rows need the whole series in memory.

	// store is nil unless the table is made by [perSeries].
	store func(context.Context, *seriesJob, Table) error
}

// A Column describes one column of a table.
type Column struct {
	Name string
	Type string // It is "string", "int64", "float64", "bool" or "timestamp".
	Doc  string
}

// Tables returns every table that a run can write.
func Tables() []Table { return slices.Clone(tables) }

// Tables returns the tables that a run with these settings writes.
func (s Settings) Tables() []Table {
	var wanted []Table
	for _, t := range tables {
		if t.isWanted(s) {
			wanted = append(wanted, t.under(s))
		}
	}
	return wanted
}

func (t Table) isWanted(s Settings) bool { return t.wanted == nil || t.wanted(s) }

// under returns the table with only the columns that it has under the given settings.
func (t Table) under(s Settings) Table {
	if t.lacks != nil {
		t.schema = slices.DeleteFunc(slices.Clone(t.schema), func(c columnar.Column) bool { return t.lacks(s, c.Name) })
	}
	return t
}

// Columns returns the columns of the table, in their order in the file.
func (t Table) Columns() []Column {
	columns := make([]Column, len(t.schema))
	for i, c := range t.schema {
		columns[i] = Column{c.Name, c.TypeName(), c.Doc}
	}
	return columns
}

// perSeries completes a table that has any number of rows for each series. Its row type
// must begin with a [Key].
func perSeries[Row any](rowsOf rowsFunc[Row], t Table) Table {
	t.schema = columnar.SchemaOf[Row]()
	for i, column := range t.schema {
		t.schema[i].Deltas = column.Type == columnar.Int
	}
	t.store = func(ctx context.Context, j *seriesJob, t Table) error { return storeRows(ctx, j, t, rowsOf) }
	return t
}
