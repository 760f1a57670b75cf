package parquet

import (
	"context"
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
	"github.com/banana-tda/banana/readers/internal/role"
)

// notNumeric says what a column holds if that is not one number a row.
func notNumeric(c *schema.Column) string {
	const widestDecimal = 32 // bytes
	physical := c.PhysicalType()
	if c.MaxRepetitionLevel() > 0 {
		return "it holds lists"
	}
	switch c.LogicalType().(type) {
	case *schema.TimestampLogicalType, *schema.TimeLogicalType, schema.DateLogicalType:
		return role.Dates
	case *schema.IntLogicalType, schema.Float16LogicalType:
		return ""
	case *schema.DecimalLogicalType:
		if physical != parquet.Types.ByteArray && c.TypeLength() <= widestDecimal {
			return ""
		}
	case schema.NullLogicalType:
		return "it is empty"
	case schema.NoLogicalType:
		switch physical {
		case parquet.Types.Int32, parquet.Types.Int64, parquet.Types.Float, parquet.Types.Double:
			return ""
		case parquet.Types.Int96:
			return role.Dates
		case parquet.Types.Boolean:
			return "it holds truth values"
		}
	}
	return "it holds text or bytes"
}

// A column collects the values of a numeric column, with NaN for null.
type column struct {
	*schema.Column
	rows    int // that the footer claims
	values  []float64
	rounded bool

	width      int // bytes of a value in the plain encoding
	convert    func(plain []byte) float64
	dictionary []float64
	levels     []uint32 // a row has a value if its level is the highest
	indices    []uint32
}

func (c *column) read(ctx context.Context, f *bulk.File, meta *metadata.FileMetaData, index int) (err error) {
	defer recoverDamage(&err)
	c.chooseConversion()
	for _, group := range meta.RowGroups {
		chunk, err := metadata.NewRowGroupMetaData(group, meta.Schema, meta.WriterVersion(), nil).ColumnChunk(index)
		if err != nil {
			return damaged("%v", err)
		}
		pages := newPages(f, chunk)
		c.dictionary = nil
		for end := len(c.values) + int(group.NumRows); len(c.values) < end; {
			p, err := pages.next(ctx, end-len(c.values))
			if err == nil {
				err = c.add(p)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// add decodes a page.
func (c *column) add(p page) error {
	if p.isDictionary {
		c.dictionary = c.appendPlain(nil, p.data, p.count)
		return nil
	}
	present, highest := p.count, uint32(c.MaxDefinitionLevel())
	if highest > 0 {
		if p.levelBytes < 0 {
			if p.levelEncoding != parquet.Encodings.RLE {
				return recording.Errorf(recording.Unsupported, "column %q marks its nulls in a way that Parquet has given up", c.Name())
			}
			p.levelBytes = int(binary.LittleEndian.Uint32(p.data.take(4)))
		}
		c.levels = hybrid(c.levels[:0], p.data[:p.levelBytes:len(p.data)], bits.Len32(highest), p.count)
		for _, level := range c.levels {
			if level != highest {
				present--
			}
		}
	}
	p.data.take(max(p.levelBytes, 0))

	start := len(c.values)
	if start+p.count > cap(c.values) { // the footer's count is trusted step by step
		c.values = slices.Grow(c.values, min(c.rows-start, max(15*start, 1<<20)))
	}
	if err := c.appendValues(p, present); err != nil {
		return err
	}
	if present < p.count {
		c.values = slices.Grow(c.values, p.count-present)[:start+p.count]
		rows := c.values[start:]
		for i := p.count - 1; i >= 0; i-- {
			if c.levels[i] == highest {
				present--
				rows[i] = rows[present]
			} else {
				rows[i] = math.NaN()
			}
		}
	}
	return nil
}

// byteStreamSplit is an encoding that Arrow 17 has no name for.
const byteStreamSplit = 9

func (c *column) appendValues(p page, n int) error {
	if n == 0 {
		return nil
	}
	switch p.encoding {
	case parquet.Encodings.Plain:
		c.values = c.appendPlain(c.values, p.data, n)
	case byteStreamSplit:
		c.values = c.appendPlain(c.values, unsplit(p.data, c.width, n), n)
	case parquet.Encodings.DeltaBinaryPacked:
		c.values = c.appendPlain(c.values, undelta(p.data, c.width, n), n)
	case parquet.Encodings.PlainDict, parquet.Encodings.RLEDict:
		c.indices = hybrid(c.indices[:0], p.data[1:], int(p.data[0]), n)
		for _, i := range c.indices {
			c.values = append(c.values, c.dictionary[i])
		}
	default:
		return recording.Errorf(recording.Unsupported, "column %q has the encoding %v, which is not read", c.Name(), p.encoding)
	}
	return nil
}

func (c *column) appendPlain(dst []float64, data cursor, n int) []float64 {
	for plain := range slices.Chunk(data.take(n*c.width), c.width) {
		dst = append(dst, c.convert(plain))
	}
	return dst
}

func (c *column) chooseConversion() {
	unsigned, scale := false, 1.0
	switch logical := c.LogicalType().(type) {
	case *schema.IntLogicalType:
		unsigned = !logical.IsSigned()
	case *schema.DecimalLogicalType:
		scale = math.Pow10(int(logical.Scale()))
	}
	_, half := c.LogicalType().(schema.Float16LogicalType)
	order := binary.LittleEndian
	switch physical := c.PhysicalType(); {
	case physical == parquet.Types.Double:
		c.width, c.convert = 8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	case physical == parquet.Types.Float:
		c.width, c.convert = 4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case half:
		c.width, c.convert = 2, func(b []byte) float64 { return float64(bulk.Half(order.Uint16(b))) }
	case physical == parquet.Types.Int32 && unsigned:
		c.width, c.convert = 4, func(b []byte) float64 { return float64(order.Uint32(b)) }
	case physical == parquet.Types.Int32:
		c.width, c.convert = 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) / scale }
	case physical == parquet.Types.Int64:
		c.width, c.convert = 8, func(b []byte) float64 {
			v, exact := bulk.Wide(order.Uint64(b), unsigned)
			c.rounded = c.rounded || !exact && scale == 1
			return v / scale
		}
	default:
		c.width, c.convert = c.TypeLength(), func(b []byte) float64 { return signed(b) / scale }
	}
}

// signed returns the big-endian, two's complement integer in b.
func signed(b []byte) float64 {
	n := new(big.Int).SetBytes(b)
	if b[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	v, _ := n.Float64()
	return v
}
