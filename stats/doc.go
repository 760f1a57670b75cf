// Package stats measures series, and writes and reads the tables of a result.
//
// An [Analyzer] takes one series from its samples to its rows: a [Series] row,
// and a [Block] at a time for the tables that have many rows a series. Inside it,
// a [Meter] gives the shape of both trees, that shape against random walks of the
// same length, and features of the persistence diagram. A [Writer] puts the rows
// of a run into Parquet files, with a [Tally] that folds them into one [Summary]
// a dataset. [Open] reads them back, and [Merge] joins several results.
// [Results.Vectorize] and [Results.Distances] go on from the stored diagrams.
//
// The packages cycles, features and diagram below this one take plain slices, and
// know nothing of tables.
//
// The row types are the tables' schemas: a field's tags give its column's name
// and definition, and the files, the command's help and the manual all follow
// them. A float that is NaN, and a pointer that is nil, is null in the table. So
// is a column that was added after a result was written.
package stats
