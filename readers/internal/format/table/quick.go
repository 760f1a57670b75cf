package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// This file parses the plain rows of a chunk. A row is plain if it is one line, if it has nothing
// out of the ordinary, and if it shows nothing new about a column. Every other line is left to
// the pass.
//
// A chunk is parsed without knowing what comes before it, so a line inside a quoted cell may look
// like a plain row. The pass reads such a cell line by line, and so passes over that row.

// A plan is what a pass knows about the columns at some point. It is never changed.
type plan struct {
	syntax  delimited.Syntax
	columns []columnPlan
}

// A columnPlan says how to read the cells of one column.
type columnPlan struct {
	reads             reads
	hasWords          bool // the cells are also wanted as text
	isFirst, isAnchor bool
	mark              byte // the decimal mark, or noMark
	stamps            stamp.State
}

// noMark is a byte that no number has.
const noMark = 0xff

// reads says which values a column has in plain rows.
type reads uint8

const (
	nothing reads = iota
	numbers
	onlyGaps // The column has been blank so far, so a value would show its kind.
	times
	datesInOrder // The pass reads them, since their values depend on the dates above them.
)

// A chunk is some whole lines of a table, with the values of the plain rows among them.
type chunk struct {
	text   []byte
	err    error         // is not nil for the last chunk
	parsed chan struct{} // is closed once the chunk is parsed

	plan    *plan
	cutter  delimited.Rows
	rows    []plainRow
	room    int // the rows that the columns can hold
	columns []chunkColumn
	inOrder []int // the columns that read datesInOrder
}

// A plainRow says where a row is in its chunk.
type plainRow struct {
	line int32 // from 0, or notPlain
	end  int32 // the position after its line ending
}

const notPlain = -1

// A chunkColumn has one element in each slice that it needs for each plain row of a chunk.
type chunkColumn struct {
	columnPlan
	parser stamp.Parser
	values []float64
	cells  []span    // for the pass to read
	words  []float64 // for the pass to fill in
}

// A span is a position and a length in the text of a chunk.
type span struct{ at, length int32 }

func (c *chunk) cell(column *chunkColumn, row int) []byte {
	s := column.cells[row]
	return c.text[s.at : s.at+s.length]
}

// spanOf returns where a part of the text is. The capacities of both end at the same place.
func (c *chunk) spanOf(cell []byte) span {
	return span{at: int32(cap(c.text) - cap(cell)), length: int32(len(cell))}
}

// parse finds the plain rows and their values.
func (c *chunk) parse(p *plan) {
	if c.plan != p {
		c.adopt(p)
	}
	c.rows = c.rows[:0]
	c.cutter = delimited.Rows{Lines: text.LinesOf(c.text), Syntax: p.syntax}
	lines := &c.cutter
	for line, ok := lines.NextLine(); ok; line, ok = lines.NextLine() {
		if len(c.rows) == c.room {
			c.grow()
		}
		if c.readRow(line) {
			c.rows = append(c.rows, plainRow{line: int32(lines.Number - 1), end: int32(lines.Offset)})
		}
	}
}

// adopt prepares the columns for a plan.
func (c *chunk) adopt(p *plan) {
	if c.columns == nil {
		c.columns = make([]chunkColumn, len(p.columns))
	}
	c.plan, c.room = p, 0
	c.inOrder = c.inOrder[:0]
	for i, planned := range p.columns {
		c.columns[i].columnPlan, c.columns[i].parser = planned, planned.stamps.Parser()
		if planned.reads == datesInOrder {
			c.inOrder = append(c.inOrder, i)
		}
	}
}

// grow makes room for more rows. It expects a row in each line, but each cell takes a byte.
func (c *chunk) grow() {
	const margin = 8 // One row in so many is added, so that the room also serves the next chunk.
	expected := min(bytes.Count(c.text, []byte("\n")), len(c.text)/len(c.columns))
	c.room = max(expected+expected/margin, 2*c.room) + 1
	c.rows = slices.Grow(c.rows, c.room-len(c.rows))
	for i := range c.columns {
		column := &c.columns[i]
		if column.reads != nothing {
			column.values = lengthened(column.values, c.room)
		}
		if column.hasWords {
			column.words = lengthened(column.words, c.room)
		}
		if column.hasWords || column.reads == datesInOrder {
			column.cells = lengthened(column.cells, c.room)
		}
	}
}

// lengthened returns s with at least the given length.
func lengthened[T any](s []T, length int) []T {
	return append(s, make([]T, max(length-len(s), 0))...)
}

// readRow stores the values of a line without cutting it into cells first, and reports whether
// the line is a plain row. Nearly all the time of a read is spent here; see BenchmarkRead.
func (c *chunk) readRow(line []byte) bool {
	if len(line) == 0 || line[0] == '#' || line[0] == '%' || line[0] == '/' {
		return false
	}
	row, at := len(c.rows), 0
	for i := range c.columns {
		column := &c.columns[i]
		if at > len(line) {
			return false
		}
		for at < len(line) && c.isPadding(line[at]) {
			at++
		}
		length := 0
		switch {
		case column.hasWords && column.reads == nothing:
			length = c.wordLength(line[at:])
			if column.isFirst && delimited.IsTotal(line[at:at+length]) {
				return false
			}
			column.cells[row] = c.spanOf(line[at : at+length])
		case column.hasWords:
		case column.reads == numbers:
			column.values[row], length = text.Short(line[at:cap(line)], column.mark)
			if !c.endsAt(line, at+length) {
				column.values[row], length = text.Long(line[at:cap(line)], column.mark)
			}
		case column.reads == times:
			column.values[row], length = column.parser.ISO(line[at:])
			if column.hasLearnt() {
				return false
			}
		}
		end := at + length
		if length == 0 || !c.endsAt(line, end) {
			end = c.readCell(line, at, column)
		}
		if end < 0 {
			return false
		}
		at = end + 1
	}
	return at >= len(line) || len(bytes.Trim(line[at:], string([]byte{byte(c.cutter.Separator), ' '}))) == 0
}

// wordLength returns the length of b up to its first separator, blank or quote. For a word as
// short as most ids, a loop is faster than a search.
func (c *chunk) wordLength(b []byte) int {
	separator := byte(c.cutter.Separator)
	for i, char := range b {
		if char == separator || char <= '"' {
			return i
		}
	}
	return len(b)
}

// hasLearnt reports whether the latest cell has changed the state of the column's parser. If so,
// it undoes the change, which is for the pass to make.
func (column *chunkColumn) hasLearnt() bool {
	if column.parser.State() == column.stamps {
		return false
	}
	column.parser = column.stamps.Parser()
	return true
}

func (c *chunk) isPadding(b byte) bool {
	return b == ' ' || (b == '\t' && c.cutter.Separator == delimited.Space)
}

// endsAt reports whether a cell can end just before line[end].
func (c *chunk) endsAt(line []byte, end int) bool {
	if end >= len(line) {
		return end == len(line)
	}
	separator := c.cutter.Separator
	return line[end] == byte(separator) || (line[end] == '\t' && separator == delimited.Space)
}

// readCell stores the cell that starts at line[at]. It returns where the cell ends, or −1 if the
// cell is out of the ordinary.
func (c *chunk) readCell(line []byte, at int, column *chunkColumn) (end int) {
	var cell []byte
	if at < len(line) && line[at] == '"' {
		length := delimited.ClosingQuote(line[at+1:])
		end = at + length + len(`""`)
		if length < 0 || !c.endsAt(line, end) {
			return -1
		}
		cell = delimited.Trim(line[at+1 : end-1])
	} else {
		end = at + c.cutter.CellLength(line[at:])
		cell = delimited.Trim(line[at:end])
	}
	row := len(c.rows)
	switch {
	case len(cell) == 0 && (column.isAnchor || c.cutter.Separator == delimited.Space):
		return -1
	case column.isFirst && !column.isAnchor && delimited.IsTotal(cell):
		return -1
	case !column.readValue(cell, row):
		return -1
	}
	if column.cells != nil {
		column.cells[row] = c.spanOf(cell)
	}
	return end
}

// readValue stores the number or the time in a cell, and reports whether the cell is ordinary.
func (column *chunkColumn) readValue(cell []byte, row int) (ok bool) {
	switch column.reads {
	case nothing, datesInOrder:
		return true
	case times:
		column.values[row], ok = column.parser.Parse(cell)
		return !column.hasLearnt() && ok
	case numbers:
		column.values[row], ok = text.Cell(cell, column.mark)
	}
	if !ok && !column.isAnchor && isPlainlyMissing(cell) {
		column.values[row], ok = math.NaN(), true
	}
	return ok
}

// isPlainlyMissing matches the commonest spellings of a missing value.
func isPlainlyMissing(cell []byte) bool {
	return len(cell) == 0 || string(cell) == "NaN" || string(cell) == "NA"
}
