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
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
)

// kindOf returns the kind of a column's values. Unless they are numbers, it also
// returns the reason why the column is not a signal.
func kindOf(c *schema.Column) (cells.Kind, string) {
	const widestDecimal = 32 // bytes, as in Arrow's decimal256
	physical := c.PhysicalType()
	switch c.LogicalType().(type) {
	case *schema.TimestampLogicalType, *schema.TimeLogicalType, schema.DateLogicalType:
		return cells.Times, cells.HoldsDates
	case *schema.IntLogicalType, schema.Float16LogicalType:
		return cells.Numbers, ""
	case *schema.DecimalLogicalType:
		if c.TypeLength() <= widestDecimal {
			return cells.Numbers, ""
		}
	case schema.NullLogicalType:
		return cells.Other, cells.IsEmpty
	case schema.NoLogicalType:
		switch physical {
		case parquet.Types.Int32, parquet.Types.Int64, parquet.Types.Float, parquet.Types.Double:
			return cells.Numbers, ""
		case parquet.Types.Int96:
			return cells.Times, cells.HoldsDates
		case parquet.Types.Boolean:
			return cells.Other, "it holds booleans"
		}
	}
	if physical == parquet.Types.ByteArray {
		return cells.Text, "it holds text or bytes"
	}
	return cells.Other, "it holds text or bytes"
}

// maxExactInteger is the magnitude up to which a float64 holds every integer.
const maxExactInteger = 1 << 53

// perSecond gives the number of ticks per second for each unit of time.
var perSecond = map[schema.TimeUnitType]float64{schema.TimeUnitMillis: 1e3, schema.TimeUnitMicros: 1e6, schema.TimeUnitNanos: 1e9}

// formatID returns a number or a time as text, for use as an id or a label. It takes
// the value both in the plain encoding and decoded. The result is valid until the
// next call.
func (c *reader) formatID(plain []byte, v float64, kind cells.Kind) []byte {
	isInteger := v == math.Trunc(v)
	switch {
	case kind == cells.Times:
		c.word = time.UnixMilli(int64(v*1e3)).UTC().AppendFormat(c.word[:0], time.DateTime)
		c.word = bytes.TrimSuffix(c.word, []byte(" 00:00:00"))
	case isInteger && math.Abs(v) < maxExactInteger:
		c.word = strconv.AppendInt(c.word[:0], int64(v), 10)
	case isInteger && c.PhysicalType() == parquet.Types.Int64:
		// The float may be rounded, so the digits come from the stored integer.
		c.word = strconv.AppendInt(c.word[:0], int64(binary.LittleEndian.Uint64(plain)), 10)
	default:
		c.word = strconv.AppendFloat(c.word[:0], v, 'g', -1, 64)
	}
	return c.word
}

// chooseConversion sets c.width and c.convert. The conversion depends both on what
// the column stores and on the kind of value that the pick asks for.
func (c *reader) chooseConversion() {
	width, toNumber := c.numberDecoder()
	c.width, c.convert = width, toNumber

	pick := c.pick
	stored, _ := kindOf(c.Column)
	switch {
	case stored == cells.Text && pick.Kind == cells.Text:
		c.convert = pick.Words.Number
	case stored == cells.Text: // The text holds dates.
		c.convert = func(b []byte) float64 {
			seconds, _ := pick.Stamps.Parse(b) // The result is NaN if b is not a date.
			return seconds
		}
	case pick.Kind == cells.Text:
		c.convert = func(b []byte) float64 { return pick.Words.Number(c.formatID(b, toNumber(b), stored)) }
	case pick.Kind == cells.Times:
		_, timeOnly := c.LogicalType().(*schema.TimeLogicalType)
		_, dateOnly := c.LogicalType().(schema.DateLogicalType)
		pick.Stamps.Dated = !timeOnly
		pick.Stamps.Clocked = !dateOnly
	}
}

// numberDecoder returns the bytes per value in the plain encoding, or 0 if that
// varies, and a function that decodes one value. Times are decoded as seconds.
func (c *reader) numberDecoder() (width int, decode func(plain []byte) float64) {
	unsigned := false
	scale := 1.0 // the divisor of a stored integer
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
	_, isFloat16 := c.LogicalType().(schema.Float16LogicalType)
	_, isDate := c.LogicalType().(schema.DateLogicalType)
	order := binary.LittleEndian
	switch physical := c.PhysicalType(); {
	case physical == parquet.Types.Double:
		return 8, func(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
	case physical == parquet.Types.Float:
		return 4, func(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }
	case isDate:
		return 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) * stamp.Day }
	case physical == parquet.Types.Int96:
		return 12, int96Seconds
	case isFloat16:
		return 2, func(b []byte) float64 { return float64(bulk.Half(order.Uint16(b))) }
	case physical == parquet.Types.Int32 && unsigned:
		return 4, func(b []byte) float64 { return float64(order.Uint32(b)) }
	case physical == parquet.Types.Int32:
		return 4, func(b []byte) float64 { return float64(int32(order.Uint32(b))) / scale }
	case physical == parquet.Types.Int64:
		return 8, func(b []byte) float64 {
			v, exact := bulk.Wide(order.Uint64(b), unsigned)
			if !exact && scale == 1 {
				c.rounded = true
			}
			return v / scale
		}
	case physical == parquet.Types.ByteArray:
		return 0, func(b []byte) float64 { return bigEndianSigned(b) / scale }
	}
	return c.TypeLength(), func(b []byte) float64 { return bigEndianSigned(b) / scale }
}

// int96Seconds converts an INT96 timestamp to seconds since 1970. The timestamp has
// eight bytes of nanoseconds since midnight, and four bytes of a Julian day.
func int96Seconds(b []byte) float64 {
	const julianDayOf1970 = 2440588
	nanoseconds := float64(binary.LittleEndian.Uint64(b))
	days := float64(binary.LittleEndian.Uint32(b[8:])) - julianDayOf1970
	return float64(days*stamp.Day) + nanoseconds/1e9
}

// bigEndianSigned returns the big-endian two's complement integer in b, which is how
// Parquet stores the digits of a wide decimal.
func bigEndianSigned(b []byte) float64 {
	n := new(big.Int).SetBytes(b)
	if len(b) > 0 && b[0] >= 0x80 {
		n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
	}
	v, _ := n.Float64()
	return v
}
