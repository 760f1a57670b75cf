package table

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A pass reads a table from top to bottom. It takes the plain rows in bulk from chunks that are
// parsed ahead of it, and examines every other line itself.
type pass struct {
	delimited.Rows
	table  *table
	opt    recording.Options
	fields []field
	needed int // the cells that a row must have: up to its last number or date
	anchor int // the column whose value shows that a row is data

	picks  []cells.Column
	values [][]float64 // of each pick, for one block
	block  cells.Block // the examined rows that have not been sent
	take   func(cells.Block) error

	ahead      lookahead
	chunk      *chunk // that has the current line
	chunkStart int    // the number of lines before the chunk
	nextRow    int    // the chunk's plain rows before this one are behind the pass
	places     []int  // of the latest block of plain rows

	held    heldRows // that wait for the next row of data
	ledger  ledger
	misfits misfits
	totals  map[string]bool // words such as Total that have been read as ids
}

// A field is a column during a pass. Its slices hold the values of one block, and are nil for
// what is not picked.
type field struct {
	column
	numbers, times, words []float64
	stamps                *stamp.Parser
	dictionary            *cells.Words
}

func (t *table) newPass(lines *text.Lines, opt recording.Options, picks []cells.Column, take func(cells.Block) error) *pass {
	p := &pass{table: t, opt: opt, picks: picks, take: take, anchor: t.Key, totals: map[string]bool{}}
	p.ledger = ledger{opt: opt, eager: lines.Eager}
	p.ahead.borrow = sampleio.LenderOf(context.Background())
	p.ahead.maxSize = cmp.Or(t.source.chunkBytes, maxChunkBytes)
	p.Rows = delimited.Rows{Lines: lines, Syntax: t.Syntax, LastLine: t.settings.Lines.Last}
	p.OnComment = func([]byte) { p.ledger.add(commentLines, p.Number, 1) }
	if len(t.Columns) == 1 && !t.IsList {
		p.OnEmpty = p.holdEmptyLine
	}
	for i, c := range t.Columns {
		p.fields = append(p.fields, field{column: column{Column: c, markers: t.settings.Markers.For(i, c.Name)}})
		if c.Kind == delimited.Number || c.Kind == delimited.Date {
			p.needed = i + 1
		}
		if p.anchor == detect.None && c.Kind == delimited.Number {
			p.anchor = i
		}
	}
	p.allocate()
	return p
}

// allocate makes room for a block of the picks, and of the anchor, which is read even if it is
// not picked.
func (p *pass) allocate() {
	size := cells.BlockRows(len(p.picks))
	p.block.Places = make([]int, 0, size)
	if anchor := &p.fields[max(p.anchor, 0)]; anchor.Kind == delimited.Date {
		anchor.times, anchor.stamps = make([]float64, size), new(stamp.Parser)
	} else {
		anchor.numbers = make([]float64, size)
	}
	encoding := p.table.settings.Encoding
	for _, pick := range p.picks {
		f, values := &p.fields[pick.Index], make([]float64, size)
		switch pick.Kind {
		case cells.Numbers:
			f.numbers = values
		case cells.Times:
			f.times, f.stamps = values, pick.Stamps
		default:
			f.words, f.dictionary = values, pick.Words
			f.dictionary.Decode = func(cell []byte) string { return delimited.Decode(cell, encoding) }
		}
		p.values = append(p.values, values)
	}
}

func (p *pass) run() error {
	p.SkipTo(p.table.FirstLine)
	read := p.readRows
	if p.table.IsList {
		read = p.readList
	}
	if err := read(); err != nil {
		return err
	}
	if err := p.flush(); err != nil {
		return err
	}
	if p.misfits.stretches > 0 {
		return p.misfitError()
	}
	p.ledger.report()
	return p.End(p.opt)
}

// add counts the row whose values have been stored, and sends the block if it is full.
func (p *pass) add(line int) error {
	p.block.Places = append(p.block.Places, line)
	if len(p.block.Places) < cap(p.block.Places) && !p.Eager {
		return nil
	}
	return p.flush()
}

// flush sends the examined rows, if there are any.
func (p *pass) flush() error {
	places := p.block.Places
	if len(places) == 0 {
		return nil
	}
	for i := range p.picks {
		p.picks[i].Values = p.values[i][:len(places)]
	}
	p.block.Places = places[:0]
	return p.send(places)
}

// send hands on a block whose values are in the picks.
func (p *pass) send(places []int) error {
	for i := range p.picks {
		pick, f := &p.picks[i], &p.fields[p.picks[i].Index]
		if pick.Kind == cells.Numbers {
			pick.Aside, pick.Err = f.Aside, f.Err
			pick.Strays = f.strays
		}
	}
	block := cells.Block{Places: places, Header: p.block.Header}
	p.block.Header = 0
	return p.take(block)
}

func (p *pass) readRows() error {
	p.startChunks()
	defer p.ahead.stop()
	for p.Fault == nil {
		if from, to := p.plainRows(); from < to {
			if err := p.takePlainRows(from, to); err != nil {
				return err
			}
			continue
		}
		line, ok := p.NextLine()
		if !ok {
			p.endTable()
			break
		}
		if !p.Take(line) {
			continue
		}
		if err := p.readCells(); err != nil {
			return err
		}
		p.replan()
	}
	return p.Fault
}

// readCells takes any row that has been cut into cells.
func (p *pass) readCells() error {
	used := delimited.Used(p.Cells)
	if used == 0 && len(p.fields) > 1 {
		p.holdBlankRow()
		return nil
	}
	if oddity := p.oddityOf(used); oddity != ordinary {
		p.holdOddRow(oddity, used)
		return nil
	}
	if err := p.releaseHeld(); err != nil {
		return err
	}
	if used > len(p.fields) {
		p.ledger.add(remarks, p.Line, 1)
	}
	return p.store(p.Cells, p.Line)
}

// store adds a row, whose last cells may be lacking.
func (p *pass) store(row [][]byte, line int) error {
	at := len(p.block.Places)
	for i := range p.fields {
		f := &p.fields[i]
		var cell []byte
		if i < len(row) {
			cell = row[i]
		}
		if f.numbers != nil {
			f.numbers[at] = f.value(cell, line)
		}
		if f.times != nil {
			f.times[at], _ = f.stamps.Parse(cell) // A cell that is not a time gives NaN.
		}
		if f.words != nil {
			f.words[at] = f.dictionary.Number(cell)
		}
	}
	return p.add(line)
}

// readList reads a line of numbers in pieces, so that the line may have any length.
func (p *pass) readList() error {
	p.BreakAt = string(rune(p.Separator))
	if p.Separator == delimited.Space {
		p.BreakAt = " \t"
	}
	line := 0
	for p.NextRow() {
		piece := p.Cells
		if !p.Broken {
			piece = piece[:delimited.Used(piece)]
		}
		line = cmp.Or(line, p.Line)
		if p.Line != line && len(piece) > 0 {
			return problem.Errorf(recording.TooLarge,
				"line %d is longer than the limit of %d MiB for a row of a table; if each row is a series, pass {series-in rows}", line, text.MaxLine>>20)
		}
		if err := p.storeList(piece); err != nil {
			return err
		}
	}
	return p.Fault
}

// storeList adds each cell as a row. The list may stand in square brackets.
func (p *pass) storeList(piece [][]byte) error {
	for cell := range slices.Chunk(piece, 1) {
		if n := len(cell[0]); n > 0 && (cell[0][0] == '[' || cell[0][n-1] == ']') {
			cell[0] = delimited.Trim(bytes.Trim(cell[0], "[]"))
			if len(cell[0]) == 0 {
				continue
			}
		}
		if err := p.store(cell, p.Line); err != nil {
			return err
		}
	}
	return nil
}
