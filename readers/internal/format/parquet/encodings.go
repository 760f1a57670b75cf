package parquet

import (
	"encoding/binary"
	"iter"
	"slices"
)

// The functions in this file do not check their indices. Damaged data makes them
// panic, at the latest when the input runs out, and recoverDamage turns the panic
// into an error for the column.

// A cursor is the unread rest of a page. Its methods consume bytes from the front.
type cursor []byte

// take consumes and returns n bytes. It panics if fewer are left.
func (c *cursor) take(n int) []byte {
	b := (*c)[:n:len(*c)] // The third index stops n from reaching into spare capacity.
	*c = (*c)[n:]
	return b[:n:n]
}

// lengthSize is the size in bytes of a stored length.
const lengthSize = 4

// length consumes a length, which is a little-endian 32-bit integer.
func (c *cursor) length() int {
	return int(binary.LittleEndian.Uint32(c.take(lengthSize)))
}

// uvarint consumes an unsigned integer of variable length.
func (c *cursor) uvarint() uint64 {
	v, n := binary.Uvarint(*c)
	if n <= 0 {
		panic("no varint")
	}
	c.take(n)
	return v
}

// varint consumes a signed integer in the zigzag encoding, and returns it in two's
// complement.
func (c *cursor) varint() uint64 {
	v := c.uvarint()
	return v>>1 ^ -(v & 1)
}

// bitsAt returns the number at index i of b, which packs numbers of width bits
// each, starting at the least significant bit.
func bitsAt(b []byte, i, width int) uint64 {
	var v uint64
	for got, at := 0, i*width; got < width; {
		v |= uint64(b[at/8]>>(at%8)) << got
		step := 8 - at%8
		got, at = got+step, at+step
	}
	return v & (1<<width - 1)
}

// appendHybrid decodes n numbers of width bits in Parquet's RLE/bit-packing hybrid,
// and appends them to dst. The encoding is a sequence of runs. A run is either one
// repeated number, or groups of eight bit-packed numbers.
func appendHybrid(dst []uint32, c cursor, width, n int) []uint32 {
	if width > 32 {
		panic("too wide")
	}
	dst = slices.Grow(dst, n)
	for n > 0 {
		header := c.uvarint() // The lowest bit tells the kind of run, and the rest its length.
		count := int(min(header>>1, uint64(n)))
		if header&1 == 0 {
			v := uint32(bitsAt(c.take((width+7)/8), 0, width))
			for range count {
				dst = append(dst, v)
			}
		} else {
			// A group of eight numbers takes width bytes. The last group may be cut short.
			packed := c.take(min(count*width, len(c)))
			count = min(8*count, n)
			for i := range count {
				dst = append(dst, uint32(bitsAt(packed, i, width)))
			}
		}
		n -= count
	}
	return dst
}

// joinByteStreams converts n values of width bytes from BYTE_STREAM_SPLIT to the
// plain encoding. The input has the first bytes of all values, then their second
// bytes, and so on.
func joinByteStreams(c cursor, width, n int) []byte {
	streams := c.take(width * n)
	plain := make([]byte, len(streams))
	for i := range plain {
		plain[i] = streams[i%width*n+i/width]
	}
	return plain
}

// maxDeltaBlock limits the values in a block of differences. Writers use a few hundred.
const maxDeltaBlock = 1 << 20

// decodeDeltas converts n integers of width bytes from DELTA_BINARY_PACKED to the
// plain encoding. The input has the first value, and then the differences in blocks.
// A block has a minimum difference, and miniblocks with a bit width each.
func decodeDeltas(c *cursor, width, n int) []byte {
	blockSize := c.uvarint()
	miniblocks := c.uvarint()
	total := c.uvarint()
	value := c.varint()
	miniblockSize := int(blockSize / miniblocks)
	if total < uint64(n) || blockSize > maxDeltaBlock || miniblockSize == 0 || miniblockSize%8 != 0 {
		panic("no valid blocks")
	}
	var plain []byte
	emit := func() { // Append the low width bytes of value.
		end := len(plain) + min(width, 8)
		plain = binary.LittleEndian.AppendUint64(plain, value)[:end]
	}
	emit()
	for remaining := n - 1; remaining > 0; {
		minDelta := c.varint()
		for _, bitWidth := range c.take(int(miniblocks)) {
			if remaining == 0 {
				break // The widths of unused miniblocks are arbitrary.
			}
			packed := c.take(min(miniblockSize*int(bitWidth)/8, len(*c)))
			count := min(miniblockSize, remaining)
			for i := range count {
				value += minDelta + bitsAt(packed, i, int(bitWidth))
				emit()
			}
			remaining -= count
		}
	}
	return plain
}

// deltaStrings yields n strings in the encoding DELTA_LENGTH_BYTE_ARRAY, which has
// all the lengths before all the bytes. If hasPrefixes is true, the encoding is
// DELTA_BYTE_ARRAY, which starts with the length of the prefix that each string
// shares with the previous string. A string is valid until the next is yielded.
func deltaStrings(c cursor, n int, hasPrefixes bool) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		prefixes := cursor(make([]byte, lengthSize*n))
		if hasPrefixes {
			prefixes = decodeDeltas(&c, lengthSize, n)
		}
		suffixes := cursor(decodeDeltas(&c, lengthSize, n))
		var word []byte
		for range n {
			word = word[:prefixes.length():len(word)]
			word = append(word, c.take(suffixes.length())...)
			if !yield(word) {
				return
			}
		}
	}
}
