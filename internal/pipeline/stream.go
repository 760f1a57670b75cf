package pipeline

import (
	"context"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/checkpoint"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// keyColumns is the number of columns, those of a [stats.Key], that open a long table.
const keyColumns = 4

// A stream carries the rows that one series has in the long tables to the log,
// a block at a time. The series' worker encodes a block itself unless another
// is idle.
type stream struct {
	*execution
	worker *worker
	key    stats.Key

	table string
	batch table.Batch
	rows  int

	logged  []*checkpoint.Ref // set once the helpers are done
	helpers errgroup.Group
}

// start turns to a table, after the last one was flushed.
func (s *stream) start(name string) {
	s.table, s.batch.Schema = name, s.schemas[name]
	s.reset()
}

// reset makes an empty batch of the worker's vectors.
func (s *stream) reset() {
	if missing := len(s.batch.Schema) - len(s.worker.vectors); missing > 0 {
		s.worker.vectors = append(s.worker.vectors, make([]table.Vector, missing)...)
	}
	s.batch.Vectors, s.rows = s.worker.vectors[:len(s.batch.Schema)], 0
	s.batch.Reset()
}

// columns returns the vectors, after the key's, to add a row's values to.
func (s *stream) columns() []table.Vector { return s.batch.Vectors[keyColumns:] }

func (s *stream) endRow(ctx context.Context) error {
	if s.rows++; s.rows < table.BlockRows {
		return nil
	}
	return s.flush(ctx)
}

func (s *stream) flush(ctx context.Context) error {
	if s.rows == 0 {
		return nil
	}
	v := s.batch.Vectors
	v[0].AddRun(table.Run{Text: s.key.Dataset, Rows: s.rows})
	v[1].AddRun(table.Run{Text: s.key.Record, Rows: s.rows})
	for range s.rows {
		v[2].AddInt(s.key.ChannelIndex)
	}
	v[3].AddRun(table.Run{Text: s.key.Channel, Rows: s.rows})

	name, batch, at := s.table, s.batch, new(checkpoint.Ref)
	s.logged = append(s.logged, at)
	encodeOn := func(w *worker) (err error) {
		if *at, err = s.log.Put(checkpoint.Entry{Rows: &checkpoint.Rows{Table: name, Block: w.encoder.Encode(&batch)}}); err != nil {
			return fatalError{err}
		}
		return nil
	}
	select {
	case helper := <-s.idle:
		helper.vectors, s.worker.vectors = s.worker.vectors, helper.vectors
		s.helpers.Go(func() error {
			defer s.dismiss(helper)
			return encodeOn(helper)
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
