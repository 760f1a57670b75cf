// Package text is what the text formats share. [Open] turns a file into a
// [Stream] of characters, undoing gzip and UTF-16; [Lines] cuts that into lines;
// [Short] and [Number] read numbers; and [Columns] holds them, within the limits
// on memory and length.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/klauspost/compress/gzip"

	"github.com/banana-tda/banana/internal/recording"
)

// Limits on what a gzip file may unpack to. Deflate can expand a thousandfold;
// tables of measurements expand less than twentyfold.
const (
	MaxUnpacked  = 16 << 30
	maxExpansion = 200      // bytes out for each byte in,
	freeUnpacked = 64 << 20 // beyond this many
)

// A Stream reads a text file as UTF-8 or, if that is how it was saved, as
// Windows-1252. The two agree on digits and separators; see [Decode].
type Stream struct {
	io.Reader
	file *os.File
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
	s.out.r = decoded(bufio.NewReader(s.Reader), encoding)
	s.Reader = &s.out
	return s, nil
}

// Peek returns up to n bytes from the start of the file at path, unpacked if it
// is a gzip file, and says whether it is one.
func Peek(path string, n int) (head []byte, gzipped bool, err error) {
	s, err := openBytes(path)
	if err != nil {
		return nil, false, err
	}
	defer s.Close()
	z, gzipped := s.Reader.(*unpacker)
	head, err = io.ReadAll(io.LimitReader(s, int64(n)))
	if err == nil && gzipped {
		err = z.probe()
	}
	return head, gzipped, err
}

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
	if magic, _ := buffered.Peek(3); bytes.Equal(magic, []byte{0x1f, 0x8b, 8}) {
		z, err := gzip.NewReader(buffered)
		if err != nil {
			file.Close()
			return nil, gzipError(err)
		}
		s.Reader = &unpacker{in: &s.in, out: counter{r: z}}
	}
	return s, nil
}

// Close closes the file.
func (s *Stream) Close() error { return s.file.Close() }

// Size estimates the length of the whole text from the part read so far.
func (s *Stream) Size() int64 {
	return int64(float64(s.size) * float64(s.out.n) / float64(max(s.in.n, 1)))
}

type counter struct {
	r io.Reader
	n int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.n += int64(n)
	return n, err
}

// An unpacker reads a gzip stream within the limits on its expansion.
type unpacker struct {
	in  *counter
	out counter
}

func (u *unpacker) Read(p []byte) (int, error) {
	switch {
	case u.out.n > MaxUnpacked:
		return 0, recording.Errorf(recording.TooLarge, "the gzip data unpacks to more than %d GiB", MaxUnpacked>>30)
	case u.out.n > freeUnpacked+maxExpansion*u.in.n:
		return 0, recording.Errorf(recording.TooLarge,
			"the gzip data unpacks to more than %d times its size; if that is right, unpack it first", maxExpansion)
	}
	n, err := u.out.Read(p)
	return n, gzipError(err)
}

// probe reads on for as long as the stream expands implausibly, so that a file
// that is past the limit from its start is refused before a sample is stored.
func (u *unpacker) probe() error {
	for u.out.n < 1<<20 || u.out.n > maxExpansion*u.in.n/2 {
		if _, err := io.CopyN(io.Discard, u, 1<<20); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
	}
	return nil
}

func gzipError(err error) error {
	_, fromSystem := errors.AsType[*fs.PathError](err)
	switch {
	case err == nil, errors.Is(err, io.EOF), fromSystem:
		return err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return recording.Errorf(recording.Truncated, "the gzip data is cut off")
	}
	return recording.Errorf(recording.Corrupt, "the gzip data is damaged: %w", err)
}
