package columnar

import (
	"encoding/binary"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
)

// checkedPages is a page reader that refuses a page with fewer rows than its header says.
// Arrow's reader would loop forever in search of the missing rows.
type checkedPages struct {
	file.PageReader
	nullable bool
}

// Next advances to the next page. It panics on a page with too few rows, as Arrow does on
// other damage, and [guard] turns the panic into an error.
func (p checkedPages) Next() bool {
	if !p.PageReader.Next() {
		return false
	}
	var levels, values []byte
	switch page := p.Page().(type) {
	case *file.DataPageV1:
		values = page.Data()
		if p.nullable {
			end := levelsPrefix + binary.LittleEndian.Uint32(values)
			levels, values = values[levelsPrefix:end], values[end:]
		}
	case *file.DataPageV2:
		end := page.DefinitionLevelByteLen()
		levels, values = page.Data()[:end], page.Data()[end:]
	default:
		return true
	}
	if !p.hasAllRows(levels, values) {
		panic("a page has fewer rows than it says")
	}
	return true
}

// hasAllRows reports whether the current page, which has the given levels and values, holds
// as many rows as its header says. It checks only the encodings on which Arrow would loop.
func (p checkedPages) hasAllRows(levels, values []byte) bool {
	rows := uint64(p.Page().NumValues())
	if p.nullable {
		return countLevels(levels) >= rows
	}
	if parquet.Encoding(p.Page().Encoding()) == parquet.Encodings.DeltaBinaryPacked {
		return countDeltas(values) >= rows
	}
	return true
}

// countLevels returns how many levels of one bit the runs hold, up to any damage.
func countLevels(runs []byte) (count uint64) {
	for {
		header, size := binary.Uvarint(runs)
		levels, bytes := header>>1, uint64(1) // one level, repeated
		if header&1 == 1 {
			levels, bytes = 8*(header>>1), header>>1 // bytes of eight levels each
		}
		if size <= 0 || levels == 0 || bytes > uint64(len(runs)-size) {
			return count
		}
		count += levels
		runs = runs[size+int(bytes):]
	}
}

// countDeltas returns the number of values that the header of the encoding
// DELTA_BINARY_PACKED states. It is the header's third number; see [appendDeltas].
func countDeltas(values []byte) (count uint64) {
	for range 3 {
		var size int
		count, size = binary.Uvarint(values)
		if size <= 0 {
			return 0
		}
		values = values[size:]
	}
	return count
}
