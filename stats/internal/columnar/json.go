package columnar

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
)

// A JSONEncoder spells rows of the struct T as JSON objects, with the columns and the
// nulls that a table of them would have.
type JSONEncoder[T any] struct {
	gatherer *Gatherer[T]
	batch    *Batch
	texts    []string // each column's latest string,
	quoted   [][]byte // and how it is spelled
}

// NewJSONEncoder returns an encoder for some or all of the columns of T.
func NewJSONEncoder[T any](schema Schema) *JSONEncoder[T] {
	return &JSONEncoder[T]{NewGatherer[T](schema), NewBatch(schema), make([]string, len(schema)), make([][]byte, len(schema))}
}

// Append adds a row to text, as one line.
func (e *JSONEncoder[T]) Append(text []byte, row *T) []byte {
	e.batch.Reset(e.batch.Schema)
	e.gatherer.Row = *row
	e.gatherer.Add(e.batch)
	before := `{"`
	for i := range e.batch.Schema {
		column, c := &e.batch.Schema[i], cursor{Vector: &e.batch.Vectors[i]}
		text, before = append(append(append(text, before...), column.Name...), `":`...), `,"`
		switch word, integer, float, null := c.next(column.Type); {
		case null || math.IsInf(float, 0):
			text = append(text, "null"...)
		case column.Type == String:
			if e.quoted[i] == nil || word != e.texts[i] {
				e.texts[i] = word
				e.quoted[i], _ = json.Marshal(word) // a string cannot fail
			}
			text = append(text, e.quoted[i]...)
		case column.Type == Float:
			start := len(text)
			if text = strconv.AppendFloat(text, float, 'g', -1, 64); !bytes.ContainsAny(text[start:], ".e") {
				text = append(text, ".0"...) // so that readers give the column one type
			}
		case column.Type == Int:
			text = strconv.AppendInt(text, integer, 10)
		default:
			text = strconv.AppendBool(text, integer != 0)
		}
	}
	return append(text, "}\n"...)
}
