package table

import (
	"math"
	"reflect"
)

// BlockRows is a good size for a batch of few columns: each column stays within
// the processor's cache, and just fits in one block of zstd, which is quicker.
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

	// Nulls lists in rising order the rows of Ints that are null.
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
func (b *Batch) Len() int {
	first := &b.Vectors[0]
	rows := len(first.Ints) + len(first.Floats)
	for _, run := range first.Runs {
		rows += run.Rows
	}
	return rows
}

// Reset removes all rows and keeps the memory.
func (b *Batch) Reset() {
	for i, v := range b.Vectors {
		b.Vectors[i] = Vector{v.Ints[:0], v.Floats[:0], v.Runs[:0], v.Nulls[:0]}
	}
}

// AddInt appends an integer.
func (v *Vector) AddInt(x int) { v.Ints = append(v.Ints, int64(x)) }

// AddNullInt appends a null to a column of integers or bools.
func (v *Vector) AddNullInt() {
	v.Nulls = append(v.Nulls, len(v.Ints))
	v.Ints = append(v.Ints, 0)
}

func (v *Vector) addBool(x bool) {
	if x {
		v.AddInt(1)
	} else {
		v.AddInt(0)
	}
}

// AddFloat appends a float.
func (v *Vector) AddFloat(x float64) { v.Floats = append(v.Floats, x) }

// AddRun appends a run of strings.
func (v *Vector) AddRun(run Run) {
	if n := len(v.Runs); n > 0 && v.Runs[n-1].Text == run.Text && v.Runs[n-1].Null == run.Null {
		v.Runs[n-1].Rows += run.Rows
	} else if run.Rows > 0 {
		v.Runs = append(v.Runs, run)
	}
}

// TextAt returns the string in a row, and the row at which its run ends.
func (v *Vector) TextAt(row int) (text string, end int) {
	for _, run := range v.Runs {
		if end += run.Rows; row < end {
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
				run.Rows, start = max(0, min(end, to)-max(start, from)), end
				v.AddRun(run)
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

// addRow appends a struct of the type that the schema was made from.
func (b *Batch) addRow(row reflect.Value) {
	for i := range b.Schema {
		column, v := &b.Schema[i], &b.Vectors[i]
		field := row.FieldByIndex(column.field)
		value := reflect.Indirect(field)
		switch null := !value.IsValid(); {
		case column.Type == String && null:
			v.AddRun(Run{Null: true, Rows: 1})
		case column.Type == String:
			null = column.Nullable && field.Kind() == reflect.String && value.Len() == 0
			v.AddRun(Run{value.String(), null, 1})
		case column.Type == Float && null:
			v.AddFloat(math.NaN())
		case column.Type == Float:
			v.AddFloat(value.Float())
		case null:
			v.AddNullInt()
		case column.Type == Int:
			v.Ints = append(v.Ints, value.Int())
		default:
			v.addBool(value.Bool())
		}
	}
}

// A cursor reads a vector row by row.
type cursor struct {
	*Vector
	row       int
	run, used int // the run that holds the row, and how many of its rows are past
	null      int // the next of Nulls
}

// next returns the value of the next row, in the result for the vector's type.
func (c *cursor) next(t Type) (text string, integer int64, float float64, null bool) {
	switch t {
	case String:
		run := &c.Runs[c.run]
		text, null = run.Text, run.Null
		if c.used++; c.used == run.Rows {
			c.run, c.used = c.run+1, 0
		}
	case Float:
		float = c.Floats[c.row]
		null = math.IsNaN(float)
	default:
		integer = c.Ints[c.row]
		if null = c.null < len(c.Nulls) && c.Nulls[c.null] == c.row; null {
			c.null++
		}
	}
	c.row++
	return text, integer, float, null
}

// scan stores the next row's value in field, which holds its zero value.
func (c *cursor) scan(t Type, field reflect.Value) {
	text, integer, float, null := c.next(t)
	if field.Kind() == reflect.Pointer {
		if null {
			return
		}
		field.Set(reflect.New(field.Type().Elem()))
		field = field.Elem()
	}
	switch t {
	case String:
		field.SetString(text)
	case Int:
		field.SetInt(integer)
	case Float:
		field.SetFloat(float)
	case Bool:
		field.SetBool(integer != 0)
	}
}
