// Package table reads text tables, of which each numeric column is a channel.
//
// Open looks at a sample: the file's first lines. It takes what a preamble states
// (preamble.go), cuts the rest with each separator in turn (reading.go), keeps the
// reading that explains it best (dialect.go), finds the header and the first row of
// data (header.go, names.go), and settles each column's decimal mark (decimal.go,
// column.go). Package frame then finds the time, the ids and the series.
//
// A pass over the file holds every row to that layout (pass.go, quick.go). So
// detection may be wrong about a file, but a row that contradicts it is a warning
// or an error with a line number (odd.go), never dropped in silence.
//
// A table with a series a row has a simpler way of its own (wide.go).
package table
