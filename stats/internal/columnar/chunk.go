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
	const fastest = 1 // for the dictionaries, which are all that Arrow compresses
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

// writeStrings writes a dictionary, and one page of runs of indices into it.
func (w *Writer) writeStrings(pager file.PageWriter, i int) (statistics metadata.EncodedStatistics, err error) {
	var all Vector
	for _, block := range w.pending {
		for _, run := range block.pages[i].runs {
			all.addRun(run)
		}
	}
	var words []string
	var dictionary []byte
	var nulls []int
	index, row := make(map[string]int), 0
	for _, run := range all.Runs {
		if run.Null {
			for n := range run.Rows {
				nulls = append(nulls, row+n)
			}
		} else if _, known := index[run.Text]; !known {
			index[run.Text] = len(words)
			word := plain.ValidText(run.Text)
			words = append(words, word)
			dictionary = append(binary.LittleEndian.AppendUint32(dictionary, uint32(len(word))), word...)
		}
		row += run.Rows
	}

	var body []byte
	if w.schema[i].Nullable {
		body = appendLevels(body, w.rows, nulls)
	}
	width := max(1, bits.Len(uint(len(words))))
	body = append(body, byte(width))
	for _, run := range all.Runs {
		if !run.Null {
			body = appendRun(body, run.Rows, index[run.Text], width)
		}
	}

	statistics.SetNullCount(int64(len(nulls)))
	if len(words) > 0 {
		statistics.SetMin([]byte(slices.Min(words))).SetMax([]byte(slices.Max(words)))
		statistics.ApplyStatSizeLimits(int(parquet.DefaultMaxStatsSize))
	}
	page := file.NewDictionaryPage(memory.NewBufferBytes(dictionary), int32(len(words)), parquet.Encodings.Plain)
	if _, err := pager.WriteDictionaryPage(page); err != nil {
		return statistics, err
	}
	return statistics, writePage(pager, compressPage(nil, body), len(body), w.rows, parquet.Encodings.RLEDict)
}

func writePage(pager file.PageWriter, data []byte, size, rows int, encoding parquet.Encoding) error {
	page := file.NewDataPageV1(memory.NewBufferBytes(data), int32(rows), encoding,
		parquet.Encodings.RLE, parquet.Encodings.RLE, int32(size))
	defer page.Release()
	_, err := pager.WriteDataPage(page)
	return err
}
