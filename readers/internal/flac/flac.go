// Package flac reads FLAC streams (RFC 9639), as audio files and for WFDB.
//
// [ReadInfo] reads the metadata (info.go) and [Info.Decode] the frames
// (stream.go). A frame (frame.go) has a subframe for each channel (subframe.go),
// which is a predictor and its Rice-coded errors (bits.go).
//
// The decoder is not that of github.com/mewkiz/flac, which the tests use to
// write streams: that one logs a line for every frame at 24 and 176.4 kHz, and
// cannot read 32-bit samples or frames that leave their depth to the metadata.
package flac

import (
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

// Match reports whether head is the start of a FLAC file. An ID3 tag may come
// first, if it ends within head.
func Match(head []byte) bool {
	start := tagSize(head)
	return int64(len(head)) >= start+4 && string(head[start:start+4]) == signature
}

type record struct {
	path     string
	opt      recording.Options
	info     Info
	channels []recording.Channel
}

// Open reads the metadata of the FLAC file at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	file, err := bulk.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	info, err := ReadInfo(file)
	if err != nil {
		return nil, err
	}
	r := &record{path: path, opt: opt, info: info}
	memory := 4 * info.Length
	if info.Length == recording.Unknown {
		memory = 4 * file.Size / int64(info.Channels) // about a byte a sample
	}
	for i := range info.Channels {
		r.channels = append(r.channels, recording.Channel{Index: i, Rate: float64(info.rate), Length: info.Length, Memory: memory})
	}
	return r, nil
}

func (r *record) Header() recording.Header { return recording.Header{Channels: r.channels} }

func (r *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	file, err := bulk.Open(r.path)
	if err != nil {
		return nil, err
	}
	defer file.Close()

	info, channels := r.info, r.channels
	if info.Length == recording.Unknown {
		// Counting first is slower than growing, but refuses in no memory.
		if info.Length, err = info.Count(ctx, file); err != nil {
			return nil, err
		}
		channels = slices.Clone(channels)
		for i := range channels {
			channels[i].Length, channels[i].Memory = info.Length, 4*info.Length
		}
	}
	series, err := bulk.Select(channels, wanted, r.opt)
	if err != nil || len(series) == 0 {
		return series, err
	}
	dst := make([][]int32, info.Channels)
	for i, channel := range wanted {
		dst[channel] = recording.Array[int32](r.opt, info.Length)
		series[i].Samples = recording.Samples{Int32: dst[channel], Gain: math.Ldexp(1, info.Bits-1)}
	}
	if err := info.Decode(ctx, file, dst, 0, info.Length); err != nil {
		return nil, err
	}
	return series, nil
}
