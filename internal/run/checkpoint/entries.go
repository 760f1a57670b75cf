package checkpoint

import (
	"slices"

	"github.com/banana-tda/banana/stats"
)

// A Key identifies an input, and changes whenever one of the input's files changes.
type Key struct{ High, Low uint64 }

// A Member identifies a series within its input.
type Member struct {
	Group   string
	Epoch   string // The end of the name of an epoch's record, such as "@007"; or else empty.
	Channel int
}

// An Entry is a unit of finished work. Exactly one of its fields is set.
//
// The names of its fields, and of the fields of the types in it, are part of the
// log's header. After a field is renamed, existing logs are not resumed.
type Entry struct {
	Rows   *Rows
	Note   *Note
	Series *Measured
	Record *Record
}

// Rows is a block of the rows that a series has in a table.
type Rows struct {
	Key   Key
	Of    Member
	Block stats.Block
}

// A Note is a message about one series or about several.
type Note struct {
	Key  Key
	Of   Member
	Kind string // It is plain.Note or plain.Warning.
	Text string
}

// Measured is a finished series.
type Measured struct {
	Key    Key
	Of     Member
	Row    stats.Series
	Blocks []Ref
}

// A Record is a finished input.
type Record struct {
	Key     Key
	Series  []Finished
	Skipped []stats.Skipped
	Notes   []Note
}

// Finished gives the position of a finished series in the log.
type Finished struct {
	Member
	At Ref
}

// A Piece gives the position of a block of rows in the log. First is the number of
// the block's first row within its series, and Rows is the number of rows.
type Piece struct {
	At          Ref
	First, Rows int
}

// Earlier is what a log held when it was opened.
type Earlier struct {
	// Records holds the records that finished without a failure. A record that failed
	// is tried again, because the cause may have been fixed.
	Records map[Key]Ref

	// These maps hold the finished parts of all other records.
	Series map[Key]map[Member]Ref
	Notes  map[Key][]Note
	rows   map[Key]map[rowsKey]Piece

	// Others counts the other logs in the folder, which have other settings or versions.
	Others int
}

// A rowsKey identifies a block of rows within its input.
type rowsKey struct {
	of    Member
	table string
	first int
}

// Begun returns the pieces that hold the first rows of a series in a table, in order
// and without a gap.
func (e *Earlier) Begun(key Key, of Member, table string) []Piece {
	var pieces []Piece
	next := rowsKey{of: of, table: table}
	for {
		piece := e.rows[key][next]
		if piece.Rows <= 0 {
			return pieces
		}
		pieces = append(pieces, piece)
		next.first += piece.Rows
	}
}

// Empty reports whether the log has no work to resume.
func (e *Earlier) Empty() bool { return len(e.Records)+len(e.Series)+len(e.rows) == 0 }

// add takes in an entry that the log holds at the given position.
func (e *Earlier) add(entry *Entry, at Ref) {
	switch {
	case entry.Rows != nil:
		block := entry.Rows.Block
		piece := Piece{At: at, First: block.First, Rows: block.Rows}
		put(e.rows, entry.Rows.Key, rowsKey{entry.Rows.Of, block.Table, block.First}, piece)
	case entry.Note != nil:
		e.Notes[entry.Note.Key] = append(e.Notes[entry.Note.Key], *entry.Note)
	case entry.Series != nil:
		put(e.Series, entry.Series.Key, entry.Series.Of, at)
	case entry.Record != nil && !entry.Record.hasFailure():
		key := entry.Record.Key
		e.Records[key] = at
		delete(e.Series, key)
		delete(e.Notes, key)
		delete(e.rows, key)
	}
}

// hasFailure reports whether the record, or one of its series, has failed.
func (r *Record) hasFailure() bool {
	return slices.ContainsFunc(r.Skipped, func(row stats.Skipped) bool { return row.Failed })
}

// put sets byInput[input][key], and makes the inner map if it is missing.
func put[K comparable, V any](byInput map[Key]map[K]V, input Key, key K, value V) {
	if byInput[input] == nil {
		byInput[input] = map[K]V{}
	}
	byInput[input][key] = value
}
