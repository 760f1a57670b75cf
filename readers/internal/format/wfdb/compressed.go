package wfdb

import (
	"context"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/flac"
	"github.com/banana-tda/banana/readers/recording"
)

// measureFLAC reads the metadata of a FLAC signal file, and sets f.frames. The stream
// must have one channel for each member. Its offset counts samples, not bytes.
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
			return bulk.Corruptf("the signals of a FLAC file must have the same number of samples per frame")
		}
	}
	f.frames = max(f.stream.Length-f.offset, 0) / perFrame
	return nil
}

// readFLAC decodes the frames [from, to) of a FLAC signal file into the tracks.
func (f *signalFile) readFLAC(ctx context.Context, file *bulk.File, tracks []track, from, to int64) error {
	perFrame := tracks[0].perFrame
	wanted := make([]int, len(tracks))
	for i, t := range tracks {
		wanted[i] = int(t.start / perFrame) // the track's channel in the stream
	}
	visit := func(i int, at int64, run []int32) {
		copyAndSum := func(dst []int32) (sum int32) { return deinterleave(dst, run, 1, 1) }
		tracks[i].put(at-f.offset, len(run), copyAndSum)
	}
	return f.stream.Decode(ctx, file, wanted, f.offset+from*perFrame, f.offset+to*perFrame, visit)
}
