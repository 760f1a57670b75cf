package flac

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

// maxFrameSize is eight times what the largest frame takes uncompressed.
const maxFrameSize = 16 << 20

// Decode hands samples [from, to) of the wanted channels to visit, a run at a time.
// A run starts at sample at of channel wanted[i], and is valid during the call.
// Every frame on the way is checked against its CRC and its number.
func (info *Info) Decode(ctx context.Context, file *bulk.File, wanted []int, from, to int64, visit func(i int, at int64, run []int32)) error {
	s := newStream(info, file, from)
	var run []int32
	for warned := false; s.samples < to; {
		for _, c := range wanted {
			s.wanted[c] = s.samples+maxBlockSize > from // a frame that must end before is only parsed
		}
		start, rate := s.samples, s.rate
		if err := s.next(ctx); isEnd(err) {
			return info.cut(err, s.samples, recording.Options{})
		} else if err != nil {
			return err
		}
		if start > 0 && s.rate != rate && !warned {
			bulk.Warnf(info.opt, "the sample rate changes from %d to %d Hz at sample %d, and all samples are taken to be at %d Hz",
				rate, s.rate, start, info.rate)
			warned = true
		}
		first, end := max(start, from), min(s.samples, to)
		for i := 0; i < len(wanted) && first < end; i++ {
			run = slices.Grow(run[:0], s.size)[:end-first]
			if !narrow(run, s.channels[wanted[i]][first-start:], info.Bits) {
				return bulk.Corruptf("the frame at sample %d has values of more than %d bits", start, info.Bits)
			}
			visit(i, first, run)
		}
	}
	if to == info.Length && (s.samples > to || s.next(ctx) == nil) {
		return bulk.Corruptf("the stream holds more than the %d samples that it declares", to)
	}
	return ctx.Err()
}

// count decodes the stream, and shortens or sets Length to what it holds.
func (info *Info) count(file *bulk.File) error {
	s := newStream(info, file, 0)
	var err error
	for err == nil {
		if err = s.next(context.Background()); err == nil {
			err = info.checkLength(s.samples, file)
		}
	}
	switch {
	case info.Length != recording.Unknown && s.samples >= info.Length:
		return nil
	case !isEnd(err):
		return err
	case info.Length == recording.Unknown && errors.Is(err, io.EOF):
		err = nil
	default:
		err = info.cut(err, s.samples, info.opt)
	}
	info.Length = s.samples
	return err
}

// isEnd reports whether the file ended, after a frame or inside one.
func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// cut is [bulk.Cutf] for a stream that ended too soon, after the given samples.
func (info *Info) cut(end error, samples int64, opt recording.Options) error {
	if errors.Is(end, io.EOF) {
		return bulk.Cutf(opt, samples, "%d samples are declared, and the stream holds %d", info.Length, samples)
	}
	return bulk.Cutf(opt, samples, "the file ends inside the frame at sample %d", samples)
}

// narrow fills dst from src, and reports whether all values fit the given bits.
func narrow(dst []int32, src []int64, bits int) bool {
	half := int64(1) << (bits - 1)
	var seen int64
	for i, v := range src[:len(dst)] {
		dst[i] = int32(v)
		seen |= v + half
	}
	return seen>>bits == 0
}

// A stream decodes frames from a window that slides over the file.
type stream struct {
	frame
	file    *bulk.File
	buffer  []byte
	window  []byte // what has been read into buffer and not yet decoded
	offset  int64  // of the window in the file
	samples int64  // a channel, so far
}

// newStream returns a stream at the last known frame that starts no later than
// the sample from.
func newStream(info *Info, file *bulk.File, from int64) *stream {
	m := info.marks.before(from)
	return &stream{frame: frame{header: m.previous, info: info}, file: file, offset: max(m.offset, info.offset), samples: m.samples}
}

// next decodes a frame. At the end of the stream it returns io.EOF, and inside a
// frame io.ErrUnexpectedEOF.
func (s *stream) next(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	previous := s.header
	for {
		// A frame does not state its size, so one that runs past the window is
		// decoded again in a longer one.
		r := bitReader{data: s.window}
		err := s.decode(&r)
		switch {
		case err == nil && !r.overrun():
			s.window, s.offset = s.window[r.at/8:], s.offset+int64(r.at/8)
			if s.samples > 0 && !s.follows(previous) {
				return bulk.Corruptf("frames are missing or out of order after sample %d", s.samples)
			}
			s.samples += int64(s.size)
			s.info.marks.add(mark{s.samples, s.offset, s.header})
			return nil
		case r.overrun() && s.offset+int64(len(s.window)) < s.file.Size:
			if err := s.slide(); err != nil {
				return err
			}
		case len(s.window) == 0 || s.samples > 0 && isTag(s.window):
			return io.EOF
		case r.overrun():
			return io.ErrUnexpectedEOF
		default:
			return bulk.Corruptf("the frame at sample %d, byte %d: %w", s.samples, s.offset, err)
		}
	}
}

// slide moves the window to the start of the buffer and fills the rest. If the
// window filled the buffer already, that grows.
func (s *stream) slide() error {
	if len(s.window) >= maxFrameSize {
		return problem.Errorf(recording.TooLarge, "the frame at sample %d is longer than %d bytes", s.samples, maxFrameSize)
	}
	rest := s.file.Size - s.offset
	if len(s.window) == len(s.buffer) {
		s.buffer = make([]byte, min(int64(max(2*len(s.buffer), 4*bulk.BlockSize)), rest))
	}
	kept := copy(s.buffer, s.window)
	s.window = s.buffer[:min(int64(len(s.buffer)), rest)]
	return s.file.Fill(s.window[kept:], s.offset+int64(kept), "its samples")
}

// isTag reports whether p starts with a tag that programs append to audio files.
func isTag(p []byte) bool {
	return bytes.HasPrefix(p, []byte("TAG")) || bytes.HasPrefix(p, []byte("APETAGEX")) || bytes.HasPrefix(p, []byte("ID3"))
}
