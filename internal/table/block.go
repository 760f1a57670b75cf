package table

import (
	"encoding/binary"
	"math"
	"slices"
)

// A Block is an encoded batch. It is plain data, and can be stored until a
// [Writer] takes it.
type Block struct {
	Rows  int
	Pages []Page // one a column
}

// A Page is one column of a block.
type Page struct {
	// Numbers are a compressed Parquet data page, which was Size bytes before.
	// Min and Max are the bits of the extreme values, unless all are null.
	Data     []byte
	Size     int
	Nulls    int
	Min, Max uint64

	// Strings wait as runs for the dictionary of their row group.
	Runs []Run
}

// An Encoder encodes batches and keeps its buffers between them. The zero
// Encoder is ready for use by one goroutine.
type Encoder struct {
	body   []byte
	packed []byte
	nulls  []int
	ints   []int64
}

// Encode returns the block for a batch, with which it shares no memory.
func (e *Encoder) Encode(b *Batch) Block {
	block := Block{b.Len(), make([]Page, len(b.Schema))}
	for i, column := range b.Schema {
		v, page := &b.Vectors[i], &block.Pages[i]
		e.body = e.body[:0]
		switch column.Type {
		case String:
			page.Runs = slices.Clone(v.Runs)
			continue
		case Float:
			e.floats(page, v.Floats)
		default:
			e.integers(page, column, v)
		}
		e.packed = compressPage(e.packed[:0], e.body)
		page.Data, page.Size = slices.Clone(e.packed), len(e.body)
	}
	return block
}

func (e *Encoder) floats(page *Page, values []float64) {
	e.nulls = e.nulls[:0]
	low, high := math.Inf(1), math.Inf(-1)
	for row, x := range values {
		if x-x != 0 {
			e.nulls = append(e.nulls, row)
			continue
		}
		if x < low {
			low = x
		}
		if x > high {
			high = x
		}
	}
	// Parquet wants a bound of zero to admit both of its signs.
	if low == 0 {
		low = math.Copysign(0, -1)
	}
	if high == 0 {
		high = 0
	}
	page.Nulls, page.Min, page.Max = len(e.nulls), math.Float64bits(low), math.Float64bits(high)

	body := slices.Grow(appendLevels(e.body, len(values), e.nulls), 8*len(values))
	for _, x := range values {
		if x-x == 0 {
			body = binary.LittleEndian.AppendUint64(body, math.Float64bits(x))
		}
	}
	e.body = body
}

func (e *Encoder) integers(page *Page, column Column, v *Vector) {
	values := v.Ints
	if column.Nullable {
		e.body = appendLevels(e.body, len(values), v.Nulls)
		e.ints = e.ints[:0]
		start := 0
		for _, row := range v.Nulls {
			e.ints, start = append(e.ints, values[start:row]...), row+1
		}
		e.ints = append(e.ints, values[start:]...)
		values, page.Nulls = e.ints, len(v.Nulls)
	}
	if len(values) > 0 {
		page.Min, page.Max = uint64(slices.Min(values)), uint64(slices.Max(values))
	}
	if column.Type == Bool {
		e.body = appendBits(e.body, values, 1)
		return
	}
	for _, x := range values {
		e.body = binary.LittleEndian.AppendUint64(e.body, uint64(x))
	}
}

// appendLevels appends the definition levels that open a page of a nullable
// column: their size, and then runs of 1 for values and of 0 for nulls.
func appendLevels(dst []byte, rows int, nulls []int) []byte {
	start := len(dst)
	dst = append(dst, 0, 0, 0, 0)
	for row := 0; row < rows; {
		end, level := rows, 1
		if len(nulls) > 0 {
			end = nulls[0]
		}
		if end == row {
			for level = 0; len(nulls) > 0 && nulls[0] == end; end++ {
				nulls = nulls[1:]
			}
		}
		dst, row = appendRun(dst, end-row, level, 1), end
	}
	binary.LittleEndian.PutUint32(dst[start:], uint32(len(dst)-start-4))
	return dst
}

// appendRun appends a repeated value of the given bit width, in Parquet's
// run-length encoding.
func appendRun(dst []byte, rows, value, width int) []byte {
	dst = binary.AppendUvarint(dst, uint64(rows)<<1)
	for shift := 0; shift < width; shift += 8 {
		dst = append(dst, byte(value>>shift))
	}
	return dst
}

// appendBits packs values of the given width, which is at most 56, from the
// lowest bit of each byte up.
func appendBits(dst []byte, values []int64, width int) []byte {
	var word uint64
	var filled int
	for _, x := range values {
		word |= uint64(x) << filled
		for filled += width; filled >= 8; filled -= 8 {
			dst, word = append(dst, byte(word)), word>>8
		}
	}
	if filled > 0 {
		dst = append(dst, byte(word))
	}
	return dst
}
