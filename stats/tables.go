package stats

import (
	"iter"
	"slices"
	"strings"

	"github.com/banana-tda/banana/stats/internal/columnar"
)

// The files of a result's tables.
const (
	seriesFile   = "series.parquet"
	summaryFile  = "summary.parquet"
	skippedFile  = "skipped.parquet"
	pairsFile    = "pairs.parquet"
	windowsFile  = "windows.parquet"
	cyclesFile   = "cycles.parquet"
	featuresFile = "features.parquet"
)

// tables defines every table. One that is listed here with perSeries is written,
// resumed, sharded, merged and explained in the help with no more code.
var tables = []Table{
	{Name: seriesFile, About: "One row a series.", schema: columnar.SchemaOf[Series]()},
	{Name: summaryFile, About: "One row a dataset, from the up-trees.", schema: columnar.SchemaOf[Summary]()},
	{Name: skippedFile, About: "One row for each input or series without a result.", schema: columnar.SchemaOf[Skipped]()},

	perSeries(pairsOf, Table{
		Name: pairsFile, About: "With --diagrams: one row a point of the augmented persistence diagram.",
		wanted: func(s Settings) bool { return s.Diagrams },
	}),
	perSeries(windowsOf, Table{
		Name: windowsFile, About: "With --window: one row a full window. The up_ and down_ columns come with --window-structure.",
		wanted: func(s Settings) bool { return s.Window != "" },
		lacks: func(s Settings, column string) bool {
			return !s.WindowStructure && (strings.HasPrefix(column, "up_") || strings.HasPrefix(column, "down_"))
		},
	}),
	perSeries(cyclesOf, Table{
		Name: cyclesFile, About: "With --cycles: one row a cycle.",
		wanted: func(s Settings) bool { return s.Cycles },
	}),
	perSeries(featuresOf, Table{
		Name: featuresFile, About: "With --features: one row a series. Each measure is taken of eleven views: valueW is the running mean of W " +
			"samples, slopeW its difference at a lag of W, and bendW the difference of that. A view that the series is too short for is null.",
		wanted: func(s Settings) bool { return s.Features },
	}),
}

// A Table describes one of the Parquet files of a result.
type Table struct {
	Name  string // of the file
	About string // what a row is

	schema columnar.Schema
	wanted func(Settings) bool                  // nil if every run writes it
	lacks  func(s Settings, column string) bool // nil if it always has every column
	store  func(*subject, Table) error          // nil unless it is made by perSeries
}

// A Column describes one column of a table.
type Column struct {
	Name string
	Type string // string, int64, float64 or bool
	Doc  string
}

// Tables returns every table that a run can write.
func Tables() []Table { return slices.Clone(tables) }

// Tables returns the tables that a run with these settings writes.
func (s Settings) Tables() []Table {
	var wanted []Table
	for _, t := range tables {
		if t.wanted != nil && !t.wanted(s) {
			continue
		}
		if t.lacks != nil {
			t.schema = slices.DeleteFunc(slices.Clone(t.schema), func(c columnar.Column) bool { return t.lacks(s, c.Name) })
		}
		wanted = append(wanted, t)
	}
	return wanted
}

// Columns returns the table's columns, in their order in the file.
func (t Table) Columns() []Column {
	columns := make([]Column, len(t.schema))
	for i, c := range t.schema {
		columns[i] = Column{c.Name, c.Type.String(), c.Doc}
	}
	return columns
}

// perSeries completes a table that has any number of rows a series. Its row type
// begins with a [Key]. The function yields the rows of one series, less the first
// few, which an interrupted run has stored.
func perSeries[Row any](rowsOf func(s *subject, skip int) iter.Seq2[*Row, error], t Table) Table {
	t.schema = columnar.SchemaOf[Row]()
	for i, column := range t.schema {
		t.schema[i].Deltas = column.Type == columnar.Int
	}
	t.store = func(s *subject, t Table) error { return storeRows(s, t, rowsOf) }
	return t
}
