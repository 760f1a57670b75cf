package wfdb

import (
	"context"
	"fmt"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
	"github.com/banana-tda/banana/readers/internal/flac"
)

// A signalFile holds the samples of a group of signals, frame by frame.
type signalFile struct {
	name, path string
	size       int64
	storage
	offset   int64
	members  []member
	perFrame int64     // samples of all members
	frames   int64     // that it holds
	stream   flac.Info // if it is compressed
}

// A member is a signal in its file.
type member struct {
	*signal
	index int   // in the header
	start int64 // samples before its own in a frame
}

// A track receives the stored samples of one member.
type track struct {
	member
	samples []int32
	sum     int32
}

// groupFiles sorts the stored signals of h into their files.
func groupFiles(h *header) ([]*signalFile, error) {
	var files []*signalFile
	byName := map[string]*signalFile{}
	for i := range h.signals {
		s := &h.signals[i]
		if !s.stored() {
			continue
		}
		f := byName[s.file]
		if f == nil {
			format, ok := storageOf(s.format)
			if !ok {
				return nil, recording.Errorf(recording.Unsupported, "signal %d has the unknown storage format %d", i, s.format)
			}
			f = &signalFile{name: s.file, storage: format, offset: s.offset}
			byName[s.file], files = f, append(files, f)
		} else if first := f.members[0]; s.format != first.format || s.offset != 0 && s.offset != f.offset {
			return nil, corrupt("signals %d and %d share the file %s but not its format and offset", first.index, i, s.file)
		}
		f.members = append(f.members, member{s, i, f.perFrame})
		if f.perFrame += s.perFrame; f.perFrame > maxFrameSamples {
			return nil, recording.Errorf(recording.TooLarge, "a frame of %s has more than %d samples", s.file, maxFrameSamples)
		}
	}
	return files, nil
}

// measure finds the file and the number of frames in it, and checks that
// against the declared number, which is 0 if there is none.
func (f *signalFile) measure(headerPath string, declared int64) (err error) {
	if f.path, err = locate(headerPath, f.name); err != nil {
		return err
	}
	file, err := bulk.Open(f.path)
	if err != nil {
		return err
	}
	defer file.Close()

	f.size = file.Size
	if f.size == 0 {
		return recording.Errorf(recording.Empty, "the file is empty")
	}
	if f.flacBits == 0 {
		f.frames = f.samplesIn(max(f.size-f.offset, 0)) / f.perFrame
	} else if f.frames, err = f.measureFLAC(file); err != nil {
		return err
	}
	if f.frames < declared {
		return recording.Errorf(recording.Truncated, "the header declares %d frames, and the file holds %d", declared, f.frames)
	}
	return nil
}

// read fills the tracks, which have room for the given number of frames.
func (f *signalFile) read(ctx context.Context, tracks []track, frames int64) error {
	file, err := bulk.Open(f.path)
	if err != nil {
		return err
	}
	defer file.Close()

	if f.flacBits != 0 {
		return f.readFLAC(ctx, file, tracks)
	}
	groupSamples, _ := f.group()
	unit := f.bytesFor(groupSamples * f.perFrame) // ends with both a frame and a group
	var flat []int32
	var from int64
	return file.Scan(ctx, f.offset, f.bytesFor(frames*f.perFrame), int(unit), func(block []byte) error {
		to := min(from+f.samplesIn(int64(len(block)))/f.perFrame, frames)
		flat = flat[:0]
		for i := range tracks {
			t := &tracks[i]
			dst := t.samples[from*t.perFrame : to*t.perFrame]
			if f.unpack == nil && t.perFrame == 1 {
				t.sum += f.Int32s(dst, block[int(t.start)*f.Width:], int(f.perFrame)*f.Width)
				continue
			}
			if len(flat) == 0 {
				flat = f.decode(flat, block)
			}
			t.sum += deal(dst, flat[t.start:], int(t.perFrame), int(f.perFrame))
		}
		from = to
		return nil
	})
}

// deal fills dst with runs of samples that start stride apart in src, and
// returns their sum.
func deal(dst, src []int32, run, stride int) (sum int32) {
	for k := range run {
		for i, at := k, k; i < len(dst); i, at = i+run, at+stride {
			dst[i] = src[at]
			sum += src[at]
		}
	}
	return sum
}

// accumulate turns the differences of format 8 into samples.
func (t *track) accumulate() error {
	level := t.initial
	t.sum = 0
	for i, difference := range t.samples {
		level += int64(difference)
		if level != int64(int32(level)) || level == missing {
			return corrupt("the differences of signal %d add up to more than 32 bits", t.index)
		}
		t.samples[i] = int32(level)
		t.sum += int32(level)
	}
	return nil
}

// blame names the file in an error about it.
func (f *signalFile) blame(err error) error { return fmt.Errorf("signal file %s: %w", f.name, err) }
