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
	switch {
	case column.Type == Bool:
		e.body = appendBits(e.body, values, 1)
	case column.Deltas:
		e.body = appendDeltas(e.body, values)
	default:
		for _, x := range values {
			e.body = binary.LittleEndian.AppendUint64(e.body, uint64(x))
		}
	}
}
