package result

import (
	"github.com/banana-tda/banana/internal/format"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// The tables of pairs and windows run to hundreds of millions of rows, which
// are gathered column by column. These types give their schemas.
type (
	pairRow struct {
		stats.Key
		Kind             string  `column:"kind" doc:"ordinary (born at a minimum), relative (born at a maximum) or essential (from the global minimum to the global maximum)"`
		Birth            float64 `column:"birth" doc:"Value at which the pair is born"`
		Death            float64 `column:"death" doc:"Value at which it dies"`
		Persistence      float64 `column:"persistence" doc:"Distance between birth and death"`
		BirthIndex       int     `column:"birth_index" doc:"Sample that holds birth, counted from 0 with the missing ones; the first of a run of equal samples"`
		DeathIndex       int     `column:"death_index" doc:"Sample that holds death"`
		ParentBirthIndex *int    `column:"parent_birth_index" doc:"Sample at which the enclosing banana is born; null for the essential pair"`
		Depth            int     `column:"depth" doc:"Bananas that enclose this one; 0 for the essential pair"`
	}

	windowRow struct {
		stats.Key
		Start              int     `column:"start" doc:"First sample of the window, counted from 0 with the missing ones"`
		End                int     `column:"end" doc:"The sample after its last"`
		Items              int     `column:"items" doc:"As in series.parquet, for these samples taken as a series"`
		CriticalItems      int     `column:"critical_items" doc:"Likewise"`
		OrdinaryPairs      int     `column:"ordinary_pairs" doc:"Likewise"`
		TotalPersistence   float64 `column:"total_persistence" doc:"Likewise"`
		PersistenceEntropy float64 `column:"persistence_entropy" doc:"Likewise"`
	}

	windowStructure struct {
		Up   stats.Structure `column:"up_"`
		Down stats.Structure `column:"down_"`
	}
)

// Schema returns the columns of the named table in a run with these settings.
func Schema(name string, settings stats.Settings) table.Schema {
	switch name {
	case format.Series:
		return table.SchemaOf[stats.Series]()
	case format.Summary:
		return table.SchemaOf[stats.Summary]()
	case format.Skipped:
		return table.SchemaOf[stats.Skipped]()
	case format.Pairs:
		return withDeltas(table.SchemaOf[pairRow]())
	}
	schema := table.SchemaOf[windowRow]()
	if settings.WindowStructure {
		for _, column := range table.SchemaOf[windowStructure]() {
			column.Nullable = true // a constant window has no trees
			schema = append(schema, column)
		}
	}
	return withDeltas(schema)
}

func withDeltas(schema table.Schema) table.Schema {
	for i := range schema {
		schema[i].Deltas = schema[i].Type == table.Int
	}
	return schema
}

// LongTables returns the names of the tables with many rows a series that a run
// with these settings writes.
func LongTables(settings stats.Settings) []string {
	return format.LongTables(settings.Diagrams, settings.Window != "")
}
