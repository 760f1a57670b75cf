package text

import (
	"bytes"
	"errors"
	"io"
	"slices"
)

var errLongLine = errors.New("a line is too long")

// Chunks cuts a stream into chunks of whole lines, which can then be parsed side by side.
type Chunks struct {
	stream Lines  // the state of the stream; its rest is what was read before the first chunk
	carry  []byte // the start of a line that the previous chunk could not hold
	err    error  // ends the chunks
}

// InChunks hands the rest of the stream to the returned Chunks. From then on, l takes its lines
// from supply, which must return what [Chunks.Next] returns, in the same order.
func (l *Lines) InChunks(supply func() ([]byte, error)) *Chunks {
	c := &Chunks{stream: *l}
	l.supply, l.err = supply, nil
	l.rest, l.buf = nil, nil
	return c
}

// LinesOf returns the lines of a chunk.
func LinesOf(chunk []byte) *Lines {
	return &Lines{rest: chunk, hasCR: bytes.IndexByte(chunk, '\r') >= 0, err: io.EOF}
}

// HasMore reports whether the current chunk has further lines. If it has none, HasMore first
// moves on to the next chunk.
func (l *Lines) HasMore() bool {
	if len(l.rest) == 0 && l.err == nil {
		l.fill()
	}
	return len(l.rest) > 0
}

// Skip passes over so many lines of the current chunk, after which so many bytes are left.
func (l *Lines) Skip(lines, left int) {
	skipped := len(l.rest) - left
	l.Number += lines
	l.Offset += int64(skipped)
	l.rest = l.rest[skipped:]
}

// Next reads about size bytes of whole lines into the memory of buf. The last chunk, which may be
// empty, comes with an error, and that error is io.EOF at the end of a good stream.
//
// Zeros follow the chunk within its capacity, so that [Short] and [Long] read its last line as
// they read any other.
func (c *Chunks) Next(buf []byte, size int) ([]byte, error) {
	buf = append(buf[:0], c.carry...)
	end := 0
	for end == 0 && c.err == nil {
		from := max(len(buf)-1, 0) // The last byte may be a CR that has waited for an LF.
		buf = c.read(buf, size)
		if n := c.wholeLines(buf[from:]); n > 0 {
			end = from + n
		}
	}
	if errors.Is(c.err, io.EOF) {
		end = len(buf)
	}
	c.carry = append(c.carry[:0], buf[end:]...)
	c.stream.Offset += int64(end)
	buf = append(buf[:end], make([]byte, longSpan)...)
	return buf[:end], c.err
}

// wholeLines returns the length of b up to and including its last line ending.
func (c *Chunks) wholeLines(b []byte) int {
	if c.err == nil {
		b = bytes.TrimSuffix(b, []byte("\r")) // An LF may follow.
	}
	return bytes.LastIndexAny(b, "\r\n") + 1
}

// read appends at most size bytes to buf, which holds the start of one line, or sets c.err.
func (c *Chunks) read(buf []byte, size int) []byte {
	s := &c.stream
	size = min(size, MaxLine+len("\r\n")-len(buf))
	if size <= 0 {
		c.err = errLongLine
		return buf
	}
	buf = slices.Grow(buf, size+longSpan)
	room := buf[len(buf) : len(buf)+size]
	var n int
	switch {
	case len(s.rest) > 0:
		n = copy(room, s.rest)
		s.rest = s.rest[n:]
	case s.err != nil:
		c.err = s.err
	default:
		n = s.read(room)
	}
	return buf[:len(buf)+n]
}
