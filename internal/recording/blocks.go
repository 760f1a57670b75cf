package recording

import (
	"context"
	"iter"
)

// A BlockReader is a [Record] that can give a channel of any length in fixed
// memory. The Length of each of its channels is known.
type BlockReader interface {
	Record

	// Blocks yields samples [from, to) of one channel in consecutive blocks, none
	// of them empty. A block is valid until the next, and the caller may write to
	// it. All have the type, gain, baseline and marker that Read gives the channel.
	// An error ends the sequence.
	//
	// Blocks may be called any number of times, and from several goroutines at
	// once. A call that covers the whole channel gives the notes that Read gives,
	// such as of a wrong checksum, so a caller that makes several passes should
	// drop repeated notes. What is compressed, or stored as differences, may have
	// to be decoded from its start to reach from; all else goes there directly.
	Blocks(ctx context.Context, channel int, from, to int64) iter.Seq2[*Samples, error]
}
