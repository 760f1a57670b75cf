package columnar

import (
	"encoding/binary"
	"math"
	"slices"
)

// An Encoder encodes batches and keeps its buffers between them. The zero
// Encoder is ready for use by one goroutine.
type Encoder struct {
	block  Block
	body   []byte
	packed []byte
	nulls  []int
	ints   []int64
}

// Encode returns the block for a batch. It is valid until the next call.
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

func (e *Encoder) floats(p *page, values []float64) {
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
	p.nulls, p.least, p.greatest = len(e.nulls), math.Float64bits(low), math.Float64bits(high)

	body := slices.Grow(appendLevels(e.body, len(values), e.nulls), 8*len(values))
	end := len(body)
	body = body[:end+8*len(values)]
	for _, x := range values {
		if binary.LittleEndian.PutUint64(body[end:], math.Float64bits(x)); x-x == 0 {
			end += 8
		}
	}
	e.body = body[:end]
}

func (e *Encoder) integers(p *page, column Column, v *Vector) {
	values := v.Ints
	if column.Nullable {
		e.body = appendLevels(e.body, len(values), v.Nulls)
		e.ints = e.ints[:0]
		start := 0
		for _, row := range v.Nulls {
			e.ints, start = append(e.ints, values[start:row]...), row+1
		}
		e.ints = append(e.ints, values[start:]...)
		values, p.nulls = e.ints, len(v.Nulls)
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
