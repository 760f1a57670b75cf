// Package recording defines the types that the readers hand to the later stages.
// A [Record] has a [Header] that lists its channels, and reading a [Channel] gives
// a [Series] with its [Samples].
//
// Package readers finds and opens recordings. It has an alias for each of these types.
package recording

import "context"

// MaxSamples is the greatest length of a series, because positions are stored in 32 bits.
const MaxSamples = 2_000_000_000

// Unknown is the Length of a [Channel] whose samples must be read to be counted.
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
	Index  int     // the position among the record's channels, from 0
	Name   string  // may be empty, and need not be unique
	Unit   string  // the physical unit, or empty if the file gives none
	Rate   float64 // samples per second, or 0 if the file gives no rate
	Length int64   // the number of samples, including the missing ones, or Unknown
	Memory int64   // the bytes that Read allocates for the samples; an estimate if Length is Unknown

	// Aside says why the channel is not treated as a signal, for example because it
	// is a column of times. Such a channel is analyzed only if it is asked for by
	// name or index. Aside is empty for a signal.
	Aside string

	// Err says why this channel cannot be read although other channels can.
	Err error
}

// A Series is a channel with its samples. The embedded [Channel] gives its Name,
// Unit and Rate. Check its Err first: a channel that could not be read has no valid
// samples. Otherwise Samples.At(i) is the value of sample i, or NaN if that sample
// is missing, for i from 0 to Samples.Len()-1.
type Series struct {
	Channel
	Samples Samples

	// Group identifies the series in a table that holds many recordings. It is the
	// id that the rows share, or the name or number of the row if each row is a
	// series. It is empty in all other files.
	Group string

	// Label is the class of the group, if a column of the table gives one.
	Label string

	// Times has the times of the samples, if the series comes from a table with a time column.
	Times Times

	// Runs lists the stretches of samples whose rows have the same cell in the column
	// [Options.RunsOf], in their order. Rows in which that cell is empty are in no run.
	// The channels of a record may share the list, so it must not be changed.
	Runs []Run
}

// A Run is consecutive samples whose rows have the same value in some column.
type Run struct {
	From, To int64 // The samples [From, To).
	Value    string
}
