package table

import (
	"bytes"
	"math"
	"regexp"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A heading is what a reading makes of the rows above its data.
type heading struct {
	titles       int      // rows passed over at the top
	names, units *row     // nil if there are none
	titlesOf     []string // the columns, by those rows
	start        int      // the first row of data, be it blank or faulty
	doubts       []error
	fault        error // why the rows above the data cannot be explained
}

func (h *heading) doubt(format string, args ...any) {
	h.doubts = append(h.doubts, plain.Errorf(format, args...))
}

func cells(n int) string { return plain.Noun(n, "cell", "cells") }

// findHeading works upward from the first row that is plainly data.
func (r *reading) findHeading() {
	if r.start, r.titles = r.first, r.first; r.takeSettings() {
		return
	}
	mixed, above := -1, r.first-1 // the nearest row with both text and values, and the row in question
	for ; above >= 0; above-- {
		w := &r.rows[above]
		values, texts := r.census(w)
		switch {
		case w.used == 0, isRule(w) && !r.holdsNames(w):
			continue
		case !r.holdsNames(w):
		case values > 0 && mixed < 0:
			mixed = above
			continue
		case values > 0, texts == 0, mixed >= 0 && (r.header == "yes" || 2*texts <= r.count(number)):
			continue
		case w.used == 1 && r.count(number) > 1 && r.header != "yes" && !areUnits(w) && !r.continues(above):
			above = -1 // a title, with the separators that a spreadsheet adds
		case r.header != "no":
			r.takeNames(above)
			return
		}
		break
	}

	switch {
	case mixed >= 0:
		r.takeMixed(mixed)
	case r.first == len(r.rows), r.header == "no":
	case above >= 0 && r.takeMisfit(above):
	case r.takeComment():
	default:
		r.takeNumbers()
	}
}

// takeSettings reports whether the rows just above the data are settings, such as
// "Rate:,10,10", and takes the names from one of them if it says that it has them.
func (r *reading) takeSettings() bool {
	found, names := 0, []row(nil)
	for _, w := range slices.Backward(r.rows[:r.first]) {
		if w.used == 0 {
			continue
		}
		if !bytes.HasSuffix(w.cells[0], []byte(":")) || r.kinds[0] == word {
			break
		}
		if found++; namesKey.Match(w.cells[0]) && r.holdsNames(&w) {
			names = []row{w}
		}
	}
	if found < 3 || r.header != "" {
		return false
	}
	if names != nil {
		r.chooseNames(names)
	}
	return true
}

// remarkName names a last column that rows without a remark do not reach.
var remarkName = regexp.MustCompile(`(?i)^(comments?|notes?|remarks?|events?|markers?|annotations?)$`)

// holdsNames reports whether w has a cell for each column. Unlike a row of data,
// it may have more, for last columns that are blank.
func (r *reading) holdsNames(w *row) bool {
	return r.width <= len(w.cells) && (w.used <= len(r.kinds) || w.used == len(r.kinds)+1 && remarkName.Match(w.cells[w.used-1]))
}

// takeNames makes row i the header, with the rows of text around it.
func (r *reading) takeNames(i int) {
	w, top, end := &r.rows[i], i, i+1
	lone := r.count(number) == 1 && r.count(date) == 0 && !areUnits(w) // so the row may be a faulty value
	switch upper := r.namesAbove(i); {
	case upper == nil:
		if r.header == "" && w.used == 1 && (spoiltValue.Match(w.cells[0]) || leadingNumber.Match(w.cells[0])) {
			r.doubt("line %d is read as the header; if it is a faulty value, mend it, and if not, pass {header yes}", w.line)
		}
	case !lone:
		if areUnits(w) {
			top--
		}
		for r.continues(top) {
			top--
		}
	case r.header == "yes":
	case slices.ContainsFunc(w.cells, spoiltValue.Match):
		top, end = i-1, i
	case upper.last+1 == w.line && !bytes.ContainsAny(bytes.Join(upper.cells, nil), " :="):
		r.fault = problem.Errorf(recording.Ambiguous,
			"line %d is either a header below a title or stray text below the header; if it is the header, pass {header yes}", w.line)
	}
	for !lone && end < r.first && r.isMostlyText(&r.rows[end]) && !isRule(&r.rows[end]) {
		end++
	}
	r.start, r.titles = end, top+r.chooseNames(r.rows[top:end])
	for r.start < r.first && isRule(&r.rows[r.start]) {
		r.start++
	}
	r.width = min(max(r.width, r.names.used), len(r.kinds))

	if r.units != nil || r.start == len(r.rows) {
		return
	}
	switch next := &r.rows[r.start]; {
	case next.used == 0 || len(bytes.Trim(bytes.Join(next.cells, nil), "-")) > 0:
	case r.width == 1 && len(next.cells[0]) == 1:
		r.doubt("line %d: the dash below the header is read as a missing sample", next.line)
	default:
		r.doubt("line %d has only dashes, and is passed over as a part of the header", next.line)
		r.start++
	}
}

// isRule reports whether w is a line drawn with signs, such as =====.
func isRule(w *row) bool {
	return len(w.raw) >= 8 && len(bytes.Trim(w.raw, "-=_+| \t")) == 0 && w.used > 0
}

func (r *reading) isMostlyText(w *row) bool {
	values, texts := r.census(w)
	return texts > values
}

// takeGiven takes the names from the line that the user gave. Rows of text below
// it belong to the header.
func (r *reading) takeGiven(line []byte) {
	header, _ := r.cutLine(line)
	header.line = r.headerLine
	if spelt := r.respell(header); len(header.cells) != r.width && spelt != nil {
		header = *spelt
	}
	for r.start < r.first && (r.isMostlyText(&r.rows[r.start]) || !r.rows[r.start].has(number)) {
		if r.start++; areUnits(&r.rows[r.start-1]) {
			r.units = &r.rows[r.start-1]
		}
	}
	r.chooseNames([]row{header})
}

// cutLine makes a row of a line that the sample has none for.
func (r *reading) cutLine(line []byte) (row, bool) {
	cut := rows{sep: r.separator, most: role.MaxColumns + 1, raw: line, Lines: new(text.Lines)}
	ok := cut.split(line)
	return newRow(&cut, &r.settings), ok
}

// namesAbove returns the row above row i if that, too, could be the header.
func (r *reading) namesAbove(i int) *row {
	if i == 0 {
		return nil
	}
	w := &r.rows[i-1]
	if values, texts := r.census(w); !r.holdsNames(w) || values > 0 || 2*texts <= r.count(number) {
		return nil
	}
	return w
}

// continues reports whether row i goes on with a header in the line above.
func (r *reading) continues(i int) bool {
	upper := r.namesAbove(i)
	return upper != nil && upper.last+1 == r.rows[i].line
}

// spoiltValue matches text that is more likely a faulty value than a name, such
// as #DIV/0!, <0.5 or "about 2.5".
var spoiltValue = regexp.MustCompile(`^#[A-Z/0]+[!?]$|^\PL*\p{Nd}\PL*$|(^|\s)-?\d+[.,]\d`)

var leadingNumber = regexp.MustCompile(`^[-+]?\d`)

// takeMixed decides about row i, which has both text and numbers and no header
// above it: it names columns by number, or is data with a fault.
func (r *reading) takeMixed(i int) {
	w := &r.rows[i]
	switch {
	case r.header == "yes", r.header == "" && w.kinds[0] == word && w.used > 2 && consecutive(w.cells[1:w.used]):
		r.takeNames(i)
	case r.header == "no":
		r.start, r.titles = i, i
	default:
		r.start, r.titles = i, i
		r.fault = problem.Errorf(recording.Ambiguous,
			"line %d is either a header or a row with stray text; pass {header yes} if it is a header, or {lines %d:} to start below it", w.line, w.last+1)
	}
}

// nameInWords is a name between blanks, with its unit in brackets if it has one.
var nameInWords = regexp.MustCompile(`\S+( ?(\([^)]*\)|\[[^\]]*\]))?`)

// columnGap parts the names above aligned columns.
var columnGap = regexp.MustCompile(`\s*\t\s*|\s{2,}`)

// takeMisfit decides about row i, which is just above the data and has another
// count of cells. It returns false if that is a title.
func (r *reading) takeMisfit(i int) bool {
	w := r.rows[i]
	if spelt := r.respell(w); spelt != nil && !w.has(number) {
		r.start, r.titles = i+1, i+r.chooseNames([]row{*spelt})
		return true
	}
	isSetting := w.used == 2 && r.width > 4 || w.last+1 < r.rows[r.first].line || w.has(number)
	if w.has(word) && (w.used == 1 || r.separator == space || isSetting) {
		return false
	}
	hint := "; pass {header-line %[1]d} if it names the first columns, or {lines %[3]d:} to start below it"
	if r.separator == comma && w.used < r.width && !w.has(number) {
		hint += "; decimal commas need another separator or quotes"
	} else if w.has(number) {
		hint = "; pass {lines %[3]d:} to start below it, or {series-in rows} if each row is a series"
	}
	r.fault = problem.Errorf(recording.Corrupt, "line %d has %s, and line %d below it has %d"+hint,
		w.line, cells(len(w.cells)), r.rows[r.first].line, len(r.rows[r.first].cells))
	return true
}

// respell cuts a row in another way that gives a name for each column, or returns nil.
func (r *reading) respell(w row) *row {
	spellings := [][][]byte{w.cells[:w.used]}
	if r.separator == space {
		line := trim(w.raw)
		var aligned [][]byte
		for _, name := range columnGap.Split(string(line), -1) {
			aligned = append(aligned, []byte(name))
		}
		spellings = append(spellings, nameInWords.FindAll(line, -1), aligned)
	}
	if r.hasRowNames() && (r.kinds[0] != date || !role.IsTime(r.label(&w, 0))) {
		spellings = append(spellings, slices.Concat([][]byte{nil}, spellings[0]))
	}
	found := slices.IndexFunc(spellings, func(names [][]byte) bool { return len(names) == r.width })
	if found < 0 {
		return nil
	}
	w.cells, w.used = spellings[found], r.width
	return &w
}

// hasRowNames reports whether the first column may go without a name, as R
// writes it. A bare number before a comma may be half of a decimal instead.
func (r *reading) hasRowNames() bool {
	w := &r.rows[min(r.first, len(r.rows)-1)]
	return r.width > 2 && r.kinds[0] != number || bytes.HasPrefix(w.raw, []byte{'"'}) && r.separator != none ||
		r.separator != comma && r.width > 1 && r.countsUp()
}

// takeComment takes the names from the comments just above the data, which is
// where NumPy writes them.
func (r *reading) takeComment() bool {
	var header []row
	for _, comment := range slices.Backward(r.rows[r.first].comments) {
		comment = namesPrefix.ReplaceAll(comment, nil)
		w, ok := r.cutLine(comment)
		if r.separator == none && bytes.ContainsAny(trim(comment), " \t") {
			break
		}
		values, texts := r.census(&w)
		if !ok || w.used != r.width {
			break
		}
		numbered := texts > 2 && w.kinds[0] == word // the later columns are named by numbers
		if !numbered && (values > 0 || w.kinds[w.used-1] != word) {
			break
		}
		if header = slices.Insert(header, 0, w); !areUnits(&w) {
			break
		}
	}
	if len(header) > 0 {
		r.chooseNames(header)
	}
	return len(header) > 0
}

// takeNumbers decides whether a first row of numbers is the header. pandas names
// columns 0, 1, 2 unless told otherwise, and leaves the index's name blank.
func (r *reading) takeNumbers() {
	w := &r.rows[r.first]
	if r.header == "yes" {
		r.takeNames(r.first)
		return
	}
	indexed := w.used > 1 && w.kinds[0] == blank
	names := w.cells[:w.used]
	if indexed {
		names = names[1:]
	}
	below := r.rows[r.first+1:]
	if len(below) > 0 && numbersColumns(w) && !numbersColumns(&below[0]) && string(names[0]) != "0" {
		r.takeNames(r.first)
		return
	}
	if len(below) == 0 || string(names[0]) != "0" || !consecutive(names) {
		if r.standsOut(w, below) {
			r.doubt("line %d is read as data, but is unlike the rows below it; if it holds something else, pass {lines %d:}", w.line, w.last+1)
		}
		return
	}
	floats := !slices.ContainsFunc(below, func(w row) bool { return slices.ContainsFunc(w.cells, isWhole) })
	switch {
	case indexed, floats && len(names) > 2:
		r.takeNames(r.first)
	case floats && len(names) == 1:
		r.doubt("line %d: 0 is read as a sample; if it is the name that pandas gave the column, pass {header yes}", w.line)
	case floats, len(names) > 2:
		r.fault = problem.Errorf(recording.Ambiguous,
			"line %d is either data or the names that pandas gives to columns; pass {header no} or {header yes}", w.line)
	}
}

// standsOut reports whether the numbers of w lie far from those below: many of them
// by more than the others' range, or one by orders of magnitude.
func (r *reading) standsOut(w *row, below []row) bool {
	const fewestRows, fewestColumns, magnitudes = 20, 3, 1e4
	far, zeros := 0, 0
	for i := range min(w.used, r.width) {
		first, ok := parseNumber(w.cells[i], '.')
		var rest []float64
		for _, other := range below {
			if i < len(other.cells) {
				if v, isNumber := parseNumber(other.cells[i], '.'); isNumber {
					rest = append(rest, v)
				}
			}
		}
		if !ok || len(rest) < fewestRows {
			continue
		}
		low, high := slices.Min(rest), slices.Max(rest)
		if high > low && math.Abs(first) > magnitudes*max(-low, high) {
			return true
		}
		far, zeros = far+numeric.Bit(max(low-first, first-high) > high-low), zeros+numeric.Bit(first == 0)
	}
	return far >= fewestColumns && 2*far >= r.width && zeros < far // a sensor may start with zeros
}

// numbersColumns reports whether the numbers of w are many, and count up as years do.
func numbersColumns(w *row) bool {
	const fewest = 5
	first := slices.Index(w.kinds, number)
	return first >= 0 && w.used-first >= fewest && consecutive(w.cells[first:w.used])
}

func isWhole(cell []byte) bool {
	return hasDigit(cell) && len(bytes.Trim(cell, "-0123456789")) == 0
}

// checkTitles accounts for the rows that are passed over at the top.
func (r *reading) checkTitles() error {
	const aTable = 3 // rows of nothing but numbers
	titles := slices.DeleteFunc(slices.Clone(r.rows[:r.titles]), func(w row) bool { return w.used == 0 })
	if len(titles) == 0 {
		return nil
	}
	data := slices.DeleteFunc(slices.Clone(titles), func(w row) bool { return !w.has(number) || w.has(word) })
	if len(data) >= aTable && (r.names == nil || r.count(number) < 2 || 4*len(data) > r.sound) || len(data) > 0 && r.names == nil && len(data) == len(titles) {
		from := r.rows[min(r.titles, len(r.rows)-1)].line
		return problem.Errorf(recording.Corrupt,
			"line %d has %s of data, and the table from line %d on has %d; pass {lines %d:} to read that table, or {series-in rows} if each row is a series",
			data[0].line, cells(len(data[0].cells)), from, r.width, from)
	}
	if first := titles[0]; len(titles) == 1 {
		r.doubt("line %d, above the table, is passed over", first.line)
	} else {
		r.doubt("lines %d to %d, above the table, are passed over", first.line, titles[len(titles)-1].last)
	}
	return nil
}
