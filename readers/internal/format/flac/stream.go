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

// maxFrameSize limits the bytes of a frame. It is eight times the uncompressed size of
// the largest frame.
const maxFrameSize = 16 << 20

// Decode decodes the samples [from, to) of the wanted channels, and calls visit with
// one run of samples at a time. The run belongs to channel wanted[i], starts at sample
// at, and is valid only during the call. Decode checks the CRC and the number of every
// frame that it reads.
func (info *Info) Decode(ctx context.Context, file *bulk.File, wanted []int, from, to int64, visit func(i int, at int64, run []int32)) error {
	s := newStream(info, file, from)
	var run []int32
	warned := false
	for s.samples < to {
		// A frame that cannot reach the sample from is only parsed.
		mayReach := s.samples+maxBlockSize > from
		for _, c := range wanted {
			s.wanted[c] = mayReach
		}
		start, rate := s.samples, s.rate
		err := s.next(ctx)
		if isEnd(err) {
			// ReadInfo has already shortened a stream that is salvaged, so this is an error.
			return info.truncated(err, s.samples, recording.Options{})
		}
		if err != nil {
			return err
		}
		if start == 0 && s.rate != info.rate {
			bulk.Warnf(info.opt, "the metadata gives a sample rate of %d Hz, which is taken, and the first frame gives %d Hz", info.rate, s.rate)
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

// countSamples decodes the whole stream. If the declared Length is unknown or too
// large, it sets Length to the number of samples per channel that the stream holds.
func (info *Info) countSamples(file *bulk.File) error {
	s := newStream(info, file, 0)
	var err error
	for err == nil {
		err = s.next(context.Background())
		if err == nil {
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
		err = info.truncated(err, s.samples, info.opt)
	}
	info.Length = s.samples
	return err
}

// isEnd reports whether err means that the file ended, after a frame or inside a frame.
func isEnd(err error) bool { return errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) }

// truncated calls [bulk.Cutf] for a stream that ended too soon, with the error end,
// after the given number of samples per channel.
func (info *Info) truncated(end error, samples int64, opt recording.Options) error {
	if errors.Is(end, io.EOF) {
		return bulk.Cutf(opt, samples, "%d samples are declared, and the stream holds %d", info.Length, samples)
	}
	return bulk.Cutf(opt, samples, "the file ends inside the frame at sample %d", samples)
}

// narrow copies src to dst, and reports whether all the values are signed integers of
// the given number of bits.
func narrow(dst []int32, src []int64, bits int) bool {
	half := int64(1) << (bits - 1)
	var seen int64 // Adding half moves a valid value into [0, 1<<bits), so no higher bit may appear.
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
	window  []byte // the part of buffer that has been read but not yet decoded
	offset  int64  // the position of the window in the file
	samples int64  // the number of samples per channel before the window
}

// newStream returns a stream at the last known frame that starts at or before the
// sample from.
func newStream(info *Info, file *bulk.File, from int64) *stream {
	start := info.seekPoints.before(from)
	return &stream{
		frame:   frame{header: start.previous, info: info},
		file:    file,
		offset:  max(start.offset, info.offset),
		samples: start.samples,
	}
}

// next decodes the next frame. It returns io.EOF if the stream has no more frames, and
// io.ErrUnexpectedEOF if the file ends inside the frame.
func (s *stream) next(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	previous := s.header
	for {
		// A frame does not state its size. If it runs past the window, the window is
		// refilled and the frame is decoded again.
		r := bitReader{data: s.window}
		err := s.decode(&r)
		switch {
		case err == nil && !r.overrun():
			size := r.at / 8
			s.window = s.window[size:]
			s.offset += int64(size)
			if s.samples > 0 && !s.follows(previous) {
				return bulk.Corruptf("frames are missing or out of order after sample %d", s.samples)
			}
			s.samples += int64(s.size)
			s.info.seekPoints.add(seekPoint{s.samples, s.offset, s.header})
			return nil
		case r.overrun() && s.offset+int64(len(s.window)) < s.file.Size:
			if err := s.refill(); err != nil {
				return err
			}
		case len(s.window) == 0, s.samples > 0 && isTag(s.window):
			return io.EOF
		case r.overrun():
			return io.ErrUnexpectedEOF
		default:
			return bulk.Corruptf("the frame at sample %d, byte %d: %w", s.samples, s.offset, err)
		}
	}
}

// minBufferSize holds many ordinary frames, so that few frames are decoded twice.
const minBufferSize = 4 * bulk.BlockSize

// refill moves the window to the start of the buffer, and extends it with the next
// bytes of the file. If the window already fills the buffer, refill doubles the buffer.
func (s *stream) refill() error {
	if len(s.window) >= maxFrameSize {
		return problem.Errorf(recording.TooLarge, "the frame at sample %d is longer than %d bytes", s.samples, maxFrameSize)
	}
	rest := s.file.Size - s.offset
	if len(s.window) == len(s.buffer) {
		size := max(2*len(s.buffer), minBufferSize)
		s.buffer = make([]byte, min(int64(size), rest))
	}
	kept := copy(s.buffer, s.window)
	s.window = s.buffer[:min(int64(len(s.buffer)), rest)]
	return s.file.Fill(s.window[kept:], s.offset+int64(kept), "its samples")
}

// isTag reports whether p starts with a tag that programs append to audio files.
func isTag(p []byte) bool {
	return bytes.HasPrefix(p, []byte("TAG")) || bytes.HasPrefix(p, []byte("APETAGEX")) || bytes.HasPrefix(p, []byte("ID3"))
}
