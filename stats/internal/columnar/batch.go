package columnar

import (
	"fmt"
	"math"
)

// BlockRows is a good number of rows for a batch with few columns. Each column then stays
// within the processor's cache, and just fits in one block of zstd, which is quicker.
const BlockRows = 16_000

// A Batch holds rows column by column, in the order of its schema.
type Batch struct {
	Schema  Schema
	Vectors []Vector
}

// A Vector holds the values of one column, in the slice for its type.
type Vector struct {
	Ints   []int64   // also bools, as 0 and 1
	Floats []float64 // null where NaN or infinite
	Runs   []Run     // strings

	// Nulls lists the rows of Ints that are null, in rising order.
	Nulls []int
}

// A Run is one string, or null, that fills a number of consecutive rows.
type Run struct {
	Text string
	Null bool
	Rows int
}

// NewBatch returns a batch with no rows.
func NewBatch(schema Schema) *Batch {
	return &Batch{schema, make([]Vector, len(schema))}
}

// Len returns the number of rows.
func (b *Batch) Len() int { return b.Vectors[0].len() }

func (v *Vector) len() int {
	rows := len(v.Ints) + len(v.Floats)
	for _, run := range v.Runs {
		rows += run.Rows
	}
	return rows
}

// checkLength returns an error if a column does not have as many values as the first column.
func (b *Batch) checkLength(column int) error {
	if values := b.Vectors[column].len(); values != b.Len() {
		return fmt.Errorf("column %s has %d values for %d rows", b.Schema[column].Name, values, b.Len())
	}
	return nil
}

// Reset makes b a batch of the schema with no rows, and keeps its memory.
func (b *Batch) Reset(schema Schema) {
	vectors := b.Vectors[:cap(b.Vectors)]
	if missing := len(schema) - len(vectors); missing > 0 {
		vectors = append(vectors, make([]Vector, missing)...)
	}
	b.Schema, b.Vectors = schema, vectors[:len(schema)]
	for i := range b.Vectors {
		v := &b.Vectors[i]
		v.Ints, v.Floats = v.Ints[:0], v.Floats[:0]
		v.Runs, v.Nulls = v.Runs[:0], v.Nulls[:0]
	}
}

func (v *Vector) addInt(x int64)     { v.Ints = append(v.Ints, x) }
func (v *Vector) addFloat(x float64) { v.Floats = append(v.Floats, x) }

func (v *Vector) addBool(x bool) {
	if x {
		v.addInt(1)
	} else {
		v.addInt(0)
	}
}

func (v *Vector) addNull(t Type) {
	switch t {
	case String:
		v.addRun(Run{Null: true, Rows: 1})
	case Float:
		v.addFloat(math.NaN())
	default:
		v.Nulls = append(v.Nulls, len(v.Ints))
		v.addInt(0)
	}
}

// addRun appends a run, and merges it with the last run if both have the same value.
func (v *Vector) addRun(run Run) {
	if n := len(v.Runs); n > 0 && v.Runs[n-1].Text == run.Text && v.Runs[n-1].Null == run.Null {
		v.Runs[n-1].Rows += run.Rows
	} else if run.Rows > 0 {
		v.Runs = append(v.Runs, run)
	}
}

// TextAt returns the string in a row, and the row at which its run ends.
func (v *Vector) TextAt(row int) (text string, end int) {
	for _, run := range v.Runs {
		end += run.Rows
		if row < end {
			return run.Text, end
		}
	}
	return "", end
}

// AddRows appends the rows [from, to) of a batch with the same schema.
func (b *Batch) AddRows(source *Batch, from, to int) {
	for i, column := range b.Schema {
		v, s := &b.Vectors[i], &source.Vectors[i]
		switch column.Type {
		case String:
			start := 0
			for _, run := range s.Runs {
				end := start + run.Rows
				run.Rows = max(0, min(end, to)-max(start, from)) // the rows within [from, to)
				start = end
				v.addRun(run)
			}
		case Float:
			v.Floats = append(v.Floats, s.Floats[from:to]...)
		default:
			for _, row := range s.Nulls {
				if from <= row && row < to {
					v.Nulls = append(v.Nulls, len(v.Ints)+row-from)
				}
			}
			v.Ints = append(v.Ints, s.Ints[from:to]...)
		}
	}
}

// Split returns a batch of the given number of first columns, and a batch of the other
// columns. Both share the vectors of b.
func (b *Batch) Split(columns int) (first, others Batch) {
	first = Batch{b.Schema[:columns], b.Vectors[:columns]}
	others = Batch{b.Schema[columns:], b.Vectors[columns:]}
	return first, others
}

// Repeat repeats the only row of b until b has the given number of rows. The row must hold
// only strings, and integers that are not null.
func (b *Batch) Repeat(rows int) {
	for i := range b.Vectors {
		v := &b.Vectors[i]
		if len(v.Runs) > 0 {
			v.Runs[0].Rows = rows
			continue
		}
		for len(v.Ints) < rows { // doubling is quicker than appending one value at a time
			more := min(len(v.Ints), rows-len(v.Ints))
			v.Ints = append(v.Ints, v.Ints[:more]...)
		}
	}
}
