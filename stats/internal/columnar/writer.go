package columnar

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"
)

// A row group ends at whichever of these it reaches first. They bound what a
// writer holds, and what a reader must decode to reach one record.
const (
	groupRows  = 1 << 19
	groupBytes = 16 << 20
)

const magic = "PAR1"

// A Writer writes blocks to one Parquet file.
//
// It drives Arrow's page writer and footer builder itself. Arrow's file writer
// would encode every row on one goroutine, and its Close hides a full disk.
type Writer struct {
	schema Schema
	sink   sink
	footer *metadata.FileMetaDataBuilder
	groups int

	pending     []parsedBlock // of the row group to come
	rows, bytes int

	loose   *Batch // the rows of the latest loose blocks
	encoder Encoder
}

// NewWriter starts a table on w, with the given key-value metadata.
func NewWriter(w io.Writer, columns Schema, keyValues map[string]string) (*Writer, error) {
	root, err := arrowSchema(columns)
	if err != nil {
		return nil, err
	}
	pairs := metadata.NewKeyValueMetadata()
	for _, key := range slices.Sorted(maps.Keys(keyValues)) {
		if err := pairs.Append(key, keyValues[key]); err != nil {
			return nil, err
		}
	}
	properties := []parquet.WriterProperty{parquet.WithCompression(compress.Codecs.Zstd)}
	for _, column := range columns {
		properties = append(properties, parquet.WithEncodingFor(column.Name, encodingOf(column)))
	}
	writer := &Writer{
		schema: columns,
		loose:  NewBatch(columns),
		sink:   sink{out: bufio.NewWriterSize(w, 1<<18)},
		footer: metadata.NewFileMetadataBuilder(root, parquet.NewWriterProperties(properties...), pairs),
	}
	_, err = writer.sink.Write([]byte(magic))
	return writer, err
}

func arrowSchema(columns Schema) (*schema.Schema, error) {
	fields := make(schema.FieldList, len(columns))
	for i, column := range columns {
		repetition := parquet.Repetitions.Required
		if column.Nullable {
			repetition = parquet.Repetitions.Optional
		}
		var logical schema.LogicalType = schema.NoLogicalType{}
		if column.Type == String {
			logical = schema.StringLogicalType{}
		}
		var err error
		fields[i], err = schema.NewPrimitiveNodeLogical(column.Name, repetition, logical, physicalType(column.Type), -1, -1)
		if err != nil {
			return nil, err
		}
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1)
	if err != nil {
		return nil, err
	}
	return schema.NewSchema(root), nil
}

func physicalType(t Type) parquet.Type {
	return [...]parquet.Type{parquet.Types.ByteArray, parquet.Types.Int64, parquet.Types.Double, parquet.Types.Boolean}[t]
}

func encodingOf(column Column) parquet.Encoding {
	if column.Deltas {
		return parquet.Encodings.DeltaBinaryPacked
	}
	return parquet.Encodings.Plain
}

// Append adds a block's rows to the table, and keeps the block until its row
// group is written.
func (w *Writer) Append(block Block) error {
	if len(block) == 0 || block[0] != 0 {
		return cmp.Or(w.Drain(w.loose, &w.encoder), w.appendPages(block))
	}
	if err := w.loose.addLoose(block); err != nil || w.loose.Len() < batchRows {
		return err
	}
	return w.Drain(w.loose, &w.encoder)
}

func (w *Writer) appendPages(block Block) error {
	parsed, err := block.parse()
	switch {
	case err != nil:
		return err
	case len(parsed.pages) != len(w.schema):
		return fmt.Errorf("a block of %d columns in a table of %d", len(parsed.pages), len(w.schema))
	}
	w.pending = append(w.pending, parsed)
	const overhead = 100 // of a page in memory
	w.rows, w.bytes = w.rows+parsed.rows, w.bytes+len(block)+overhead*len(parsed.pages)
	if w.rows < groupRows && w.bytes < groupBytes {
		return nil
	}
	return w.writeGroup()
}

// Drain encodes and appends the rows of a batch, which it leaves empty. They must not
// follow loose blocks.
func (w *Writer) Drain(batch *Batch, encoder *Encoder) error {
	if batch.Len() == 0 {
		return nil
	}
	defer batch.Reset(batch.Schema)
	block, err := encoder.Encode(batch)
	if err != nil {
		return err
	}
	return w.appendPages(slices.Clone(block))
}

func (w *Writer) writeGroup() error {
	if w.rows == 0 {
		return nil
	}
	group := w.footer.AppendRowGroup()
	group.SetNumRows(w.rows)
	var uncompressed int64
	for i := range w.schema {
		chunk := group.NextColumnChunk()
		if err := w.writeChunk(chunk, i); err != nil {
			return err
		}
		uncompressed += chunk.Contents().MetaData.TotalUncompressedSize
	}
	err := group.Finish(uncompressed, int16(min(w.groups, math.MaxInt16)))
	clear(w.pending)
	w.groups, w.pending, w.rows, w.bytes = w.groups+1, w.pending[:0], 0, 0
	return err
}

// Close writes the last row group and the footer. It does not close the file.
func (w *Writer) Close() error {
	if err := cmp.Or(w.Drain(w.loose, &w.encoder), w.writeGroup()); err != nil {
		return err
	}
	footer, err := w.footer.Finish()
	if err != nil {
		return err
	}
	start := w.sink.offset
	if _, err := footer.WriteTo(&w.sink, nil); err != nil {
		return err
	}
	tail := binary.LittleEndian.AppendUint32(nil, uint32(w.sink.offset-start))
	if _, err := w.sink.Write(append(tail, magic...)); err != nil {
		return err
	}
	return w.sink.out.Flush()
}

// A sink counts bytes. Its buffer remembers the first error, so one that Arrow
// drops comes back at the next write.
type sink struct {
	out    *bufio.Writer
	offset int64
}

func (s *sink) Write(p []byte) (int, error) {
	n, err := s.out.Write(p)
	s.offset += int64(n)
	return n, err
}

func (s *sink) Tell() int64 { return s.offset }
