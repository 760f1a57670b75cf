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

// pattern has %s where the names of the columns within this one go.
func (c *Column) pattern() string {
	if strings.Contains(c.Name, "%s") {
		return c.Name
	}
	return c.Name + "%s"
}

// valueIn returns the column's field of a row.
func (c *Column) valueIn(row reflect.Value) reflect.Value {
	for _, i := range c.field {
		if row.Kind() == reflect.Array {
			row = row.Index(i)
		} else {
			row = row.Field(i)
		}
	}
	return row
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
// A struct whose name has %s puts the names of its fields there. An array of floats
// stands for its elements, and has a method Column(i int) (name, doc string).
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
			Name:     strings.Replace(parent.pattern(), "%s", name, 1),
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
		case reflect.Array:
			elements := reflect.Zero(field.Type).Interface().(interface{ Column(int) (string, string) })
			for i := range field.Type.Len() {
				name, doc := elements.Column(i)
				schema = append(schema, Column{Name: name, Type: Float, Nullable: true, Doc: doc, field: slices.Concat(column.field, []int{i})})
			}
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
