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

	// The two tables go together, so that a record is noticed which has results
	// in one part and failed in another.
	var tables []source
	for _, part := range p.results {
		tables = append(tables,
			sourceOf(part, part.Series(), func(row *stats.Series) recordKey { return recordKey{row.Dataset, row.Record} }, w.Add),
			sourceOf(part, part.Skipped(), func(row *stats.Skipped) recordKey { return recordKey{row.Dataset, row.Record} }, w.Skip))
	}
	if err := interleave(ctx, tables); err != nil {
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

// A source is a table of one part. It yields the record of each row, and copies
// the row when it is asked for the next.
type source struct {
	part *stats.Results
	keys iter.Seq2[recordKey, error]
}

func sourceOf[T any](part *stats.Results, rows iter.Seq2[T, error], keyOf func(*T) recordKey, emit func(*T) error) source {
	return source{part, func(yield func(recordKey, error) bool) {
		for row, err := range rows {
			if err == nil {
				if !yield(keyOf(&row), nil) {
					return
				}
				err = emit(&row)
			}
			if err != nil {
				yield(recordKey{}, err)
				return
			}
		}
	}}
}

// interleave copies the rows of the sources in order of record.
func interleave(ctx context.Context, sources []source) error {
	type head struct {
		part *stats.Results
		next func() (recordKey, error, bool)
		key  recordKey
		live bool
	}
	heads := make([]head, len(sources))
	for i, s := range sources {
		next, stop := iter.Pull2(s.keys)
		defer stop()
		key, err, live := next()
		if err != nil {
			return err
		}
		heads[i] = head{s.part, next, key, live}
	}
	for {
		var first *head
		for i := range heads {
			switch h := &heads[i]; {
			case !h.live:
			case first == nil || h.key.compare(first.key) < 0:
				first = h
			case h.key == first.key && h.part != first.part:
				return fmt.Errorf("record %q of dataset %s is in both %s and %s", h.key.record, h.key.dataset, first.part.Dir, h.part.Dir)
			}
		}
		if first == nil {
			return nil
		}
		for key := first.key; first.live && first.key == key; {
			var err error
			first.key, err, first.live = first.next()
			if err := cmp.Or(err, ctx.Err()); err != nil {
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
	add := func(s *stretch) error {
		if batch.AddRows(s.batch, s.from, s.to); batch.Len() < table.BlockRows {
			return nil
		}
		return flush()
	}
	var tables []source
	for _, part := range parts {
		rows := stretches(filepath.Join(part.Dir, name), schema)
		tables = append(tables, sourceOf(part, rows, func(s *stretch) recordKey { return s.key }, add))
	}
	if err := interleave(ctx, tables); err != nil {
		return err
	}
	return flush()
}
