package wfdb

import (
	"context"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/flac"
	"github.com/banana-tda/banana/readers/recording"
)

// measureFLAC counts the frames in a FLAC file, which has a channel for each
// member. Its offset counts samples, not bytes.
func (f *signalFile) measureFLAC(file *bulk.File, opt recording.Options) (err error) {
	if f.stream, err = flac.ReadInfo(file, opt); err != nil {
		return err
	}
	if f.stream.Channels != len(f.members) || f.stream.Bits > f.flacBits {
		return bulk.Corruptf("it has %d channels of %d bits, and the header declares %d of %d",
			f.stream.Channels, f.stream.Bits, len(f.members), f.flacBits)
	}
	perFrame := f.members[0].perFrame
	for _, m := range f.members {
		if m.perFrame != perFrame {
			return bulk.Corruptf("the signals of a FLAC file cannot differ in samples a frame")
		}
	}
	f.frames = max(f.stream.Length-f.offset, 0) / perFrame
	return nil
}

func (f *signalFile) readFLAC(ctx context.Context, file *bulk.File, tracks []track, from, to int64) error {
	perFrame, wanted := tracks[0].perFrame, make([]int, len(tracks))
	for i, t := range tracks {
		wanted[i] = int(t.start / perFrame)
	}
	return f.stream.Decode(ctx, file, wanted, f.offset+from*perFrame, f.offset+to*perFrame, func(i int, at int64, run []int32) {
		tracks[i].put(at-f.offset, len(run), func(dst []int32) (sum int32) { return deal(dst, run, 1, 1) })
	})
}
