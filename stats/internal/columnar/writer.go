package columnar

import (
	"bufio"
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

// A row group ends at whichever of these limits it reaches first. They bound what a
// writer holds in memory, and what a reader must decode to reach one record.
const (
	groupRows  = 1 << 19
	groupBytes = 16 << 20
)

const (
	magic        = "PAR1"  // begins and ends a Parquet file
	pageOverhead = 100     // about how many bytes a parsed page takes beyond its data
	bufferBytes  = 1 << 18 // gathers the many small pages and headers into few writes
	notSet       = -1      // Arrow's value for a field ID or a type length that does not apply
)

// A Writer writes blocks to one Parquet file.
//
// It calls Arrow's page writer and footer builder directly. Arrow's file writer
// would encode every row on one goroutine, and its Close hides a full disk.
type Writer struct {
	schema Schema
	sink   sink
	footer *metadata.FileMetaDataBuilder
	groups int // the number of row groups written

	// These are the blocks of the next row group, and their total size.
	pending     []parsedBlock
	rows, bytes int

	loose   *Batch // the rows of the latest loose blocks, which are not yet encoded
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
		sink:   sink{out: bufio.NewWriterSize(w, bufferBytes)},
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
		switch {
		case column.Type == String:
			logical = schema.StringLogicalType{}
		case column.IsTime:
			logical = schema.NewTimestampLogicalType(false, schema.TimeUnitMicros) // It has no zone.
		}
		var err error
		fields[i], err = schema.NewPrimitiveNodeLogical(column.Name, repetition, logical,
			physicalType(column.Type), notSet, notSet)
		if err != nil {
			return nil, err
		}
	}
	root, err := schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, notSet)
	if err != nil {
		return nil, err
	}
	return schema.NewSchema(root), nil
}

func physicalType(t Type) parquet.Type {
	return [...]parquet.Type{
		String: parquet.Types.ByteArray,
		Int:    parquet.Types.Int64,
		Float:  parquet.Types.Double,
		Bool:   parquet.Types.Boolean,
	}[t]
}

func encodingOf(column Column) parquet.Encoding {
	if column.Deltas {
		return parquet.Encodings.DeltaBinaryPacked
	}
	return parquet.Encodings.Plain
}

// Append adds a block's rows to the table. It keeps the block until its row group is
// written, so the caller must not change the block.
func (w *Writer) Append(block Block) error {
	if !block.isLoose() {
		if err := w.drainLoose(); err != nil {
			return err
		}
		return w.appendPages(block)
	}
	if err := w.loose.addLoose(block); err != nil {
		return err
	}
	if w.loose.Len() < batchRows {
		return nil
	}
	return w.drainLoose()
}

func (w *Writer) drainLoose() error { return w.Drain(w.loose, &w.encoder) }

// appendPages adds an encoded block to the next row group, and writes the group if it is full.
func (w *Writer) appendPages(block Block) error {
	parsed, err := block.parse()
	switch {
	case err != nil:
		return err
	case len(parsed.pages) != len(w.schema):
		return fmt.Errorf("a block of %d columns in a table of %d", len(parsed.pages), len(w.schema))
	}
	w.pending = append(w.pending, parsed)
	w.rows += parsed.rows
	w.bytes += len(block) + pageOverhead*len(parsed.pages)
	if w.rows < groupRows && w.bytes < groupBytes {
		return nil
	}
	return w.writeGroup()
}

// Drain encodes and appends the rows of a batch, and leaves the batch empty. It must not be
// called after Append has taken a loose block, whose rows may still be waiting.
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

// writeGroup writes the pending blocks as one row group.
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
	w.pending = w.pending[:0]
	w.rows, w.bytes = 0, 0
	w.groups++
	return err
}

// Close writes the last row group and the footer. It does not close the file.
func (w *Writer) Close() error {
	if err := w.drainLoose(); err != nil {
		return err
	}
	if err := w.writeGroup(); err != nil {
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

// A sink is a buffered output that counts its bytes. The buffer remembers the first error, so
// an error that Arrow drops is returned again by the next write.
type sink struct {
	out    *bufio.Writer
	offset int64
}

func (s *sink) Write(p []byte) (int, error) {
	n, err := s.out.Write(p)
	s.offset += int64(n)
	return n, err
}

// Tell returns the number of bytes written, which Arrow needs for the offsets of pages.
func (s *sink) Tell() int64 { return s.offset }
