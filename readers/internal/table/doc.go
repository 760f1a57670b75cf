// Package table reads text tables, of which each numeric column is a channel.
//
// Open looks at a sample: the file's first lines. It cuts them with each
// separator in turn (reading.go), keeps the reading that explains them best
// (dialect.go), finds the header and the first row of data (header.go), and
// settles each column's decimal mark and role (decimal.go, column.go).
//
// Read then passes once over the file and holds every row to that layout. So
// detection may be wrong about a file, but a row that contradicts it is an error
// with a line number, never a row dropped or read another way.
package table
