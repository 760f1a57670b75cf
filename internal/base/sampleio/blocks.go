// Package sampleio holds the ways in which samples travel from a reader to the
// later stages other than by a plain Read: in blocks, in groups, and in arrays
// that are used again.
package sampleio

import (
	"context"
	"iter"

	"github.com/banana-tda/banana/readers/recording"
)

// A BlockReader is a record that can read a channel of any length in fixed
// memory. The Length of each of its channels is known.
type BlockReader interface {
	recording.Record

	// Blocks yields the samples [from, to) of one channel in consecutive blocks,
	// none of which is empty. A block is valid until the next is yielded, and the
	// caller may write to it. Every block has the type, gain, baseline and marker
	// that Read gives the channel. An error ends the sequence.
	//
	// Blocks may be called any number of times, and from several goroutines at
	// once. A call that covers the whole channel reports the same notes as Read,
	// such as a wrong checksum, so a caller that makes several passes should drop
	// repeated notes. Samples that are compressed or stored as differences may have
	// to be decoded from the start of the channel.
	Blocks(ctx context.Context, channel int, from, to int64) iter.Seq2[*recording.Samples, error]
}

// A groupReader is a table that can hold the series of many subjects.
type groupReader interface {
	Groups(ctx context.Context, wanted []int) iter.Seq2[[]recording.Series, error]
}

// Groups reads a record in batches, as the public function readers.Groups describes.
func Groups(ctx context.Context, r recording.Record, wanted []int) iter.Seq2[[]recording.Series, error] {
	if table, ok := r.(groupReader); ok {
		return table.Groups(ctx, wanted)
	}
	return func(yield func([]recording.Series, error) bool) { yield(r.Read(ctx, wanted)) }
}

// Join appends the samples of b to the samples of a, and returns the result.
// Unless a is empty, it must have the same type and scale as b.
func Join(a recording.Samples, b *recording.Samples) recording.Samples {
	joined := a
	joined.Int32 = append(joined.Int32, b.Int32...)
	joined.Float32 = append(joined.Float32, b.Float32...)
	joined.Float64 = append(joined.Float64, b.Float64...)
	joined.Gain, joined.Baseline = b.Gain, b.Baseline
	joined.Invalid, joined.HasInvalid = b.Invalid, b.HasInvalid
	return joined
}
