package result

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"path/filepath"
	"strings"

	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// Merge writes to dir the tables that one run would have written. It holds a
// few rows of each part at a time.
func (p *Parts) Merge(ctx context.Context, dir string) error {
	w, err := NewWriter(dir, p.Run)
	if err != nil {
		return err
	}
	defer w.Discard()

	err = interleave(ctx, p.results, (*stats.Results).Series,
		func(row *stats.Series) recordKey { return recordKey{row.Dataset, row.Record} }, w.Add)
	if err != nil {
		return err
	}
	err = interleave(ctx, p.results, (*stats.Results).Skipped,
		func(row *stats.Skipped) recordKey { return recordKey{row.Dataset, row.Record} }, w.Skip)
	if err != nil {
		return err
	}
	for _, name := range LongTables(p.Run.Settings) {
		if err := mergeLong(ctx, p.results, name, w); err != nil {
			return err
		}
	}
	return w.Close()
}

type recordKey struct{ dataset, record string }

func (k recordKey) compare(other recordKey) int {
	return cmp.Or(strings.Compare(k.dataset, other.dataset), strings.Compare(k.record, other.record))
}

// interleave hands to emit, in order of record, what rows yields for each part.
func interleave[T any](ctx context.Context, parts []*stats.Results,
	rows func(*stats.Results) iter.Seq2[T, error], keyOf func(*T) recordKey, emit func(*T) error,
) error {
	type head struct {
		dir  string
		next func() (T, error, bool)
		row  T
		live bool
	}
	heads := make([]head, len(parts))
	for i, part := range parts {
		next, stop := iter.Pull2(rows(part))
		defer stop()
		row, err, live := next()
		if err != nil {
			return err
		}
		heads[i] = head{part.Dir, next, row, live}
	}
	for {
		var first *head
		for i := range heads {
			switch h := &heads[i]; {
			case !h.live:
			case first == nil || keyOf(&h.row).compare(keyOf(&first.row)) < 0:
				first = h
			case keyOf(&h.row) == keyOf(&first.row):
				key := keyOf(&h.row)
				return fmt.Errorf("record %q of dataset %s is in both %s and %s", key.record, key.dataset, first.dir, h.dir)
			}
		}
		if first == nil {
			return nil
		}
		for key := keyOf(&first.row); first.live && keyOf(&first.row) == key; {
			err := cmp.Or(ctx.Err(), emit(&first.row))
			if err != nil {
				return err
			}
			if first.row, err, first.live = first.next(); err != nil {
				return err
			}
		}
	}
}

// A stretch is the rows [from, to) of a batch, which are all of one record.
type stretch struct {
	key      recordKey
	batch    *table.Batch
	from, to int
}

func stretches(path string, schema table.Schema) iter.Seq2[stretch, error] {
	return func(yield func(stretch, error) bool) {
		for batch, err := range table.ReadBatches(path, schema) {
			if err != nil {
				yield(stretch{}, err)
				return
			}
			for from, rows := 0, batch.Len(); from < rows; {
				dataset, datasetEnd := batch.Vectors[0].TextAt(from)
				record, recordEnd := batch.Vectors[1].TextAt(from)
				s := stretch{recordKey{dataset, record}, batch, from, min(datasetEnd, recordEnd)}
				if !yield(s, nil) {
					return
				}
				from = s.to
			}
		}
	}
}

func mergeLong(ctx context.Context, parts []*stats.Results, name string, w *Writer) error {
	schema := Schema(name, w.run.Settings)
	batch := table.NewBatch(schema)
	var encoder table.Encoder
	flush := func() error {
		defer batch.Reset()
		return w.Append(name, encoder.Encode(batch))
	}
	err := interleave(ctx, parts,
		func(part *stats.Results) iter.Seq2[stretch, error] {
			return stretches(filepath.Join(part.Dir, name), schema)
		},
		func(s *stretch) recordKey { return s.key },
		func(s *stretch) error {
			if batch.AddRows(s.batch, s.from, s.to); batch.Len() < table.BlockRows {
				return nil
			}
			return flush()
		})
	if err != nil {
		return err
	}
	return flush()
}
