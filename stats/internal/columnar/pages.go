package columnar

import (
	"encoding/binary"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
)

// checkedPages refuses a page that holds fewer rows than its header says. Arrow's
// reader would wait for the others for ever.
type checkedPages struct {
	file.PageReader
	nullable bool
}

// Next panics on such a page, as Arrow does on other damage: see [guard].
func (p checkedPages) Next() bool {
	if !p.PageReader.Next() {
		return false
	}
	var levels, values []byte
	switch page := p.Page().(type) {
	case *file.DataPageV1:
		if values = page.Data(); p.nullable {
			end := 4 + binary.LittleEndian.Uint32(values)
			levels, values = values[4:end], values[end:]
		}
	case *file.DataPageV2:
		levels, values = page.Data()[:page.DefinitionLevelByteLen()], page.Data()[page.DefinitionLevelByteLen():]
	default:
		return true
	}
	rows := uint64(p.Page().NumValues())
	deltas := parquet.Encoding(p.Page().Encoding()) == parquet.Encodings.DeltaBinaryPacked
	if p.nullable && countLevels(levels) < rows || !p.nullable && deltas && countDeltas(values) < rows {
		panic("a page has fewer rows than it says")
	}
	return true
}

// countLevels returns how many levels of one bit there are in runs.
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
		count, runs = count+levels, runs[size+int(bytes):]
	}
}

// countDeltas returns the third number of the values' header: see [appendDeltas].
func countDeltas(values []byte) (count uint64) {
	for range 3 {
		var size int
		if count, size = binary.Uvarint(values); size <= 0 {
			return 0
		}
		values = values[size:]
	}
	return count
}
