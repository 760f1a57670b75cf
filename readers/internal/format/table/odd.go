package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/detect/dialect"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// An oddity says why a row may not be a sample. The later ones are the greater.
type oddity uint8

const (
	ordinary  oddity = iota
	total            // Its name is a word such as Total.
	allText          // It has text in place of all its values.
	badKey           // It has text in place of its time.
	misshapen        // It has too few or too many cells.
)

// oddityOf examines the current row, which has so many cells in use.
func (p *pass) oddityOf(used int) oddity {
	width := len(p.fields)
	isTooLong := used > width && !delimited.IsRemark(p.Cells[width:])
	if len(p.Cells) < p.needed || isTooLong {
		return misshapen
	}
	numbers, texts := 0, 0
	for i := range p.needed {
		f, cell := &p.fields[i], p.Cells[i]
		switch {
		case f.lacks(cell), f.Kind != delimited.Number && i != p.table.Key:
		case f.mayHold(cell):
			numbers++
		case i == p.table.Key, i == 0 && p.startsAnotherPart():
			return badKey
		default:
			texts++
		}
	}
	isOneStray := texts == 1 && p.needed > 1 && !p.repeatsHeader() // beside a label
	if texts > 0 && numbers == 0 && !isOneStray {
		return allText
	}
	hasTime := p.table.Key != detect.None && len(p.Cells[p.table.Key]) > 0
	if !hasTime && delimited.IsTotal(p.Cells[0]) && !p.totals[string(p.Cells[0])] {
		return total
	}
	return ordinary
}

// mayHold reports whether a cell looks like a value of a column of numbers or dates.
func (f *field) mayHold(cell []byte) bool {
	if f.Kind == delimited.Date {
		return stamp.Is(cell) || (delimited.HasDigit(cell) && !delimited.IsLetter(cell[0]))
	}
	kind := delimited.KindOf(cell, 0)
	return kind == delimited.Number || kind == delimited.Amount
}

// repeatsHeader reports whether the current row starts as a row above the table does.
func (p *pass) repeatsHeader() bool { return p.table.Heads[delimited.Head(p.Cells)] }

// startsAnotherPart reports whether the text in the first cell belongs to a header or to a total.
func (p *pass) startsAnotherPart() bool { return p.repeatsHeader() || delimited.IsTotal(p.Cells[0]) }

// heldRows are the rows since the last row of data. Only what follows shows whether they are a
// footer, the header again, samples or a fault.
type heldRows struct {
	any bool

	emptyLines, firstEmpty int // in a table of one column
	blanks, firstBlank     int // rows of blank cells that may be missing samples

	odd          int // the number of odd rows
	first, last  int // their lines
	worst        oddity
	fault        string    // what is wrong with the first odd row
	isShort      bool      // the first odd row is the start of a row
	ofHeader     int       // odd rows that repeat the header
	endsAsHeader bool      // the last odd row repeats the header
	numeric      int       // odd rows of nothing but numbers
	kept         []keptRow // the first odd rows
}

type keptRow struct {
	line  int
	cells [][]byte
}

// keepRow returns a copy of a row.
func keepRow(cells [][]byte, line int) keptRow {
	row := keptRow{line: line}
	for _, cell := range cells {
		row.cells = append(row.cells, bytes.Clone(cell))
	}
	return row
}

// maxKeptRows bounds the odd rows that can still become samples.
const maxKeptRows = 1000

func (p *pass) holdEmptyLine() {
	p.held.any = true
	p.held.firstEmpty = cmp.Or(p.held.firstEmpty, p.Number)
	p.held.emptyLines++
}

// holdBlankRow takes a row of blank cells. That is how pandas writes a row in which all values are
// missing. But where rows have a time or a label, a row without one is no sample.
func (p *pass) holdBlankRow() {
	hasLabels := p.table.Key != detect.None || slices.ContainsFunc(p.fields, func(f field) bool { return !f.IsSeries() })
	if hasLabels || len(p.Cells) < len(p.fields) || p.held.odd > 0 {
		p.ledger.add(blankRows, p.Line, 1)
		return
	}
	p.held.any = true
	p.held.firstBlank = cmp.Or(p.held.firstBlank, p.Line)
	p.held.blanks++
}

func (p *pass) holdOddRow(oddity oddity, used int) {
	h := &p.held
	if h.odd == 0 {
		h.first, h.fault = p.Line, "has text in place of its values"
		h.isShort = len(p.Cells) < p.needed && delimited.KindOf(p.Cells[0], 0) != delimited.Word
		if width := len(p.fields); oddity == misshapen {
			count := min(max(used, width), len(p.Cells))
			h.fault = fmt.Sprintf("has %s, and the table has %d", plain.Noun(count, "cell", "cells"), width)
		}
	}
	isWord := func(cell []byte) bool { return delimited.KindOf(cell, 0) == delimited.Word }
	h.any, h.last = true, p.Number
	h.odd++
	h.worst = max(h.worst, oddity)
	h.endsAsHeader = oddity != total && p.repeatsHeader()
	h.ofHeader += numeric.Bit(h.endsAsHeader)
	h.numeric += numeric.Bit(delimited.HasDigit(p.Raw) && !slices.ContainsFunc(p.Cells, isWord))
	if len(h.kept) < maxKeptRows {
		h.kept = append(h.kept, keepRow(p.Cells, p.Line))
	}
}

// minTableRows is the number of numeric rows from which odd rows are a table of their own, and
// neither a header nor a footer.
const minTableRows = 3

// releaseHeld accounts for the held rows when a row of data follows them.
func (p *pass) releaseHeld() error {
	h := p.held
	if !h.any {
		return nil
	}
	p.held = heldRows{}
	p.countEmptyLines(h)
	for i := range h.blanks {
		if err := p.store(nil, h.firstBlank+i); err != nil {
			return err
		}
	}
	isHeader := 2*h.ofHeader >= h.odd || (h.endsAsHeader && h.numeric < minTableRows)
	switch {
	case h.odd == 0:
		return nil
	case isHeader:
		p.ledger.add(headerRows, h.first, h.odd)
		err := p.flush()
		p.block.Header = h.first
		return err
	case h.worst <= p.maxStoredOddity() && len(h.kept) == h.odd:
		return p.storeKept(h.kept)
	}
	return p.reject(h)
}

// countEmptyLines accounts for empty lines between the values of a table of one column. They may be
// missing samples, unless one follows every value.
func (p *pass) countEmptyLines(h heldRows) {
	spaced := &p.ledger.counts[emptyLines]
	if h.emptyLines == 1 && h.firstEmpty == p.table.FirstLine+2*spaced.rows+1 {
		p.ledger.add(emptyLines, h.firstEmpty, 1)
		return
	}
	p.ledger.add(gapLines, h.firstEmpty, h.emptyLines)
}

// maxStoredOddity returns the greatest oddity of rows that are samples when data follows them.
// Their text then counts as stray cells.
func (p *pass) maxStoredOddity() oddity {
	switch {
	case p.opt.Reading.StrayCells == "missing":
		return badKey
	case p.opt.Reading.Salvage:
		return total
	}
	return allText
}

func (p *pass) storeKept(rows []keptRow) error {
	for _, row := range rows {
		if name := row.cells[0]; delimited.IsTotal(name) {
			p.totals[string(name)] = true
			p.ledger.add(totalRows, row.line, numeric.Bit(isSum(name) && p.opt.Reading.GroupBy == ""))
		}
		if err := p.store(row.cells, row.line); err != nil {
			return err
		}
	}
	return nil
}

// endTable accounts for the held rows at the end of the table.
func (p *pass) endTable() {
	h := p.held
	p.ledger.add(blankRows, h.firstBlank, h.blanks)
	switch {
	case h.odd == 0:
	case h.odd == 1 && h.isShort && p.opt.Reading.SeriesIn == "grid":
		p.Fault = p.storeKept(h.kept) // The series need not fill the last row.
	case h.odd == 1 && h.isShort:
		p.ledger.add(shortLastRow, h.first, 1)
	case h.numeric < minTableRows:
		p.ledger.add(footerRows, h.first, h.odd)
	default:
		p.Fault = p.reject(h)
	}
}

// misfits are the stretches of rows that refuse a table.
type misfits struct {
	first     heldRows
	stretches int
}

// reject leaves out some odd rows if the user allows that. Otherwise they refuse the table. A file
// is first read to its end, because the advice depends on whether there are more such rows.
func (p *pass) reject(h heldRows) error {
	if p.opt.Reading.Salvage {
		p.ledger.add(salvagedRows, h.first, h.odd)
		return nil
	}
	if p.misfits.stretches == 0 {
		p.misfits.first = h
	}
	p.misfits.stretches++
	if p.Eager {
		return p.misfitError()
	}
	return nil
}

func (p *pass) misfitError() error {
	const nearTop = 20 // lines
	h, t := p.misfits.first, p.table
	r := &dialect.Refusal{Cause: problem.Errorf(recording.Corrupt, "line %d %s", h.first, h.fault)}
	add := func(when, setting, value string) {
		r.Remedies = append(r.Remedies, dialect.Remedy{When: when, Setting: setting, Value: value})
	}
	add("to leave out such rows", "salvage", "")
	if h.worst == badKey {
		add("to keep their numbers", "stray-cells", "missing")
	}
	isOnly := p.misfits.stretches == 1 && !p.Eager
	followsLongTable := h.first-t.FirstLine >= dialect.SampleRows && !p.Eager
	if (isOnly && h.first > t.FirstLine) || followsLongTable {
		from := ""
		if t.settings.Lines.First > t.settings.HeaderLine+1 {
			from = strconv.Itoa(t.settings.Lines.First)
		}
		add("to stop before it", "lines", from+":"+strconv.Itoa(h.first-1))
	}
	if isOnly && h.first-t.FirstLine < nearTop {
		add("if the table starts below it", "lines", strconv.Itoa(h.last+1)+":")
	}
	if h.numeric > 0 && len(p.fields) > minTableRows && !p.Eager {
		add("if each row is a series", "series-in", "rows")
	}
	return r
}
