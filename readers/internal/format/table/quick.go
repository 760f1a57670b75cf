package table

import (
	"bytes"
	"math"

	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// readQuickly stores the values of a line without cutting it into cells first. It gives up, and
// reports false, at anything out of the ordinary, which [pass.readCells] then takes. Nearly all
// the time of a read is spent here; see BenchmarkRead.
func (p *pass) readQuickly(line []byte) bool {
	if len(line) == 0 || line[0] == '#' || line[0] == '%' || line[0] == '/' {
		return false
	}
	row, at := len(p.block.Places), 0
	for i := range p.fields {
		f := &p.fields[i]
		if at > len(line) {
			return false
		}
		for at < len(line) && p.isPadding(line[at]) {
			at++
		}
		length := 0
		switch {
		case f.words != nil:
		case f.numbers != nil:
			mark := p.quickMark(f)
			f.numbers[row], length = text.Short(line[at:cap(line)], mark)
			if !p.endsAt(line, at+length) {
				f.numbers[row], length = text.Long(line[at:cap(line)], mark)
			}
		case f.times != nil:
			f.times[row], length = f.stamps.ISO(line[at:])
		}
		end := at + length
		if length == 0 || !p.endsAt(line, end) {
			end = p.readCell(line, at, f, row)
		}
		if end < 0 {
			return false
		}
		at = end + 1
	}
	return at >= len(line) || len(bytes.Trim(line[at:], string([]byte{byte(p.Separator), ' '}))) == 0
}

func (p *pass) isPadding(c byte) bool {
	return c == ' ' || (c == '\t' && p.Separator == delimited.Space)
}

// quickMark returns the decimal mark of a field, or a byte that no number has.
func (p *pass) quickMark(f *field) byte {
	if f.Mark == 0 || f.Mark == byte(p.Separator) {
		return 0xff
	}
	return f.Mark
}

// endsAt reports whether a cell can end just before line[end].
func (p *pass) endsAt(line []byte, end int) bool {
	if end >= len(line) {
		return end == len(line)
	}
	return line[end] == byte(p.Separator) || (line[end] == '\t' && p.Separator == delimited.Space)
}

// readCell stores the cell that starts at line[at]. It returns where the cell ends, or −1 if the
// cell is out of the ordinary.
func (p *pass) readCell(line []byte, at int, f *field, row int) (end int) {
	var cell []byte
	if at < len(line) && line[at] == '"' {
		length := delimited.ClosingQuote(line[at+1:])
		end = at + length + len(`""`)
		if length < 0 || !p.endsAt(line, end) {
			return -1
		}
		cell = delimited.Trim(line[at+1 : end-1])
	} else {
		end = at + p.CellLength(line[at:])
		cell = delimited.Trim(line[at:end])
	}
	isAnchor, ok := f.Index == p.anchor, true
	switch {
	case len(cell) == 0 && (isAnchor || p.Separator == delimited.Space):
		return -1
	case f.Index == 0 && !isAnchor && delimited.IsTotal(cell):
		return -1
	case f.numbers != nil:
		f.numbers[row], ok = text.Cell(cell, p.quickMark(f))
		if !ok && !isAnchor && isPlainlyMissing(cell) {
			f.numbers[row], ok = math.NaN(), true
		}
	case f.times != nil:
		f.times[row], ok = f.stamps.Parse(cell)
	}
	if !ok {
		return -1
	}
	if f.words != nil {
		f.words[row] = f.dictionary.Number(cell)
	}
	return end
}

// isPlainlyMissing matches the commonest spellings of a missing value.
func isPlainlyMissing(cell []byte) bool {
	return len(cell) == 0 || string(cell) == "NaN" || string(cell) == "NA"
}
