// Package recording defines the types that the readers hand to the later stages.
// A [Record] has a [Header] that lists its channels, and reading a [Channel] gives
// a [Series] with its [Samples].
//
// Package readers finds and opens recordings. It has an alias for each of these types.
package recording

import "context"

// MaxSamples is the length of the longest series. Positions are held in 32 bits.
const MaxSamples = 2_000_000_000

// Unknown stands for a length that only reading the samples can tell.
const Unknown = -1

// A Record is a recording whose header has been read and checked against the
// size of its files. It holds no file open.
type Record interface {
	// Header describes the record without loading its samples.
	Header() Header

	// Read decodes the wanted channels in one pass. The indices in wanted must
	// ascend. It returns one Series for each index, and the caller owns their
	// samples. An error that affects only one channel is in that channel's Err.
	// The returned error affects all channels.
	Read(ctx context.Context, wanted []int) ([]Series, error)
}

// A Header is what is known of a record before its samples are read.
type Header struct {
	Format   string // a short name for people, such as "WAV"
	Channels []Channel

	// Provisional is set by formats that do not declare their channels, such as
	// text tables. Only Read then knows each channel's Length, Aside and Err for certain.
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

	// Aside says why the channel is set aside, as a column of times is. Such a
	// channel is analyzed only if it is asked for by name or index. Aside is empty
	// for a signal.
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
