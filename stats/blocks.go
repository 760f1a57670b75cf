package stats

import (
	"cmp"
	"iter"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/stats/internal/columnar"
)

// A Block is some consecutive rows that a series has in one table, on their way
// from an [Analyzer] to a [Writer] of the same version and settings.
type Block struct {
	Table string // the file that they belong in
	First int    // how many of the series' rows there come before them
	Rows  int
	Data  []byte
}

// blockTime ends a block of rows that are slow to make, which a kill would lose.
const blockTime = 2 * time.Second

// A blockBuffer is the memory in which one block is gathered and encoded.
type blockBuffer struct {
	batch   columnar.Batch
	encoder columnar.Encoder
}

var blockBuffers = sync.Pool{New: func() any { return new(blockBuffer) }}

// The key is the same in every row of a block, so it is gathered once.
var keySchema = columnar.SchemaOf[Key]()

// storeRows hands a series' rows of one table to its Store, a block at a time.
func storeRows[Row any](s *subject, t Table, rowsOf func(*subject, int) iter.Seq2[*Row, error]) (err error) {
	out := blockWriter{subject: s, schema: t.schema, block: Block{Table: t.Name}}
	if s.Stored != nil {
		out.block.First = s.Stored(t.Name)
	}
	defer func() { err = cmp.Or(out.helpers.Wait(), err) }()

	gatherer, made := s.space.gatherers[t.Name].(*columnar.Gatherer[Row])
	if !made {
		gatherer = columnar.NewGatherer[Row](t.schema[len(keySchema):])
		s.space.gatherers[t.Name] = gatherer
	}
	for row, err := range rowsOf(s, out.block.First) {
		if err != nil {
			return err
		}
		gatherer.Row = *row
		if gatherer.Add(out.nextRow()); out.full() {
			if err := out.flush(); err != nil {
				return err
			}
		}
	}
	return out.flush()
}

// A blockWriter holds the block that is being gathered.
type blockWriter struct {
	subject *subject
	schema  columnar.Schema
	helpers errgroup.Group

	block    Block
	buffer   *blockBuffer
	measures columnar.Batch // the columns of the buffer that follow the key
	started  time.Time
}

// nextRow returns the batch to add one row to.
func (w *blockWriter) nextRow() *columnar.Batch {
	if w.block.Rows++; w.block.Rows == 1 {
		w.buffer, w.started = blockBuffers.Get().(*blockBuffer), time.Now()
		w.buffer.batch.Reset(w.schema)
		_, w.measures = w.buffer.batch.Split(len(keySchema))
	}
	return &w.measures
}

func (w *blockWriter) full() bool {
	const rowsPerLook = 64 // at the clock
	return w.block.Rows == columnar.BlockRows || w.block.Rows%rowsPerLook == 0 && time.Since(w.started) > blockTime
}

// flush encodes and stores the block, on another processor if one is idle.
func (w *blockWriter) flush() error {
	if w.block.Rows == 0 {
		return nil
	}
	const worthAHelper = 1000 // rows
	block, buffer := w.block, w.buffer
	w.block.First, w.block.Rows = block.First+block.Rows, 0
	store := func() (err error) {
		defer blockBuffers.Put(buffer)
		keys, _ := buffer.batch.Split(len(keySchema))
		gatherer := columnar.NewGatherer[Key](keySchema)
		gatherer.Row = w.subject.Key
		gatherer.Add(&keys)
		keys.Repeat(block.Rows)
		if block.Data, err = buffer.encoder.Pack(&buffer.batch); err != nil {
			return err
		}
		return w.subject.Store(block)
	}
	var giveBack func()
	if block.Rows > worthAHelper {
		giveBack = w.subject.analyzer.borrow()
	}
	if giveBack == nil {
		return cmp.Or(store(), w.subject.ctx.Err())
	}
	w.helpers.Go(func() error {
		defer giveBack()
		return store()
	})
	return w.subject.ctx.Err()
}
