package columnar

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// An Encoder encodes batches and keeps its buffers between them. The zero
// Encoder is ready for use by one goroutine.
type Encoder struct {
	block  Block
	body   []byte  // the current page before compression
	packed []byte  // the current page after compression
	nulls  []int   // the rows of the current column that are null
	ints   []int64 // the integers of the current column that are not null
}

// floatBytes is the size of a float64.
const floatBytes = 8

// Encode returns the block for a batch. The block is valid until the next use of e.
func (e *Encoder) Encode(b *Batch) (Block, error) {
	rows := b.Len()
	e.block = binary.AppendUvarint(e.block[:0], uint64(rows))
	for i, column := range b.Schema {
		v := &b.Vectors[i]
		if err := b.checkLength(i); err != nil {
			return nil, err
		}
		var p page
		e.body = e.body[:0]
		switch column.Type {
		case String:
			p.runs = v.Runs
		case Float:
			e.floats(&p, v.Floats)
		default:
			e.integers(&p, column, v)
		}
		if column.Type != String {
			e.packed = compressPage(e.packed[:0], e.body)
			p.data, p.size = e.packed, len(e.body)
		}
		e.block = e.block.appendPage(&p)
	}
	return e.block, nil
}

// floats encodes a column of floats into e.body, and sets the statistics of its page p.
func (e *Encoder) floats(p *page, values []float64) {
	e.nulls = e.nulls[:0]
	low, high := math.Inf(1), math.Inf(-1)
	for row, x := range values {
		if !numeric.IsFinite(x) {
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
	// Parquet requires that a lower bound of zero be −0 and an upper bound of zero be +0.
	if low == 0 {
		low = math.Copysign(0, -1)
	}
	if high == 0 {
		high = 0
	}
	p.nulls = len(e.nulls)
	p.least, p.greatest = math.Float64bits(low), math.Float64bits(high)

	body := appendLevels(e.body, len(values), e.nulls)
	end := len(body)
	body = slices.Grow(body, floatBytes*len(values))[:end+floatBytes*len(values)]
	for _, x := range values {
		// Every value is written, and the next value overwrites a null.
		binary.LittleEndian.PutUint64(body[end:], math.Float64bits(x))
		if numeric.IsFinite(x) {
			end += floatBytes
		}
	}
	e.body = body[:end]
}

// integers encodes a column of integers or bools into e.body, and sets the statistics of
// its page p.
func (e *Encoder) integers(p *page, column Column, v *Vector) {
	values := v.Ints
	if column.Nullable {
		e.body = appendLevels(e.body, len(values), v.Nulls)
		e.ints = e.ints[:0]
		start := 0
		for _, row := range v.Nulls {
			e.ints = append(e.ints, values[start:row]...)
			start = row + 1
		}
		e.ints = append(e.ints, values[start:]...)
		values = e.ints
		p.nulls = len(v.Nulls)
	}
	if len(values) > 0 {
		least, greatest := values[0], values[0]
		for _, x := range values {
			least, greatest = min(least, x), max(greatest, x)
		}
		p.least, p.greatest = uint64(least), uint64(greatest)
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
