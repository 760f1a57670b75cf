// Package frame finds the series in a table, whatever file the table is in.
//
// A format describes its columns, with the values of the first rows, in a [Table].
// From those, [Open] settles which columns make up the time (clock.go), which could
// be ids (ids.go), and which others are no signals (roles.go).
//
// A read loads the wanted columns with the time and the possible ids (load.go),
// and looks at them whole: it parts the rows by id (record.go), puts each part in
// time order (order.go), takes its rate (rate.go), and looks for numbers that
// stand for missing samples (markers.go). A long table that is too large for the
// memory is read again for each range of groups that fits.
//
// Where each row is a series, a format hands its rows to [OfRows] instead.
package frame
