// Package bulk is what the readers of binary formats share. A [File] is read in
// blocks that fit the processor's cache, an [Encoding] picks one channel's
// samples out of a block, and the limits refuse a header's claims before
// anything is allocated for them.
package bulk

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/banana-tda/banana/internal/recording"
)

// BlockSize is how many bytes are read at once. A block is passed over once for
// each channel, so it has to stay in the second-level cache.
const BlockSize = 128 << 10

// A File is an open regular file.
type File struct {
	*os.File
	Size int64
}

// Open opens a file for reading. It refuses pipes and devices, which have no
// size to check a header against and may block for ever.
func Open(path string) (*File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, recording.Errorf(recording.Unreadable, "not a regular file")
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &File{f, info.Size()}, nil
}

// Fill reads len(p) bytes at offset. If the file ends before they do, the error
// names them by what.
func (f *File) Fill(p []byte, offset int64, what string) error {
	_, err := f.ReadAt(p, offset)
	switch {
	case !errors.Is(err, io.EOF):
		return err
	case f.Size == 0:
		return recording.Errorf(recording.Empty, "the file is empty")
	}
	return recording.Errorf(recording.Truncated, "the file ends inside %s", what)
}

// Scan reads size bytes from offset and hands them to visit in blocks. Each but
// the last is a multiple of unit bytes long, and is valid only during the call.
func (f *File) Scan(ctx context.Context, offset, size int64, unit int, visit func(block []byte) error) error {
	buffer := make([]byte, min(size, int64(max(BlockSize/unit, 1)*unit)))
	for end := offset + size; offset < end; offset += int64(len(buffer)) {
		if err := ctx.Err(); err != nil {
			return err
		}
		block := buffer[:min(end-offset, int64(len(buffer)))]
		if err := f.Fill(block, offset, "its samples"); err != nil {
			return err
		}
		if err := visit(block); err != nil {
			return err
		}
	}
	return nil
}
