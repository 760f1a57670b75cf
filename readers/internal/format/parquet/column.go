package parquet

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/recording"
)

// A reader decodes one column, a page at a time.
//
// Parquet stores two levels with each value. The definition level is at its maximum
// if the value is present, and is lower for a null. The repetition level is 0 if the
// value starts a row, and is 1 if it continues the row's list.
type reader struct {
	*schema.Column
	pick *cells.Column // the column that receives the values; its Kind decides their meaning
	file *bulk.File
	meta *metadata.FileMetaData
	opt  recording.Options

	group     int         // the index of the next row group
	pages     *pageReader // the pages of the current row group
	remaining int         // the number of values in the row group that are not yet decoded

	values  []float64 // the decoded values, with NaN for a null number
	used    int       // the number of values that have been returned
	rounded bool      // whether an integer was too long for a float64

	// In a column of lists, these slices have an entry for each of the values.
	starts    []bool // whether the value starts a row
	noElement []bool // whether the value only stands for an empty or null list

	width      int                        // the bytes per value in the plain encoding, or 0 if that varies
	convert    func(plain []byte) float64 // decodes one value from the plain encoding
	dictionary []float64                  // the dictionary of the current row group

	// These buffers are reused.
	levels  []uint32
	indices []uint32
	word    []byte
}

// newReader returns a reader for the column with the index of pick.
func (t *table) newReader(f *bulk.File, pick *cells.Column) *reader {
	c := &reader{Column: t.meta.Schema.Column(pick.Index), pick: pick, file: f, meta: t.meta, opt: t.opt}
	c.chooseConversion()
	return c
}

// fill sets the pick's Values to the next rows. Damage to a column of numbers affects
// only that column: fill sets the pick's Err, and gives NaN from then on.
func (c *reader) fill(ctx context.Context, rows int) (err error) {
	pick := c.pick
	if pick.Kind != cells.Numbers {
		pick.Values, err = c.next(ctx, rows)
		return err
	}
	if pick.Err == nil {
		pick.Values, err = c.next(ctx, rows)
		if err == nil || ctx.Err() != nil {
			return err
		}
		pick.Err = err
	}
	pick.Values = slices.Repeat([]float64{math.NaN()}, rows)
	return nil
}

// next returns the next n values, which are valid until the next call.
func (c *reader) next(ctx context.Context, n int) ([]float64, error) {
	for len(c.values)-c.used < n {
		if more, err := c.readPage(ctx); err != nil || !more {
			return nil, cmp.Or(err, damaged("column %q has fewer values than the table has rows", c.Name()))
		}
	}
	c.used += n
	return c.values[c.used-n : c.used], nil
}

// nextList returns the elements of the next row's list, which are valid until the
// next call. The result is nil if the list is empty or null.
func (c *reader) nextList(ctx context.Context) ([]float64, error) {
	n := 1 // the number of values that are known to belong to the list
	for more := true; more; {
		unseen := c.starts[min(c.used+n, len(c.starts)):]
		if end := slices.Index(unseen, true); end >= 0 {
			n += end
			break
		}
		// The list may continue on the next page.
		n = max(n, len(c.values)-c.used)
		var err error
		more, err = c.readPage(ctx)
		if err != nil {
			return nil, err
		}
		if err := checkMemory(bytesPerElement*int64(n), c.opt); err != nil {
			return nil, err
		}
	}
	list, err := c.next(ctx, n)
	if err != nil || c.noElement[c.used-n] {
		return nil, err
	}
	return list, nil
}

// readPage decodes the next page. It returns false if the column has no more pages.
func (c *reader) readPage(ctx context.Context) (more bool, err error) {
	defer recoverDamage(&err)
	for c.remaining <= 0 {
		if c.group == len(c.meta.RowGroups) {
			return false, nil
		}
		if err := c.startRowGroup(); err != nil {
			return false, err
		}
	}
	c.dropUsed()
	p, err := c.pages.next(ctx, c.remaining)
	if err != nil {
		return false, err
	}
	return true, c.addPage(p)
}

// startRowGroup moves the reader to the start of the next row group.
func (c *reader) startRowGroup() error {
	group := c.meta.RowGroups[c.group]
	groupMeta := metadata.NewRowGroupMetaData(group, c.meta.Schema, c.meta.WriterVersion(), nil)
	chunk, err := groupMeta.ColumnChunk(c.pick.Index)
	if err != nil {
		return damaged("%v", err)
	}
	c.pages = c.newPageReader(chunk)
	c.dictionary = nil
	c.remaining = int(group.NumRows)
	if c.holdsLists() {
		c.remaining = int(chunk.NumValues())
	}
	c.group++
	return nil
}

func (c *reader) holdsLists() bool { return c.MaxRepetitionLevel() > 0 }

// dropUsed discards the values that have been returned.
func (c *reader) dropUsed() {
	c.values = slices.Delete(c.values, 0, c.used)
	if c.starts != nil {
		c.starts = slices.Delete(c.starts, 0, c.used)
		c.noElement = slices.Delete(c.noElement, 0, c.used)
	}
	c.used = 0
}

// readLevels consumes size bytes of levels from the page, and decodes them into
// c.levels. A negative size means that the size precedes the levels in the page.
func (c *reader) readLevels(p *page, size int, maxLevel int16) error {
	if size < 0 {
		if p.levelEncoding != parquet.Encodings.RLE {
			return problem.Errorf(recording.Unsupported, "column %q marks its nulls with a deprecated encoding, which is not read", c.Name())
		}
		size = p.data.length()
	}
	c.levels = appendHybrid(c.levels[:0], p.data.take(size), bits.Len16(uint16(maxLevel)), p.count)
	return nil
}

// addPage decodes a page. A data page holds repetition levels, definition levels and
// the values that are not null, in this order.
func (c *reader) addPage(p page) error {
	if p.isDictionary {
		c.dictionary = c.appendPlain(nil, p.data, p.count)
		return nil
	}
	c.remaining -= p.count
	if err := c.readRowStarts(&p); err != nil {
		return err
	}

	maxLevel := uint32(c.MaxDefinitionLevel())
	if maxLevel == 0 { // The column cannot have nulls.
		p.data.take(max(p.definitionBytes, 0))
		return c.appendValues(p, p.count)
	}
	if err := c.readLevels(&p, p.definitionBytes, int16(maxLevel)); err != nil {
		return err
	}
	present := 0
	for _, level := range c.levels {
		present += numeric.Bit(level == maxLevel)
	}
	if c.starts != nil {
		elementLevel := c.elementLevel()
		c.noElement = slices.Grow(c.noElement, len(c.levels))
		for _, level := range c.levels {
			c.noElement = append(c.noElement, level < elementLevel)
		}
	}
	if err := c.appendValues(p, present); err != nil {
		return err
	}
	if present < p.count {
		c.insertNulls(present, maxLevel)
	}
	return nil
}

// readRowStarts consumes the repetition levels of a page, and extends c.starts.
func (c *reader) readRowStarts(p *page) error {
	if !c.holdsLists() {
		p.data.take(max(p.repetitionBytes, 0))
		return nil
	}
	if err := c.readLevels(p, p.repetitionBytes, 1); err != nil {
		return err
	}
	c.starts = slices.Grow(c.starts, len(c.levels))
	for _, level := range c.levels {
		c.starts = append(c.starts, level == 0)
	}
	return nil
}

// insertNulls spreads out the last present values of c.values, so that there is one
// value for each of the definition levels in c.levels.
func (c *reader) insertNulls(present int, maxLevel uint32) {
	null := math.NaN()
	if c.pick.Kind == cells.Text {
		null = c.pick.Words.Number(nil)
	}
	start, count := len(c.values)-present, len(c.levels)
	c.values = slices.Grow(c.values, count-present)[:start+count]
	values := c.values[start:]
	// Going backwards moves each value before it is overwritten.
	for i := count - 1; i >= 0; i-- {
		if c.levels[i] == maxLevel {
			present--
			values[i] = values[present]
		} else {
			values[i] = null
		}
	}
}

// elementLevel returns the lowest definition level at which a list has an element,
// even if that element is null.
func (c *reader) elementLevel() uint32 {
	level := uint32(c.MaxDefinitionLevel())
	for node := c.SchemaNode(); node.RepetitionType() != parquet.Repetitions.Repeated; node = node.Parent() {
		if node.RepetitionType() == parquet.Repetitions.Optional {
			level--
		}
	}
	return level
}

// byteStreamSplit is an encoding that Arrow 17 has no name for.
const byteStreamSplit = 9

// appendValues decodes n values from a page whose levels have been consumed, and
// appends them to c.values.
func (c *reader) appendValues(p page, n int) error {
	switch encoding := p.encoding; {
	case n == 0:
	case encoding == parquet.Encodings.Plain:
		if c.width > 0 && !isPadding(p.data[n*c.width:]) {
			return damaged("a page of column %q holds more than its %d values", c.Name(), n)
		}
		c.values = c.appendPlain(c.values, p.data, n)
	case encoding == parquet.Encodings.PlainDict, encoding == parquet.Encodings.RLEDict:
		indexBits := int(p.data[0])
		c.indices = appendHybrid(c.indices[:0], p.data[1:], indexBits, n)
		c.values = slices.Grow(c.values, n)
		for _, i := range c.indices {
			c.values = append(c.values, c.dictionary[i])
		}
	case encoding == byteStreamSplit:
		c.values = c.appendPlain(c.values, joinByteStreams(p.data, c.width, n), n)
	case encoding == parquet.Encodings.DeltaBinaryPacked:
		c.values = c.appendPlain(c.values, decodeDeltas(&p.data, c.width, n), n)
	case encoding == parquet.Encodings.DeltaLengthByteArray, encoding == parquet.Encodings.DeltaByteArray:
		for word := range deltaStrings(p.data, n, encoding == parquet.Encodings.DeltaByteArray) {
			c.values = append(c.values, c.convert(word))
		}
	default:
		return problem.Errorf(recording.Unsupported, "column %q has the encoding %v, which is not read", c.Name(), p.encoding)
	}
	return nil
}

// isPadding reports whether the bytes after the values of a page are all zero. Some writers
// add a few such bytes.
func isPadding(rest []byte) bool {
	return !slices.ContainsFunc(rest, func(b byte) bool { return b != 0 })
}

// appendPlain decodes n values in the plain encoding, and appends them to dst.
func (c *reader) appendPlain(dst []float64, data cursor, n int) []float64 {
	if c.PhysicalType() == parquet.Types.ByteArray {
		for range n {
			size := data.length()
			dst = append(dst, c.convert(data.take(size)))
		}
		return dst
	}
	bytes := data.take(n * c.width)
	dst = slices.Grow(dst, len(bytes)/c.width)
	for plain := range slices.Chunk(bytes, c.width) {
		dst = append(dst, c.convert(plain))
	}
	return dst
}
