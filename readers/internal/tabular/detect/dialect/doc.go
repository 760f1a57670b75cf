// Package dialect detects how a text table is written: its separator, its header, its first row
// of data, and the kind and the decimal mark of each column. It changes no data.
//
// The evidence is a [Sample] of the first lines (sample.go), and what their preamble states
// (preamble.go). [Detect] cuts the sample with each separator in turn (cut.go), finds the header
// of each cut (header.go and names.go), and keeps the cut that explains the sample best
// (separator.go). It then checks the rows above the table (titles.go), and describes the columns
// (columns.go).
//
// Text that can be read in several ways gets a [Refusal], which lists the settings that may help.
// [DetectWide] serves a table with a series a row, whose rows may have any length.
package dialect
