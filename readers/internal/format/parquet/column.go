package parquet

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/recording"
)

// A reader decodes one column a page at a time, as the values of a pick.
type reader struct {
	*schema.Column
	pick *frame.Column
	file *bulk.File
	meta *metadata.FileMetaData

	group int // the next row group
	pages *pages
	left  int // values of the row group that are still in pages

	values  []float64 // that are decoded; NaN for null
	starts  []bool    // in a column of lists, whether each of them starts a row
	hollow  []bool    // and whether it only stands for a list that is empty or null
	used    int       // of those
	rounded bool

	width      int // bytes of a value in the plain encoding; 0 if each has its own
	convert    func(plain []byte) float64
	dictionary []float64
	levels     []uint32 // a value is there if its level is the highest
	indices    []uint32
	word       []byte
}

func (t *table) newReader(f *bulk.File, pick *frame.Column) *reader {
	c := &reader{Column: t.meta.Schema.Column(pick.Index), pick: pick, file: f, meta: t.meta}
	c.chooseConversion()
	return c
}

// fill sets the pick's next values, or else its Err.
func (c *reader) fill(ctx context.Context, rows int) (err error) {
	pick := c.pick
	if pick.Err == nil || pick.Kind != frame.Numbers {
		if pick.Values, err = c.next(ctx, rows); err == nil || ctx.Err() != nil || pick.Kind != frame.Numbers {
			return err
		}
		pick.Err = err
	}
	pick.Values = slices.Repeat([]float64{math.NaN()}, rows)
	return nil
}

// next returns the next values, which are valid until the next call.
func (c *reader) next(ctx context.Context, n int) ([]float64, error) {
	for len(c.values)-c.used < n {
		if more, err := c.readPage(ctx); err != nil || !more {
			return nil, cmp.Or(err, damaged("column %q has fewer values than the table has rows", c.Name()))
		}
	}
	c.used += n
	return c.values[c.used-n : c.used], nil
}

// nextList returns the elements of the next row's list.
func (c *reader) nextList(ctx context.Context, opt recording.Options) ([]float64, error) {
	n := 1
	for more := true; more; {
		if end := slices.Index(c.starts[min(c.used+n, len(c.starts)):], true); end >= 0 {
			n += end
			break
		}
		n = max(n, len(c.values)-c.used)
		var err error
		if more, err = c.readPage(ctx); err != nil || bulk.CheckMemory(int64(8*n), opt) != nil {
			return nil, cmp.Or(err, bulk.CheckMemory(int64(8*n), opt))
		}
	}
	list, err := c.next(ctx, n)
	if err != nil || c.hollow[c.used-n] {
		return nil, err
	}
	return list, nil
}

// readPage decodes a page, and reports false if there is none.
func (c *reader) readPage(ctx context.Context) (more bool, err error) {
	defer recoverDamage(&err)
	for ; c.left <= 0; c.group++ {
		if c.group == len(c.meta.RowGroups) {
			return false, nil
		}
		group := c.meta.RowGroups[c.group]
		chunk, err := metadata.NewRowGroupMetaData(group, c.meta.Schema, c.meta.WriterVersion(), nil).ColumnChunk(c.pick.Index)
		if err != nil {
			return false, damaged("%v", err)
		}
		if c.pages, c.dictionary, c.left = newPages(c.file, chunk), nil, int(group.NumRows); c.MaxRepetitionLevel() > 0 {
			c.left = int(chunk.NumValues())
		}
	}
	c.values = slices.Delete(c.values, 0, c.used)
	if c.starts != nil {
		c.starts, c.hollow = slices.Delete(c.starts, 0, c.used), slices.Delete(c.hollow, 0, c.used)
	}
	c.used = 0
	p, err := c.pages.next(ctx, c.left)
	if err != nil {
		return false, err
	}
	return true, c.add(p)
}

// readLevels decodes the levels that a page starts with, of which highest is the most.
func (c *reader) readLevels(p *page, size int, highest int16) error {
	if size < 0 {
		if p.levelEncoding != parquet.Encodings.RLE {
			return problem.Errorf(recording.Unsupported, "column %q marks its nulls in a way that Parquet has given up", c.Name())
		}
		size = int(binary.LittleEndian.Uint32(p.data.take(4)))
	}
	c.levels = hybrid(c.levels[:0], p.data[:size:len(p.data)], bits.Len16(uint16(highest)), p.count)
	p.data.take(size)
	return nil
}

func (c *reader) add(p page) error {
	if p.isDictionary {
		c.dictionary = c.appendPlain(nil, p.data, p.count)
		return nil
	}
	if c.left -= p.count; c.MaxRepetitionLevel() > 0 {
		if err := c.readLevels(&p, p.repeatBytes, 1); err != nil {
			return err
		}
		for _, level := range c.levels {
			c.starts = append(c.starts, level == 0)
		}
	} else {
		p.data.take(max(p.repeatBytes, 0))
	}
	present, highest := p.count, uint32(c.MaxDefinitionLevel())
	if highest == 0 {
		p.data.take(max(p.levelBytes, 0))
		return c.appendValues(p, present)
	}
	if err := c.readLevels(&p, p.levelBytes, int16(highest)); err != nil {
		return err
	}
	for _, level := range c.levels {
		present -= int(min(level^highest, 1))
	}
	if c.starts != nil {
		element := c.elementLevel()
		for _, level := range c.levels {
			c.hollow = append(c.hollow, level < element)
		}
	}
	start := len(c.values)
	if err := c.appendValues(p, present); err != nil || present == p.count {
		return err
	}
	null := math.NaN()
	if c.pick.Kind == frame.Text {
		null = c.pick.Words.Place(nil)
	}
	c.values = slices.Grow(c.values, p.count-present)[:start+p.count]
	for i, rows := p.count-1, c.values[start:]; i >= 0; i-- {
		if c.levels[i] == highest {
			present--
			rows[i] = rows[present]
		} else {
			rows[i] = null
		}
	}
	return nil
}

// elementLevel returns the level from which a list has an element, be that null.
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

func (c *reader) appendValues(p page, n int) error {
	switch encoding := p.encoding; {
	case n == 0:
	case encoding == parquet.Encodings.Plain:
		c.values = c.appendPlain(c.values, p.data, n)
	case encoding == parquet.Encodings.PlainDict, encoding == parquet.Encodings.RLEDict:
		c.indices = hybrid(c.indices[:0], p.data[1:], int(p.data[0]), n)
		c.values = slices.Grow(c.values, n)
		for _, i := range c.indices {
			c.values = append(c.values, c.dictionary[i])
		}
	case encoding == byteStreamSplit:
		c.values = c.appendPlain(c.values, unsplit(p.data, c.width, n), n)
	case encoding == parquet.Encodings.DeltaBinaryPacked:
		c.values = c.appendPlain(c.values, undelta(&p.data, c.width, n), n)
	case encoding == parquet.Encodings.DeltaLengthByteArray, encoding == parquet.Encodings.DeltaByteArray:
		for word := range undeltaWords(p.data, n, encoding == parquet.Encodings.DeltaByteArray) {
			c.values = append(c.values, c.convert(word))
		}
	default:
		return problem.Errorf(recording.Unsupported, "column %q has the encoding %v, which is not read", c.Name(), p.encoding)
	}
	return nil
}

func (c *reader) appendPlain(dst []float64, data cursor, n int) []float64 {
	if c.PhysicalType() == parquet.Types.ByteArray {
		for range n {
			dst = append(dst, c.convert(data.take(int(binary.LittleEndian.Uint32(data.take(4))))))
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
