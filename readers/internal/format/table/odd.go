package table

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// oddRows are consecutive rows that are not of the table. Only what follows shows
// whether they are its footer, its header again, or a fault.
type oddRows struct {
	first, last int    // lines; 0 if there are none
	fault       string // what is wrong with the first
	word        []byte // if that is only stray text in a table of one column
	rows        int
	known       int  // rows that start as one above the table does
	numeric     int  // rows of nothing but numbers
	short       bool // the first is the start of a row
}

// summaryPattern matches what a spreadsheet's last rows are called.
var summaryPattern = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg):?$`)

func isSummary(cell []byte) bool {
	return len(cell) >= len("sum") && len(cell) <= len("grand totals:") && strings.IndexByte("gstma", cell[0]|0x20) >= 0 &&
		strings.IndexByte("lsmetng:", cell[len(cell)-1]|0x20) >= 0 && summaryPattern.Match(cell)
}

// isOdd reports whether the current row, which has so many cells in use, is no sample.
func (p *pass) isOdd(used int) bool {
	width := len(p.fields)
	if len(p.cells) < p.needed || used > width && !isRemark(p.cells[width:]) || isSummary(p.cells[0]) && (p.table.key < 0 || p.fields[0].isSeries()) {
		return true
	}
	numbers, texts := 0, 0
	for i := range p.needed {
		f, cell := &p.fields[i], p.cells[i]
		switch k := kindOf(cell, 0); {
		case f.lacks(cell):
		case i == p.table.key && f.kind == date && !stamp.Is(cell) && (!hasDigit(cell) || isLetter(cell[0])):
			return true
		case i == p.table.key && f.kind == date, f.kind == number && (k == number || k == amount):
			numbers++
		case f.kind != number:
		case i == p.table.key:
			return true
		default:
			texts++
		}
	}
	// With a label beside it, or as the only value, stray text is a fault of its column.
	return texts > 0 && numbers == 0 && (texts > 1 || p.needed == 1 || p.table.above[headOf(p.cells)])
}

func (p *pass) holdOdd(used int) {
	o, width := &p.odd, len(p.fields)
	if o.first == 0 {
		o.first, o.short = p.line, len(p.cells) < p.needed && kindOf(p.cells[0], 0) != word
		switch {
		case len(p.cells) < p.needed || used > width:
			o.fault = fmt.Sprintf("has %s, and the table has %d", cells(min(max(used, width), len(p.cells))), width)
		case p.needed == 1:
			o.fault, o.word = "has text in place of a number", bytes.Clone(p.cells[0])
		default:
			o.fault = "has text in place of its values"
		}
	}
	isWord := func(cell []byte) bool { return kindOf(cell, 0) == word }
	o.last, o.rows = p.Number, o.rows+1
	o.known += numeric.Bit(p.table.above[headOf(p.cells)])
	o.numeric += numeric.Bit(hasDigit(p.raw) && !slices.ContainsFunc(p.cells, isWord))
}

// endOdd accounts for the odd rows, before a row of data or at the end.
func (p *pass) endOdd(atEnd bool) error {
	const aTable = 3 // rows of nothing but numbers
	o := p.odd
	if p.odd = (oddRows{}); o.first == 0 {
		return nil
	}
	lines := fmt.Sprintf("line %d", o.first)
	if o.last > o.first {
		lines = fmt.Sprintf("lines %d to %d", o.first, o.last)
	}
	switch {
	case atEnd && o.rows == 1 && o.short:
		p.tell("the last row, in %s, is cut short and left out", lines)
	case atEnd && o.numeric < aTable:
		p.tell("the table ends at a footer, in %s, which is passed over", lines)
	case 2*o.known >= o.rows:
		p.tell("the header comes again, first in %s, and is passed over; the rows below it go on with the same series", lines)
	case p.table.opt.Reading.Salvage:
		p.tell("rows that do not fit the table are passed over, first in %s", lines)
	default:
		return p.misfit(o)
	}
	return nil
}

func (p *pass) misfit(o oddRows) error {
	ways := "; {lines :%d} stops before it, and {salvage} passes over such rows"
	args := []any{o.first, o.fault, o.first - 1}
	if o.word != nil {
		ways, args = "; if %s marks a missing sample, pass it to {missing}"+ways, []any{o.first, o.fault, text.Quote(o.word), o.first - 1}
	}
	if o.first-p.table.firstLine < 20 {
		ways, args = ways+"; if the table starts below it, pass {lines %d:}", append(args, o.last+1)
	}
	if o.numeric > 0 && len(p.fields) > 3 {
		ways += "; if each row is a series, pass {series-in rows}"
	}
	return problem.Errorf(recording.Corrupt, "line %d %s"+ways, args...)
}
