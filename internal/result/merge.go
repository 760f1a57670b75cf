package result

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// fanIn is how many parts are read together, each at a few megabytes.
const fanIn = 32

// Merge writes to dir the tables that one run would have written. Many parts
// are joined in rounds, so memory grows with neither their size nor their number.
func (p *Parts) Merge(ctx context.Context, dir string) error {
	scratch := filepath.Join(dir, "rounds")
	defer os.RemoveAll(scratch)
	parts := p.parts
	for round := 0; len(parts) > fanIn; round++ {
		group := parts[:min(fanIn, len(parts)-fanIn+1)] // no more than it takes
		joined := filepath.Join(scratch, strconv.Itoa(round))
		if err := join(ctx, joined, p.Run, group); err != nil {
			return err
		}
		results, err := stats.Open(joined)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("one of the folders from %s to %s", group[0].name, group[len(group)-1].name)
		parts = append(slices.Clone(parts[len(group):]), part{results, name})
	}
	return join(ctx, dir, p.Run, parts)
}

func join(ctx context.Context, dir string, run stats.Run, parts []part) error {
	w, err := NewWriter(dir, run)
	if err != nil {
		return err
	}
	defer w.Discard()

	// The two tables go together, so that a record is noticed which has results
	// in one part and failed in another.
	var tables []source
	for _, part := range parts {
		tables = append(tables,
			sourceOf(part, part.Series(), func(row *stats.Series) recordKey { return recordKey{row.Dataset, row.Record} }, w.Add),
			sourceOf(part, part.Skipped(), func(row *stats.Skipped) recordKey { return recordKey{row.Dataset, row.Record} }, w.Skip))
	}
	if err := interleave(ctx, tables); err != nil {
		return err
	}
	for _, name := range LongTables(run.Settings) {
		if err := mergeLong(ctx, parts, name, w); err != nil {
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
	part part
	keys iter.Seq2[recordKey, error]
}

func sourceOf[T any](part part, rows iter.Seq2[T, error], keyOf func(*T) recordKey, emit func(*T) error) source {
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
		part part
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
				return fmt.Errorf("record %q of dataset %s is in both %s and %s", h.key.record, h.key.dataset, first.part.name, h.part.name)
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

func mergeLong(ctx context.Context, parts []part, name string, w *Writer) error {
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
