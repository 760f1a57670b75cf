package table

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/role"
	"github.com/banana-tda/banana/readers/internal/text"
)

// A column reads the cells of one channel, and keeps what they show of it.
type column struct {
	recording.Channel
	role.Trend

	kind           kind // blank until it has shown a value
	mark           byte // 0 until a number has shown it
	distrustPoints bool // 1.234 is as ambiguous as 1,234

	// key is set if the column labels the rows. A row that has stray text there
	// is a footer or another table's header, and so no sample of any column.
	key bool
}

func (c *column) label() string {
	if c.Name == "" {
		return fmt.Sprintf("column %d", c.Index+1)
	}
	return "column " + text.Quote([]byte(c.Name))
}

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
	} else {
		v = c.unusualValue(cell, line)
	}
	c.See(v)
	return v
}

func (c *column) unusualValue(cell []byte, line int) float64 {
	if len(cell) == 0 || c.Err != nil || isMissing(cell) {
		return math.NaN()
	}
	fail := func(reason recording.Reason, what string) {
		c.Err = recording.Errorf(reason, "line %d, %s: %s "+what, line, c.label(), text.Quote(cell))
	}
	k, s := kindOf(cell, 0), styleOf(cell)
	switch {
	case k != number && c.kind == blank:
		c.setAside(k, cell, line)
	case k != number:
		fail(recording.Corrupt, "is not a number")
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
		c.Aside = role.Dates
	}
	c.Err = recording.Errorf(recording.Unsupported, "line %d, %s: %s is not a number", line, c.label(), text.Quote(cell))
}

// summaryPattern matches what a spreadsheet's last rows are called.
var summaryPattern = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg):?$`)

// columns describes the reading's columns from the rows of the sample.
func (r *reading) columns(list bool) []column {
	width := r.width
	if list {
		width = 1
	}
	columns, values := make([]column, width), make([][][]byte, width)
	body := r.body()
	for i := range columns {
		c := &columns[i]
		c.Index, c.Length, c.kind = i, recording.Unknown, r.kinds[i]
		c.Name, c.Unit = r.label(r.names, i), trimBrackets(r.label(r.units, i))
		for _, w := range body {
			values[i] = append(values[i], w.cells[i])
		}
		if c.isSeries() || list {
			continue
		}
		if at := slices.IndexFunc(body, func(w *row) bool { return w.kinds[i] > number }); at >= 0 {
			c.setAside(c.kind, body[at].cells[i], body[at].line)
		} else {
			c.kind = blank // its only text was in the header
		}
	}
	if list {
		columns[0].kind, values[0] = number, body[0].cells
	}
	r.settleMarks(columns, values)

	// A trial on the sample shows the roles; Read starts afresh.
	trial := slices.Clone(columns)
	for i := range trial {
		for j := 0; j < len(body) && trial[i].isSeries(); j++ {
			if !body[j].has(word) || body[j].kinds[i] == number {
				trial[i].value(values[i][j], body[j].line)
			}
		}
	}
	assignRoles(trial)
	for i, c := range trial {
		columns[i].Aside, columns[i].key = c.Aside, c.kind == date || c.kind == number && c.Aside != ""
	}
	return columns
}

// label returns cell i of a row of names or units as text.
func (r *reading) label(w *row, i int) string {
	if w == nil || i >= len(w.cells) {
		return ""
	}
	cell := bytes.ReplaceAll(w.cells[i], []byte(`""`), []byte(`"`))
	if n := len(cell); n >= 2 && cell[0] == '\'' && cell[n-1] == '\'' {
		cell = cell[1 : n-1]
	}
	return string(bytes.TrimSpace([]byte(text.Decode(cell, r.encoding))))
}

func trimBrackets(unit string) string {
	if n := len(unit); n >= 2 && (unit[0] == '(' && unit[n-1] == ')' || unit[0] == '[' && unit[n-1] == ']') {
		return unit[1 : n-1]
	}
	return unit
}

// assignRoles sets aside the numeric columns that are no signals.
func assignRoles(columns []column) {
	var numeric []role.Column
	for i := range columns {
		switch c := &columns[i]; {
		case c.kind == number:
			c.Aside = ""
			numeric = append(numeric, role.Column{Channel: &c.Channel, Trend: c.Trend})
		case c.kind == blank && c.Name == "":
			c.Aside = "it is empty"
		}
	}
	role.Assign(numeric, len(columns))
}
