// Package bulk is what the readers of binary formats share.
//
// A format describes its channels and gives one function that decodes them into
// a [Sink] each. [NewRecord] makes of these a record that can be read whole or in
// blocks. A [File] is read in pieces that fit the processor's cache, an [Array]
// deals those out to the sinks, and the limits refuse a header's claims before
// anything is allocated for them.
package bulk

import (
	"context"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/recording"
)

// BlockSize is how many bytes are read at once. A block is passed over once for
// each channel, so it has to stay in the second-level cache.
const BlockSize = 128 << 10

// A File is an open regular file, or a part of one.
type File struct {
	io.ReaderAt
	io.Closer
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
		return nil, problem.Errorf(recording.Unreadable, "not a regular file")
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return &File{f, f, info.Size()}, nil
}

// Section returns size bytes from offset, or as many as there are, as a file.
func (f *File) Section(offset, size int64) *File {
	size = max(min(size, f.Size-offset), 0)
	return &File{io.NewSectionReader(f, offset, size), f, size}
}

// Fill reads len(p) bytes at offset. If the file ends before they do, the error
// names them by what.
func (f *File) Fill(p []byte, offset int64, what string) error {
	switch n, err := f.ReadAt(p, offset); {
	case n == len(p):
		return nil
	case !errors.Is(err, io.EOF):
		return err
	case f.Size == 0 && offset == 0:
		return problem.Errorf(recording.Empty, "the file is empty")
	}
	return Truncatedf("the file ends inside %s", what)
}

var buffers = sync.Pool{New: func() any { return new([BlockSize]byte) }}

// Scan reads size bytes from offset and hands them to visit in blocks. Each but
// the last is a multiple of unit bytes long, and is valid only during the call.
func (f *File) Scan(ctx context.Context, offset, size int64, unit int, visit func(block []byte) error) error {
	pooled := buffers.Get().(*[BlockSize]byte)
	defer buffers.Put(pooled)
	buffer := pooled[:BlockSize/unit*unit]
	if unit > BlockSize {
		buffer = make([]byte, min(size, int64(unit)))
	}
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

// ID3Size returns the size of the ID3v2 tag that head starts with, or 0. Taggers
// put one before audio of any format.
func ID3Size(head []byte) int64 {
	const headerSize, hasFooter = 10, 0x10
	if len(head) < headerSize || string(head[:3]) != "ID3" {
		return 0
	}
	var size int64
	for _, b := range head[6:headerSize] {
		size = size<<7 | int64(b&0x7F)
	}
	if head[5]&hasFooter != 0 {
		size += headerSize
	}
	return headerSize + size
}

// AfterID3 returns the file without the ID3v2 tag that it may start with.
func (f *File) AfterID3() (*File, error) {
	var head [10]byte
	n, _ := f.ReadAt(head[:], 0) // the next read meets the same fault
	switch size := ID3Size(head[:n]); {
	case size == 0:
		return f, nil
	case size >= f.Size:
		return nil, Truncatedf("the file ends inside an ID3 tag")
	default:
		return f.Section(size, f.Size), nil
	}
}
