// Package missing interprets Reading.Missing: the numbers and words that a file
// has in place of a missing sample.
package missing

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
)

// A List holds markers, each for all columns or for one.
type List []marker

type marker struct {
	column string // a name or an index; empty for all columns
	value  string
}

// Parse reads markers between commas, as in "-200,MM,wave=99". What stands before
// the last "=" is a column's name, or its index from 0.
func Parse(text string) (List, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	var list List
	for item := range strings.SplitSeq(text, ",") {
		m := marker{value: strings.TrimSpace(item)}
		at := strings.LastIndex(item, "=")
		if at >= 0 {
			m = marker{strings.TrimSpace(item[:at]), strings.TrimSpace(item[at+1:])}
		}
		if m.value == "" || (at >= 0 && m.column == "") {
			return nil, plain.Errorf("{missing} takes numbers or words between commas, each also as COLUMN=VALUE, and %q is neither", item)
		}
		list = append(list, m)
	}
	return list, nil
}

// isFor reports whether the marker names the column. Letter case does not matter.
func (m marker) isFor(index int, name string) bool {
	return strings.EqualFold(m.column, name) || m.column == strconv.Itoa(index)
}

// number returns the marker's value, if that is a finite number.
func (m marker) number() (float64, bool) {
	v, err := strconv.ParseFloat(m.value, 64)
	return v, err == nil && numeric.IsFinite(v)
}

// For returns the markers of one column.
func (l List) For(index int, name string) (markers Markers) {
	for _, m := range l {
		if m.column != "" && !m.isFor(index, name) {
			continue
		}
		if v, ok := m.number(); ok {
			markers.Numbers = append(markers.Numbers, v)
		} else {
			markers.Words = append(markers.Words, m.value)
		}
	}
	return markers
}

// Words returns the markers of all columns that are not numbers.
func (l List) Words() (markers Markers) {
	for _, m := range l {
		if _, isNumber := m.number(); !isNumber {
			markers.Words = append(markers.Words, m.value)
		}
	}
	return markers
}

// Unmatched returns the columns that the list names and that are not among names,
// which has the name of every column in order.
func (l List) Unmatched(names []string) (columns []string) {
	for _, m := range l {
		found := m.column == ""
		for i := 0; i < len(names) && !found; i++ {
			found = m.isFor(i, names[i])
		}
		if !found && !slices.Contains(columns, m.column) {
			columns = append(columns, m.column)
		}
	}
	return columns
}

// Markers stand for a missing sample in one column.
type Markers struct {
	Numbers []float64
	Words   []string
}

// HasNumber reports whether v is a marker.
func (m Markers) HasNumber(v float64) bool { return slices.Contains(m.Numbers, v) }

// Blank puts NaN in place of the values that are markers, in single or double precision.
func (m Markers) Blank(values []float64) {
	for _, marker := range m.Numbers {
		single := float64(float32(marker))
		for i, v := range values {
			if v == marker || v == single {
				values[i] = math.NaN()
			}
		}
	}
}

// HasWord reports whether a cell, without its blanks and quotes, is a marker.
// Letter case does not matter.
func (m Markers) HasWord(cell []byte) bool {
	return slices.ContainsFunc(m.Words, func(word string) bool { return strings.EqualFold(word, string(cell)) })
}
