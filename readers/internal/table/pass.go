package table

import (
	"bytes"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/text"
)

// A pass reads a table from top to bottom.
type pass struct {
	rows
	columns []column
	parsed  []int // the columns that are wanted, or that label the rows
	stored  []int // the wanted ones that hold numbers
	values  *text.Columns
}

func newPass(t *record, wanted []int, lines *text.Lines) *pass {
	p := &pass{rows: rows{Lines: lines, sep: t.separator, most: math.MaxInt}, columns: slices.Clone(t.columns)}
	for i, c := range p.columns {
		_, isWanted := slices.BinarySearch(wanted, i)
		if isWanted && c.isSeries() {
			p.stored = append(p.stored, i)
		}
		if isWanted && c.isSeries() || c.key {
			p.parsed = append(p.parsed, i)
		}
	}
	p.values = text.NewColumns(len(p.stored), t.rows, t.opt)
	for more := true; more && lines.Number < t.skip; {
		_, more = lines.Next()
	}
	return p
}

func (p *pass) readRows() error {
	width := len(p.columns)
	row, gap := missingRow(width), missingRow(width)
	// Where rows are labelled, one without a label is no sample. Elsewhere a row
	// of blank cells is how pandas writes one in which all values are missing.
	labelled := slices.ContainsFunc(p.columns, func(c column) bool { return c.key || !c.isSeries() })
	gaps := 0
	var summary error
	for p.next() {
		used := usedCells(p.cells)
		if used == 0 && width > 1 {
			if !labelled && len(p.cells) >= width {
				gaps++ // held back, since spreadsheets leave such rows at the end
			}
			continue
		}
		if used > width || len(p.cells) < width {
			return p.misfit(used)
		}
		for ; gaps > 0; gaps-- {
			if err := p.values.Append(gap, p.stored); err != nil {
				return err
			}
		}
		if err := p.parse(row); err != nil {
			return err
		}
		if err := p.values.Append(row, p.stored); err != nil {
			return err
		}
		summary = p.summary(summary)
	}
	if p.err != nil {
		return p.err
	}
	return summary
}

func (p *pass) parse(row []float64) error {
	for _, i := range p.parsed {
		c, cell := &p.columns[i], p.cells[i]
		if c.key && c.kind == date {
			if len(cell) > 0 && !hasDigit(cell) && !isMissing(cell) {
				return recording.Errorf(recording.Corrupt, "line %d, %s: %s is not a date or time", p.line, c.label(), text.Quote(cell))
			}
			continue
		}
		row[i] = c.value(cell, p.line)
		if c.key && c.Err != nil && recording.ReasonOf(c.Err) == recording.Corrupt {
			return c.Err
		}
	}
	return nil
}

// summary returns the error that the current row is if it turns out to be the
// last: a total below the data would pass for a sample.
func (p *pass) summary(previous error) error {
	first := p.cells[0]
	if len(first) < len("sum") || len(first) > len("grand totals:") || !isLetter(first[0]) || !summaryPattern.Match(first) {
		return nil
	}
	if previous != nil {
		return previous
	}
	return recording.Errorf(recording.Corrupt, "line %d: %s heads a summary, not a sample; remove the row, or start it with #", p.line, text.Quote(first))
}

func (p *pass) misfit(used int) error {
	width := len(p.columns)
	if used < width && p.Open && hasDigit(p.raw) {
		return recording.Errorf(recording.Truncated, "the last line, %d, is cut off after %d of %d cells", p.line, len(p.cells), width)
	}
	return recording.Errorf(recording.Corrupt, "line %d, %s, has %s, and the table has %d",
		p.line, text.Quote(p.raw), cells(min(max(used, width), len(p.cells))), width)
}

// readList reads a line of numbers in pieces, so that it may have any length.
func (p *pass) readList() error {
	if p.BreakAt = string(rune(p.sep)); p.sep == space {
		p.BreakAt = " \t"
	}
	c, line := &p.columns[0], 0
	var row [1]float64
	for p.next() {
		cells := p.cells
		if !p.Broken {
			cells = cells[:usedCells(cells)]
		}
		if line == 0 {
			line = p.line
		} else if p.line != line && len(cells) > 0 {
			return recording.Errorf(recording.TooLarge,
				"line %d is longer than the limit of %d MiB for a row of a table; if each series is a row, transpose it", line, text.MaxLine>>20)
		}
		for _, cell := range cells {
			if len(cell) > 0 && (cell[0] == '[' || cell[len(cell)-1] == ']') {
				if cell = trim(bytes.Trim(cell, "[]")); len(cell) == 0 {
					continue
				}
			}
			if row[0] = c.value(cell, line); c.Err != nil {
				return c.Err
			}
			if err := p.values.Append(row[:], p.stored); err != nil {
				return err
			}
		}
	}
	return p.err
}

// usedCells counts cells up to the last that is not blank.
func usedCells(cells [][]byte) int {
	n := len(cells)
	for n > 0 && len(cells[n-1]) == 0 {
		n--
	}
	return n
}
