package columnar

import (
	"reflect"
	"slices"
	"strings"
	"time"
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

// String returns the name of the Go type that holds such values.
func (t Type) String() string { return [...]string{"string", "int64", "float64", "bool"}[t] }

// A Column describes one column of a table.
type Column struct {
	Name     string
	Type     Type
	Nullable bool   // always true for floats
	Doc      string // the definition of the column

	// Deltas stores a column of integers as the differences between neighbours, which
	// is far quicker and smaller for a long column.
	Deltas bool

	// IsTime says that a column of integers holds dates, in microseconds since 1970.
	IsTime bool

	added string // the date on which the column was added; empty for the first release
	field []int  // the path of indices to the column's field in the row's struct
	first []int  // the path to the first field of the nullable struct that holds it, or nil
}

// TypeName returns the type of the column as the manual gives it.
func (c *Column) TypeName() string {
	if c.IsTime {
		return "timestamp"
	}
	return c.Type.String()
}

// A date is an integer that counts microseconds since 1970.
type date interface{ Time() time.Time }

// pattern returns the name of a struct's column, with %s where the names of its fields go.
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

// SchemaOf returns a column for each field of the struct T. The fields are tagged
//
//	`column:"name" doc:"definition"`
//
// A field is a string, an int, an int64, a float64 or a bool, or a pointer to one of
// these. A nil pointer is null, and so is a float that is NaN or infinite. An empty string
// is null if its field is tagged "name,nullable". An int64 whose type has a method
// Time() time.Time is a timestamp, in microseconds since 1970.
//
// A field that is a struct gives a column for each of its own fields. The struct's name is
// a prefix of their names or, if it contains %s, their names replace the %s. The struct's
// doc replaces %s in their docs. If the struct is tagged nullable, all its columns are null
// in the rows where its first field, which must be an integer, is 0.
//
// A field that is an array of floats gives a column for each element. Its type must have
// a method Column(i int) (name, doc string).
//
// A column that earlier files lack is also tagged added:"YYYY-MM-DD". It comes after the older
// columns, so that none of them moves. It must be nullable, since it is read as null from
// the earlier files.
func SchemaOf[T any]() Schema {
	schema := columnsOf(reflect.TypeFor[T](), Column{})
	slices.SortStableFunc(schema, func(a, b Column) int { return strings.Compare(a.added, b.added) })
	return schema
}

// columnsOf returns the columns of the struct type row, which is the field parent of an
// outer struct, or the whole row if parent is the zero Column.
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
			kind = field.Type.Elem().Kind()
			column.Nullable = true
		}
		switch kind {
		case reflect.Struct:
			if nullable {
				column.first = slices.Concat(column.field, []int{0})
			}
			schema = append(schema, columnsOf(field.Type, column)...)
			continue
		case reflect.Array:
			schema = append(schema, elementColumns(field.Type, column.field)...)
			continue
		case reflect.String:
			column.Type = String
		case reflect.Int, reflect.Int64:
			column.Type = Int
			column.IsTime = field.Type.Implements(reflect.TypeFor[date]())
		case reflect.Float64:
			column.Type = Float
			column.Nullable = true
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

// elementColumns returns a column for each element of an array of floats at the given path.
func elementColumns(array reflect.Type, path []int) Schema {
	elements := reflect.Zero(array).Interface().(interface{ Column(int) (string, string) })
	schema := make(Schema, array.Len())
	for i := range schema {
		name, doc := elements.Column(i)
		schema[i] = Column{Name: name, Type: Float, Nullable: true, Doc: doc, field: slices.Concat(path, []int{i})}
	}
	return schema
}
