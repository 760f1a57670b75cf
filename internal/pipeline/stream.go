package pipeline

import (
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/run/checkpoint"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// keyColumns is the number of columns, those of a [stats.Key], that open a long table.
const keyColumns = 4

// blockTime ends a block of rows that are slow to make, which a kill would lose.
const blockTime = 2 * time.Second

// A stream carries the rows that one series has in the long tables to the log,
// a block at a time. The series' worker encodes a block itself unless another
// is idle.
type stream struct {
	*job
	worker *worker
	series stats.Key

	table   string
	first   int // the number of the batch's first row
	batch   table.Batch
	rows    int
	started time.Time // of the batch

	logged  []*checkpoint.Ref // set once the helpers are done
	helpers errgroup.Group
}

// start turns to a table, after the last one was flushed. It returns how many
// rows an earlier run has logged, which are not to be added again.
func (s *stream) start(name string) (done int) {
	s.table, s.batch.Schema = name, s.schemas[name]
	s.reset()
	var entries []checkpoint.Ref
	entries, s.first = s.earlier.Begun(s.identity())
	for i := range entries {
		s.logged = append(s.logged, &entries[i])
	}
	return s.first
}

func (s *stream) identity() checkpoint.Stream {
	return checkpoint.Stream{Key: s.key, Channel: s.series.ChannelIndex, Table: s.table}
}

// reset makes an empty batch of the worker's vectors.
func (s *stream) reset() {
	if missing := len(s.batch.Schema) - len(s.worker.vectors); missing > 0 {
		s.worker.vectors = append(s.worker.vectors, make([]table.Vector, missing)...)
	}
	s.batch.Vectors, s.rows = s.worker.vectors[:len(s.batch.Schema)], 0
	s.batch.Reset()
	s.started = time.Now()
}

// columns returns the vectors, after the key's, to add a row's values to.
func (s *stream) columns() []table.Vector { return s.batch.Vectors[keyColumns:] }

func (s *stream) endRow(ctx context.Context) error {
	const rowsPerLook = 64 // at the clock
	if s.rows++; s.rows == table.BlockRows || s.rows%rowsPerLook == 0 && time.Since(s.started) > blockTime {
		return s.flush(ctx)
	}
	return nil
}

func (s *stream) flush(ctx context.Context) error {
	if s.rows == 0 {
		return nil
	}
	v := s.batch.Vectors
	v[0].AddRun(table.Run{Text: s.series.Dataset, Rows: s.rows})
	v[1].AddRun(table.Run{Text: s.series.Record, Rows: s.rows})
	for range s.rows {
		v[2].AddInt(s.series.ChannelIndex)
	}
	v[3].AddRun(table.Run{Text: s.series.Channel, Rows: s.rows})

	rows, batch, at := &checkpoint.Rows{Of: s.identity(), First: s.first}, s.batch, new(checkpoint.Ref)
	s.logged, s.first = append(s.logged, at), s.first+s.rows
	encodeOn := func(w *worker) (err error) {
		rows.Block = w.encoder.Encode(&batch)
		if *at, err = s.log.Put(checkpoint.Entry{Rows: rows}); err != nil {
			return fatalError{err}
		}
		return nil
	}
	select {
	case helper := <-s.idle:
		helper.vectors, s.worker.vectors = s.worker.vectors, helper.vectors
		s.helpers.Go(func() error {
			defer s.dismiss(helper)
			return contain(func() error { return encodeOn(helper) })
		})
	default:
		if err := encodeOn(s.worker); err != nil {
			return err
		}
	}
	s.reset()
	return ctx.Err()
}

// places waits for the blocks, and returns where they are in the log.
func (s *stream) places() ([]checkpoint.Ref, error) {
	if err := s.helpers.Wait(); err != nil {
		return nil, err
	}
	places := make([]checkpoint.Ref, len(s.logged))
	for i, at := range s.logged {
		places[i] = *at
	}
	return places, nil
}
