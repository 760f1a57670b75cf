package wav

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/go-audio/riff"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	preambleSize    = 12     // the bytes of "RIFF", the size of the rest, and "WAVE"
	chunkHeaderSize = 8      // the bytes of a chunk's id and size
	maxChunks       = 10_000 // limits the time that is spent on a damaged file

	// unknownSize is the size that a writer leaves if it cannot go back to fill in the
	// real size. RF64 also uses it, and has the real size in its ds64 chunk.
	unknownSize = math.MaxUint32
)

// ds64ID is the id of the chunk in which RF64 stores 64-bit sizes.
var ds64ID = [4]byte{'d', 's', '6', '4'}

// A chunk is a section of a RIFF file.
type chunk struct {
	id           [4]byte
	offset, size int64 // the position and the size of the content, in bytes
}

// A container is the chunk structure of a file.
type container struct {
	file      *bulk.File
	bigEndian bool
	end       int64  // the size of the file, according to the preamble
	ds64Size  int64  // the size of the data according to the ds64 chunk, or 0
	format    []byte // the content of the format chunk
	data      chunk  // the data chunk, which may reach beyond the end of the file
}

// readContainer reads chunks until it has found both the format chunk and the data chunk.
func readContainer(file *bulk.File) (*container, error) {
	var preamble [preambleSize]byte
	if err := file.Fill(preamble[:], 0, "the RIFF header"); err != nil {
		return nil, err
	}
	if !Match(preamble[:]) {
		return nil, bulk.Corruptf("not a WAV file: it starts with %q", preamble[:])
	}
	c := &container{file: file, bigEndian: string(preamble[:4]) == "RIFX"}
	whole, err := c.chunkAt(0)
	if err != nil {
		return nil, err
	}
	c.end = whole.offset + whole.size

	at := int64(preambleSize)
	for range maxChunks {
		if at >= file.Size {
			return nil, c.missingChunkError()
		}
		ch, err := c.chunkAt(at)
		if err != nil {
			return nil, err
		}
		if err := c.useChunk(&ch); err != nil {
			return nil, err
		}
		at = c.after(ch)
		if c.format != nil && c.data.offset != 0 {
			return c, nil
		}
	}
	return nil, problem.Errorf(recording.TooLarge, "more than %d chunks come before the samples", maxChunks)
}

// isComplete reports whether the file has the size that its preamble declares.
func (c *container) isComplete() bool { return c.end == c.file.Size }

// strayBytes returns the number of bytes after the data chunk that belong to no chunk.
func (c *container) strayBytes() int64 {
	at := c.after(c.data)
	if rest := c.file.Size - at; rest >= chunkHeaderSize && !c.isChunk(at) {
		return rest
	}
	return 0
}

// useChunk stores in c what a format, ds64 or data chunk says, and ignores any other
// chunk. It also corrects the size of a data chunk that does not declare its real size.
func (c *container) useChunk(ch *chunk) error {
	switch ch.id {
	case riff.FmtID:
		c.format = make([]byte, min(ch.size, extensibleSize))
		return c.file.Fill(c.format, ch.offset, "the format chunk")
	case ds64ID:
		var sizes [16]byte // the size of the file, and then the size of the data
		if ch.size < int64(len(sizes)) {
			return bulk.Corruptf("the ds64 chunk has only %d bytes", ch.size)
		}
		err := c.file.Fill(sizes[:], ch.offset, "the ds64 chunk")
		dataSize := binary.LittleEndian.Uint64(sizes[8:])
		c.ds64Size = int64(min(dataSize, math.MaxInt64/2)) // Adding an offset must not overflow.
		return err
	case riff.DataFormatID:
		switch {
		case c.ds64Size != 0:
			ch.size = c.ds64Size
		case ch.size == 0 && c.isComplete() && c.isChunk(ch.offset):
			// The data chunk really is empty, because another chunk follows its header.
		case ch.size == 0 || ch.size == unknownSize:
			ch.size = c.file.Size - ch.offset
		}
		c.data = *ch
	}
	return nil
}

// missingChunkError returns the error for a file that lacks a format or data chunk.
func (c *container) missingChunkError() error {
	name := "data"
	if c.format == nil {
		name = "format"
	}
	if c.isComplete() {
		return bulk.Corruptf("there is no %s chunk", name)
	}
	return bulk.Truncatedf("the file ends before its %s chunk", name)
}

// chunkAt reads the header of the chunk that starts at offset.
func (c *container) chunkAt(offset int64) (chunk, error) {
	var header [chunkHeaderSize]byte
	if err := c.file.Fill(header[:], offset, "a chunk's header"); err != nil {
		return chunk{}, err
	}
	id, size, err := riff.New(bytes.NewReader(header[:])).IDnSize()
	if c.bigEndian {
		size = bits.ReverseBytes32(size)
	}
	return chunk{id, offset + chunkHeaderSize, int64(size)}, err
}

// after returns where the chunk after ch starts. A chunk of odd size is
// followed by a pad byte, which some writers forget.
func (c *container) after(ch chunk) int64 {
	end := ch.offset + ch.size
	if ch.size%2 == 0 {
		return end
	}
	if padForgotten := !c.isChunk(end+1) && c.isChunk(end); padForgotten {
		return end
	}
	return end + 1
}

// isChunk reports whether a plausible chunk starts at offset. Its id must be printable,
// and unless it is the data chunk, it must end within the file.
func (c *container) isChunk(offset int64) bool {
	if offset >= c.file.Size {
		return false
	}
	ch, err := c.chunkAt(offset)
	printable := !bytes.ContainsFunc(ch.id[:], func(r rune) bool { return r < ' ' || r > '~' })
	return err == nil && printable && (ch.offset+ch.size <= c.file.Size || ch.id == riff.DataFormatID)
}
