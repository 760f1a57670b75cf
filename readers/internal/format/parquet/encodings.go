package parquet

import (
	"encoding/binary"
	"iter"
	"slices"
)

// The routines here index their input freely. Damage makes them panic, at the
// latest when the input runs out, and the panic is recovered for the column.

// A cursor reads the bytes of a page in turn.
type cursor []byte

func (c *cursor) take(n int) []byte {
	b := (*c)[:n:len(*c)]
	*c = (*c)[n:]
	return b[:n:n]
}

func (c *cursor) uvarint() uint64 {
	v, n := binary.Uvarint(*c)
	if n <= 0 {
		panic("no varint")
	}
	c.take(n)
	return v
}

func (c *cursor) varint() uint64 {
	v := c.uvarint()
	return v>>1 ^ -(v & 1)
}

// bitsAt returns number i of those that are packed in b, width bits each.
func bitsAt(b []byte, i, width int) uint64 {
	var v uint64
	for got, at := 0, i*width; got < width; {
		v |= uint64(b[at/8]>>(at%8)) << got
		step := 8 - at%8
		got, at = got+step, at+step
	}
	return v & (1<<width - 1)
}

// hybrid appends n numbers of the given width in bits to dst. They are stored in
// runs, each of one number repeated or of groups of eight packed.
func hybrid(dst []uint32, c cursor, width, n int) []uint32 {
	if width > 32 {
		panic("too wide")
	}
	dst = slices.Grow(dst, n)
	for n > 0 {
		header := c.uvarint()
		count := int(min(header>>1, uint64(n)))
		if header&1 == 0 {
			v := uint32(bitsAt(c.take((width+7)/8), 0, width))
			for range count {
				dst = append(dst, v)
			}
		} else {
			packed := c.take(min(count*width, len(c))) // the last group may be cut short
			count = min(8*count, n)
			for i := range count {
				dst = append(dst, uint32(bitsAt(packed, i, width)))
			}
		}
		n -= count
	}
	return dst
}

// unsplit returns the plain form of n values that are stored a byte at a time:
// all first bytes, then all second ones, and so on.
func unsplit(c cursor, width, n int) []byte {
	streams := c.take(width * n)
	plain := make([]byte, len(streams))
	for i := range plain {
		plain[i] = streams[i%width*n+i/width]
	}
	return plain
}

// undelta returns the plain form of n integers that are stored as differences,
// in blocks whose parts have a width each.
func undelta(c *cursor, width, n int) []byte {
	blockSize, parts, total, v := c.uvarint(), c.uvarint(), c.uvarint(), c.varint()
	partSize := int(blockSize / parts)
	if total < uint64(n) || blockSize > 1<<20 || partSize == 0 || partSize%8 != 0 {
		panic("no valid blocks")
	}
	var plain []byte
	emit := func() { plain = binary.LittleEndian.AppendUint64(plain, v)[:len(plain)+min(width, 8)] }
	emit()
	for n--; n > 0; {
		least := c.varint()
		for _, partWidth := range c.take(int(parts)) {
			if n == 0 {
				break // the widths of the parts that are not needed mean nothing
			}
			packed := c.take(min(partSize*int(partWidth)/8, len(*c)))
			for i := 0; i < partSize && n > 0; i, n = i+1, n-1 {
				v += least + bitsAt(packed, i, int(partWidth))
				emit()
			}
		}
	}
	return plain
}

// undeltaWords yields n strings whose lengths come first. If they share prefixes,
// the lengths of those come before that. Each is valid until the next.
func undeltaWords(c cursor, n int, sharing bool) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		prefixes := cursor(make([]byte, 4*n))
		if sharing {
			prefixes = undelta(&c, 4, n)
		}
		lengths := cursor(undelta(&c, 4, n))
		var word []byte
		for range n {
			kept := binary.LittleEndian.Uint32(prefixes.take(4))
			word = append(word[:kept:len(word)], c.take(int(binary.LittleEndian.Uint32(lengths.take(4))))...)
			if !yield(word) {
				return
			}
		}
	}
}
