// Package table reads text tables, in which each numeric column is a channel.
//
// Package dialect detects how the text is written, and this package applies that layout. A pass
// over the file holds every row to it (pass.go). Detection may be wrong about a file,
// but a row that contradicts the layout is never dropped in silence: it is counted in a note or
// a warning, or it refuses the table (odd.go). Packages detect and frame then find the time, the
// ids and the series.
//
// The text is cut into chunks of whole lines, and idle processors parse them ahead of the pass
// (ahead.go). They take only the plain rows, whose values do not depend on the rows above them
// (quick.go and plain.go). So the result is the same for any size of chunk and any number of
// processors.
//
// A refusal names only settings that have been tried on the file (advice.go). A table with a
// series a row has a simpler pass of its own (wide.go).
package table
