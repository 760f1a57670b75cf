package dialect

import (
	"bytes"
	"cmp"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/recording"
)

// A Column says how the cells of one column are read.
type Column struct {
	recording.Channel
	Kind           delimited.Kind // Blank until the column has shown a value
	Mark           byte           // the decimal mark; 0 until a number has shown it
	DistrustPoints bool           // 1.234 is as ambiguous as 1,234
	Amounts        bool           // cells such as $5 and 1.2K are numbers
}

// IsSeries reports whether the column holds numbers, or may yet.
func (c *Column) IsSeries() bool { return c.Kind == number || c.Kind == blank }

// SetAside marks the column as one of dates or of text, such as the cell in the given line.
func (c *Column) SetAside(kind delimited.Kind, line int) {
	c.Kind, c.Aside = kind, cells.HoldsText
	if kind == date {
		c.Aside = cells.HoldsDates
	}
	c.Err = problem.Errorf(recording.Unsupported, "line %d, %s: the cell is not a number", line, cells.Label(c.Channel))
}

// columns describes the columns of a cut by its rows of data.
func (c *cut) columns() (columns []Column, f detect.Findings) {
	body := c.body(c.header.start)
	names, units := slices.Concat(c.header.columnNames, c.facts.names), c.texts(c.header.units)
	values := make([][][]byte, c.width)
	for i := range c.width {
		for _, r := range body {
			values[i] = append(values[i], r.cells[i])
		}
		column := Column{Kind: c.kinds[i], Channel: recording.Channel{
			Index: i, Name: at(names, i), Unit: tidyUnit(at(units, i)), Length: recording.Unknown,
		}}
		firstText := slices.IndexFunc(body, func(r *row) bool { return r.kinds[i].IsText() })
		switch {
		case i < c.facts.sideColumns:
			column.Aside = cells.HoldsSettings
			column.Err = problem.Errorf(recording.Unsupported, "%s holds settings", cells.Label(column.Channel))
		case column.Kind == number:
			f = append(f, c.findAmounts(&column, values[i])...)
		case column.Kind == blank:
		case firstText < 0: // Its only text was above the data.
			column.Kind = blank
		case countOnlyWord(body, i) == 0:
			column.SetAside(column.Kind, body[firstText].line)
		case c.set.allowsStrays:
			column.Kind = number
		default:
			column.SetAside(column.Kind, body[firstText].line)
			f.Warnf("%s has numbers, but is left out since %d of its first %d cells hold one word, as in line %d; {stray-cells missing} reads such cells as missing samples",
				cells.Label(column.Channel), countOnlyWord(body, i), len(body), body[firstText].line)
		}
		columns = append(columns, column)
	}
	last := &columns[c.width-1]
	last.Unit = cmp.Or(last.Unit, c.facts.unit)
	return columns, append(f, c.settleMarks(columns, values)...)
}

// listColumn describes the one column of a list of numbers on one line.
func (c *cut) listColumn() ([]Column, detect.Findings) {
	columns := []Column{{Kind: number, Channel: recording.Channel{Unit: c.facts.unit, Length: recording.Unknown}}}
	return columns, c.settleMarks(columns, [][][]byte{c.body(c.header.start)[0].cells})
}

// findAmounts records whether a column has numbers such as $5. It reduces those among the values to
// their digits, which can then show the decimal mark.
func (c *cut) findAmounts(column *Column, values [][]byte) (f detect.Findings) {
	mayBeKelvin := true
	for i, cell := range values {
		if delimited.KindOf(cell, c.set.Mark) != amount {
			mayBeKelvin = mayBeKelvin && !delimited.HasDigit(cell)
			continue
		}
		_, unit, ok := delimited.ParseAmount(cell, '.')
		if !ok {
			_, unit, _ = delimited.ParseAmount(cell, ',')
		}
		column.Amounts = true
		column.Unit = cmp.Or(column.Unit, unit)
		mayBeKelvin = mayBeKelvin && unit == "" && cell[len(cell)-1] == 'K'
		values[i] = bytes.TrimFunc(cell, func(r rune) bool { return r < '0' || r > '9' })
	}
	if column.Amounts && mayBeKelvin {
		f.Warnf("%s: K is read as thousands, and not as kelvin", cells.Label(column.Channel))
	}
	return f
}

// countOnlyWord looks for a column that is numeric but for one word, which stands in most of its
// cells. It returns the number of those cells, or 0 if the column is not such a column.
func countOnlyWord(body []*row, column int) (count int) {
	var only []byte
	numbers := 0
	for _, r := range body {
		switch kind := r.kinds[column]; {
		case kind == number:
			numbers++
		case !kind.IsText():
		case only != nil && !bytes.Equal(only, r.cells[column]):
			return 0
		default:
			only = r.cells[column]
			count++
		}
	}
	if numbers < 2 {
		return 0
	}
	return count
}

// A styleTally counts numbers by what they show of the decimal mark.
type styleTally [delimited.StyleCount]int

// settleMarks gives each column its decimal mark. The column's own numbers decide if they can, and
// then the numbers of the other columns. A column that is left without a mark reads 1.234 as a
// decimal, and refuses 1,234.
func (c *cut) settleMarks(columns []Column, values [][][]byte) (f detect.Findings) {
	tallies := make([]styleTally, len(columns))
	var table styleTally
	for i := range columns {
		for _, cell := range values[i] {
			if columns[i].Kind == number && delimited.KindOf(cell, c.set.Mark) == number {
				style := delimited.StyleOf(cell)
				tallies[i][style]++
				table[style]++
			}
		}
	}
	guessed := false
	for i, own := range tallies {
		column := &columns[i]
		column.Mark = cmp.Or(c.set.Mark, own.mark(), table.onlyMark())
		points, commas := own[delimited.EitherPoint], own[delimited.EitherComma]
		switch {
		case column.Mark != 0, points+commas == 0, c.set.Separator == delimited.Comma:
		case c.set.Separator != delimited.Semicolon:
			column.DistrustPoints = slices.ContainsFunc(values[i], isHundreds)
		case own[delimited.Unmarked] > 0, points > 0 && commas > 0:
			column.DistrustPoints = true // Semicolons go with decimal commas.
		case commas > 0:
			column.Mark, guessed = ',', true
		}
	}
	if guessed {
		f.Warnf("numbers such as 1,234 are read with a decimal comma; if the comma groups thousands, pass {decimal point}")
	}
	return f
}

// mark returns the decimal mark that most numbers show, or 0 if none shows one.
func (t *styleTally) mark() byte {
	switch {
	case t[delimited.WithComma] > t[delimited.WithPoint]:
		return ','
	case t[delimited.WithPoint] > 0:
		return '.'
	}
	return 0
}

// onlyMark is like mark, but returns 0 if the numbers show both marks.
func (t *styleTally) onlyMark() byte {
	if t[delimited.WithComma] > 0 && t[delimited.WithPoint] > 0 {
		return 0
	}
	return t.mark()
}

// isHundreds matches a number such as 987, beside which 1.234 may be the greater number.
func isHundreds(cell []byte) bool {
	return delimited.IsWhole(cell) && len(bytes.TrimLeft(cell, "-")) == 3
}
