package columnar

import (
	"bytes"
	"encoding/json"
	"math"
	"strconv"
	"time"
)

// jsonTimeLayout is ISO 8601 with no zone, in quotes. Every date has the same number of
// decimals, because pandas refuses a column whose dates differ in their format.
const jsonTimeLayout = `"2006-01-02T15:04:05.000000"`

// A JSONEncoder writes rows of the struct T as JSON objects, with the same columns and
// nulls that a table of those rows would have.
type JSONEncoder[T any] struct {
	gatherer *Gatherer[T]
	batch    *Batch

	// Strings mostly repeat, so each column keeps its latest string and that string's JSON.
	texts  []string
	quoted [][]byte
}

// NewJSONEncoder returns an encoder for some or all of the columns of T.
func NewJSONEncoder[T any](schema Schema) *JSONEncoder[T] {
	return &JSONEncoder[T]{
		gatherer: NewGatherer[T](schema),
		batch:    NewBatch(schema),
		texts:    make([]string, len(schema)),
		quoted:   make([][]byte, len(schema)),
	}
}

// Append appends a row to text as one line, and returns the extended slice.
func (e *JSONEncoder[T]) Append(text []byte, row *T) []byte {
	e.batch.Reset(e.batch.Schema)
	e.gatherer.Row = *row
	e.gatherer.Add(e.batch)
	text = append(text, '{')
	for i := range e.batch.Schema {
		if i > 0 {
			text = append(text, ',')
		}
		text = append(text, '"')
		text = append(text, e.batch.Schema[i].Name...)
		text = append(text, `":`...)
		text = e.appendValue(text, i)
	}
	return append(text, "}\n"...)
}

// appendValue appends the value in column i of the batch's only row.
func (e *JSONEncoder[T]) appendValue(text []byte, i int) []byte {
	t := e.batch.Schema[i].Type
	c := cursor{Vector: &e.batch.Vectors[i]}
	word, integer, float, null := c.next(t)
	switch {
	case null || math.IsInf(float, 0):
		return append(text, "null"...)
	case t == String:
		if e.quoted[i] == nil || word != e.texts[i] {
			e.texts[i] = word
			e.quoted[i], _ = json.Marshal(word) // a string cannot fail
		}
		return append(text, e.quoted[i]...)
	case t == Float:
		return appendJSONFloat(text, float)
	case e.batch.Schema[i].IsTime:
		return time.UnixMicro(integer).UTC().AppendFormat(text, jsonTimeLayout)
	case t == Int:
		return strconv.AppendInt(text, integer, 10)
	default:
		return strconv.AppendBool(text, integer != 0)
	}
}

// appendJSONFloat appends x with a point or an exponent, so that readers do not take the
// whole numbers of a column for integers.
func appendJSONFloat(text []byte, x float64) []byte {
	start := len(text)
	text = strconv.AppendFloat(text, x, 'g', -1, 64)
	if !bytes.ContainsAny(text[start:], ".e") {
		text = append(text, ".0"...)
	}
	return text
}
