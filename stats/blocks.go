package stats

import (
	"cmp"
	"context"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/stats/internal/columnar"
)

// A Block is some consecutive rows that a series has in one table, on their way
// from an [Analyzer] to a [Writer] of the same version and settings.
//
// Deprecated: Blocks serve the checkpoints of banana.Analyze. Call that function to write
// the tables, and [Open] to read their rows.
type Block struct {
	Table string // The file that the rows belong in.
	First int    // How many rows of the series come before them in that file.
	Rows  int
	Data  []byte
}

const (
	// maxBlockTime ends a block whose rows are slow to make, since a kill would lose them.
	maxBlockTime = 2 * time.Second

	// rowsPerClockReading keeps the cost of reading the clock small beside that of a row.
	rowsPerClockReading = 64

	// minRowsForAHelper is the size of a block that is worth encoding on another processor.
	minRowsForAHelper = 1000
)

// keySchema has the columns with which the rows of every table of series begin.
var keySchema = columnar.SchemaOf[Key]()

// A rowsFunc makes the rows that one series has in a table, and hands each to add. It
// leaves out the first skip rows, which an interrupted run has stored. It need not fill
// in the key, and may use the same row again after add has returned.
type rowsFunc[Row any] func(ctx context.Context, j *seriesJob, skip int, add func(*Row) error) error

// storeRows hands the rows that a series has in one table to its Store, a block at a time.
func storeRows[Row any](ctx context.Context, j *seriesJob, t Table, rowsOf rowsFunc[Row]) error {
	gatherer, found := j.gatherers[t.Name].(*columnar.Gatherer[Row])
	if !found {
		gatherer = columnar.NewGatherer[Row](t.schema[len(keySchema):])
		j.gatherers[t.Name] = gatherer
	}
	out := blockWriter{job: j, schema: t.schema, block: Block{Table: t.Name}}
	if j.Stored != nil {
		out.block.First = j.Stored(t.Name)
	}
	defer func() { _ = out.helpers.Wait() }() // This waits after a panic too. The error is taken below.

	err := rowsOf(ctx, j, out.block.First, func(row *Row) error {
		gatherer.Row = *row
		gatherer.Add(out.nextRow())
		if !out.isFull() {
			return nil
		}
		return cmp.Or(out.flush(), ctx.Err())
	})
	if err == nil {
		err = out.flush()
	}
	return cmp.Or(out.helpers.Wait(), err, ctx.Err())
}

// A blockWriter holds the block that is being gathered.
type blockWriter struct {
	job     *seriesJob
	schema  columnar.Schema
	helpers errgroup.Group

	block    Block
	buffer   *blockBuffer
	afterKey columnar.Batch // The columns of the buffer that follow the key.
	started  time.Time
}

// A blockBuffer is the memory in which one block is gathered and encoded.
type blockBuffer struct {
	batch   columnar.Batch
	encoder columnar.Encoder
}

var blockBuffers = sync.Pool{New: func() any { return new(blockBuffer) }}

// nextRow counts one more row, and returns the batch to add it to.
func (w *blockWriter) nextRow() *columnar.Batch {
	if w.block.Rows == 0 {
		w.started = time.Now()
		w.buffer = blockBuffers.Get().(*blockBuffer)
		w.buffer.batch.Reset(w.schema)
		_, w.afterKey = w.buffer.batch.Split(len(keySchema))
	}
	w.block.Rows++
	return &w.afterKey
}

func (w *blockWriter) isFull() bool {
	if w.block.Rows == columnar.BlockRows {
		return true
	}
	return w.block.Rows%rowsPerClockReading == 0 && time.Since(w.started) > maxBlockTime
}

// flush encodes and stores the block, on another processor if one is idle.
func (w *blockWriter) flush() error {
	block, buffer := w.block, w.buffer
	if block.Rows == 0 {
		return nil
	}
	w.block.First += block.Rows
	w.block.Rows = 0

	var giveBack func()
	if borrow := w.job.analyzer.Borrow; borrow != nil && block.Rows > minRowsForAHelper {
		giveBack = borrow()
	}
	if giveBack == nil {
		return w.store(block, buffer)
	}
	w.helpers.Go(func() error {
		defer giveBack()
		return w.store(block, buffer)
	})
	return nil
}

// store adds the key, which is the same in every row, and then encodes and stores a block.
func (w *blockWriter) store(block Block, buffer *blockBuffer) (err error) {
	defer blockBuffers.Put(buffer)
	keys, _ := buffer.batch.Split(len(keySchema))
	gatherer := columnar.NewGatherer[Key](keySchema)
	gatherer.Row = w.job.Key
	gatherer.Add(&keys)
	keys.Repeat(block.Rows)

	block.Data, err = buffer.encoder.Pack(&buffer.batch)
	if err != nil {
		return err
	}
	return w.job.Store(block)
}
