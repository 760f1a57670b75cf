package columnar

import (
	"reflect"
	"slices"
	"strings"
)

// A Type is the type of a column's values.
type Type uint8

// The types of columns.
const (
	String Type = iota
	Int
	Float
	Bool
)

func (t Type) String() string { return [...]string{"string", "int64", "float64", "bool"}[t] }

// A Column describes one column of a table.
type Column struct {
	Name     string
	Type     Type
	Nullable bool // always true of floats
	Doc      string

	// Deltas stores a column of integers as the steps between them, which is
	// far quicker and smaller for a long one.
	Deltas bool

	added string // the release that brought it; empty for the first
	field []int  // path to its field in the row's struct
	first []int  // path to the first field of the nullable struct that holds it
}

// A Schema lists a table's columns.
type Schema []Column

// SchemaOf returns a column for each field of the struct T, which are tagged
//
//	`column:"name" doc:"definition"`
//
// A field is a string, an int, an int64, a float64 or a bool. Null is a nil
// pointer to one of these, a float that is NaN or infinite, or an empty string
// tagged "name,nullable". A struct stands for its own fields: its name goes
// before theirs, and its doc takes the place of %s in theirs. One that is tagged
// nullable is null throughout where its first field, an integer, is 0.
//
// A column that earlier files lack is also tagged added:"YYYY-MM". It comes after
// the older ones, so none of them moves, and it must be nullable, since it reads
// as null from those files.
func SchemaOf[T any]() Schema {
	schema := columnsOf(reflect.TypeFor[T](), Column{})
	slices.SortStableFunc(schema, func(a, b Column) int { return strings.Compare(a.added, b.added) })
	return schema
}

func columnsOf(row reflect.Type, parent Column) Schema {
	var schema Schema
	for field := range row.Fields() {
		name, nullable := strings.CutSuffix(field.Tag.Get("column"), ",nullable")
		column := Column{
			Name:     parent.Name + name,
			Nullable: nullable || parent.Nullable,
			Doc:      strings.ReplaceAll(field.Tag.Get("doc"), "%s", parent.Doc),
			added:    max(parent.added, field.Tag.Get("added")),
			field:    slices.Concat(parent.field, field.Index),
			first:    parent.first,
		}
		kind := field.Type.Kind()
		if kind == reflect.Pointer {
			kind, column.Nullable = field.Type.Elem().Kind(), true
		}
		switch kind {
		case reflect.Struct:
			if nullable {
				column.first = slices.Concat(column.field, []int{0})
			}
			schema = append(schema, columnsOf(field.Type, column)...)
			continue
		case reflect.String:
			column.Type = String
		case reflect.Int, reflect.Int64:
			column.Type = Int
		case reflect.Float64:
			column.Type, column.Nullable = Float, true
		case reflect.Bool:
			column.Type = Bool
		default:
			panic("columnar: field " + field.Name + " of " + row.String() + " cannot be a column")
		}
		if column.added != "" && !column.Nullable {
			panic("columnar: the added field " + field.Name + " of " + row.String() + " cannot be null")
		}
		schema = append(schema, column)
	}
	return schema
}
