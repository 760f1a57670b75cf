package columnar

import (
	"cmp"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
)

// pairLike returns a synthetic batch with the columns and the repeated values of a table of
// pairs.
func pairLike() *Batch {
	var columns Schema
	for i, t := range []Type{String, String, Int, String, String, Float, Float, Float, Int, Int, Int, Int} {
		columns = append(columns, Column{Name: string(rune('a' + i)), Type: t, Deltas: t == Int})
	}
	batch, random := NewBatch(columns), rand.New(rand.NewPCG(1, 1))
	for row := range BlockRows {
		for i, column := range columns {
			switch v := &batch.Vectors[i]; {
			case column.Type == String:
				v.addRun(Run{Text: "training/ptb/g1/S0001", Rows: 1})
			case column.Type == Float:
				v.addFloat(float64(random.IntN(200)) / 1000)
			case i == 2 || i == 11:
				v.addInt(int64(random.IntN(i)))
			default:
				v.addInt(int64(4*row + random.IntN(30)))
			}
		}
	}
	return batch
}

// BenchmarkWrite compares our encoder with Arrow's own file writer.
func BenchmarkWrite(b *testing.B) {
	const blocks = groupRows / BlockRows
	batch := pairLike()
	for name, write := range map[string]func(*Batch, int) error{"ours": writeOurs, "arrow": writeArrows} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := write(batch, blocks); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*blocks*BlockRows), "ns/row")
		})
	}
}

func writeOurs(batch *Batch, blocks int) error {
	w, err := NewWriter(io.Discard, batch.Schema, nil)
	var encoder Encoder
	for ; blocks > 0 && err == nil; blocks-- {
		var block Block
		if block, err = encoder.Encode(batch); err == nil {
			err = w.Append(slices.Clone(block))
		}
	}
	return cmp.Or(err, w.Close())
}

func writeArrows(batch *Batch, blocks int) error {
	root, err := arrowSchema(batch.Schema)
	properties := []parquet.WriterProperty{parquet.WithCompression(compress.Codecs.Zstd)}
	for _, column := range batch.Schema {
		properties = append(properties,
			parquet.WithDictionaryFor(column.Name, column.Type == String), parquet.WithEncodingFor(column.Name, encodingOf(column)))
	}
	w := file.NewParquetWriter(io.Discard, root.Root(), file.WithWriterProps(parquet.NewWriterProperties(properties...)))
	group := w.AppendRowGroup()
	texts := slices.Repeat([]parquet.ByteArray{[]byte(batch.Vectors[0].Runs[0].Text)}, BlockRows)
	for _, v := range batch.Vectors {
		chunk, _ := group.NextColumn()
		for i := 0; i < blocks && err == nil; i++ {
			switch c := chunk.(type) {
			case *file.ByteArrayColumnChunkWriter:
				_, err = c.WriteBatch(texts, nil, nil)
			case *file.Float64ColumnChunkWriter:
				_, err = c.WriteBatch(v.Floats, nil, nil)
			case *file.Int64ColumnChunkWriter:
				_, err = c.WriteBatch(v.Ints, nil, nil)
			}
		}
	}
	return cmp.Or(err, w.Close())
}
