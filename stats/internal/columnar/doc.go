// Package columnar writes and reads flat Parquet tables of string, int64, float64
// and bool columns. It is the one place where results meet Apache Arrow.
//
// A struct with column tags stands for a row: see [SchemaOf]. A [Gatherer] sets
// rows out column by column in a [Batch], which is encoded and compressed into a
// [Block]. That is the costly step, and any number of goroutines can do it at
// once. A [Writer] then only copies the pages of blocks, in order, into row
// groups of bounded size. [Write] and [Read] do all of it for a whole table.
package columnar
