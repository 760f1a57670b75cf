package dialect

import (
	"bytes"
	"regexp"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/recording"
)

// A header is what the rows above the data are.
type header struct {
	naming
	titles   int    // the number of rows at the top that are passed over
	start    int    // the first row of data, even if it is blank or faulty
	reason   string // why the names are taken from their row
	findings detect.Findings
	refusal  *Refusal // why the rows above the data cannot be explained, or nil
}

// findHeader returns the header by the first rule that applies. It works upward from the first
// row that is plainly data. The given line is nil unless the user has chosen the header.
func (c *cut) findHeader(given []byte) header {
	switch {
	case given != nil:
		return c.givenHeader(given)
	case c.facts.names != nil:
		return c.noHeader()
	}
	if h, ok := c.headerAmongSettings(); ok {
		return h
	}
	above := c.lookAbove()
	switch {
	case above.names >= 0:
		return c.headerAt(above.names)
	case above.mixed >= 0:
		return c.mixedHeader(above.mixed)
	case c.first == len(c.rows), c.set.Header == "no":
		return c.noHeader()
	}
	if h, ok := c.misfitHeader(above.misfit); ok {
		return h
	}
	if h, ok := c.commentHeader(); ok {
		return h
	}
	return c.numberHeader()
}

func (c *cut) noHeader() header { return header{titles: c.first, start: c.first} }

// rowsAbove are the rows above the data that may be its header. Each is −1 if there is none.
type rowsAbove struct {
	names  int // a row of text with a cell for each column
	mixed  int // the nearest row that has both text and values
	misfit int // a row with another number of cells, at which the search has stopped
}

func (c *cut) lookAbove() rowsAbove {
	found := rowsAbove{names: -1, mixed: -1, misfit: -1}
	for i := c.first - 1; i >= 0; i-- {
		r := &c.rows[i]
		values, texts := c.census(r)
		switch {
		case r.used == 0, isRule(r) && !c.holdsNames(r):
		case !c.holdsNames(r):
			found.misfit = i
			return found
		case values > 0 && found.mixed < 0:
			found.mixed = i
		case values > 0, texts == 0:
		case found.mixed >= 0 && (c.set.Header == "yes" || 2*texts <= c.count(number)):
		case c.set.Header == "no", c.isPaddedTitle(i):
			return found
		default:
			found.names = i
			return found
		}
	}
	return found
}

// isPaddedTitle reports whether row i is a title with the separators that a spreadsheet adds.
func (c *cut) isPaddedTitle(i int) bool {
	r := &c.rows[i]
	isShort := r.used == 1 && c.count(number) > 1
	return isShort && c.set.Header != "yes" && !areUnits(r) && !c.continuesHeader(i)
}

// isRule reports whether a row is a line drawn with signs, such as =====.
func isRule(r *row) bool {
	const minLength = 8
	return len(r.raw) >= minLength && r.used > 0 && len(bytes.Trim(r.raw, "-=_+| \t")) == 0
}

// remarkName names a last column that rows without a remark do not reach.
var remarkName = regexp.MustCompile(`(?i)^(comments?|notes?|remarks?|events?|markers?|annotations?)$`)

// holdsNames reports whether a row has a cell for each column. Unlike a row of data, it may have
// more cells, for last columns that are blank.
func (c *cut) holdsNames(r *row) bool {
	endsWithRemarks := r.used == len(c.kinds)+1 && remarkName.Match(r.cells[r.used-1])
	return c.width <= len(r.cells) && (r.used <= len(c.kinds) || endsWithRemarks)
}

// namesAbove returns the row above row i if that row, too, could be the header. Otherwise it
// returns nil.
func (c *cut) namesAbove(i int) *row {
	if i == 0 {
		return nil
	}
	r := &c.rows[i-1]
	if values, texts := c.census(r); !c.holdsNames(r) || values > 0 || 2*texts <= c.count(number) {
		return nil
	}
	return r
}

// continuesHeader reports whether row i goes on with a header in the line above it.
func (c *cut) continuesHeader(i int) bool {
	for ; i > 0 && c.rows[i-1].last+1 == c.rows[i].line; i-- {
		upper, lower := &c.rows[i-1], &c.rows[i]
		if c.namesAbove(i) != nil || c.namesLeadingColumns(upper, lower) {
			return true
		}
		if !c.isOverflow(upper) || !c.isOverflow(lower) {
			return areUnits(lower) && c.holdsNames(upper) && numbersChannels(upper)
		}
	}
	return false
}

// isOverflow reports whether a row has text for only a few later columns, as it does where long
// names are wrapped over several lines.
func (c *cut) isOverflow(r *row) bool {
	values, texts := c.census(r)
	isSparse := texts > 0 && 2*texts <= c.count(number)
	return isSparse && values == 0 && r.kinds[0] == blank && c.holdsNames(r)
}

// numbersChannels reports whether a row has a word and then numbers that count up, as in "time,1,2".
func numbersChannels(r *row) bool {
	return r.used > 2 && r.kinds[0] == word && areConsecutive(r.cells[1:r.used])
}

// namesLeadingColumns reports whether the upper row names the numeric first column, which the
// lower row leaves blank, and further columns too.
func (c *cut) namesLeadingColumns(upper, lower *row) bool {
	values, texts := c.census(upper)
	fillsBlank := c.kinds[0] == number && lower.kinds[0] == blank && upper.kinds[0] == word
	return fillsBlank && c.holdsNames(upper) && values == 0 && texts > 2
}

// isSetting reports whether a row starts with a key, as "Rate:,10,10" does.
func isSetting(r *row) bool {
	return bytes.HasSuffix(r.cells[0], []byte(":")) || bytes.HasSuffix(r.cells[0], []byte("="))
}

// headerAmongSettings applies if the rows just above the data are settings. It takes the names and
// the units from the rows whose keys say that they have them.
func (c *cut) headerAmongSettings() (header, bool) {
	const minSettings = 3
	if c.set.Header != "" || c.kinds[0] == word {
		return header{}, false
	}
	var names, units *row
	settings := 0
	for i := c.first - 1; i >= 0; i-- {
		r := &c.rows[i]
		if r.used == 0 {
			continue
		}
		if !isSetting(r) {
			break
		}
		settings++
		if namesKey.Match(r.cells[0]) && c.holdsNames(r) {
			names = r
		}
		if unitsKey.Match(r.cells[0]) {
			units = r
		}
	}
	h := c.noHeader()
	if names != nil {
		h.naming, h.reason = c.nameBy(names, units, nil), "its key says that it has the names"
	}
	return h, settings >= minSettings
}

// spoiltValue matches text that is more likely a faulty value than a name, such as #DIV/0!, <0.5
// or "about 2.5".
var spoiltValue = regexp.MustCompile(`^#[A-Z/0]+[!?]$|^\PL*\p{Nd}\PL*$|(^|\s)-?\d+[.,]\d`)

// keyAndValue matches a line such as "Gain: 2.5".
var keyAndValue = regexp.MustCompile(`^\pL[^:=]*[:=]\s*\S`)

var leadingNumber = regexp.MustCompile(`^[-+]?\d`)

// headerAt returns the header that consists of row i and the rows of text around it.
func (c *cut) headerAt(i int) header {
	r := &c.rows[i]
	if c.count(number) == 1 && c.count(date) == 0 && !areUnits(r) {
		return c.headerOfOneColumn(i)
	}
	top, end := i, i+1
	if areUnits(r) && c.namesAbove(i) != nil {
		top--
	}
	for c.continuesHeader(top) {
		top--
	}
	for end < c.first && c.isMostlyText(&c.rows[end]) && !isRule(&c.rows[end]) {
		end++
	}
	return c.headerOfRows(top, end)
}

// headerOfOneColumn is headerAt for a table with one numeric column, in which row i may also be a
// faulty first value.
func (c *cut) headerOfOneColumn(i int) header {
	r, upper := &c.rows[i], c.namesAbove(i)
	if c.set.Header == "" && upper != nil && slices.ContainsFunc(r.cells, spoiltValue.Match) {
		h := c.headerOfRows(i-1, i)
		if keyAndValue.Match(r.raw) {
			h.refusal = refuse(recording.Ambiguous, "line %d is either a setting or a faulty value", r.line).
				orFrom("to start below it", r.last+1)
		}
		return h
	}
	h := c.headerOfRows(i, i+1)
	switch {
	case c.set.Header == "yes":
	case upper == nil:
		if r.used == 1 && (spoiltValue.Match(r.cells[0]) || leadingNumber.Match(r.cells[0])) {
			h.findings.Warnf("line %d is read as the header; if it is a faulty value, mend it, and if not, pass {header yes}", r.line)
		}
	case upper.last+1 == r.line && !bytes.ContainsAny(bytes.Join(upper.cells, nil), " :="):
		h.refusal = refuse(recording.Ambiguous, "line %d is either a header below a title or stray text below the header", r.line).
			or("if it is the header", "header", "yes")
	}
	return h
}

// headerOfRows returns the header that consists of the rows [top, end), and of any rule below them.
func (c *cut) headerOfRows(top, end int) header {
	h := header{naming: c.chooseNames(c.rows[top:end]), start: end, reason: "it is the text above the data"}
	h.titles = top + slices.IndexFunc(c.rows[top:end], func(r row) bool { return r.line == h.firstLine })
	for h.start < c.first && isRule(&c.rows[h.start]) {
		h.start++
	}
	if h.units != nil || h.start == len(c.rows) {
		return h
	}
	switch next := &c.rows[h.start]; {
	case next.used == 0 || len(bytes.Trim(bytes.Join(next.cells, nil), "-")) > 0:
	case c.width == 1 && len(next.cells[0]) == 1:
		h.findings.Warnf("line %d: the dash below the header is read as a missing sample", next.line)
	default:
		h.findings.Notef("line %d has only dashes, and is taken as a part of the header", next.line)
		h.start++
	}
	return h
}

// givenHeader takes the names from the line that the user gave. Rows of text below that line
// belong to the header.
func (c *cut) givenHeader(line []byte) header {
	names, _ := newRow(line, c.set.HeaderLine, &c.set) // A name may have a lone quote.
	if respelt, ok := c.respell(names); ok && len(names.cells) != c.width {
		names = respelt
	}
	names, _ = c.namesWithOwnSeparator(names)
	h := header{reason: detect.Chosen}
	var units *row
	var others []*row
	for ; h.start < c.first; h.start++ {
		r := &c.rows[h.start]
		switch {
		case r.used > 0 && unitsKey.Match(r.cells[0]):
			units = r
		case r.used > 0 && isSetting(r):
		case r.has(number) && !c.isMostlyText(r):
			h.naming = c.nameBy(&names, units, others)
			return h
		case areUnits(r):
			units = c.alignUnits(&names, r)
		case c.holdsNames(r) && !isRule(r):
			others = append(others, r)
		}
	}
	h.naming = c.nameBy(&names, units, others)
	return h
}

// mixedHeader decides about row i, which has both text and numbers and no header above it. The row
// names columns by number, or is data with a fault.
func (c *cut) mixedHeader(i int) header {
	r := &c.rows[i]
	if c.set.Header == "yes" || (c.set.Header == "" && numbersChannels(r)) {
		return c.headerAt(i)
	}
	h := header{titles: i, start: i}
	if c.set.Header != "no" {
		h.refusal = refuse(recording.Ambiguous, "line %d is either a header or a row with stray text", r.line).
			or("if it is a header", "header", "yes").
			orFrom("to start below it", r.last+1)
	}
	return h
}

func countCells(n int) string { return plain.Noun(n, "cell", "cells") }

// misfitHeader decides about row i, which is just above the data and has another number of cells.
// It reports false if i is −1, or if the row is a title.
func (c *cut) misfitHeader(i int) (header, bool) {
	if i < 0 {
		return header{}, false
	}
	r, data := &c.rows[i], &c.rows[c.first]
	if names := c.namesAbove(i); names != nil && areUnits(r) { // Not every column has a unit.
		return header{naming: c.nameBy(names, c.alignUnits(names, r), nil), titles: i - 1, start: i + 1, reason: "it is the text above the units"}, true
	}
	if names, ok := c.respell(*r); ok && !r.has(number) {
		return header{naming: c.nameBy(&names, nil, nil), titles: i, start: i + 1, reason: "it is the text above the data"}, true
	}
	isKeyAndValue := r.used == 2 && c.width > 4
	standsApart := r.last+1 < data.line
	isTitle := r.used == 1 || c.set.Separator == delimited.Space || r.has(number)
	if r.has(word) && (isTitle || isKeyAndValue || standsApart) {
		return header{}, false
	}
	cause := "line %d has %s, and line %d below it has %d"
	if c.set.Separator == delimited.Comma && r.used < c.width && !r.has(number) {
		cause += " (decimal commas need another separator or quotes)"
	}
	h := c.noHeader()
	h.refusal = refuse(recording.Corrupt, cause, r.line, countCells(len(r.cells)), data.line, len(data.cells))
	if r.has(number) {
		h.refusal = h.refusal.orRows()
	} else {
		h.refusal = h.refusal.or("if it names the first columns", "header-line", strconv.Itoa(r.line))
	}
	h.refusal = h.refusal.orFrom("to start below it", data.line)
	return h, true
}

// commentHeader takes the names from the comments just above the data, which is where NumPy writes
// them. A comment with units may follow the comment with the names.
func (c *cut) commentHeader() (header, bool) {
	var rows []row
	for _, comment := range slices.Backward(c.rows[c.first].comments) {
		r, ok := c.namesInComment(comment)
		if !ok {
			break
		}
		rows = slices.Insert(rows, 0, r)
		if !areUnits(&r) {
			break
		}
	}
	if len(rows) == 0 {
		return header{}, false
	}
	h := c.noHeader()
	h.naming, h.reason = c.chooseNames(rows), "the comment has a name for each column"
	return h, true
}

// namesInComment reports whether a comment has a name for each column.
func (c *cut) namesInComment(comment comment) (row, bool) {
	body := namesPrefix.ReplaceAll(comment.body, nil)
	if c.set.Separator == delimited.None && bytes.ContainsAny(delimited.Trim(body), " \t") {
		return row{}, false
	}
	r, ok := newRow(body, comment.line, &c.set)
	if listed, isList := c.namesBetweenCommas(r); isList {
		r = listed
	}
	if !ok || r.used != c.width {
		return row{}, false
	}
	values, texts := c.census(&r)
	endsWithNumbers := texts > 2 && r.kinds[0] == word // The later columns may be named by numbers.
	return r, endsWithNumbers || (values == 0 && r.kinds[r.used-1] == word)
}

// numberHeader decides whether a first row of numbers is the header. pandas names columns 0, 1, 2
// unless it is told otherwise, and leaves the name of the index blank.
func (c *cut) numberHeader() header {
	r, below := &c.rows[c.first], c.rows[c.first+1:]
	h := c.noHeader()
	if c.set.Header == "yes" {
		return c.headerAt(c.first)
	}
	if len(below) == 0 {
		return h
	}
	hasIndex := r.used > 1 && r.kinds[0] == blank
	names := r.cells[numeric.Bit(hasIndex):r.used]
	startsAtZero := string(names[0]) == "0"
	if !startsAtZero && numbersColumns(r) && !numbersColumns(&below[0]) {
		return c.headerAt(c.first)
	}
	if !startsAtZero || !areConsecutive(names) {
		if c.standsOut(r, below) {
			h.findings.Warnf("line %d is read as data, but is unlike the rows below it; if it holds something else, pass {lines %d:}", r.line, r.last+1)
		}
		return h
	}
	aboveFloats := !slices.ContainsFunc(below, func(r row) bool { return slices.ContainsFunc(r.cells, delimited.IsWhole) })
	switch {
	case hasIndex, aboveFloats && len(names) > 2:
		return c.headerAt(c.first)
	case aboveFloats && len(names) == 1:
		h.findings.Warnf("line %d: 0 is read as a sample; if it is the name that pandas gave the column, pass {header yes}", r.line)
	case aboveFloats, len(names) > 2:
		h.refusal = refuse(recording.Ambiguous, "line %d is either data or the names that pandas gives to columns", r.line).
			or("if it is data", "header", "no").
			or("if not", "header", "yes")
	}
	return h
}

// numbersColumns reports whether a row ends with many numbers that count up, as years do.
func numbersColumns(r *row) bool {
	const minNumbers = 5
	first := slices.Index(r.kinds, number)
	return first >= 0 && r.used-first >= minNumbers && areConsecutive(r.cells[first:r.used])
}

// standsOut reports whether the numbers of a row lie far from the numbers below them: many of them
// by more than the range of their columns, or one of them by orders of magnitude.
func (c *cut) standsOut(r *row, below []row) bool {
	const minRows, minColumns, magnitudes = 20, 3, 1e4
	far, zeros := 0, 0
	for i := range min(r.used, c.width) {
		first, ok := delimited.ParseNumber(r.cells[i], '.')
		rest := numbersAt(below, i)
		if !ok || len(rest) < minRows {
			continue
		}
		low, high := slices.Min(rest), slices.Max(rest)
		distance := max(low-first, first-high)
		if high > low && first != 0 && distance > magnitudes*(high-low) {
			return true
		}
		far += numeric.Bit(distance > high-low)
		zeros += numeric.Bit(first == 0)
	}
	return far >= minColumns && 2*far >= c.width && zeros < far // A sensor may start with zeros.
}

// numbersAt returns the numbers in one column of some rows.
func numbersAt(rows []row, column int) (numbers []float64) {
	for _, r := range rows {
		if column >= len(r.cells) {
			continue
		}
		if v, ok := delimited.ParseNumber(r.cells[column], '.'); ok {
			numbers = append(numbers, v)
		}
	}
	return numbers
}
