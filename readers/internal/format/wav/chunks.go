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
	preambleSize    = 12 // "RIFF", the size of the rest, "WAVE"
	chunkHeaderSize = 8
	maxChunks       = 10_000

	// unsized is the size left by a writer that could not go back to fill it
	// in, and by RF64, which has the real one in its ds64 chunk.
	unsized = math.MaxUint32
)

// A chunk is a named span of the file.
type chunk struct {
	id           [4]byte
	offset, size int64 // of the content
}

// A container is the chunk structure of a file.
type container struct {
	file      *bulk.File
	bigEndian bool
	end       int64  // of the file, according to the preamble
	longSize  int64  // the data's size according to ds64, or 0
	format    []byte // the content of the format chunk
	data      chunk  // may reach beyond the file's end
}

// readContainer walks the chunks until it has met the format and the data.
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
			return nil, c.lacking()
		}
		ch, err := c.chunkAt(at)
		if err != nil {
			return nil, err
		}
		if err := c.take(&ch); err != nil {
			return nil, err
		}
		at = c.after(ch)
		if c.format != nil && c.data.offset != 0 {
			return c, nil
		}
	}
	return nil, problem.Errorf(recording.TooLarge, "more than %d chunks come before the samples", maxChunks)
}

// complete reports whether the size in the preamble is the file's.
func (c *container) complete() bool { return c.end == c.file.Size }

// stray returns how many bytes after the data chunk belong to no chunk.
func (c *container) stray() int64 {
	at := c.after(c.data)
	if rest := c.file.Size - at; rest >= chunkHeaderSize && !c.isChunk(at) {
		return rest
	}
	return 0
}

// take notes what ch says, and gives a data chunk its real size.
func (c *container) take(ch *chunk) error {
	switch ch.id {
	case riff.FmtID:
		c.format = make([]byte, min(ch.size, extensibleSize))
		return c.file.Fill(c.format, ch.offset, "the format chunk")
	case [4]byte{'d', 's', '6', '4'}:
		var sizes [16]byte // of the file and of the data
		if ch.size < int64(len(sizes)) {
			return bulk.Corruptf("the ds64 chunk has only %d bytes", ch.size)
		}
		err := c.file.Fill(sizes[:], ch.offset, "the ds64 chunk")
		c.longSize = int64(min(binary.LittleEndian.Uint64(sizes[8:]), math.MaxInt64/2))
		return err
	case riff.DataFormatID:
		switch {
		case c.longSize != 0:
			ch.size = c.longSize
		case ch.size == 0 && c.complete() && c.isChunk(ch.offset):
			// Really empty: what follows is metadata.
		case ch.size == 0 || ch.size == unsized:
			ch.size = c.file.Size - ch.offset
		}
		c.data = *ch
	}
	return nil
}

// lacking explains a file that ends before both needed chunks were met.
func (c *container) lacking() error {
	name := "data"
	if c.format == nil {
		name = "format"
	}
	if c.complete() {
		return bulk.Corruptf("there is no %s chunk", name)
	}
	return bulk.Truncatedf("the file ends before its %s chunk", name)
}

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
	if ch.size%2 == 0 || !c.isChunk(end+1) && c.isChunk(end) {
		return end
	}
	return end + 1
}

// isChunk reports whether a chunk with a printable name starts at offset and
// ends within the file.
func (c *container) isChunk(offset int64) bool {
	if offset >= c.file.Size {
		return false
	}
	ch, err := c.chunkAt(offset)
	printable := !bytes.ContainsFunc(ch.id[:], func(r rune) bool { return r < ' ' || r > '~' })
	return err == nil && printable && (ch.offset+ch.size <= c.file.Size || ch.id == riff.DataFormatID)
}
