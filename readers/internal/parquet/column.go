package parquet

import (
	"context"
	"encoding/binary"
	"math"
	"math/big"
	"slices"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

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
}

func (c *column) read(ctx context.Context, f *bulk.File, meta *metadata.FileMetaData, index int) (err error) {
	defer recoverArrow(&err)
	for _, group := range meta.RowGroups {
		chunk, err := metadata.NewRowGroupMetaData(group, meta.Schema, meta.WriterVersion(), nil).ColumnChunk(index)
		if err != nil {
			return damaged("%v", err)
		}
		p := newPages(ctx, f, chunk, c.Column, group.NumRows)
		end := len(c.values) + int(group.NumRows)
		err = c.readChunk(file.NewColumnReader(c.Column, p, memory.DefaultAllocator, nil), end)
		if p.err != nil {
			return p.err
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *column) readChunk(reader file.ColumnChunkReader, end int) error {
	unsigned, scale := false, 1.0
	switch logical := c.LogicalType().(type) {
	case *schema.IntLogicalType:
		unsigned = !logical.IsSigned()
	case *schema.DecimalLogicalType:
		scale = math.Pow10(int(logical.Scale()))
	}
	switch reader := reader.(type) {
	case *file.Float64ColumnChunkReader:
		return drain(c, end, reader.ReadBatch, func(v float64) float64 { return v })
	case *file.Float32ColumnChunkReader:
		return drain(c, end, reader.ReadBatch, func(v float32) float64 { return float64(v) })
	case *file.Int32ColumnChunkReader:
		return drain(c, end, reader.ReadBatch, func(v int32) float64 {
			if unsigned {
				return float64(uint32(v))
			}
			return float64(v) / scale
		})
	case *file.Int64ColumnChunkReader:
		return drain(c, end, reader.ReadBatch, func(v int64) float64 {
			wide, exact := bulk.Wide(uint64(v), unsigned)
			c.rounded = c.rounded || !exact && scale == 1
			return wide / scale
		})
	case *file.FixedLenByteArrayColumnChunkReader:
		if _, half := c.LogicalType().(schema.Float16LogicalType); half {
			return drain(c, end, reader.ReadBatch, func(v parquet.FixedLenByteArray) float64 {
				return float64(bulk.Half(binary.LittleEndian.Uint16(v)))
			})
		}
		return drain(c, end, reader.ReadBatch, func(v parquet.FixedLenByteArray) float64 { return signed(v) / scale })
	}
	return damaged("column %q has a type that contradicts its storage", c.Name())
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

// drain appends a chunk's values to c until it has end of them.
func drain[T any](c *column, end int, readBatch func(int64, []T, []int16, []int16) (int64, int, error), convert func(T) float64) error {
	const batchSize = 4096
	size := min(batchSize, end-len(c.values))
	batch, levels := make([]T, size), make([]int16, size)
	defined := c.MaxDefinitionLevel()
	for len(c.values) < end {
		rows, present, err := readBatch(int64(min(size, end-len(c.values))), batch, levels, nil)
		if err != nil || rows == 0 {
			return damaged("column %q ends after %d of %d rows", c.Name(), len(c.values), c.rows)
		}
		if have := len(c.values); have+int(rows) > cap(c.values) { // the footer's count is trusted step by step
			c.values = slices.Grow(c.values, min(c.rows-have, max(15*have, 1<<20)))
		}
		values := batch[:present:present]
		for _, level := range levels[:rows] {
			v := math.NaN()
			if level == defined {
				v, values = convert(values[0]), values[1:]
			}
			c.values = append(c.values, v)
		}
	}
	return nil
}
