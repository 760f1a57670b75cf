package table

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// A row is a row of the sample.
type row struct {
	line, last int // its first and last line
	raw        []byte
	cells      [][]byte
	kinds      []kind
	used       int      // cells, less the blank ones at the end
	comments   [][]byte // just above it
}

func newRow(r *rows, set *settings) row {
	w := row{line: r.line, last: r.Number, raw: bytes.Clone(r.raw), comments: r.comments, kinds: make([]kind, len(r.cells))}
	copied := rows{sep: r.sep, most: r.most}
	copied.split(w.raw)
	w.cells = copied.cells
	for i, cell := range w.cells {
		if w.kinds[i] = kindOf(cell, set.mark); w.kinds[i] > number && set.words.HasWord(cell) {
			w.kinds[i] = missing
		}
		if w.kinds[i] != blank {
			w.used = i + 1
		}
	}
	return w
}

func (w *row) has(k kind) bool { return slices.Contains(w.kinds, k) }

func (w *row) hasFigure() bool { return w.has(number) || w.has(amount) }

// fits reports whether w has width cells, give or take separators or a remark at its end.
func (w *row) fits(width int) bool {
	return width <= len(w.cells) && (w.used <= width || isRemark(w.cells[width:]))
}

// isRemark reports whether cells beyond a table's columns start with text.
func isRemark(cells [][]byte) bool {
	i := slices.IndexFunc(cells, func(cell []byte) bool { return len(cell) > 0 })
	return kindOf(cells[i], 0) == word
}

// A reading is the sample as one separator cuts it.
type reading struct {
	settings
	facts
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
	r := &reading{settings: set, facts: s.facts}
	cut := rows{Lines: text.NewLines(context.Background(), bytes.NewReader(s.text)), sep: sep, ending: s.ending, most: role.MaxColumns + 1, keepComments: true}
	for len(r.rows) < mostLines && cut.next() {
		r.rows = append(r.rows, newRow(&cut, &set))
	}
	r.err = cmp.Or(cut.err, cut.Err())
	r.findColumns(r.commonestCount())
	if r.support == 0 {
		return r
	}
	r.findFirst()
	switch {
	case s.headerLine != nil:
		r.takeGiven(s.headerLine)
	case r.columnNames == nil:
		r.findHeading()
	default:
		r.start, r.titles = r.first, r.first
	}
	var misfit *row // it is only a footer unless data follows
	for i := r.first; i < len(r.rows); i++ {
		switch w := &r.rows[i]; {
		case r.isData(w) && w.has(number):
			r.sound, r.ragged = r.sound+1, cmp.Or(r.ragged, misfit)
		case misfit == nil && w.used > 0 && !w.fits(r.width):
			if misfit = w; w.has(number) && !w.has(word) && i < len(r.rows)-1 {
				r.ragged = w
			}
		}
	}
	return r
}

// findFirst finds the first row that is plainly data. Settings such as "Samples,
// 1000, 1000" look so where the data leaves the first column blank.
func (r *reading) findFirst() {
	mayBeTitle := func(w *row) bool { return w.used > r.width && slices.Contains(w.kinds[:r.width], word) }
	for r.first < len(r.rows) && (!r.isData(&r.rows[r.first]) || mayBeTitle(&r.rows[r.first])) {
		r.first++
	}
	if r.kinds[0] == number || r.kinds[0] == date || r.facts.settings > 0 {
		return
	}
	i := r.first
	for i < len(r.rows) && (r.rows[i].used == 0 || r.rows[i].kinds[0] == word) {
		i++
	}
	if i > r.first && i < len(r.rows) && r.rows[i].kinds[0] == blank && r.isData(&r.rows[i]) && !r.isData(&r.rows[i-1]) {
		r.first, r.kinds[0] = i, blank
	}
}

// commonestCount returns the count of cells that most rows with a number have.
// A header breaks a tie.
func (r *reading) commonestCount() int {
	votes, best := map[int]int{}, 0
	for i, w := range r.rows {
		if !w.hasFigure() {
			continue
		}
		n := len(w.cells)
		isFirst := votes[n] == 0
		votes[n] += 2 + 2*numeric.Bit(!w.has(word)) // settings have words
		if i > 0 && isFirst && len(r.rows[i-1].cells) == n && !r.rows[i-1].has(number) {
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
		if len(w.cells) == count && w.hasFigure() {
			r.support++
			r.width = max(r.width, w.used)
			for i, k := range w.kinds {
				tally[i][k]++
			}
		}
	}
	r.kinds = make([]kind, count)
	for i, n := range tally {
		r.settleAmounts(i, &n)
		switch others := n[date] + n[broken] + n[word]; {
		case i < r.facts.settings:
			r.kinds[i] = word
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

// settleAmounts takes the amounts of a column for numbers if there are several, and
// else for words, as in a header that has 5% or 1.5K.
func (r *reading) settleAmounts(column int, tally *[kinds]int) {
	as := word
	if tally[amount] > 1 && tally[amount]+tally[number] >= tally[word] {
		as = number
	}
	tally[as] += tally[amount]
	for _, w := range r.rows {
		if column < len(w.kinds) && w.kinds[column] == amount {
			w.kinds[column] = as
		}
	}
}

// census counts w's cells in the columns of numbers and dates: those that are
// values of the column's kind, and those that are text.
func (r *reading) census(w *row) (values, texts int) {
	dates := 0
	for i, k := range w.kinds[:min(len(w.kinds), len(r.kinds))] {
		switch column := r.kinds[i]; {
		case column != number && column != date:
		case k == column, k == broken, k == date:
			values++
			if k != column && column == number {
				texts, dates = texts+1, dates+numeric.Bit(k == date)
			}
		case k == word:
			texts++
		}
	}
	if dates > 2 && dates == values { // each column is a day
		values -= dates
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
