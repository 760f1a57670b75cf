// Package recording is the vocabulary that the readers share with the stages
// after them: a record has channels, and a channel has samples.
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

	// Read decodes, in one pass, the channels whose indices are in wanted,
	// which ascend. It returns a Series for each, in that order, and the caller
	// owns them. An error that spoils one channel is in its Channel.Err; the
	// returned error spoils them all.
	Read(ctx context.Context, wanted []int) ([]Series, error)
}

// A Header is what is known of a record before its samples are read.
type Header struct {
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
}

// Options are what a reader needs beyond a path.
type Options struct {
	// Warn, unless nil, is told of a doubt that does not stop the read, such as
	// a wrong checksum. The message does not repeat the record's path.
	Warn func(message string)

	// MaxMemory, unless 0, is how many bytes of samples one Read may hold. It
	// stops the formats whose length shows only as they are decoded.
	MaxMemory int64

	// Text settles what is ambiguous in a text table.
	Text TextOptions

	spares *Spares
}

// TextOptions override detection in text tables. An empty field means detect.
type TextOptions struct {
	Separator string // "comma", "semicolon", "tab" or "space"
	Decimal   string // "point" or "comma"
	Header    string // "yes" or "no"
	Encoding  string // "utf-8", "utf-16le", "utf-16be" or "windows-1252"
}
