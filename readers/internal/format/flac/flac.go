// Package flac reads FLAC streams (RFC 9639), both as audio files and as the signal
// files of WFDB records.
//
// [ReadInfo] reads the metadata (info.go), and [Info.Decode] reads the frames
// (stream.go). A frame (frame.go) has a subframe for each channel (subframe.go). A
// subframe usually holds a predictor and the Rice-coded errors of its predictions (bits.go).
//
// The tests write streams with github.com/mewkiz/flac. Its decoder is not used, because
// it logs a line for every frame at 24 and 176.4 kHz, and cannot read 32-bit samples or
// frames that leave their bit depth to the metadata.
package flac

import (
	"bytes"
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// Match reports whether head is the start of a FLAC stream.
func Match(head []byte) bool { return bytes.HasPrefix(head, []byte(signature)) }

// Open reads the metadata of the FLAC file at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	info, err := ReadInfo(file, opt)
	if err != nil {
		return nil, err
	}
	channel := bulk.Channel{
		Channel: recording.Channel{Rate: float64(info.rate), Length: info.Length},
		Form:    bulk.Form{Gain: math.Ldexp(1, info.Bits-1)},
	}
	return bulk.NewRecord("FLAC", slices.Repeat([]bulk.Channel{channel}, info.Channels), bulk.FromFile(path, info.fill), opt)
}

// fill decodes the stream into the sinks; see [bulk.Decoder].
func (info *Info) fill(ctx context.Context, file *bulk.File, sinks []*bulk.Sink) error {
	wanted := make([]int, len(sinks))
	for i, s := range sinks {
		wanted[i] = s.Index
	}
	return info.Decode(ctx, file, wanted, sinks[0].From, sinks[0].To, func(i int, at int64, run []int32) {
		sinks[i].Put(at, len(run), func(dst *recording.Samples) { copy(dst.Int32, run) })
	})
}
