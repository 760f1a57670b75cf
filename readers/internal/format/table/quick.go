package table

import (
	"bytes"
	"math"

	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// readQuickly stores the values of a line without cutting it into cells first. It
// gives up, and reports false, at anything out of the ordinary, which
// [pass.readCells] then takes.
func (p *pass) readQuickly(line []byte) bool {
	if len(line) == 0 || line[0] == '#' || line[0] == '%' || line[0] == '/' {
		return false
	}
	row, at := len(p.places), 0
	for i := range p.fields {
		f := &p.fields[i]
		if at > len(line) {
			return false
		}
		for at < len(line) && (line[at] == ' ' || line[at] == '\t' && p.sep == space) {
			at++
		}
		end := at
		switch {
		case f.places != nil:
		case f.numbers != nil:
			var n int
			mark := p.quickMark(f)
			if f.numbers[row], n = text.Short(line[at:cap(line)], mark); !p.endsAt(line, at+n) {
				f.numbers[row], n = text.Long(line[at:cap(line)], mark)
			}
			end += n
		case f.times != nil:
			var n int
			f.times[row], n = f.stamps.ISO(line[at:])
			end += n
		}
		if end == at || !p.endsAt(line, end) {
			if end = p.readCell(line, at, f, row); end < 0 {
				return false
			}
		}
		at = end + 1
	}
	return at >= len(line) || len(bytes.Trim(line[at:], string([]byte{byte(p.sep), ' '}))) == 0
}

// quickMark returns the decimal mark of a field, or a byte that no number has.
func (p *pass) quickMark(f *field) byte {
	if f.mark == 0 || f.mark == byte(p.sep) {
		return 0xff
	}
	return f.mark
}

func (p *pass) endsAt(line []byte, end int) bool {
	return end == len(line) || end < len(line) && (line[end] == byte(p.sep) || p.sep == space && line[end] == '\t')
}

// readCell stores the cell that starts at line[at], and returns where it ends, or −1.
func (p *pass) readCell(line []byte, at int, f *field, row int) (end int) {
	var cell []byte
	if at < len(line) && line[at] == '"' {
		length := closingQuote(line[at+1:])
		if end = at + length + 2; length < 0 || !p.endsAt(line, end) {
			return -1
		}
		cell = trim(line[at+1 : end-1])
	} else {
		end = at + p.cellLength(line[at:])
		cell = trim(line[at:end])
	}
	isAnchor, ok := f.Index == p.anchor, true
	switch {
	case len(cell) == 0 && (isAnchor || p.sep == space), f.Index == 0 && !isAnchor && isSummary(cell):
		return -1
	case f.numbers != nil:
		if f.numbers[row], ok = text.Cell(cell, p.quickMark(f)); !ok && !isAnchor && (len(cell) == 0 || string(cell) == "NaN" || string(cell) == "NA") {
			f.numbers[row], ok = math.NaN(), true
		}
	case f.times != nil:
		f.times[row], ok = f.stamps.Parse(cell)
	}
	if !ok {
		return -1
	}
	if f.places != nil {
		f.places[row] = f.words.Place(cell)
	}
	return end
}
