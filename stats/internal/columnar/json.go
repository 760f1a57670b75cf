package columnar

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A JSONEncoder writes rows of the struct T as JSON objects, with the same columns and
// nulls that a table of those rows would have.
type JSONEncoder[T any] struct {
	gatherer *Gatherer[T]
	batch    *Batch
	members  []member // by column
}

// A member is the latest value of a column, with its JSON. Most values repeat the value in
// the row before, and are then not formatted again.
type member struct {
	text   string // the value of a string
	bits   uint64 // the value of any other type
	isNull bool

	json      []byte // the name and the value; empty before the first row
	nameBytes int    // the length of the part of json that comes before the value
}

// NewJSONEncoder returns an encoder for some or all of the columns of T.
func NewJSONEncoder[T any](schema Schema) *JSONEncoder[T] {
	return &JSONEncoder[T]{
		gatherer: NewGatherer[T](schema),
		batch:    NewBatch(schema),
		members:  make([]member, len(schema)),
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
		text = append(text, e.member(i)...)
	}
	return append(text, "}\n"...)
}

// member returns the name and the value in column i of the batch's only row.
func (e *JSONEncoder[T]) member(i int) []byte {
	column, m := &e.batch.Schema[i], &e.members[i]
	text, bits, isNull := onlyValue(&e.batch.Vectors[i], column.Type)
	if len(m.json) == 0 {
		m.json = []byte(`"` + column.Name + `":`)
		m.nameBytes = len(m.json)
	} else if bits == m.bits && isNull == m.isNull && text == m.text {
		return m.json
	}
	m.text, m.bits = text, bits
	m.isNull = isNull
	m.json = m.appendValue(m.json[:m.nameBytes], column)
	return m.json
}

// onlyValue returns the value in a vector of one row, as a member holds it.
func onlyValue(v *Vector, t Type) (text string, bits uint64, isNull bool) {
	switch t {
	case String:
		return v.Runs[0].Text, 0, v.Runs[0].Null
	case Float:
		return "", math.Float64bits(v.Floats[0]), !numeric.IsFinite(v.Floats[0])
	default:
		return "", uint64(v.Ints[0]), len(v.Nulls) > 0
	}
}

// appendValue appends the value of m, which belongs to the given column.
func (m *member) appendValue(text []byte, column *Column) []byte {
	switch {
	case m.isNull:
		return append(text, "null"...)
	case column.Type == String:
		return appendJSONString(text, m.text)
	case column.Type == Float:
		return appendJSONFloat(text, math.Float64frombits(m.bits))
	case column.IsTime:
		return appendJSONTime(text, time.UnixMicro(int64(m.bits)))
	case column.Type == Int:
		return strconv.AppendInt(text, int64(m.bits), 10)
	default:
		return strconv.AppendBool(text, m.bits != 0)
	}
}

// appendJSONString appends s in quotes. Most strings need no escapes, and so no allocation.
func appendJSONString(text []byte, s string) []byte {
	if strings.ContainsFunc(s, mayNeedEscape) {
		quoted, _ := json.Marshal(s) // a string cannot fail
		return append(text, quoted...)
	}
	text = append(text, '"')
	text = append(text, s...)
	return append(text, '"')
}

// mayNeedEscape reports whether package json might write r in another way than as itself.
func mayNeedEscape(r rune) bool {
	switch r {
	case '"', '\\', '<', '>', '&':
		return true
	}
	return r < ' ' || r > '~'
}

// appendJSONTime appends a date in quotes, as ISO 8601 in UTC with no zone. Every date has six
// decimals, because pandas refuses a column whose dates differ in their format.
func appendJSONTime(text []byte, date time.Time) []byte {
	// Package time formats RFC 3339 several times as fast as any other layout.
	text = date.UTC().AppendFormat(append(text, '"'), time.RFC3339)
	text = text[:len(text)-len("Z")]

	// A leading 1 keeps the zeros of the fraction, and the point then takes its place.
	point := len(text)
	text = strconv.AppendInt(text, 1e6+int64(date.Nanosecond())/1e3, 10)
	text[point] = '.'
	return append(text, '"')
}

// appendJSONFloat appends x with a point or an exponent, so that readers do not take the
// whole numbers of a column for integers.
func appendJSONFloat(text []byte, x float64) []byte {
	start := len(text)
	text = strconv.AppendFloat(text, x, 'g', -1, 64)
	if !slices.Contains(text[start:], '.') && !slices.Contains(text[start:], 'e') {
		text = append(text, ".0"...)
	}
	return text
}
