package bulk

import (
	"cmp"
	"errors"
	"io"
)

// Unpacked returns compressed data as a file of the given size. The function start
// returns a new decompressor. The file should be read from front to back, because
// reading at an earlier offset restarts the decompression.
func Unpacked(start func() (io.Reader, error), size int64) *File {
	return &File{&unpackedReader{start: start}, io.NopCloser(nil), size}
}

// An unpackedReader implements [io.ReaderAt] with a decompressor.
type unpackedReader struct {
	start  func() (io.Reader, error)
	reader io.Reader // nil before the first read and after an error
	offset int64     // the number of bytes that reader has given
}

func (u *unpackedReader) ReadAt(p []byte, offset int64) (n int, err error) {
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
	u.offset = offset + int64(n)
	if err == nil {
		return n, nil
	}
	u.reader = nil
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return n, io.EOF
	}
	return 0, Corruptf("the compressed data is damaged: %w", err)
}

// Drain reads the rest of a file from [Unpacked], which makes the decompressor verify
// its checksum. It does nothing to any other file.
func (f *File) Drain() error {
	if _, isUnpacked := f.ReaderAt.(*unpackedReader); !isUnpacked {
		return nil
	}
	const maxPadding = 8 // MATLAB pads a variable to a multiple of eight bytes.
	if _, err := f.ReadAt(make([]byte, maxPadding+1), f.Size); !errors.Is(err, io.EOF) {
		return cmp.Or(err, Corruptf("the compressed data is longer than it says"))
	}
	return nil
}
