// Package frame loads the series of a table, whatever file the table is in. It applies
// the layout that package detect returns, and makes no guess of its own.
//
// A read loads the wanted columns with the time and the possible ids (reading.go and
// load.go). It then separates the rows by id and puts each group in the order that its
// timing gives (groups.go). A long table that is too large for the memory goes to a temporary
// file (spill.go), and is loaded from there a range of groups at a time, with the same result
// (parts.go).
//
// The other files apply the other layouts: a series a row (rows.go), one series in a grid
// (grid.go), several sheets (join.go), and a table that is still arriving (live.go).
package frame
