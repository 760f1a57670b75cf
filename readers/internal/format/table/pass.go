package table

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A pass reads a table from top to bottom.
type pass struct {
	rows
	table  *table
	fields []field
	needed int // cells that a row must have: up to its last number or date
	anchor int // the column whose value shows that a row is one of data

	picks  []frame.Column
	values [][]float64 // of each pick, for one block
	places []int       // of the block's rows so far
	send   func(places []int) error

	blanks int // rows that are held back, since spreadsheets leave such at the end
	odd    oddRows
	told   map[string]bool
}

// A field is a column during a pass. Its slices are nil for what is not picked.
type field struct {
	column
	numbers, times, places []float64
	stamps                 *stamp.Parser
	words                  *frame.Words
}

func (t *table) pass(lines *text.Lines, picks []frame.Column, take func(places []int) error) error {
	p := &pass{
		rows: rows{Lines: lines, sep: t.separator, ending: t.ending, last: t.lines.last, most: math.MaxInt}, table: t,
		picks: picks, send: take, told: map[string]bool{},
	}
	p.prepare()
	p.skipTo(t.firstLine)
	read := p.readRows
	if t.list {
		read = p.readList
	}
	if err := cmp.Or(read(), p.err); err != nil {
		return err
	}
	return cmp.Or(p.flush(), p.End(t.opt))
}

func (p *pass) prepare() {
	size := frame.BlockRows(len(p.picks))
	p.places, p.anchor = make([]int, 0, size), p.table.key
	for i, c := range p.table.columns {
		if p.fields = append(p.fields, field{column: c}); c.kind == number || c.kind == date {
			p.needed = i + 1
		}
		if p.anchor < 0 && c.kind == number {
			p.anchor = i
		}
	}
	if anchor := &p.fields[max(p.anchor, 0)]; anchor.kind == date { // it is read even if it is not picked
		anchor.times, anchor.stamps = make([]float64, size), new(stamp.Parser)
	} else {
		anchor.numbers = make([]float64, size)
	}
	for _, pick := range p.picks {
		f, values := &p.fields[pick.Index], make([]float64, size)
		switch p.values = append(p.values, values); pick.Kind {
		case frame.Times:
			f.times, f.stamps = values, pick.Stamps
		case frame.Text:
			f.places, f.words, pick.Words.Decode = values, pick.Words, p.table.decode
		default:
			f.numbers = values
		}
	}
}

// add counts the row whose values have been stored, and sends a block that is full.
func (p *pass) add(line int) error {
	if p.places = append(p.places, line); len(p.places) < cap(p.places) && !p.Eager {
		return nil
	}
	return p.flush()
}

func (p *pass) flush() error {
	for i := range p.picks {
		pick := &p.picks[i]
		if pick.Values = p.values[i][:len(p.places)]; pick.Kind == frame.Numbers {
			pick.Aside, pick.Err = p.fields[pick.Index].Aside, p.fields[pick.Index].Err
		}
	}
	places := p.places
	if p.places = p.places[:0]; len(places) == 0 {
		return nil
	}
	return p.send(places)
}

func (p *pass) readRows() error {
	for line, ok := p.nextLine(); ok && p.err == nil; line, ok = p.nextLine() {
		var err error
		if p.odd.first == 0 && p.blanks == 0 && p.readQuickly(line) {
			err = p.add(p.Number)
		} else if p.take(line) {
			err = p.readCells()
		}
		if err != nil {
			return err
		}
	}
	if p.err != nil {
		return p.err
	}
	return p.endOdd(true)
}

// readCells takes any row that has been cut into cells.
func (p *pass) readCells() error {
	width, used := len(p.fields), usedCells(p.cells)
	switch {
	case used == 0 && width > 1:
		// Where rows are labelled, one without a label is no sample. Elsewhere a row
		// of blank cells is how pandas writes one in which all values are missing.
		labelled := p.table.key >= 0 || slices.ContainsFunc(p.fields, func(f field) bool { return !f.isSeries() })
		p.blanks += numeric.Bit(!labelled && len(p.cells) >= width && p.odd.first == 0)
		return nil
	case p.isOdd(used):
		p.holdOdd(used)
		return nil
	case used > width:
		p.tell("cells beyond the table's columns, as in line %d, are passed over as remarks", p.line)
	}
	if err := p.endOdd(false); err != nil {
		return err
	}
	for ; p.blanks > 0; p.blanks-- {
		if err := p.store(nil); err != nil {
			return err
		}
	}
	return p.store(p.cells)
}

// store adds a row, whose last cells may be lacking.
func (p *pass) store(cells [][]byte) error {
	row := len(p.places)
	for i := range p.fields {
		f, cell := &p.fields[i], []byte(nil)
		if i < len(cells) {
			cell = cells[i]
		}
		if f.numbers != nil {
			f.numbers[row] = f.value(cell, p.line)
		}
		if f.times != nil {
			f.times[row], _ = f.stamps.Parse(cell) // NaN if it is none
		}
		if f.places != nil {
			f.places[row] = f.words.Place(cell)
		}
	}
	return p.add(p.line)
}

// tell gives a kind of warning once.
func (p *pass) tell(format string, args ...any) {
	if !p.told[format] {
		p.told[format] = true
		bulk.Warnf(p.table.opt, format, args...)
	}
}

// readList reads a line of numbers in pieces, so that it may have any length.
func (p *pass) readList() error {
	if p.BreakAt = string(rune(p.sep)); p.sep == space {
		p.BreakAt = " \t"
	}
	c, line := &p.fields[0], 0
	for p.next() {
		cells := p.cells
		if !p.Broken {
			cells = cells[:usedCells(cells)]
		}
		if line == 0 {
			line = p.line
		} else if p.line != line && len(cells) > 0 {
			return problem.Errorf(recording.TooLarge,
				"line %d is longer than the limit of %d MiB for a row of a table; if each row is a series, pass {series-in rows}", line, text.MaxLine>>20)
		}
		for _, cell := range cells {
			if len(cell) > 0 && (cell[0] == '[' || cell[len(cell)-1] == ']') {
				if cell = trim(bytes.Trim(cell, "[]")); len(cell) == 0 {
					continue
				}
			}
			if err := cmp.Or(p.store([][]byte{cell}), c.Err); err != nil {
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
