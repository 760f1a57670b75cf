package flac

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

// maxFrameSize is eight times what the largest frame takes uncompressed.
const maxFrameSize = 16 << 20

// Decode stores samples from up to to of each channel c in dst[c], unless that
// is nil. Every frame on the way is checked against its CRC and its number.
func (info *Info) Decode(ctx context.Context, file *bulk.File, dst [][]int32, from, to int64) error {
	s := newStream(info, file)
	for c := range dst {
		s.wanted[c] = dst[c] != nil
	}
	for s.samples < to {
		start := s.samples
		if err := s.next(ctx); errors.Is(err, io.EOF) {
			return recording.Errorf(recording.Truncated, "%d samples are declared, and the stream holds %d", to, s.samples)
		} else if err != nil {
			return err
		}
		first, end := max(start, from), min(s.samples, to)
		for c := range dst {
			if dst[c] != nil && first < end && !narrow(dst[c][first-from:end-from], s.channels[c][first-start:], info.Bits) {
				return corrupt("the frame at sample %d has values of more than %d bits", start, info.Bits)
			}
		}
	}
	if to == info.Length && (s.samples > to || s.next(ctx) == nil) {
		return corrupt("the stream holds more than the %d samples that it declares", to)
	}
	return ctx.Err()
}

// Count returns the length of a stream that does not declare it, by decoding it.
func (info *Info) Count(ctx context.Context, file *bulk.File) (int64, error) {
	for s := newStream(info, file); ; {
		if err := s.next(ctx); errors.Is(err, io.EOF) {
			return s.samples, nil
		} else if err != nil {
			return 0, err
		}
		if err := info.checkLength(s.samples, file); err != nil {
			return 0, err
		}
	}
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

func newStream(info *Info, file *bulk.File) *stream {
	return &stream{frame: frame{info: info}, file: file, offset: info.offset}
}

// next decodes a frame. At the end of the stream it returns io.EOF.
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
				return corrupt("frames are missing or out of order after sample %d", s.samples)
			}
			s.samples += int64(s.size)
			return nil
		case r.overrun() && s.offset+int64(len(s.window)) < s.file.Size:
			if err := s.slide(); err != nil {
				return err
			}
		case len(s.window) == 0 || s.samples > 0 && isTag(s.window):
			return io.EOF
		case r.overrun():
			return recording.Errorf(recording.Truncated, "the file ends inside the frame at sample %d", s.samples)
		default:
			return corrupt("the frame at sample %d, byte %d: %w", s.samples, s.offset, err)
		}
	}
}

// slide moves the window to the start of the buffer and fills the rest. If the
// window filled the buffer already, that grows.
func (s *stream) slide() error {
	if len(s.window) >= maxFrameSize {
		return recording.Errorf(recording.TooLarge, "the frame at sample %d is longer than %d bytes", s.samples, maxFrameSize)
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
