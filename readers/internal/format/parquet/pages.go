package parquet

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/thrift/lib/go/thrift"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	maxPageHeader = 16 << 10  // bytes; a header may include the page's least and greatest string
	maxPage       = 256 << 20 // bytes, compressed or not

	// freeMemory is what a page or a list may take whatever Options.MaxMemory is. It is
	// enough for the pages of every common writer.
	freeMemory = 48 << 20

	// These are the bytes that one value takes while it is decoded: as a float, as a level
	// and as an index. An element of a list also has two flags, and is copied once.
	bytesPerValue   = 16
	bytesPerElement = 28
)

// These are the kinds of page and the fields of their headers, as parquet.thrift numbers them.
const (
	dataPage       = 0
	dictionaryPage = 2
	dataPageV2     = 3

	fieldKind     = 1
	fieldUnpacked = 2
	fieldPacked   = 3
	fieldChecksum = 4

	// Each kind of page has a nested header. The key of a field in that header is
	// nestedKeyFactor times the number of the header, plus the number of the field.
	nestedKeyFactor = 100

	dataCount         = 501
	dataEncoding      = 502
	dataLevelEncoding = 503

	dictionaryCount = 701

	v2Count           = 801
	v2Encoding        = 804
	v2DefinitionBytes = 805
	v2RepetitionBytes = 806
	v2Compressed      = 807
)

// A pageHeader maps the keys above to the values of the fields, with 1 for true.
type pageHeader map[int]int32

// A page holds some consecutive values of a column, or the dictionary that they refer to.
type page struct {
	isDictionary            bool
	count                   int // the number of values, including nulls
	encoding, levelEncoding parquet.Encoding
	data                    cursor // the decompressed content

	// These are the sizes of the levels at the start of data. They are negative in a
	// page of version 1, where each size is stored in data before its levels.
	repetitionBytes, definitionBytes int
}

// A pageReader reads the pages of one column in one row group.
type pageReader struct {
	f      *bulk.File
	column string // the column's name, for messages
	codec  compress.Compression
	offset int64 // the position of the next page in the file
	end    int64 // the position after the last page
	isText bool  // whether the values are byte arrays, which can have any size

	opt       recording.Options
	valueSize int64 // the bytes that a value takes while it is decoded
}

// newPageReader returns a reader that starts at the first page of the column chunk.
func (c *reader) newPageReader(chunk *metadata.ColumnChunkMetaData) *pageReader {
	p := &pageReader{
		f:         c.file,
		opt:       c.opt,
		valueSize: bytesPerValue,
		column:    chunk.PathInSchema().String(),
		codec:     chunk.Compression(),
		offset:    chunk.DataPageOffset(),
		isText:    chunk.Type() == parquet.Types.ByteArray,
	}
	if c.holdsLists() {
		p.valueSize = bytesPerElement
	}
	if at := chunk.DictionaryPageOffset(); chunk.HasDictionaryPage() && at > 0 && at < p.offset {
		p.offset = at
	}
	p.end = p.offset + chunk.TotalCompressedSize()
	return p
}

// next returns the next page. A data page may have at most maxCount values.
func (p *pageReader) next(ctx context.Context, maxCount int) (page, error) {
	h, stored, err := p.readStored(ctx)
	if err != nil {
		return page{}, err
	}
	var next page
	codec := p.codec
	switch h[fieldKind] {
	case dataPage:
		next = page{
			count:           int(h[dataCount]),
			encoding:        parquet.Encoding(h[dataEncoding]),
			levelEncoding:   parquet.Encoding(h[dataLevelEncoding]),
			definitionBytes: -1,
			repetitionBytes: -1,
		}
	case dictionaryPage:
		next = page{isDictionary: true, count: int(h[dictionaryCount])}
	case dataPageV2:
		next = page{
			count:           int(h[v2Count]),
			encoding:        parquet.Encoding(h[v2Encoding]),
			definitionBytes: int(h[v2DefinitionBytes]),
			repetitionBytes: int(h[v2RepetitionBytes]),
		}
		if compressed, given := h[v2Compressed]; given && compressed == 0 {
			codec = compress.Codecs.Uncompressed
		}
	default:
		return page{}, damaged("column %q has a page of an unknown kind", p.column)
	}
	size := int(h[fieldUnpacked])
	validCount := next.count >= 0 && (next.isDictionary || next.count <= maxCount)
	if !validCount || !p.isPlausibleSize(size, len(stored), min(next.count, maxCount)) {
		return page{}, damaged("a page of column %q claims %d values in %d bytes", p.column, next.count, size)
	}
	if err := checkMemory(int64(len(stored)+size)+p.valueSize*int64(min(next.count, maxCount)), p.opt); err != nil {
		return page{}, err
	}
	// The levels in a page of version 2 are never compressed.
	levels := max(next.definitionBytes, 0) + max(next.repetitionBytes, 0)
	next.data, err = decompress(codec, stored[levels:], stored[:levels], size)
	return next, err
}

var errPageTooLarge = errors.New("a page or a list is too long")

// checkMemory returns an error if decoding may not take so many bytes.
func checkMemory(bytes int64, opt recording.Options) error {
	if bytes <= freeMemory {
		return nil
	}
	if err := bulk.CheckMemory(bytes, opt); err != nil {
		return fmt.Errorf("%w: %w", errPageTooLarge, err)
	}
	return nil
}

// isPlausibleSize reports whether a page of count values, which is stored in
// storedSize bytes, may decompress to size bytes. Either the count or the stored
// size must justify the memory that will be allocated.
func (p *pageReader) isPlausibleSize(size, storedSize, count int) bool {
	const (
		maxOverhead  = 64 << 10 // bytes of a page besides its values
		maxValueSize = 40       // bytes of the widest number, with its levels
		maxRatio     = 16       // the compression that is accepted whatever the count is
		maxTextRatio = 1000     // the same for text, whose size the count does not limit
	)
	if size <= maxOverhead+maxValueSize*count {
		return true
	}
	if p.isText {
		return size <= maxTextRatio*storedSize
	}
	return size <= maxRatio*storedSize
}

// readStored returns the header of the next page and the page's compressed bytes.
// It verifies the checksum, if the page has one.
func (p *pageReader) readStored(ctx context.Context) (pageHeader, []byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	if p.offset < 0 || p.offset >= p.f.Size {
		return nil, nil, damaged("a page of column %q lies outside the file", p.column)
	}
	if p.offset >= p.end {
		return nil, nil, damaged("the pages of column %q end before its values do", p.column)
	}
	head := make([]byte, min(maxPageHeader, p.f.Size-p.offset))
	if err := p.f.Fill(head, p.offset, "a page"); err != nil {
		return nil, nil, err
	}
	rest, h := bytes.NewBuffer(head), pageHeader{}
	err := readFields(ctx, protocol(rest), 0, h)
	start := p.offset + int64(len(head)-rest.Len()) // The page follows its header.
	packed := int64(h[fieldPacked])
	switch {
	case err != nil, packed < 0, h[fieldUnpacked] < 0, packed > p.f.Size-start:
		return nil, nil, damaged("a page header of column %q cannot be decoded", p.column)
	case packed > maxPage, h[fieldUnpacked] > maxPage:
		return nil, nil, problem.Errorf(recording.TooLarge, "a page of column %q is beyond the limit of %d MiB", p.column, maxPage>>20)
	}
	if err := checkMemory(packed, p.opt); err != nil {
		return nil, nil, err
	}
	stored := make([]byte, packed)
	if err := p.f.Fill(stored, start, "a page"); err != nil {
		return nil, nil, err
	}
	if sum, given := h[fieldChecksum]; given && uint32(sum) != crc32.ChecksumIEEE(stored) {
		return nil, nil, damaged("a page of column %q does not match its checksum", p.column)
	}
	p.offset = start + packed
	return h, stored, nil
}

// readFields stores the integer and boolean fields of a Thrift structure in fields,
// each under the key base plus the field's number. If base is 0, it also reads the
// structures that are directly inside the structure.
func readFields(ctx context.Context, in thrift.TProtocol, base int, fields pageHeader) error {
	if _, err := in.ReadStructBegin(ctx); err != nil {
		return err
	}
	for {
		_, kind, id, err := in.ReadFieldBegin(ctx)
		if err != nil {
			return err
		}
		switch key := base + int(id); {
		case kind == thrift.STOP:
			return in.ReadStructEnd(ctx)
		case kind == thrift.I32:
			fields[key], err = in.ReadI32(ctx)
		case kind == thrift.BOOL:
			var yes bool
			yes, err = in.ReadBool(ctx)
			fields[key] = int32(numeric.Bit(yes))
		case kind == thrift.STRUCT && base == 0 && id > 0:
			err = readFields(ctx, in, nestedKeyFactor*key, fields)
		default:
			err = in.Skip(ctx, kind)
		}
		if err != nil {
			return err
		}
	}
}
