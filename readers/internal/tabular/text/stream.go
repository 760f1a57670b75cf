// Package text is what the text formats share. [Open] turns a file into a
// [Stream] of characters, undoing gzip and UTF-16; [Lines] cuts that into lines;
// [Short], [Number] and [Row] read numbers; and [Columns] holds them, within the
// limits on memory and length.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
)

// A Stream reads a text file as UTF-8 or, if that is how it was saved, as
// Windows-1252. The two agree on digits and separators; see [Decode].
type Stream struct {
	io.Reader
	file io.Closer
	size int64
	in   counter // of the file's bytes
	out  counter // of the bytes that they have become
}

// Open opens the file at path. An empty encoding is detected.
func Open(path, encoding string) (*Stream, error) {
	s, err := openBytes(path)
	if err != nil {
		return nil, err
	}
	s.out.r = Decoded(bufio.NewReader(s.Reader), encoding)
	s.Reader = &s.out
	return s, nil
}

// Of returns the stream of a reader of about size bytes, which are not gzipped.
func Of(r io.Reader, size int64) *Stream {
	s := &Stream{file: io.NopCloser(nil), size: size, in: counter{r: r}}
	s.out.r = &s.in
	s.Reader = &s.out
	return s
}

// Peek returns up to n bytes from the start of the file at path, unpacked if it
// is a gzip file, and says whether it is one.
func Peek(path string, n int) (head []byte, gzipped bool, err error) {
	s, err := openBytes(path)
	if err != nil {
		return nil, false, err
	}
	defer s.Close()
	_, gzipped = s.Reader.(*unpacker)
	head, err = io.ReadAll(io.LimitReader(s, int64(n)))
	if errors.Is(err, errCutOff) && len(head) > 0 {
		err = nil // The format's reader reports the cut, and may salvage the file.
	}
	return head, gzipped, err
}

// gzipMagic starts a gzip file that is compressed with deflate, as all are.
var gzipMagic = []byte{0x1f, 0x8b, 8}

// openBytes opens a file and undoes gzip, but converts no characters.
func openBytes(path string) (*Stream, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	if err != nil {
		file.Close()
		return nil, err
	}
	s := &Stream{file: file, size: info.Size(), in: counter{r: file}}
	buffered := bufio.NewReader(&s.in)
	s.Reader = buffered
	if magic, _ := buffered.Peek(len(gzipMagic)); bytes.Equal(magic, gzipMagic) {
		z, err := gzip.NewReader(buffered)
		if err != nil {
			file.Close()
			return nil, gzipError(err)
		}
		s.Reader = &unpacker{unchecked: path, in: &s.in, out: counter{r: z}}
	}
	return s, nil
}

// Close closes the file.
func (s *Stream) Close() error { return s.file.Close() }

// Size estimates the length of the whole text from the part read so far.
func (s *Stream) Size() int64 {
	return int64(float64(s.size) * float64(s.out.n) / float64(max(s.in.n, 1)))
}

// A counter counts the bytes that are read through it.
type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}
