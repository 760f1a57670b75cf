package wfdb

import (
	"context"
	"fmt"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/flac"
	"github.com/banana-tda/banana/readers/recording"
)

// A signalFile holds the samples of a group of signals, frame by frame.
type signalFile struct {
	name, path string
	size       int64
	storage
	offset   int64
	members  []member
	perFrame int64      // samples of all members
	frames   int64      // that it holds
	stream   *flac.Info // if it is compressed
}

// A member is a signal in its file.
type member struct {
	*signal
	index int   // in the header
	start int64 // samples before its own in a frame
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
				return nil, problem.Errorf(recording.Unsupported, "signal %d has the unknown storage format %d", i, s.format)
			}
			f = &signalFile{name: s.file, storage: format, offset: s.offset}
			byName[s.file], files = f, append(files, f)
		} else if first := f.members[0]; s.format != first.format || s.offset != 0 && s.offset != f.offset {
			return nil, bulk.Corruptf("signals %d and %d share the file %s but not its format and offset", first.index, i, s.file)
		}
		f.members = append(f.members, member{s, i, f.perFrame})
		if f.perFrame += s.perFrame; f.perFrame > maxFrameSamples {
			return nil, problem.Errorf(recording.TooLarge, "a frame of %s has more than %d samples", s.file, maxFrameSamples)
		}
	}
	return files, nil
}

// measure finds the file and the number of frames in it.
func (f *signalFile) measure(headerPath string, opt recording.Options) (err error) {
	if f.path, err = bulk.Locate(headerPath, f.name); err != nil {
		return err
	}
	file, err := bulk.Open(f.path)
	if err != nil {
		return err
	}
	defer file.Close()

	f.size = file.Size
	switch {
	case f.size == 0:
		return problem.Errorf(recording.Empty, "the file is empty")
	case f.flacBits != 0:
		return f.measureFLAC(file, opt)
	}
	f.frames = f.samplesIn(max(f.size-f.offset, 0)) / f.perFrame
	return nil
}

// read gives the tracks their samples in the frames [from, to), and perhaps in
// some before.
func (f *signalFile) read(ctx context.Context, tracks []track, from, to int64) error {
	file, err := bulk.Open(f.path)
	if err != nil {
		return err
	}
	defer file.Close()

	if f.flacBits != 0 {
		return f.readFLAC(ctx, file, tracks, from, to)
	}
	// So many frames are also a whole number of groups.
	aligned, _ := f.group()
	if from -= from % aligned; f.differences {
		from = 0
	}
	start, end := f.bytesFor(from*f.perFrame), f.bytesFor(to*f.perFrame)
	var flat []int32
	return file.Scan(ctx, f.offset+start, end-start, int(f.bytesFor(aligned*f.perFrame)), func(block []byte) error {
		frames := min(f.samplesIn(int64(len(block)))/f.perFrame, to-from)
		flat = flat[:0]
		for i := range tracks {
			t := &tracks[i]
			t.put(from*t.perFrame, int(frames*t.perFrame), func(dst []int32) (sum int32) {
				if f.unpack == nil && t.perFrame == 1 {
					return f.Int32s(dst, block[int(t.start)*f.Width:], int(f.perFrame)*f.Width)
				}
				if len(flat) == 0 {
					flat = f.decode(flat, block)
				}
				return deal(dst, flat[t.start:], int(t.perFrame), int(f.perFrame))
			})
			if t.overflows {
				return bulk.Corruptf("the differences of signal %d add up to more than 32 bits", t.index)
			}
		}
		from += frames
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

// blame names the file in an error about it.
func (f *signalFile) blame(err error) error { return fmt.Errorf("signal file %s: %w", f.name, err) }
