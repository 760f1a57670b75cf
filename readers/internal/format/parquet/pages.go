package parquet

import (
	"bytes"
	"context"
	"hash/crc32"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/thrift/lib/go/thrift"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/recording"
)

const (
	maxPageHeader = 16 << 10 // with the statistics of text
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
	dictionaryCount                            = 701
	v2Count, v2Encoding                        = 801, 804
	v2LevelBytes, v2RepeatBytes, v2Compressed  = 805, 806, 807
)

// A page is a run of a column's rows, or the dictionary that they index.
type page struct {
	isDictionary            bool
	count                   int // rows, or entries of the dictionary
	encoding, levelEncoding parquet.Encoding
	repeatBytes, levelBytes int    // of the two kinds of levels that data starts with; negative if data says so itself
	data                    cursor // decompressed
}

// pages reads the pages of one column in one row group.
type pages struct {
	f      *bulk.File
	column string
	codec  compress.Compression
	offset int64
	isText bool // so its values have any size
}

func newPages(f *bulk.File, chunk *metadata.ColumnChunkMetaData) *pages {
	p := &pages{f: f, column: chunk.PathInSchema().String(), codec: chunk.Compression(), offset: chunk.DataPageOffset()}
	p.isText = chunk.Type() == parquet.Types.ByteArray
	if at := chunk.DictionaryPageOffset(); chunk.HasDictionaryPage() && at > 0 && at < p.offset {
		p.offset = at
	}
	return p
}

// next returns the next page, which may have up to the given number of rows.
func (p *pages) next(ctx context.Context, rows int) (page, error) {
	h, stored, err := p.cut(ctx)
	if err != nil {
		return page{}, err
	}
	var next page
	codec := p.codec
	switch h[fieldKind] {
	case dataPage:
		next = page{count: int(h[dataCount]), encoding: parquet.Encoding(h[dataEncoding]), levelEncoding: parquet.Encoding(h[dataLevelEncoding]), levelBytes: -1, repeatBytes: -1}
	case dictionaryPage:
		next = page{isDictionary: true, count: int(h[dictionaryCount])}
	case dataPageV2:
		next = page{count: int(h[v2Count]), encoding: parquet.Encoding(h[v2Encoding]), levelBytes: int(h[v2LevelBytes]), repeatBytes: int(h[v2RepeatBytes])}
		if compressed, given := h[v2Compressed]; given && compressed == 0 {
			codec = compress.Codecs.Uncompressed
		}
	default:
		return page{}, damaged("column %q has a page of an unknown kind", p.column)
	}
	const slack, widest = 64 << 10, 40 // bytes beyond the values, and of one value with its level
	size := int(h[fieldUnpacked])
	if next.count < 0 || next.count > rows && !next.isDictionary || size > slack+widest*min(next.count, rows) && size > 16*len(stored) && (!p.isText || size > 1000*len(stored)) {
		return page{}, damaged("a page of column %q claims %d values in %d bytes", p.column, next.count, size)
	}
	raw := max(next.levelBytes, 0) + max(next.repeatBytes, 0) // levels that the header measures are never compressed
	next.data, err = unpack(codec, stored[raw:], stored[:raw], size)
	return next, err
}

// cut returns the next page's header and its bytes as they are stored.
func (p *pages) cut(ctx context.Context) (map[int]int32, []byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	if p.offset < 0 || p.offset >= p.f.Size {
		return nil, nil, damaged("a page of column %q lies outside the file", p.column)
	}
	head := make([]byte, min(maxPageHeader, p.f.Size-p.offset))
	if err := p.f.Fill(head, p.offset, "a page"); err != nil {
		return nil, nil, err
	}
	rest, h := bytes.NewBuffer(head), map[int]int32{}
	err := readFields(ctx, protocol(rest), 0, h)
	start, packed := p.offset+int64(len(head)-rest.Len()), int64(h[fieldPacked])
	switch {
	case err != nil, packed < 0, h[fieldUnpacked] < 0, packed > p.f.Size-start:
		return nil, nil, damaged("a page header of column %q cannot be decoded", p.column)
	case packed > maxPage, h[fieldUnpacked] > maxPage:
		return nil, nil, problem.Errorf(recording.TooLarge, "a page of column %q is beyond the limit of %d MiB", p.column, maxPage>>20)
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
