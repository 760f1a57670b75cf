// Package bulk holds the code that the readers of binary formats share.
//
// A format describes its channels, and provides a [Decoder] that puts the samples
// of each wanted channel into a [Sink]. From these, [NewRecord] makes a record that
// can be read whole or in blocks. For samples that lie at regular distances in a
// [File], an [Array] does the decoding.
//
// [CheckLength] and [CheckMemory] refuse excessive claims of a header before any
// memory is allocated for them.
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

// BlockSize is the number of bytes that are read at once. A block is decoded once
// for each channel, so it must fit in the processor's second-level cache.
const BlockSize = 128 << 10

// A File is an open regular file, or a part of one.
type File struct {
	io.ReaderAt
	io.Closer
	Size int64
}

// Open opens a file for reading. It refuses pipes and devices, which have no
// size to check a header against and may block forever.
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

// Section returns the size bytes at offset as a file. The section is shorter if f
// ends before that.
func (f *File) Section(offset, size int64) *File {
	size = max(min(size, f.Size-offset), 0)
	return &File{io.NewSectionReader(f, offset, size), f, size}
}

// Fill reads exactly len(p) bytes at offset. The argument what names those bytes in
// the error for a file that is too short, as in "the file ends inside its header".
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

// buffers holds the blocks that Scan reads into.
var buffers = sync.Pool{New: func() any { return new([BlockSize]byte) }}

// Scan reads size bytes from offset, and calls visit with one block after another.
// The length of each block but the last is a multiple of unit. A block is valid only
// during the call.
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

// id3HeaderSize is the size of the header of an ID3v2 tag, and of its optional footer.
const id3HeaderSize = 10

// ID3Size returns the size of the ID3v2 tag that head starts with, or 0 if there is
// none. Tagging programs put such a tag before audio of any format.
func ID3Size(head []byte) int64 {
	const flagsAt, sizeAt = 5, 6
	const hasFooter = 0x10
	if len(head) < id3HeaderSize || string(head[:3]) != "ID3" {
		return 0
	}
	var size int64
	for _, b := range head[sizeAt:id3HeaderSize] {
		size = size<<7 | int64(b&0x7F) // Each byte holds seven bits of the size.
	}
	if head[flagsAt]&hasFooter != 0 {
		size += id3HeaderSize
	}
	return id3HeaderSize + size
}

// AfterID3 returns the file without the ID3v2 tag that it may start with.
func (f *File) AfterID3() (*File, error) {
	var head [id3HeaderSize]byte
	n, _ := f.ReadAt(head[:], 0) // If this read fails, the caller's next read reports it.
	switch size := ID3Size(head[:n]); {
	case size == 0:
		return f, nil
	case size >= f.Size:
		return nil, Truncatedf("the file ends inside an ID3 tag")
	default:
		return f.Section(size, f.Size), nil
	}
}
