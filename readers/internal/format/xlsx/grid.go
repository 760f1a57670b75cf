package xlsx

import (
	"bytes"
	"slices"
)

// missingCell is the text of a cell that stands for a missing sample.
const missingCell = "NaN"

// maxIDColumns is the number of leading columns in which merged cells are repeated. Ids
// come first, and each such column takes a pass over every line.
const maxIDColumns = 16

// A grid collects the cells of a sheet as tab-separated text.
type grid struct {
	text    []byte // the rows, without padding or line ends
	rows    []gridRow
	width   int      // the number of cells in the widest row
	repeats []repeat // from merged cells

	repeatedSize int64 // the bytes that the repeats add to the text
}

// A gridRow locates one row in the text.
type gridRow struct {
	start     int
	width     int32
	hasNumber bool
}

// A repeat puts the text of a merged cell into the cells of a column below it. The
// indices of the rows count from 0, and last is included.
type repeat struct {
	column, first, last int
	text                []byte
}

// add adds a cell, which must come after all earlier cells. The row counts from 1.
func (g *grid) add(row, column int, text []byte, isNumber bool) {
	for len(g.rows) < row {
		g.rows = append(g.rows, gridRow{start: len(g.text), width: 1})
	}
	r := &g.rows[row-1]
	for ; int(r.width) <= column; r.width++ {
		g.text = append(g.text, '\t')
	}
	g.text = append(g.text, text...)
	r.hasNumber = r.hasNumber || isNumber
	g.width = max(g.width, column+1)
}

// size returns an upper bound on the bytes of the grid's lines.
func (g *grid) size() int64 {
	return int64(len(g.text)) + int64(len(g.rows))*int64(g.width) + g.repeatedSize
}

// rowText returns the text of the row with the given index.
func (g *grid) rowText(index int) []byte {
	end := len(g.text)
	if index+1 < len(g.rows) {
		end = g.rows[index+1].start
	}
	return g.text[g.rows[index].start:end]
}

// cellAt returns where a cell starts and ends in a row's text, which must have that cell.
func cellAt(row []byte, column int) (start, end int) {
	for range column {
		start += bytes.IndexByte(row[start:], '\t') + 1
	}
	cell, _, _ := bytes.Cut(row[start:], []byte{'\t'})
	return start, start + len(cell)
}

// repeatDown repeats the cell of firstRow down to lastRow, which count from 1. That is how
// pandas writes the ids of a long table. A merged cell in a header is left as it is.
func (g *grid) repeatDown(column, firstRow, lastRow int) {
	lastRow = min(lastRow, len(g.rows))
	if column < 0 || column >= maxIDColumns || firstRow < 1 || firstRow >= lastRow {
		return
	}
	if top := g.rows[firstRow-1]; !top.hasNumber || column >= int(top.width) {
		return
	}
	row := g.rowText(firstRow - 1)
	start, end := cellAt(row, column)
	g.repeats = append(g.repeats, repeat{column: column, first: firstRow, last: lastRow - 1, text: row[start:end]})
	g.repeatedSize += int64(lastRow-firstRow) * int64(end-start+1)
}

// lines returns the rows as lines, each filled with empty cells to the same width.
func (g *grid) lines() []byte {
	slices.SortFunc(g.repeats, func(a, b repeat) int { return a.first - b.first })
	waiting := g.repeats
	var latest [maxIDColumns]*repeat // for each column
	lines := make([]byte, 0, g.size())
	for i, r := range g.rows {
		start := len(lines)
		lines = append(lines, g.rowText(i)...)
		for range g.width - int(r.width) {
			lines = append(lines, '\t')
		}
		for len(waiting) > 0 && waiting[0].first <= i {
			latest[waiting[0].column] = &waiting[0]
			waiting = waiting[1:]
		}
		for column, merged := range latest {
			if merged != nil && i <= merged.last {
				from, to := cellAt(lines[start:], column)
				lines = slices.Replace(lines, start+from, start+to, merged.text...)
			}
		}
		lines = append(lines, '\n')
	}
	if g.width == 1 {
		return g.withGapsMarked(lines)
	}
	return lines
}

// withGapsMarked marks the empty lines between the numbers of a single column as missing
// samples. The table reader would pass over them.
func (g *grid) withGapsMarked(lines []byte) (marked []byte) {
	first := slices.IndexFunc(g.rows, func(r gridRow) bool { return r.hasNumber })
	last := len(g.rows) - 1
	for last > first && !g.rows[last].hasNumber {
		last--
	}
	index := 0
	for line := range bytes.Lines(lines) {
		if len(line) == 1 && first < index && index < last {
			marked = append(marked, missingCell...)
		}
		marked = append(marked, line...)
		index++
	}
	return marked
}
