package stats

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// fanIn is how many parts are read together, each at a few megabytes.
const fanIn = 32

// Merge writes to dir the tables that one run would have written. The results are
// all the shards of a run, or have the same settings and no record in common. Many
// are joined in rounds, so memory grows with neither their size nor their number.
func Merge(ctx context.Context, dir string, results []*Results) error {
	if len(results) == 0 {
		return errors.New("there are no results to merge")
	}
	var parts []part
	for _, r := range results {
		parts = append(parts, part{r, r.Dir})
	}
	run, err := wholeOf(parts)
	if err != nil {
		return err
	}
	scratch := filepath.Join(dir, "rounds")
	defer os.RemoveAll(scratch)
	for round := 0; len(parts) > fanIn; round++ {
		group := parts[:min(fanIn, len(parts)-fanIn+1)] // no more than it takes
		joined := filepath.Join(scratch, strconv.Itoa(round))
		if err := join(ctx, joined, run, group); err != nil {
			return err
		}
		results, err := Open(joined)
		if err != nil {
			return err
		}
		name := fmt.Sprintf("one of the folders from %s to %s", group[0].name, group[len(group)-1].name)
		parts = append(slices.Clone(parts[len(group):]), part{results, name})
	}
	return join(ctx, dir, run, parts)
}

func join(ctx context.Context, dir string, run Run, parts []part) error {
	w, err := Create(dir, run)
	if err != nil {
		return err
	}
	defer w.Discard()

	// The two tables go together, so that a record is noticed which has results
	// in one part and failed in another.
	var sources []source
	for _, part := range parts {
		if err := w.exhibits.Load(filepath.Join(part.Dir, exhibit.FileName)); err != nil {
			return err
		}
		sources = append(sources,
			sourceOf(part, part.Series(), func(row *Series) recordKey { return recordKey{row.Dataset, row.Record} }, w.Add),
			sourceOf(part, part.Skipped(), func(row *Skipped) recordKey { return recordKey{row.Dataset, row.Record} }, w.Skip))
	}
	if err := interleave(ctx, sources); err != nil {
		return err
	}
	for _, t := range run.Settings.Tables() {
		if t.store == nil {
			continue
		}
		if err := mergeBatches(ctx, parts, t, w.tables[t.Name]); err != nil {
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
	batch    *columnar.Batch
	from, to int
}

func stretches(path string, schema columnar.Schema) iter.Seq2[stretch, error] {
	return func(yield func(stretch, error) bool) {
		for batch, err := range columnar.ReadBatches(path, schema) {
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

// mergeBatches joins a table that has too many rows to go through structs.
func mergeBatches(ctx context.Context, parts []part, t Table, w *columnar.Writer) error {
	batch := columnar.NewBatch(t.schema)
	var encoder columnar.Encoder
	add := func(s *stretch) error {
		if batch.AddRows(s.batch, s.from, s.to); batch.Len() < columnar.BlockRows {
			return nil
		}
		return w.Drain(batch, &encoder)
	}
	var sources []source
	for _, part := range parts {
		rows := stretches(filepath.Join(part.Dir, t.Name), t.schema)
		sources = append(sources, sourceOf(part, rows, func(s *stretch) recordKey { return s.key }, add))
	}
	if err := interleave(ctx, sources); err != nil {
		return err
	}
	return w.Drain(batch, &encoder)
}
