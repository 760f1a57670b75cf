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
	Table string
	Block table.Block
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

	// Others counts the logs beside this one, of runs with other settings.
	Others int
}

func (e *Earlier) note(entry *Entry, at Ref) {
	switch {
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
	}
}
