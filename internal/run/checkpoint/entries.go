package checkpoint

import (
	"slices"

	"github.com/banana-tda/banana/stats"
)

// A Key stands for an input in one state of its files.
type Key struct{ High, Low uint64 }

// A Member is a series among those of its input.
type Member struct {
	Group   string
	Channel int
}

// An Entry is a unit of finished work. One of its fields is set.
type Entry struct {
	Rows   *Rows
	Note   *Note
	Series *Measured
	Record *Record
}

// Rows are some of the rows that a series has in a table.
type Rows struct {
	Key   Key
	Of    Member
	Block stats.Block
}

// A Note is a warning about a series, or about several.
type Note struct {
	Key  Key
	Of   Member
	Text string
}

// Measured is a finished series.
type Measured struct {
	Key    Key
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

// Finished says where the log has a series.
type Finished struct {
	Member
	At Ref
}

// A Piece says where the log has some rows.
type Piece struct {
	At          Ref
	First, Rows int
}

// Earlier is what a log held when it was opened.
type Earlier struct {
	// Records are those that finished with no failure. Others are worth another
	// try, for the cause may have been mended.
	Records map[Key]Ref

	// These hold what there is of all other records.
	Series map[Key]map[Member]Ref
	Notes  map[Key][]Note
	rows   map[Key]map[place]Piece

	// Others counts the logs beside this one, of other settings or versions.
	Others int
}

type place struct {
	of    Member
	table string
	first int
}

// Begun returns the pieces that hold a series' first rows of a table.
func (e *Earlier) Begun(key Key, of Member, table string) (pieces []Piece) {
	for next := (place{of, table, 0}); e.rows[key][next].Rows > 0; next.first += e.rows[key][next].Rows {
		pieces = append(pieces, e.rows[key][next])
	}
	return pieces
}

// Empty reports whether there is no work to take up.
func (e *Earlier) Empty() bool { return len(e.Records)+len(e.Series)+len(e.rows) == 0 }

func (e *Earlier) add(entry *Entry, at Ref) {
	switch {
	case entry.Rows != nil:
		block := entry.Rows.Block
		put(e.rows, entry.Rows.Key, place{entry.Rows.Of, block.Table, block.First}, Piece{at, block.First, block.Rows})
	case entry.Note != nil:
		e.Notes[entry.Note.Key] = append(e.Notes[entry.Note.Key], *entry.Note)
	case entry.Series != nil:
		put(e.Series, entry.Series.Key, Member{entry.Series.Row.Group, entry.Series.Row.ChannelIndex}, at)
	case entry.Record != nil && !slices.ContainsFunc(entry.Record.Skipped, func(row stats.Skipped) bool { return row.Failed }):
		key := entry.Record.Key
		e.Records[key] = at
		delete(e.Series, key)
		delete(e.Notes, key)
		delete(e.rows, key)
	}
}

func put[K comparable, V any](byInput map[Key]map[K]V, input Key, key K, value V) {
	if byInput[input] == nil {
		byInput[input] = map[K]V{}
	}
	byInput[input][key] = value
}
