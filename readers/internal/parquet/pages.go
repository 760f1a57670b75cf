package parquet

import (
	"bytes"
	"context"
	"encoding/binary"
	"hash/crc32"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"
	"github.com/apache/thrift/lib/go/thrift"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
)

const (
	maxPageHeader = 4 << 10 // the statistics of numbers are short
	maxPage       = 256 << 20
)

// The kinds of page, and the fields of their headers, as parquet.thrift numbers them.
const (
	dataPage       = 0
	dictionaryPage = 2
	dataPageV2     = 3

	fieldKind     = 1
	fieldUnpacked = 2
	fieldPacked   = 3
	fieldChecksum = 4

	// A field of a nested header is numbered 100 × its header's field + its own.
	dataCount, dataEncoding, dataLevelEncoding = 501, 502, 503
	dictionaryCount, dictionaryEncoding        = 701, 702
	v2Count, v2Nulls, v2Encoding               = 801, 802, 804
	v2LevelBytes, v2Compressed                 = 805, 807
)

// byteStreamSplit is an encoding that Arrow 17 does not decode.
const byteStreamSplit = 9

// pages hands Arrow the pages of one column chunk, once their sizes are checked.
type pages struct {
	file.PageReader // nil; Arrow's column reader calls only the methods below

	ctx    context.Context
	f      *bulk.File
	column *schema.Column
	codec  compress.Compression
	offset int64
	rows   int64 // still to come
	page   file.Page
	err    error
}

func newPages(ctx context.Context, f *bulk.File, chunk *metadata.ColumnChunkMetaData, c *schema.Column, rows int64) *pages {
	p := &pages{ctx: ctx, f: f, column: c, codec: chunk.Compression(), offset: chunk.DataPageOffset(), rows: rows}
	if at := chunk.DictionaryPageOffset(); chunk.HasDictionaryPage() && at > 0 && at < p.offset {
		p.offset = at
	}
	return p
}

func (p *pages) Page() file.Page { return p.page }
func (p *pages) Err() error      { return p.err }

func (p *pages) Next() bool {
	for p.page = nil; p.page == nil && p.err == nil && p.rows > 0; {
		if p.err = p.ctx.Err(); p.err == nil {
			p.page, p.err = p.read()
		}
	}
	return p.page != nil
}

// read returns the next page, or nil if that holds no values.
func (p *pages) read() (file.Page, error) {
	h, stored, err := p.cut()
	if err != nil {
		return nil, err
	}
	count, encoding, levelBytes, codec := h[dataCount], h[dataEncoding], int32(0), p.codec
	switch h[fieldKind] {
	case dataPage:
	case dictionaryPage:
		count, encoding = h[dictionaryCount], h[dictionaryEncoding]
	case dataPageV2: // its levels are never compressed
		count, encoding, levelBytes = h[v2Count], h[v2Encoding], h[v2LevelBytes]
		if compressed, given := h[v2Compressed]; given && compressed == 0 {
			codec = compress.Codecs.Uncompressed
		}
	default:
		return nil, nil
	}
	const slack, widest = 64 << 10, 40 // bytes beyond the values, and of one value with its level
	size := int64(h[fieldUnpacked])
	if count < 0 || int64(count) > p.rows && h[fieldKind] != dictionaryPage || size > slack+widest*int64(count) {
		return nil, damaged("a page of column %q claims %d values in %d bytes", p.column.Name(), count, size)
	}
	data, err := unpack(codec, stored[levelBytes:], stored[:levelBytes], int(size))
	if err != nil {
		return nil, err
	}
	buffer := memory.NewBufferBytes(data)
	if h[fieldKind] == dictionaryPage {
		if int64(count)*int64(p.width()) > size {
			return nil, damaged("the dictionary of column %q is shorter than it claims", p.column.Name())
		}
		return file.NewDictionaryPage(buffer, count, parquet.Encoding(encoding)), nil
	}
	if p.rows -= int64(count); count == 0 {
		return nil, nil
	}

	levels := parquet.Encoding(h[dataLevelEncoding])
	if h[fieldKind] == dataPage && p.column.MaxDefinitionLevel() > 0 {
		if levels != parquet.Encodings.RLE {
			return nil, recording.Errorf(recording.Unsupported, "column %q marks its nulls in a way that Parquet has given up", p.column.Name())
		}
		levelBytes = 4 + int32(binary.LittleEndian.Uint32(data))
	}
	plain, err := p.prepare(parquet.Encoding(encoding), data[levelBytes:])
	if err != nil {
		return nil, err
	}
	if h[fieldKind] == dataPage {
		return file.NewDataPageV1(buffer, count, plain, levels, levels, int32(size)), nil
	}
	return file.NewDataPageV2(buffer, count, h[v2Nulls], count, plain, levelBytes, 0, int32(size), false), nil
}

// cut returns the next page's header and its bytes as they are stored.
func (p *pages) cut() (map[int]int32, []byte, error) {
	if p.offset < 0 || p.offset >= p.f.Size {
		return nil, nil, damaged("a page of column %q lies outside the file", p.column.Name())
	}
	head := make([]byte, min(maxPageHeader, p.f.Size-p.offset))
	if err := p.f.Fill(head, p.offset, "a page"); err != nil {
		return nil, nil, err
	}
	rest, h := bytes.NewBuffer(head), map[int]int32{}
	err := readFields(p.ctx, protocol(rest), 0, h)
	start, packed := p.offset+int64(len(head)-rest.Len()), int64(h[fieldPacked])
	switch {
	case err != nil, packed < 0, h[fieldUnpacked] < 0, packed > p.f.Size-start:
		return nil, nil, damaged("a page header of column %q cannot be decoded", p.column.Name())
	case packed > maxPage, h[fieldUnpacked] > maxPage:
		return nil, nil, recording.Errorf(recording.TooLarge, "a page of column %q is beyond the limit of %d MiB", p.column.Name(), maxPage>>20)
	}
	stored := make([]byte, packed)
	if err := p.f.Fill(stored, start, "a page"); err != nil {
		return nil, nil, err
	}
	if sum, given := h[fieldChecksum]; given && uint32(sum) != crc32.ChecksumIEEE(stored) {
		return nil, nil, damaged("a page of column %q does not match its checksum", p.column.Name())
	}
	p.offset = start + packed
	return h, stored, nil
}

// readFields collects the integers and truth values of a Thrift structure, and
// of those directly inside it.
func readFields(ctx context.Context, in thrift.TProtocol, base int, fields map[int]int32) error {
	if _, err := in.ReadStructBegin(ctx); err != nil {
		return err
	}
	for {
		_, kind, id, err := in.ReadFieldBegin(ctx)
		switch key := base + int(id); {
		case err != nil:
		case kind == thrift.STOP:
			return in.ReadStructEnd(ctx)
		case kind == thrift.I32:
			fields[key], err = in.ReadI32(ctx)
		case kind == thrift.BOOL:
			var yes bool
			if yes, err = in.ReadBool(ctx); yes {
				fields[key] = 1
			} else {
				fields[key] = 0
			}
		case kind == thrift.STRUCT && base == 0 && id > 0:
			err = readFields(ctx, in, 100*key, fields)
		default:
			err = in.Skip(ctx, kind)
		}
		if err != nil {
			return err
		}
	}
}

func (p *pages) width() int {
	if p.column.PhysicalType() == parquet.Types.FixedLenByteArray {
		return p.column.TypeLength()
	}
	return p.column.PhysicalType().ByteSize()
}

// prepare makes a page's values safe for Arrow to decode, and returns the
// encoding that they then have.
func (p *pages) prepare(encoding parquet.Encoding, values []byte) (parquet.Encoding, error) {
	switch encoding {
	case parquet.Encodings.Plain, parquet.Encodings.PlainDict, parquet.Encodings.RLEDict:
		return encoding, nil
	case parquet.Encodings.DeltaBinaryPacked:
		const maxBlock = 1 << 16
		block, n := binary.Uvarint(values)
		if parts, _ := binary.Uvarint(values[n:]); block > maxBlock || parts > block {
			return 0, damaged("column %q claims blocks of %d values", p.column.Name(), block)
		}
		return encoding, nil
	case byteStreamSplit:
		streams, width := bytes.Clone(values), p.width()
		n := len(values) / width
		for i := range n * width {
			values[i] = streams[i%width*n+i/width]
		}
		return parquet.Encodings.Plain, nil
	}
	return 0, recording.Errorf(recording.Unsupported, "column %q has the encoding %v, which is not read", p.column.Name(), encoding)
}
