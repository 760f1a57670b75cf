package dialect

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// These are short names for the kinds of cell, which nearly every rule here mentions.
const (
	blank   = delimited.Blank
	noValue = delimited.Missing
	number  = delimited.Number
	date    = delimited.Date
	broken  = delimited.Broken
	word    = delimited.Word
	amount  = delimited.Amount
)

// A row is a row of the sample.
type row struct {
	line, last int // its first and its last line
	raw        []byte
	cells      [][]byte
	kinds      []delimited.Kind
	used       int       // the number of cells, without the blank cells at the end
	comments   []comment // the last few comments just above it
}

type comment struct {
	line int
	body []byte
}

// newRow cuts the text of a row into cells. It reports false if the text ends inside quotes.
func newRow(raw []byte, line int, set *Settings) (row, bool) {
	r := row{line: line, last: line, raw: bytes.Clone(raw)}
	cutter := delimited.Rows{Syntax: delimited.Syntax{Separator: set.Separator}, MaxCells: role.MaxColumns + 1}
	ok := cutter.Split(r.raw)
	r.setCells(cutter.Cells, set)
	return r, ok
}

func (r *row) setCells(cells [][]byte, set *Settings) {
	r.cells, r.used = cells, delimited.Used(cells)
	r.kinds = make([]delimited.Kind, len(cells))
	for i, cell := range cells {
		r.kinds[i] = delimited.KindOf(cell, set.Mark)
		if r.kinds[i].IsText() && set.words.HasWord(cell) {
			r.kinds[i] = noValue
		}
	}
}

// readRows cuts a text into rows. It also returns the error that ended them early.
func readRows(content []byte, syntax delimited.Syntax, set *Settings) (rows []row, err error) {
	const keptComments = 4
	lines := text.NewLines(context.Background(), bytes.NewReader(content))
	var comments []comment
	cutter := delimited.Rows{Lines: lines, Syntax: syntax, MaxCells: role.MaxColumns + 1}
	cutter.OnComment = func(body []byte) {
		if len(bytes.Trim(body, " \t-=_*")) > 0 {
			comments = append(comments[max(len(comments)-keptComments+1, 0):], comment{lines.Number, bytes.Clone(body)})
		}
	}
	for len(rows) < maxSampleRows && cutter.NextRow() {
		r, _ := newRow(cutter.Raw, cutter.Line, set) // The cutter has found the end of every quote.
		r.last, r.comments = lines.Number, comments
		rows, comments = append(rows, r), nil
	}
	return rows, cmp.Or(cutter.Fault, lines.Err())
}

func (r *row) has(k delimited.Kind) bool { return slices.Contains(r.kinds, k) }

// count returns the number of cells of a kind.
func (r *row) count(k delimited.Kind) (n int) {
	for _, kind := range r.kinds {
		n += numeric.Bit(kind == k)
	}
	return n
}

func (r *row) hasFigure() bool { return r.has(number) || r.has(amount) }

// isAllNumbers reports whether the row has a number and no word.
func (r *row) isAllNumbers() bool { return r.has(number) && !r.has(word) }

// fits reports whether the row has width cells, apart from separators or a remark at its end.
func (r *row) fits(width int) bool {
	return width <= len(r.cells) && (r.used <= width || delimited.IsRemark(r.cells[width:]))
}

// A cut is the sample as one separator cuts it.
type cut struct {
	set     Settings // with that separator
	syntax  delimited.Syntax
	facts   facts
	rows    []row
	err     error            // what ended the rows early
	kinds   []delimited.Kind // of each column
	width   int              // the number of columns that are in use
	support int              // the rows that have a number, and the commonest number of cells
	first   int              // the first row that is plainly data, or len(rows)
	header  header
	sound   int  // the rows of data that have a number and no fault
	ragged  *row // the first row of data that does not fit, or nil
}

// cutSample cuts a sample with one separator, and finds the table in its rows.
func cutSample(s *Sample, set Settings, separator delimited.Separator) *cut {
	set.Separator = separator
	syntax := delimited.Syntax{Separator: separator, Ending: s.facts.ending}
	c := newCut(s, set, syntax)
	if c.support == 0 {
		return c
	}
	if c.kinds[0] == word && c.facts.sideColumns == 0 && hasCommentSign(s.Text) {
		syntax.SignedIDs = len(c.kinds)
		c = newCut(s, set, syntax)
	}
	c.first = c.firstDataRow()
	c.header = c.findHeader(s.headerLine)
	if names := c.header.names; names != nil {
		c.width = min(max(c.width, names.used), len(c.kinds))
	}
	c.sound, c.ragged = c.checkRows()
	return c
}

func hasCommentSign(content []byte) bool {
	return bytes.ContainsAny(content[:1], "#%") || bytes.Contains(content, []byte("\n#")) || bytes.Contains(content, []byte("\n%"))
}

// newCut cuts a sample into rows, and finds the kinds of its columns. The kinds come from the
// rows that have the commonest number of cells.
func newCut(s *Sample, set Settings, syntax delimited.Syntax) *cut {
	c := &cut{set: set, syntax: syntax, facts: s.facts}
	c.rows, c.err = readRows(s.Text, syntax, &set)
	tallies := make([]tally, commonestCount(c.rows))
	for _, r := range c.rows {
		if len(r.cells) != len(tallies) || !r.hasFigure() {
			continue
		}
		c.support++
		c.width = max(c.width, r.used)
		for i, k := range r.kinds {
			if k == word && isBeyondLimit(r.cells[i]) {
				k = number
			}
			tallies[i][k]++
		}
	}
	c.kinds = make([]delimited.Kind, len(tallies))
	for i := range tallies {
		c.settleAmounts(i, &tallies[i])
		c.kinds[i] = tallies[i].kind()
		if i < c.facts.sideColumns {
			c.kinds[i] = word
		}
	}
	return c
}

// isBeyondLimit matches a cell such as <0.8. It is not a number, but its column is numeric.
func isBeyondLimit(cell []byte) bool {
	return (cell[0] == '<' || cell[0] == '>') && delimited.KindOf(delimited.Trim(cell[1:]), 0) == number
}

// commonestCount returns the number of cells that most rows with a number have. A row without
// words counts double, since settings have words. A header breaks a tie.
func commonestCount(rows []row) (best int) {
	votes := map[int]int{}
	for i, r := range rows {
		if !r.hasFigure() {
			continue
		}
		n := len(r.cells)
		isBelowHeader := i > 0 && votes[n] == 0 && len(rows[i-1].cells) == n && !rows[i-1].has(number)
		votes[n] += 2 + 2*numeric.Bit(!r.has(word)) + numeric.Bit(isBelowHeader)
		if votes[n] > votes[best] {
			best = n
		}
	}
	return best
}

// A tally counts the cells of a column by kind.
type tally [delimited.KindCount]int

// kind returns the kind of the column. It is numeric if at least half of its values are numbers,
// so that stray text in it is reported, and is no cause to leave the column out.
func (t *tally) kind() delimited.Kind {
	switch others := t[date] + t[broken] + t[word]; {
	case t[number] > 0 && t[number] >= others:
		return number
	case others == 0:
		return blank
	case 2*t[date] >= others:
		return date
	case 2*t[broken] >= others:
		return broken
	}
	return word
}

// settleAmounts takes the amounts of a column for numbers if there are several. Otherwise it takes
// them for words, as in a header that has 5% or 1.5K.
func (c *cut) settleAmounts(column int, t *tally) {
	as := word
	if t[amount] > 1 && t[amount]+t[number] >= t[word] {
		as = number
	}
	t[as] += t[amount]
	for _, r := range c.rows {
		if column < len(r.kinds) && r.kinds[column] == amount {
			r.kinds[column] = as
		}
	}
}

// firstDataRow returns the first row that is plainly data, or len(c.rows).
func (c *cut) firstDataRow() int {
	first := c.nextDataRow(0)
	if header := c.headerBelowSettings(first); header >= 0 {
		return c.nextDataRow(header)
	}
	if c.kinds[0] == number || c.kinds[0] == date || c.facts.sideColumns > 0 {
		return first
	}
	// Settings such as "Samples,1000,1000" look like data if the data leaves the first column blank.
	i := first
	for i < len(c.rows) && (c.rows[i].used == 0 || c.rows[i].kinds[0] == word) {
		i++
	}
	if i == first || i == len(c.rows) {
		return first
	}
	if c.rows[i].kinds[0] == blank && c.isData(&c.rows[i]) && !c.isData(&c.rows[i-1]) {
		return i
	}
	return first
}

func (c *cut) nextDataRow(from int) int {
	for i := from; i < len(c.rows); i++ {
		r := &c.rows[i]
		mayBeTitle := r.used > c.width && slices.Contains(r.kinds[:c.width], word)
		if c.isData(r) && !mayBeTitle {
			return i
		}
	}
	return len(c.rows)
}

// headerBelowSettings looks for a full row of names below rows that have only a few numbers, as
// settings do that a spreadsheet has padded. It returns that row, or −1 if data comes first.
func (c *cut) headerBelowSettings(from int) int {
	columns := c.count(number) + c.count(date)
	for i := from; i < len(c.rows); i++ {
		values, texts := c.census(&c.rows[i])
		switch {
		case 2*values >= columns:
			return -1
		case values == 0 && texts == columns:
			isRepeat := slices.ContainsFunc(c.rows[:from], func(above row) bool { return bytes.Equal(above.raw, c.rows[i].raw) })
			if isRepeat || c.nextDataRow(i) == len(c.rows) {
				return -1
			}
			return i
		}
	}
	return -1
}

// checkRows counts the sound rows of data, and finds the first row among them that does not fit.
// A row that does not fit is only a footer, unless data follows it or it has only numbers.
func (c *cut) checkRows() (sound int, ragged *row) {
	var misfit *row
	for i := c.first; i < len(c.rows); i++ {
		switch r := &c.rows[i]; {
		case c.isData(r) && r.has(number):
			sound++
			ragged = cmp.Or(ragged, misfit)
		case misfit == nil && r.used > 0 && !r.fits(c.width):
			misfit = r
			if r.isAllNumbers() && i < len(c.rows)-1 {
				ragged = r
			}
		}
	}
	return sound, ragged
}

// census counts a row's cells in the columns of numbers and dates. It counts the cells that may be
// values, and the cells that are text. A date in a numeric column is both.
func (c *cut) census(r *row) (values, texts int) {
	dates := 0
	for i, k := range r.kinds[:min(len(r.kinds), len(c.kinds))] {
		switch column := c.kinds[i]; {
		case column != number && column != date:
		case k == column, column == date && k == broken:
			values++
		case k == broken, k == date:
			values++
			texts++
			dates += numeric.Bit(k == date)
		case k == word:
			texts++
		}
	}
	if dates > 2 && dates == values { // The row names each column by a day.
		return 0, texts
	}
	return values, texts
}

// isData reports whether a row can be nothing but a row of data.
func (c *cut) isData(r *row) bool {
	values, texts := c.census(r)
	return r.fits(c.width) && texts == 0 && (values > 0 || r.has(noValue))
}

func (c *cut) isMostlyText(r *row) bool {
	values, texts := c.census(r)
	return texts > values
}

// body returns the rows from the given one on that fit the table.
func (c *cut) body(from int) (rows []*row) {
	for i := from; i < len(c.rows); i++ {
		if r := &c.rows[i]; r.used > 0 && r.fits(c.width) {
			rows = append(rows, r)
		}
	}
	return rows
}

// count returns the number of columns of a kind.
func (c *cut) count(k delimited.Kind) (n int) {
	for _, column := range c.kinds {
		n += numeric.Bit(column == k)
	}
	return n
}

// countsUp reports whether the first column numbers a fair number of rows.
func (c *cut) countsUp() bool {
	const minRows = 10
	var firsts [][]byte
	for _, r := range c.body(c.first) {
		firsts = append(firsts, r.cells[0])
	}
	return len(firsts) >= minRows && areConsecutive(firsts)
}

// areConsecutive reports whether each cell is an integer that is one above the previous cell.
func areConsecutive(cells [][]byte) bool {
	var previous float64
	for i, cell := range cells {
		v, ok := text.Number(cell)
		if !ok || bytes.ContainsAny(cell, ".eE") || (i > 0 && v != previous+1) {
			return false
		}
		previous = v
	}
	return true
}
