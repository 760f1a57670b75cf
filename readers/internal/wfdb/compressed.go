package wfdb

import (
	"context"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
	"github.com/banana-tda/banana/readers/internal/flac"
)

// measureFLAC returns the frames in a FLAC file, which has a channel for each
// member. Its offset counts samples, not bytes.
func (f *signalFile) measureFLAC(file *bulk.File) (frames int64, err error) {
	if f.stream, err = flac.ReadInfo(file); err != nil {
		return 0, err
	}
	if f.stream.Channels != len(f.members) || f.stream.Bits > f.flacBits {
		return 0, corrupt("it has %d channels of %d bits, and the header declares %d of %d",
			f.stream.Channels, f.stream.Bits, len(f.members), f.flacBits)
	}
	perFrame := f.members[0].perFrame
	for _, m := range f.members {
		if m.perFrame != perFrame {
			return 0, corrupt("the signals of a FLAC file cannot differ in samples a frame")
		}
	}
	length := f.stream.Length
	if length == recording.Unknown {
		// The stream was written to a pipe, and only decoding it can check the header.
		if length, err = f.stream.Count(context.Background(), file); err != nil {
			return 0, err
		}
	}
	return max(length-f.offset, 0) / perFrame, nil
}

func (f *signalFile) readFLAC(ctx context.Context, file *bulk.File, tracks []track) error {
	dst := make([][]int32, len(f.members))
	for _, t := range tracks {
		dst[t.start/t.perFrame] = t.samples
	}
	if err := f.stream.Decode(ctx, file, dst, f.offset, f.offset+int64(len(tracks[0].samples))); err != nil {
		return err
	}
	for i := range tracks {
		for _, d := range tracks[i].samples {
			tracks[i].sum += d
		}
	}
	return nil
}
