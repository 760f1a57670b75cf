package stats

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/stats/internal/byrecord"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// fanIn is how many parts are read together. Each takes a few megabytes.
const fanIn = 32

// A part is a result that is merged.
type part struct {
	*Results
	origin *byrecord.Origin
}

// Merge writes to dir the tables that one run would have written. The results are
// all the shards of a run, or they have the same settings and no record in common. Many
// results are joined in rounds, so memory grows with neither their size nor their number.
func Merge(ctx context.Context, dir string, results []*Results) error {
	if len(results) == 0 {
		return errors.New("there are no results to merge")
	}
	run, err := wholeOf(results)
	if err != nil {
		return err
	}
	var parts []part
	for _, r := range results {
		parts = append(parts, part{r, &byrecord.Origin{Name: r.Dir}})
	}
	scratch := filepath.Join(dir, "rounds")
	defer os.RemoveAll(scratch)
	for round := 0; len(parts) > fanIn; round++ {
		// The last round joins only as many parts as it must to leave fanIn of them.
		count := min(fanIn, len(parts)-fanIn+1)
		joined, err := joinIntoPart(ctx, filepath.Join(scratch, strconv.Itoa(round)), run, parts[:count])
		if err != nil {
			return err
		}
		parts = append(slices.Clone(parts[count:]), joined)
	}
	return join(ctx, dir, run, parts)
}

// joinIntoPart joins some parts in dir, and returns the outcome as a part of the next round.
func joinIntoPart(ctx context.Context, dir string, run Run, parts []part) (part, error) {
	if err := join(ctx, dir, run, parts); err != nil {
		return part{}, err
	}
	results, err := Open(dir)
	name := fmt.Sprintf("one of the folders from %s to %s", parts[0].origin.Name, parts[len(parts)-1].origin.Name)
	return part{results, &byrecord.Origin{Name: name}}, err
}

func join(ctx context.Context, dir string, run Run, parts []part) error {
	w, err := Create(dir, run)
	if err != nil {
		return err
	}
	defer w.Discard()

	// The series and the skipped rows are joined together, so that a record is noticed
	// which has results in one part and has failed in another.
	var sources []byrecord.Source
	for _, part := range parts {
		if err := w.exhibits.Load(filepath.Join(part.Dir, exhibit.FileName)); err != nil {
			return err
		}
		sources = append(sources,
			byrecord.SourceOf(part.origin, part.Series(), recordOfSeries, w.Add),
			byrecord.SourceOf(part.origin, part.Skipped(), recordOfSkipped, w.Skip))
	}
	if err := byrecord.Interleave(ctx, sources); err != nil {
		return err
	}
	for _, t := range run.Settings.Tables() {
		if t.store == nil {
			continue
		}
		if err := joinInBatches(ctx, parts, t, w.tables[t.Name]); err != nil {
			return err
		}
	}
	return w.Close()
}

func recordOfSeries(row *Series) byrecord.Key {
	return byrecord.Key{Dataset: row.Dataset, Record: row.Record}
}

func recordOfSkipped(row *Skipped) byrecord.Key {
	return byrecord.Key{Dataset: row.Dataset, Record: row.Record}
}

// joinInBatches joins a table that has too many rows to copy them as structs.
func joinInBatches(ctx context.Context, parts []part, t Table, w *columnar.Writer) error {
	batch := columnar.NewBatch(t.schema)
	var encoder columnar.Encoder
	keyOf := func(s *byrecord.Stretch) byrecord.Key { return s.Key }
	add := func(s *byrecord.Stretch) error {
		batch.AddRows(s.Batch, s.From, s.To)
		if batch.Len() < columnar.BlockRows {
			return nil
		}
		return w.Drain(batch, &encoder)
	}
	var sources []byrecord.Source
	for _, part := range parts {
		sources = append(sources, byrecord.SourceOf(part.origin, byrecord.Stretches(part.pathOf(t), t.schema), keyOf, add))
	}
	if err := byrecord.Interleave(ctx, sources); err != nil {
		return err
	}
	return w.Drain(batch, &encoder)
}
