package parquet

import (
	"bytes"
	"encoding/binary"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
)

// kindOf says what a column's values are and, unless they are numbers, says so in words.
func kindOf(c *schema.Column) (frame.Kind, string) {
	const widestDecimal = 32 // bytes
	physical := c.PhysicalType()
	switch c.LogicalType().(type) {
	case *schema.TimestampLogicalType, *schema.TimeLogicalType, schema.DateLogicalType:
		return frame.Times, frame.Dates
	case *schema.IntLogicalType, schema.Float16LogicalType:
		return frame.Numbers, ""
	case *schema.DecimalLogicalType:
		if c.TypeLength() <= widestDecimal {
			return frame.Numbers, ""
		}
	case schema.NullLogicalType:
		return frame.Other, frame.Empty
	case schema.NoLogicalType:
		switch physical {
		case parquet.Types.Int32, parquet.Types.Int64, parquet.Types.Float, parquet.Types.Double:
			return frame.Numbers, ""
		case parquet.Types.Int96:
			return frame.Times, frame.Dates
		case parquet.Types.Boolean:
			return frame.Other, "it holds truth values"
		}
	}
	if physical == parquet.Types.ByteArray {
		return frame.Text, "it holds text or bytes"
	}
	return frame.Other, "it holds text or bytes"
}

var perSecond = map[schema.TimeUnitType]float64{schema.TimeUnitMillis: 1e3, schema.TimeUnitMicros: 1e6, schema.TimeUnitNanos: 1e9}

// spell writes a number or a time as an id, given its plain bytes and its value.
func (c *reader) spell(plain []byte, v float64, kind frame.Kind) []byte {
	switch {
	case kind == frame.Times:
		c.word = bytes.TrimSuffix(time.UnixMilli(int64(v*1e3)).UTC().AppendFormat(c.word[:0], time.DateTime), []byte(" 00:00:00"))
	case c.PhysicalType() == parquet.Types.Int64 && v == math.Trunc(v) && math.Abs(v) >= 1<<53: // with every digit
		c.word = strconv.AppendInt(c.word[:0], int64(binary.LittleEndian.Uint64(plain)), 10)
	case v == math.Trunc(v) && math.Abs(v) < 1<<53:
		c.word = strconv.AppendInt(c.word[:0], int64(v), 10)
	default:
		c.word = strconv.AppendFloat(c.word[:0], v, 'g', -1, 64)
	}
	return c.word
}

// chooseConversion settles how a value in the plain encoding becomes one of the pick.
func (c *reader) chooseConversion() {
	unsigned, scale := false, 1.0
	switch logical := c.LogicalType().(type) {
	case *schema.IntLogicalType:
		unsigned = !logical.IsSigned()
	case *schema.DecimalLogicalType:
		scale = math.Pow10(int(logical.Scale()))
	case *schema.TimestampLogicalType:
		scale = perSecond[logical.TimeUnit()]
	case *schema.TimeLogicalType:
		scale = perSecond[logical.TimeUnit()]
	}
	_, half := c.LogicalType().(schema.Float16LogicalType)
	_, date := c.LogicalType().(schema.DateLogicalType)
	order := binary.LittleEndian
	switch physical := c.PhysicalType(); {
	case physical == parquet.Types.Double:
		c.width, c.convert = 8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	case physical == parquet.Types.Float:
		c.width, c.convert = 4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case date:
		c.width, c.convert = 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) * stamp.Day }
	case physical == parquet.Types.Int96: // nanoseconds and a Julian day
		const dayOf1970 = 2440588
		c.width, c.convert = 12, func(b []byte) float64 {
			return (float64(order.Uint32(b[8:]))-dayOf1970)*stamp.Day + float64(order.Uint64(b))/1e9
		}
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
	case physical == parquet.Types.ByteArray:
		c.convert = func(b []byte) float64 { return signed(b) / scale }
	default:
		c.width, c.convert = c.TypeLength(), func(b []byte) float64 { return signed(b) / scale }
	}

	own, _ := kindOf(c.Column)
	switch pick, value := c.pick, c.convert; {
	case own == frame.Text && pick.Kind == frame.Text:
		c.convert = pick.Words.Place
	case own == frame.Text:
		c.convert = func(b []byte) float64 {
			seconds, _ := pick.Stamps.Parse(b) // NaN if it is none
			return seconds
		}
	case pick.Kind == frame.Text:
		c.convert = func(b []byte) float64 { return pick.Words.Place(c.spell(b, value(b), own)) }
	case pick.Kind == frame.Times:
		_, ofDay := c.LogicalType().(*schema.TimeLogicalType)
		pick.Stamps.Dated, pick.Stamps.Clocked = !ofDay, !date
	}
}

// signed returns the big-endian, two's complement integer in b.
func signed(b []byte) float64 {
	n := new(big.Int).SetBytes(b)
	if len(b) > 0 && b[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	v, _ := n.Float64()
	return v
}
