package table

import (
	"bytes"
	"context"
	"slices"

	"github.com/banana-tda/banana/readers/internal/role"
	"github.com/banana-tda/banana/readers/internal/text"
)

// A row is a row of the sample.
type row struct {
	line, last int // its first and last line
	raw        []byte
	cells      [][]byte
	kinds      []kind
	used       int    // cells, less the blank ones at the end
	comment    []byte // just above it
}

func newRow(r *rows, mark byte) row {
	w := row{line: r.line, last: r.Number, raw: bytes.Clone(r.raw), comment: r.comment, kinds: make([]kind, len(r.cells))}
	copied := rows{sep: r.sep, most: r.most}
	copied.split(w.raw)
	w.cells = copied.cells
	for i, cell := range w.cells {
		if w.kinds[i] = kindOf(cell, mark); w.kinds[i] != blank {
			w.used = i + 1
		}
	}
	return w
}

func (w *row) has(k kind) bool { return slices.Contains(w.kinds, k) }

// fits reports whether w has width cells, give or take separators at its end.
func (w *row) fits(width int) bool { return w.used <= width && width <= len(w.cells) }

// A reading is the sample as one separator cuts it.
type reading struct {
	settings
	rows    []row
	err     error  // what ended the rows early
	support int    // rows that have a number, and the commonest count of cells
	sound   int    // rows of data that have a number and no fault
	width   int    // columns
	kinds   []kind // of each column
	first   int    // the first row that is plainly data, or len(rows)
	ragged  *row   // the first row from there on that does not fit

	heading
}

func read(s *sample, set settings, sep separator) *reading {
	set.separator = sep
	r := &reading{settings: set}
	cut := rows{Lines: text.NewLines(context.Background(), bytes.NewReader(s.text)), sep: sep, most: role.MaxColumns + 1, keepComments: true}
	for len(r.rows) < mostLines && cut.next() {
		r.rows = append(r.rows, newRow(&cut, set.mark))
	}
	r.err = cut.err
	r.findColumns(r.commonestCount())
	if r.support == 0 {
		return r
	}
	for r.first < len(r.rows) && !r.isData(&r.rows[r.first]) {
		r.first++
	}
	r.findHeading()
	for i := r.first; i < len(r.rows); i++ {
		switch w := &r.rows[i]; {
		case r.isData(w) && w.has(number):
			r.sound++
		case r.ragged == nil && w.used > 0 && !w.fits(r.width):
			r.ragged = w
		}
	}
	return r
}

// commonestCount returns the count of cells that most rows with a number have.
// A header breaks a tie.
func (r *reading) commonestCount() int {
	votes, best := map[int]int{}, 0
	for i, w := range r.rows {
		if !w.has(number) {
			continue
		}
		n := len(w.cells)
		votes[n] += 2
		if i > 0 && votes[n] == 2 && len(r.rows[i-1].cells) == n && !r.rows[i-1].has(number) {
			votes[n]++
		}
		if votes[n] > votes[best] {
			best = n
		}
	}
	return best
}

// findColumns takes the kind of each column from the rows that have count cells.
// A column is numeric if at least half of its values are numbers, so that stray
// text in it is an error and not a cause to leave it out.
func (r *reading) findColumns(count int) {
	tally := make([][kinds]int, count)
	for _, w := range r.rows {
		if len(w.cells) == count && w.has(number) {
			r.support++
			r.width = max(r.width, w.used)
			for i, k := range w.kinds {
				tally[i][k]++
			}
		}
	}
	r.kinds = make([]kind, count)
	for i, n := range tally {
		switch others := n[date] + n[broken] + n[word]; {
		case n[number] > 0 && n[number] >= others:
			r.kinds[i] = number
		case others == 0:
			r.kinds[i] = blank
		case 2*n[date] >= others:
			r.kinds[i] = date
		case 2*n[broken] >= others:
			r.kinds[i] = broken
		default:
			r.kinds[i] = word
		}
	}
}

// census counts w's cells in the columns of numbers and dates: those that are
// values of the column's kind, and those that are text.
func (r *reading) census(w *row) (values, texts int) {
	for i, k := range w.kinds[:min(len(w.kinds), len(r.kinds))] {
		switch column := r.kinds[i]; {
		case column != number && column != date:
		case k == column, k == broken, k == date:
			values++
			if k != column && column == number {
				texts++
			}
		case k == word:
			texts++
		}
	}
	return values, texts
}

// isData reports whether w can be nothing but a row of data.
func (r *reading) isData(w *row) bool {
	values, texts := r.census(w)
	return w.fits(r.width) && texts == 0 && (values > 0 || w.has(missing))
}

// body returns the rows of data that fit.
func (r *reading) body() []*row {
	var body []*row
	for i := r.start; i < len(r.rows); i++ {
		if w := &r.rows[i]; w.used > 0 && w.fits(r.width) {
			body = append(body, w)
		}
	}
	return body
}

func (r *reading) count(k kind) int {
	n := 0
	for _, column := range r.kinds {
		if column == k {
			n++
		}
	}
	return n
}
