package bulk

import (
	"cmp"
	"errors"
	"io"
)

// Unpacked returns, as a file, the size bytes that a decompressor gives. It is
// meant to be read from front to back: going back starts it again.
func Unpacked(start func() (io.Reader, error), size int64) *File {
	return &File{&unpacked{start: start}, io.NopCloser(nil), size}
}

type unpacked struct {
	start  func() (io.Reader, error)
	reader io.Reader
	offset int64
}

func (u *unpacked) ReadAt(p []byte, offset int64) (n int, err error) {
	if u.reader == nil || offset < u.offset {
		u.offset = 0
		u.reader, err = u.start()
	}
	if err == nil {
		_, err = io.CopyN(io.Discard, u.reader, offset-u.offset)
	}
	for n < len(p) && err == nil {
		var more int
		more, err = u.reader.Read(p[n:])
		n += more
	}
	if u.offset = offset + int64(n); err == nil {
		return n, nil
	}
	u.reader = nil
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return n, io.EOF
	}
	return 0, Corruptf("the compressed data is damaged: %w", err)
}

// Drain reads the rest of an unpacked file, which makes its decompressor verify
// its checksum. It does nothing to any other file.
func (f *File) Drain() error {
	if _, isUnpacked := f.ReaderAt.(*unpacked); !isUnpacked {
		return nil
	}
	const padding = 8 // bytes, at most
	if _, err := f.ReadAt(make([]byte, padding+1), f.Size); !errors.Is(err, io.EOF) {
		return cmp.Or(err, Corruptf("the compressed data is longer than it says"))
	}
	return nil
}
