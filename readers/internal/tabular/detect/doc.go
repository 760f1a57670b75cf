// Package detect works out the layout of a table. It takes evidence, and returns
// choices with their reasons. It changes no data; package frame applies its choices.
//
// The evidence comes in three steps, and none of them depends on the memory that is
// allowed or on the channels that are wanted:
//
//  1. [Columns] takes the first rows. It finds the clock (clock.go), the role of each
//     column (roles.go), and the columns that may hold ids.
//  2. [Layout.WithIDs] takes the times and the possible ids of all rows, a block at a
//     time, and decides whether the rows form groups (ids.go).
//  3. [Layout.Timing] takes the times of one group, and decides the order of its rows
//     (order.go) and its sample rate (rate.go).
//
// A choice that sorts, reverses or groups rows needs conclusive evidence: parsed dates,
// a setting, or steps that are regular afterwards. A name or a magnitude is never
// enough. In doubt, the file's order stays, and a warning names the setting that would
// change it. Further checks look at the outcome, whatever produced the file (checks.go
// and markers.go).
//
// [Rows] is the first step for a table with a series a row. For a text file, package
// dialect comes before all this: it finds the separator and the header.
package detect
