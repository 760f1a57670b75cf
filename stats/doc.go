// Package stats measures series and reads the tables of a result folder.
//
// A [Meter] turns a preprocessed series and its banana trees into a [Series]
// row: the shape of both trees, that shape against random walks of the same
// length, and features of the persistence diagram. A [Tally] folds such rows,
// and the [Skipped] rows of what had no result, into one [Summary] a dataset.
// [Open] reads them back from a folder, with the [Run] that wrote them.
//
// The row types are the tables' schemas: a field's tags give its column's name
// and definition, and the files, the command's help and the manual all follow
// them. A float that is NaN, and a pointer that is nil, is null in the table.
package stats
