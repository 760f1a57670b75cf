package checkpoint

import (
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// A Key stands for a record in one state of its files.
type Key struct{ High, Low uint64 }

// An Entry is a unit of finished work. One of its fields is set.
type Entry struct {
	Rows   *Rows
	Series *Series
	Record *Record
}

// Rows are some of the rows that a series has in a long table.
type Rows struct {
	Of    Stream
	First int // how many of the stream's rows come before these
	Block table.Block
}

// A Stream is all the rows that a series has in a long table.
type Stream struct {
	Key     Key // of its record
	Channel int
	Table   string
}

// A Series is a finished series.
type Series struct {
	Key  Key // of its record
	Row  stats.Series
	Rows []Ref // in the tables' order

	Exhibit []byte // if the report might show it
}

// A Record is a finished record.
type Record struct {
	Key      Key
	Series   []Ref           // by channel index
	Skipped  []stats.Skipped // likewise
	Warnings []string
}

// Earlier is what a log held when it was opened.
type Earlier struct {
	// Records are those that finished with no failure. Others are worth another
	// try, for the cause may have been mended.
	Records map[Key]Ref

	// Series has, by channel index, the finished series of all other records.
	Series map[Key]map[int]Ref

	Exhibits map[Key][][]byte

	rows map[Key]map[place]piece // of the records that are not in Records

	// Others counts the logs beside this one, of runs with other settings.
	Others int
}

type (
	place struct {
		of    Stream
		first int
	}
	piece struct {
		at   Ref
		rows int
	}
)

// Begun returns the entries that hold the start of a stream, and how many rows that is.
func (e *Earlier) Begun(s Stream) (entries []Ref, rows int) {
	for {
		next := e.rows[s.Key][place{s, rows}]
		if next.rows <= 0 {
			return entries, rows
		}
		entries, rows = append(entries, next.at), rows+next.rows
	}
}

// Empty reports whether there is no work to take up.
func (e *Earlier) Empty() bool { return len(e.Records)+len(e.Series)+len(e.rows) == 0 }

func (e *Earlier) note(entry *Entry, at Ref) {
	switch {
	case entry.Rows != nil:
		key := entry.Rows.Of.Key
		if e.rows[key] == nil {
			e.rows[key] = make(map[place]piece)
		}
		e.rows[key][place{entry.Rows.Of, entry.Rows.First}] = piece{at, entry.Rows.Block.Rows}
	case entry.Series != nil:
		key := entry.Series.Key
		if e.Series[key] == nil {
			e.Series[key] = make(map[int]Ref)
		}
		e.Series[key][entry.Series.Row.ChannelIndex] = at
		if len(entry.Series.Exhibit) > 0 {
			e.Exhibits[key] = append(e.Exhibits[key], entry.Series.Exhibit)
		}
	case entry.Record != nil:
		for _, row := range entry.Record.Skipped {
			if row.Failed {
				return
			}
		}
		e.Records[entry.Record.Key] = at
		delete(e.Series, entry.Record.Key)
		delete(e.rows, entry.Record.Key)
	}
}
