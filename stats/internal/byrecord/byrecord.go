// Package byrecord reads and joins tables whose rows are in order of dataset and record,
// as all tables of a result are.
package byrecord

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"strings"

	"github.com/banana-tda/banana/stats/internal/columnar"
)

// A Key names a record.
type Key struct{ Dataset, Record string }

// Compare returns −1, 0 or 1 as k comes before other, equals it or comes after it.
func (k Key) Compare(other Key) int {
	return cmp.Or(strings.Compare(k.Dataset, other.Dataset), strings.Compare(k.Record, other.Record))
}

// A Stretch is the rows [From, To) of a batch, which all belong to one record.
type Stretch struct {
	Key      Key
	Batch    *columnar.Batch
	From, To int
}

// Stretches yields the rows of the table at path. The first two columns of the schema
// are the dataset and the record. A record may take several stretches.
func Stretches(path string, schema columnar.Schema) iter.Seq2[Stretch, error] {
	return func(yield func(Stretch, error) bool) {
		for batch, err := range columnar.ReadBatches(path, schema) {
			if err != nil {
				yield(Stretch{}, err)
				return
			}
			for from, rows := 0, batch.Len(); from < rows; {
				dataset, datasetEnd := batch.Vectors[0].TextAt(from)
				record, recordEnd := batch.Vectors[1].TextAt(from)
				s := Stretch{Key{dataset, record}, batch, from, min(datasetEnd, recordEnd)}
				if !yield(s, nil) {
					return
				}
				from = s.To
			}
		}
	}
}

// An Origin is a result whose tables are joined with those of other results.
type Origin struct {
	Name string // What a message calls it.
}

// A Source is one table that [Interleave] copies.
type Source struct {
	origin *Origin

	// keys yields the record of each row, and copies the row when it is asked for the next.
	keys iter.Seq2[Key, error]
}

// SourceOf returns a source of the given rows, each of which is copied by a call of emit.
func SourceOf[Row any](origin *Origin, rows iter.Seq2[Row, error], keyOf func(*Row) Key, emit func(*Row) error) Source {
	keys := func(yield func(Key, error) bool) {
		for row, err := range rows {
			if err != nil {
				yield(Key{}, err)
				return
			}
			if !yield(keyOf(&row), nil) {
				return
			}
			if err := emit(&row); err != nil {
				yield(Key{}, err)
				return
			}
		}
	}
	return Source{origin, keys}
}

// A cursor is the place of [Interleave] in one source.
type cursor struct {
	origin *Origin
	next   func() (Key, error, bool)
	key    Key  // The record of the row that is copied next.
	hasRow bool // It is false at the end of the source.
}

// advance copies the current row, if there is one, and moves to the next row.
func (c *cursor) advance() (err error) {
	c.key, err, c.hasRow = c.next()
	return err
}

// Interleave copies the rows of all sources in order of record. It is an error if two
// origins have the same record.
func Interleave(ctx context.Context, sources []Source) error {
	cursors := make([]cursor, len(sources))
	for i, s := range sources {
		next, stop := iter.Pull2(s.keys)
		defer stop()
		cursors[i] = cursor{origin: s.origin, next: next}
		if err := cursors[i].advance(); err != nil {
			return err
		}
	}
	for {
		first, err := earliest(cursors)
		if first == nil {
			return err
		}
		for key := first.key; first.hasRow && first.key == key; {
			if err := cmp.Or(first.advance(), ctx.Err()); err != nil {
				return err
			}
		}
	}
}

// earliest returns the cursor whose record comes first. It returns nil if all cursors are
// at their end, and if there is an error.
func earliest(cursors []cursor) (*cursor, error) {
	var first *cursor
	for i := range cursors {
		c := &cursors[i]
		switch {
		case !c.hasRow:
		case first == nil || c.key.Compare(first.key) < 0:
			first = c
		case c.key == first.key && c.origin != first.origin:
			return nil, fmt.Errorf("record %q of dataset %s is in both %s and %s", c.key.Record, c.key.Dataset, first.origin.Name, c.origin.Name)
		}
	}
	return first, nil
}
