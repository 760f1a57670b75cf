package columnar

import (
	"math"
	"reflect"
)

// A Gatherer adds rows of the struct T to batches. Each column takes its value
// from the field that it was made from, wherever it stands in the schema.
type Gatherer[T any] struct {
	Row T // the row that the next call of Add adds

	// For speed, most fields are reached through a plain pointer. The others need reflection.
	ints          []direct[int]
	floats        []direct[float64]
	texts         []direct[string]
	optionalInts  []direct[*int]
	optionalTexts []direct[string]
	dates         []direct[*int64]
	others        []field
}

// A direct points to the field of Gatherer.Row that holds the value of a column.
type direct[V any] struct {
	column int
	value  *V
}

// A field refers by reflection to the field of Gatherer.Row that holds the value of a column.
type field struct {
	column int
	value  reflect.Value

	// If the field is in a nullable struct, first is the first field of that struct, and
	// the value is null while first is 0; see [SchemaOf].
	first reflect.Value
}

// NewGatherer returns a gatherer for some or all of the columns of T.
func NewGatherer[T any](schema Schema) *Gatherer[T] {
	g := new(Gatherer[T])
	row := reflect.ValueOf(&g.Row).Elem()
	for i, column := range schema {
		f := field{column: i, value: column.valueIn(row)}
		var pointer any // It stays nil if the field needs reflection.
		switch {
		case column.first != nil:
			f.first = row.FieldByIndex(column.first)
		case column.IsTime && column.Nullable:
			pointer = (**int64)(f.value.Addr().UnsafePointer())
		default:
			pointer = f.value.Addr().Interface()
		}
		switch p := pointer.(type) {
		case *int:
			g.ints = append(g.ints, direct[int]{i, p})
		case *float64:
			g.floats = append(g.floats, direct[float64]{i, p})
		case *string:
			if column.Nullable {
				g.optionalTexts = append(g.optionalTexts, direct[string]{i, p})
			} else {
				g.texts = append(g.texts, direct[string]{i, p})
			}
		case **int64:
			g.dates = append(g.dates, direct[*int64]{i, p})
		case **int:
			g.optionalInts = append(g.optionalInts, direct[*int]{i, p})
		default:
			g.others = append(g.others, f)
		}
	}
	return g
}

// Add appends g.Row to a batch of the gatherer's schema.
func (g *Gatherer[T]) Add(b *Batch) {
	vectors := b.Vectors
	for _, f := range g.ints {
		vectors[f.column].addInt(int64(*f.value))
	}
	for _, f := range g.floats {
		vectors[f.column].addFloat(*f.value)
	}
	for _, f := range g.texts {
		vectors[f.column].addRun(Run{Text: *f.value, Rows: 1})
	}
	for _, f := range g.optionalTexts {
		vectors[f.column].addRun(Run{Text: *f.value, Null: *f.value == "", Rows: 1})
	}
	for _, f := range g.optionalInts {
		addOptional(&vectors[f.column], *f.value)
	}
	for _, f := range g.dates {
		addOptional(&vectors[f.column], *f.value)
	}
	for i := range g.others {
		f := &g.others[i]
		f.addTo(&vectors[f.column], &b.Schema[f.column])
	}
}

// addOptional appends an integer, or null if the pointer is nil.
func addOptional[I int | int64](v *Vector, x *I) {
	if x == nil {
		v.addNull(Int)
		return
	}
	v.addInt(int64(*x))
}

// addTo appends the value of the field to the vector of its column.
func (f *field) addTo(v *Vector, column *Column) {
	value := reflect.Indirect(f.value)
	isNilPointer := !value.IsValid()
	isEmptyText := column.Nullable && f.value.Kind() == reflect.String && value.Len() == 0
	isInNullStruct := f.first.IsValid() && f.first.Int() == 0
	switch {
	case isNilPointer || isEmptyText || isInNullStruct:
		v.addNull(column.Type)
	case column.Type == Int:
		v.addInt(value.Int())
	case column.Type == Float:
		v.addFloat(value.Float())
	case column.Type == String:
		v.addRun(Run{Text: value.String(), Rows: 1})
	default:
		v.addBool(value.Bool())
	}
}

// A cursor reads a vector row by row.
type cursor struct {
	*Vector
	row       int
	run, used int // the index of the run that holds the row, and how many of its rows are read
	null      int // the index in Nulls of the next null
}

// next reads the next row. Only the result for the type t is set, and a bool is an integer.
func (c *cursor) next(t Type) (text string, integer int64, float float64, null bool) {
	switch t {
	case String:
		run := &c.Runs[c.run]
		text, null = run.Text, run.Null
		c.used++
		if c.used == run.Rows {
			c.run, c.used = c.run+1, 0
		}
	case Float:
		float = c.Floats[c.row]
		null = math.IsNaN(float)
	default:
		integer = c.Ints[c.row]
		null = c.null < len(c.Nulls) && c.Nulls[c.null] == c.row
		if null {
			c.null++
		}
	}
	c.row++
	return text, integer, float, null
}

// scan stores the next row's value in field, which must hold its zero value.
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
