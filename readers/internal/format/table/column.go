package table

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	markers "github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A column reads the cells of one channel, and keeps what they show of it.
type column struct {
	recording.Channel

	kind           kind // blank until it has shown a value
	mark           byte // 0 until a number has shown it
	distrustPoints bool // 1.234 is as ambiguous as 1,234
	amounts        bool // such as $5 and 1.2K are numbers
	markers        markers.Markers
}

func (c *column) label() string { return frame.Label(c.Channel) }

// isSeries reports whether the column holds numbers, or may yet.
func (c *column) isSeries() bool { return c.kind == number || c.kind == blank }

// value reads a cell of a numeric column. A fault is kept in c.Err.
func (c *column) value(cell []byte, line int) float64 {
	v, ok := 0.0, false
	if c.mark != 0 {
		v, ok = parseNumber(cell, c.mark)
	} else if bytes.IndexByte(cell, '.') < 0 && bytes.IndexByte(cell, ',') < 0 {
		v, ok = parseNumber(cell, '.')
	}
	if ok {
		c.kind = number
		return v
	}
	if c.amounts {
		if v, _, ok := parseAmount(cell, cmp.Or(c.mark, '.')); ok {
			return v
		}
	}
	return c.unusualValue(cell, line)
}

// lacks reports whether a cell stands for a missing sample.
func (c *column) lacks(cell []byte) bool {
	return len(cell) == 0 || isMissing(cell) || c.markers.HasWord(cell)
}

func (c *column) unusualValue(cell []byte, line int) float64 {
	if c.Err != nil || c.lacks(cell) {
		return math.NaN()
	}
	fail := func(reason recording.Reason, what string) {
		c.Err = problem.Errorf(reason, "line %d, %s: %s "+what, line, c.label(), text.Quote(cell))
	}
	k, s := kindOf(cell, 0), styleOf(cell)
	switch {
	case k != number && c.kind == blank:
		c.setAside(k, cell, line)
	case k != number:
		fail(recording.Corrupt, "is not a number; if it marks a missing sample, pass it to {missing}")
	case c.mark == '.':
		fail(recording.Corrupt, "has a decimal comma, and the table is read with decimal points (see {decimal})")
	case c.mark == ',':
		fail(recording.Corrupt, "has a decimal point, and the table is read with decimal commas (see {decimal})")
	case s == eitherComma, s == eitherPoint && c.distrustPoints:
		fail(recording.Ambiguous, "may have a decimal mark or a thousands separator; pass {decimal point} or {decimal comma}")
	default:
		c.kind, c.mark = number, '.'
		if s == commaed {
			c.mark = ','
		}
		v, _ := parseNumber(cell, c.mark)
		return v
	}
	return math.NaN()
}

// setAside marks the column as one of dates or text, of which cell is an example.
func (c *column) setAside(k kind, cell []byte, line int) {
	c.kind, c.Aside = k, "it holds text, such as "+text.Quote(cell)
	if k == date {
		c.Aside = frame.Dates
	}
	c.Err = problem.Errorf(recording.Unsupported, "line %d, %s: %s is not a number", line, c.label(), text.Quote(cell))
}

// columns describes the reading's columns from the rows of the sample.
func (r *reading) columns(list bool) []column {
	width := r.width
	if list {
		width = 1
	}
	columns, values := make([]column, width), make([][][]byte, width)
	body, names := r.body(), append(slices.Concat(r.titlesOf, r.columnNames), make([]string, width)...)
	for i := range columns {
		c := &columns[i]
		c.Index, c.Length, c.kind = i, recording.Unknown, r.kinds[i]
		c.Name, c.Unit = names[i], trimBrackets(r.label(r.units, i))
		c.markers = r.markers.For(i, c.Name)
		for _, w := range body {
			values[i] = append(values[i], w.cells[i])
		}
		at := slices.IndexFunc(body, func(w *row) bool { return w.kinds[i] > number })
		switch {
		case i < r.facts.settings:
			c.Aside, c.Err = frame.Settings, problem.Errorf(recording.Unsupported, "%s holds settings", c.label())
		case c.kind == number && !list:
			r.findAmounts(c, values[i])
		case c.isSeries() || list:
		case at < 0:
			c.kind = blank // its only text was in the header
		default:
			c.setAside(c.kind, body[at].cells[i], body[at].line)
			r.doubtText(c, body)
		}
	}
	if list {
		columns[0].kind, values[0] = number, body[0].cells
	}
	r.settleMarks(columns, values)
	if last := &columns[width-1]; last.Unit == "" {
		last.Unit = r.unit
	}
	return columns
}

// findAmounts notes whether a column has such numbers as $5, and leaves their digits
// in cells, where they show the decimal mark.
func (r *reading) findAmounts(c *column, cells [][]byte) {
	onlyK := true
	for i, cell := range cells {
		if kindOf(cell, r.mark) != amount {
			onlyK = onlyK && !hasDigit(cell)
			continue
		}
		_, unit, ok := parseAmount(cell, '.')
		if !ok {
			_, unit, _ = parseAmount(cell, ',')
		}
		c.amounts, c.Unit, onlyK = true, cmp.Or(c.Unit, unit), onlyK && unit == "" && cell[len(cell)-1] == 'K'
		cells[i] = bytes.TrimFunc(cell, func(r rune) bool { return r < '0' || r > '9' })
	}
	if c.amounts && onlyK {
		r.doubt("%s: K is read as thousands, and not as kelvin", c.label())
	}
}

// doubtText speaks up about a column of text that has numbers and just one word.
func (r *reading) doubtText(c *column, body []*row) {
	var only []byte
	numbers := 0
	for _, w := range body {
		switch cell := w.cells[c.Index]; {
		case w.kinds[c.Index] == number:
			numbers++
		case w.kinds[c.Index] < number:
		case only != nil && !bytes.Equal(only, cell):
			return
		default:
			only = cell
		}
	}
	if numbers > 1 {
		r.doubt("%s has numbers, but mostly %s; if that marks a missing sample, pass it to {missing}", c.label(), text.Quote(only))
	}
}
