// Package recording is the vocabulary that the readers share with the stages
// after them: a record has channels, and a channel has samples.
package recording

import (
	"context"
	"iter"
)

// MaxSamples is the length of the longest series. Positions are held in 32 bits.
const MaxSamples = 2_000_000_000

// Unknown stands for a length that only reading the samples can tell.
const Unknown = -1

// A Record is a recording whose header has been read and checked against the
// size of its files. It holds no file open.
type Record interface {
	// Header describes the record without loading its samples.
	Header() Header

	// Read decodes, in one pass, the channels whose indices are in wanted,
	// which ascend. It returns a Series for each, in that order, and the caller
	// owns them. An error that spoils one channel is in its Channel.Err; the
	// returned error spoils them all.
	Read(ctx context.Context, wanted []int) ([]Series, error)
}

// A grouped record is a table that can hold the series of many subjects.
type grouped interface {
	Groups(ctx context.Context, wanted []int) iter.Seq2[[]Series, error]
}

// Groups is [Record.Read] for a record that may be a table of many groups: one
// with a column of ids, or with a series a row. It yields a Series for each group
// and wanted channel, in batches that keep to Options.MaxMemory. A group is never
// split between batches, and a batch is valid until the next. Any other record
// gives the one batch that Read returns. An error ends the sequence.
func Groups(ctx context.Context, r Record, wanted []int) iter.Seq2[[]Series, error] {
	if table, ok := r.(grouped); ok {
		return table.Groups(ctx, wanted)
	}
	return func(yield func([]Series, error) bool) { yield(r.Read(ctx, wanted)) }
}

// A Header is what is known of a record before its samples are read.
type Header struct {
	Format   string // a short name for people, such as "WAV"
	Channels []Channel

	// Provisional is set by formats that do not declare their channels. Read
	// then has the last word on each one's Length, Aside and Err.
	Provisional bool
}

// A Channel describes one signal of a record.
type Channel struct {
	Index  int     // position among the record's signals, from 0
	Name   string  // may be empty, and may repeat
	Unit   string  // empty if the format names none
	Rate   float64 // samples a second; 0 if the format gives none
	Length int64   // samples, the missing ones included, or Unknown
	Memory int64   // bytes that Read allocates for it; an estimate if Length is Unknown

	// Aside says why the channel is not a series unless it is asked for by
	// name or index, as with a column of times. It is empty for a signal.
	Aside string

	// Err says why this channel cannot be read although others can.
	Err error
}

// A Series is a channel with its samples.
type Series struct {
	Channel
	Samples Samples

	Group string // the id or the row's number, in a table of many groups; else empty
	Label string // the group's class, if a column gives it
}
