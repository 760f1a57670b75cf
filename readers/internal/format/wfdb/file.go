package wfdb

import (
	"context"
	"fmt"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/format/flac"
	"github.com/banana-tda/banana/readers/recording"
)

// A signalFile holds the samples of one or more signals, frame by frame.
type signalFile struct {
	name string // as the header spells it
	path string // where the file was found
	size int64  // in bytes
	storage
	offset   int64 // the bytes before the first sample, or the samples if the file is FLAC
	members  []member
	perFrame int64      // the number of samples in a frame, for all members together
	frames   int64      // the number of frames that the file holds
	stream   *flac.Info // nil unless the file is FLAC
}

// A member is a signal with its place in a signal file.
type member struct {
	*signal
	index int   // the index of the signal in the header
	start int64 // the number of samples of other members before it in a frame
}

// groupFiles returns the signal files that a header names, each with its members.
func groupFiles(h *header) ([]*signalFile, error) {
	var files []*signalFile
	byName := map[string]*signalFile{}
	for i := range h.signals {
		s := &h.signals[i]
		if !s.isStored() {
			continue
		}
		f := byName[s.file]
		if f == nil {
			format, ok := storageOf(s.format)
			if !ok {
				return nil, problem.Errorf(recording.Unsupported, "signal %d has the unknown storage format %d", i, s.format)
			}
			f = &signalFile{name: s.file, storage: format, offset: s.offset}
			byName[s.file] = f
			files = append(files, f)
		} else if !f.accepts(s) {
			return nil, bulk.Corruptf("signals %d and %d share the file %s but not its format and offset", f.members[0].index, i, s.file)
		}
		f.members = append(f.members, member{signal: s, index: i, start: f.perFrame})
		f.perFrame += s.perFrame
		if f.perFrame > maxFrameSamples {
			return nil, problem.Errorf(recording.TooLarge, "a frame of %s has more than %d samples", s.file, maxFrameSamples)
		}
	}
	return files, nil
}

// accepts reports whether s agrees with the file's first member on the format and the
// offset. Only the first member needs to state the offset.
func (f *signalFile) accepts(s *signal) bool {
	return s.format == f.members[0].format && (s.offset == 0 || s.offset == f.offset)
}

// measure finds the file, and sets its path, its size and its number of frames.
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

// read decodes the frames [from, to) into the tracks. It starts at an earlier frame if
// the storage format requires that.
func (f *signalFile) read(ctx context.Context, tracks []track, from, to int64) error {
	file, err := bulk.Open(f.path)
	if err != nil {
		return err
	}
	defer file.Close()

	if f.flacBits != 0 {
		return f.readFLAC(ctx, file, tracks, from, to)
	}
	// If a group has n samples, every nth frame starts with a group, and so with a byte.
	aligned, _ := f.group()
	from -= from % aligned
	if f.differences {
		from = 0 // Each sample depends on all the samples before it.
	}
	start, end := f.bytesFor(from*f.perFrame), f.bytesFor(to*f.perFrame)
	unit := int(f.bytesFor(aligned * f.perFrame))
	var flat []int32 // all the samples of a block, decoded when a track first needs them
	return file.Scan(ctx, f.offset+start, end-start, unit, func(block []byte) error {
		frames := min(f.samplesIn(int64(len(block)))/f.perFrame, to-from)
		flat = flat[:0]
		for i := range tracks {
			t := &tracks[i]
			t.put(from*t.perFrame, int(frames*t.perFrame), func(dst []int32) (sum int32) {
				if f.unpack == nil && t.perFrame == 1 { // The samples are whole bytes at a regular stride.
					return f.Int32s(dst, block[int(t.start)*f.Width:], int(f.perFrame)*f.Width)
				}
				if len(flat) == 0 {
					flat = f.decode(flat, block)
				}
				return deinterleave(dst, flat[t.start:], int(t.perFrame), int(f.perFrame))
			})
			if t.overflows {
				return bulk.Corruptf("the differences of signal %d add up to more than 32 bits", t.index)
			}
		}
		from += frames
		return nil
	})
}

// deinterleave fills dst with runs of the given length, which start at every stride-th
// element of src. It returns the sum of the samples.
func deinterleave(dst, src []int32, run, stride int) (sum int32) {
	for k := range run {
		for i, at := k, k; i < len(dst); i, at = i+run, at+stride {
			dst[i] = src[at]
			sum += src[at]
		}
	}
	return sum
}

// wrapError adds the name of the file to an error.
func (f *signalFile) wrapError(err error) error { return fmt.Errorf("signal file %s: %w", f.name, err) }
