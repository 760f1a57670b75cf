// Package columnar writes and reads flat Parquet tables of string, int64, float64
// and bool columns. It is the only package that uses Apache Arrow for results.
//
// A struct with column tags describes a row; see [SchemaOf]. A [Gatherer] arranges
// rows column by column in a [Batch], which an [Encoder] encodes and compresses into a
// [Block]. That is the costly step, and any number of goroutines can do it at
// once. A [Writer] then only copies the pages of the blocks, in order, into row
// groups of bounded size. [Write] and [Read] take all these steps for a whole table.
package columnar
