package table

import (
	"bytes"
	"slices"

	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// A style is what a number shows of the decimal mark.
type style uint8

const (
	unmarked    style = iota // 1234
	pointed                  // 1.5, 0.123 or 1,234.5
	commaed                  // 1,5, 0,123 or 1.234,5
	eitherPoint              // 1.234
	eitherComma              // 1,234
	styles
)

// styleOf returns the style of a cell that is a number with one mark or both.
func styleOf(cell []byte) style {
	switch point, comma := isNumber(cell, '.'), isNumber(cell, ','); {
	case point && !comma:
		return pointed
	case comma && !point:
		return commaed
	case bytes.IndexByte(cell, '.') >= 0:
		return eitherPoint
	case bytes.IndexByte(cell, ',') >= 0:
		return eitherComma
	}
	return unmarked
}

// isHundreds matches a number such as 987, beside which 1.234 may be the greater.
func isHundreds(cell []byte) bool { return isWhole(cell) && len(bytes.TrimLeft(cell, "-")) == 3 }

// settleMarks gives each column its decimal mark. The column's own numbers
// decide if they can, and then those of the other columns. A column that is left
// without one reads 1.234 as a decimal, and refuses 1,234.
func (r *reading) settleMarks(columns []column, values [][][]byte) {
	tallies := make([][styles]int, len(columns))
	var table [styles]int
	for i := range columns {
		for _, cell := range values[i] {
			if columns[i].kind == number && kindOf(cell, r.mark) == number {
				s := styleOf(cell)
				tallies[i][s]++
				table[s]++
			}
		}
	}
	for i, own := range tallies {
		c := &columns[i]
		switch either := own[eitherPoint] + own[eitherComma]; {
		case r.mark != 0:
			c.mark = r.mark
		case own[commaed] > own[pointed], own[pointed]+table[pointed] == 0 && table[commaed] > 0:
			c.mark = ','
		case own[pointed] > 0, table[commaed] == 0 && table[pointed] > 0:
			c.mark = '.'
		case either == 0 || r.separator == comma:
		case r.separator != semicolon:
			c.distrustPoints = slices.ContainsFunc(values[i], isHundreds)
		case own[unmarked] > 0 || own[eitherPoint] != 0 && own[eitherComma] != 0:
			c.distrustPoints = true // semicolons go with decimal commas
		case own[eitherComma] > 0:
			c.mark = ','
			r.doubt("%s: %s is read with a decimal comma; if the comma groups thousands, pass {decimal point}",
				c.label(), text.Quote(values[i][0]))
		}
	}
}
