package columnar

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"

	"github.com/banana-tda/banana/internal/base/plain"
)

// writeChunk writes column i of the pending blocks, with the statistics by
// which a reader skips a row group.
func (w *Writer) writeChunk(chunk *metadata.ColumnChunkMetaDataBuilder, i int) error {
	const fastest = 1 // the compression level of the dictionaries, which are all that Arrow compresses
	pager, err := file.NewPageWriter(&w.sink, compress.Codecs.Zstd, fastest,
		chunk, 0, int16(i), memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	write := w.writeNumbers
	if w.schema[i].Type == String {
		write = w.writeStrings
	}
	statistics, err := write(pager, i)
	if err != nil {
		return err
	}
	chunk.SetStats(statistics)
	return pager.Close(w.schema[i].Type == String, false)
}

// writeNumbers copies the pages of column i, and combines their statistics.
func (w *Writer) writeNumbers(pager file.PageWriter, i int) (statistics metadata.EncodedStatistics, err error) {
	t := w.schema[i].Type
	less := func(a, b uint64) bool {
		if t == Float {
			return math.Float64frombits(a) < math.Float64frombits(b)
		}
		return int64(a) < int64(b)
	}
	var low, high uint64
	var values int
	for _, block := range w.pending {
		page := &block.pages[i]
		if err := writePage(pager, page.data, page.size, block.rows, encodingOf(w.schema[i])); err != nil {
			return statistics, err
		}
		if page.nulls == block.rows {
			continue
		}
		if values == 0 || less(page.least, low) {
			low = page.least
		}
		if values == 0 || less(high, page.greatest) {
			high = page.greatest
		}
		values += block.rows - page.nulls
	}
	statistics.SetNullCount(int64(w.rows - values))
	if values > 0 && t != Bool {
		statistics.Signed = true
		statistics.SetMin(binary.LittleEndian.AppendUint64(nil, low))
		statistics.SetMax(binary.LittleEndian.AppendUint64(nil, high))
	}
	return statistics, nil
}

// A dictionary numbers the distinct strings of one column of a row group.
type dictionary struct {
	index map[string]int // the number of each string
	words []string       // the strings as valid UTF-8, by number
	page  []byte         // the words as the body of a Parquet dictionary page
}

// add gives text the next number, unless it has a number already.
func (d *dictionary) add(text string) {
	if _, known := d.index[text]; known {
		return
	}
	d.index[text] = len(d.words)
	word := plain.ValidText(text)
	d.words = append(d.words, word)
	d.page = binary.LittleEndian.AppendUint32(d.page, uint32(len(word)))
	d.page = append(d.page, word...)
}

// writeStrings writes column i as a dictionary, and one page of runs of indices into it.
func (w *Writer) writeStrings(pager file.PageWriter, i int) (statistics metadata.EncodedStatistics, err error) {
	var all Vector
	for _, block := range w.pending {
		for _, run := range block.pages[i].runs {
			all.addRun(run)
		}
	}
	d := dictionary{index: make(map[string]int)}
	var nulls []int
	row := 0
	for _, run := range all.Runs {
		if run.Null {
			for n := range run.Rows {
				nulls = append(nulls, row+n)
			}
		} else {
			d.add(run.Text)
		}
		row += run.Rows
	}

	var body []byte
	if w.schema[i].Nullable {
		body = appendLevels(body, w.rows, nulls)
	}
	width := max(1, bits.Len(uint(len(d.words)))) // the bits that an index takes
	body = append(body, byte(width))
	for _, run := range all.Runs {
		if !run.Null {
			body = appendRun(body, run.Rows, d.index[run.Text], width)
		}
	}

	statistics.SetNullCount(int64(len(nulls)))
	if len(d.words) > 0 {
		statistics.SetMin([]byte(slices.Min(d.words)))
		statistics.SetMax([]byte(slices.Max(d.words)))
		statistics.ApplyStatSizeLimits(int(parquet.DefaultMaxStatsSize))
	}
	page := file.NewDictionaryPage(memory.NewBufferBytes(d.page), int32(len(d.words)), parquet.Encodings.Plain)
	if _, err := pager.WriteDictionaryPage(page); err != nil {
		return statistics, err
	}
	return statistics, writePage(pager, compressPage(nil, body), len(body), w.rows, parquet.Encodings.RLEDict)
}

// writePage writes a data page that is already compressed. size is its size before compression.
func writePage(pager file.PageWriter, data []byte, size, rows int, encoding parquet.Encoding) error {
	page := file.NewDataPageV1(memory.NewBufferBytes(data), int32(rows), encoding,
		parquet.Encodings.RLE, parquet.Encodings.RLE, int32(size))
	defer page.Release()
	_, err := pager.WriteDataPage(page)
	return err
}
