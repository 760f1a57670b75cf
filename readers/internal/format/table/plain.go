package table

import (
	"slices"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
)

// This file is the side of a pass that takes the plain rows from the chunks, in their order.

// startChunks makes the pass take its remaining lines from chunks, which are parsed ahead of it.
// The caller must stop p.ahead.
func (p *pass) startChunks() {
	a := &p.ahead
	a.queue = make(chan *chunk, maxChunksAhead)
	a.size = min(firstChunkBytes, a.maxSize)
	p.replan()
	a.text = p.InChunks(func() ([]byte, error) {
		p.chunk = a.next(p.chunk)
		p.chunkStart, p.nextRow = p.Number, 0
		return p.chunk.text, p.chunk.err
	})
}

// replan gives the chunks a new plan, if the pass has learnt something about a column.
func (p *pass) replan() {
	if p.isPlanCurrent() {
		return
	}
	next := &plan{syntax: p.Syntax}
	for i := range p.fields {
		next.columns = append(next.columns, p.planOf(&p.fields[i]))
	}
	p.ahead.plan.Store(next)
}

func (p *pass) isPlanCurrent() bool {
	current := p.ahead.plan.Load()
	if current == nil {
		return false
	}
	for i := range p.fields {
		if p.planOf(&p.fields[i]) != current.columns[i] {
			return false
		}
	}
	return true
}

func (p *pass) planOf(f *field) columnPlan {
	c := columnPlan{
		isFirst:  f.Index == 0,
		isAnchor: f.Index == p.anchor,
		hasWords: f.words != nil,
		mark:     f.Mark,
	}
	if f.Mark == 0 || f.Mark == byte(p.Separator) {
		c.mark = noMark
	}
	switch {
	case f.numbers != nil && f.Kind == delimited.Blank:
		c.reads = onlyGaps
	case f.numbers != nil:
		c.reads = numbers
	case f.times != nil && f.stamps.State().StandIns:
		c.reads = datesInOrder
	case f.times != nil:
		c.reads, c.stamps = times, f.stamps.State()
	}
	return c
}

// plainRows returns the rows of the current chunk that come next in the text, and need no
// further examination. The range is empty if the next line is not such a row.
func (p *pass) plainRows() (from, to int) {
	maxRows := maxChunkBytes
	if p.Eager {
		maxRows = 1
	}
	if p.LastLine > 0 {
		maxRows = min(maxRows, p.LastLine-p.Number)
	}
	if p.held.any || maxRows <= 0 || !p.HasMore() {
		return 0, 0
	}
	c := p.chunk
	if current := p.ahead.plan.Load(); c.plan != current {
		c.parse(current)
		p.nextRow = 0
	}
	line := int32(p.Number - p.chunkStart)
	for p.nextRow < len(c.rows) && c.rows[p.nextRow].line < line {
		p.nextRow++
	}
	from, to = p.nextRow, p.nextRow
	for end := min(from+maxRows, len(c.rows)); to < end && c.rows[to].line == line; to++ {
		line++
	}
	return from, p.readDatesInOrder(from, to)
}

// readDatesInOrder reads the dates that a chunk has left to the pass. It stops at a row in which
// such a cell is not a date, and returns that row, or else to.
func (p *pass) readDatesInOrder(from, to int) int {
	c := p.chunk
	if len(c.inOrder) == 0 {
		return to
	}
	for row := from; row < to; row++ {
		for _, i := range c.inOrder {
			column := &c.columns[i]
			seconds, ok := p.fields[i].stamps.Parse(c.cell(column, row))
			if !ok {
				c.rows[row].line = notPlain
				return row
			}
			column.values[row] = seconds
		}
	}
	return to
}

// takePlainRows sends the rows [from, to) of the current chunk as a block.
func (p *pass) takePlainRows(from, to int) error {
	if err := p.flush(); err != nil {
		return err
	}
	c := p.chunk
	for i := range p.picks {
		pick := &p.picks[i]
		column := &c.columns[pick.Index]
		if pick.Kind != cells.Text {
			pick.Values = column.values[from:to]
			continue
		}
		pick.Values = column.words[from:to]
		for k := range pick.Values {
			pick.Values[k] = pick.Words.Number(c.cell(column, from+k))
		}
	}
	p.places = slices.Grow(p.places[:0], to-from)[:to-from]
	for k := range p.places {
		p.places[k] = p.Number + 1 + k
	}
	p.Skip(to-from, len(c.text)-int(c.rows[to-1].end))
	p.nextRow = to
	return p.send(p.places)
}
