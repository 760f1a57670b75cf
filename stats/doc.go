// Package stats defines the tables of a result, and writes, reads and merges them.
//
// To use a result, call [Open] on its folder. The [Results] yield the rows of each
// table, such as a [Series] for each series and a [Pair] for each point of a diagram.
// [Results.Vectorize] and [Results.Distances] go on from the stored diagrams, and
// [Merge] joins several results. The function banana.Analyze writes a result.
//
// To measure a series that is in memory, call [Analyzer.Analyze], which returns its
// [Series] row. A [Slider] measures the windows of a series while it arrives. A [Writer]
// puts rows into a result folder, and a [Tally] folds them into a [Summary].
//
// The packages cycles, features and diagram below this one take plain slices, and know
// nothing of tables.
//
// The row types are the schemas of the tables. The tags of a field give the name and the
// definition of its column, and the files, the command's help and the manual all follow
// them. A float that is NaN and a pointer that is nil are null in the table. A column
// that was added after a result was written is also null.
package stats
