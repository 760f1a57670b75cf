package dialect

import (
	"bytes"
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/recording"
)

// This file checks that the rows above a table do not contradict the way in which it is read.

// minTable is the number of rows of data from which they count as a table of their own.
const minTable = 3

// checkTitles accounts for the rows that are passed over at the top. It refuses a text in which
// they are a table of their own, and warns if they may hold the header.
func (c *cut) checkTitles() (f detect.Findings, err error) {
	titles := slices.DeleteFunc(slices.Clone(c.rows[:c.header.titles]), func(r row) bool { return r.used == 0 })
	if len(titles) == 0 {
		return nil, nil
	}
	data := slices.DeleteFunc(slices.Clone(titles), func(r row) bool { return !r.isAllNumbers() })
	isUnnamed := c.header.names == nil && c.facts.names == nil
	mayBeMain := isUnnamed || c.count(number) < 2 || 4*len(data) > c.sound
	if (len(data) >= minTable && mayBeMain) || (isUnnamed && len(data) == len(titles)) {
		from := c.rows[min(c.header.titles, len(c.rows)-1)].line
		return nil, refuse(recording.Corrupt, "line %d has %s of data, and the table from line %d on has %d", data[0].line, countCells(len(data[0].cells)), from, c.width).
			orFrom("to read that table", from).
			orRows()
	}
	f.Notef("left out %s above the table, from line %d", plain.Noun(len(titles), "row", "rows"), titles[0].line)
	if line := c.unusedHeader(titles); line > 0 && isUnnamed && c.set.Header != "no" {
		f.Warnf("the columns have no names, but line %d looks like a header; if it is one, pass {header-line %d}", line, line)
	}
	return f, nil
}

// minNames is the number of words from which a row may be a header without naming every column.
const minNames = 3

// unusedHeader returns the line of the last title that looks like a header, or 0. Such a title has
// words for most columns. Blanks also separate the words of a sentence, so between blanks the title
// must be near the data, and have a word for each column. A title with a separator of its own must
// be near the data too.
func (c *cut) unusedHeader(titles []row) int {
	const maxDistance = 4
	for i, r := range slices.Backward(titles) {
		isNear := len(titles)-i <= maxDistance
		if _, ok := c.namesWithOwnSeparator(r); ok && isNear {
			return r.line
		}
		needed := c.width/2 + 1
		if c.set.Separator == delimited.Space {
			needed = c.width
		}
		if c.hasNames(&r, max(needed, minNames)) && (isNear || c.set.Separator != delimited.Space) {
			return r.line
		}
	}
	return 0
}

// hasNames reports whether a row has at least n words, no number, and no more cells than the table.
func (c *cut) hasNames(r *row, n int) bool {
	return r.count(word) >= n && r.used <= c.width && !r.has(number)
}

// prose matches the marks of a sentence or a setting, which a list of names does not have.
var prose = regexp.MustCompile(`(?i)\s(the|of|and|by|for|from|with|is|are)\s|[:=]\s|[.:]\s*$`)

// namesWithOwnSeparator cuts a row of one cell with a separator that the data does not use. It
// reports whether that gives names for most columns, or more names than a title has words. If
// not, it returns the row as it is.
func (c *cut) namesWithOwnSeparator(r row) (row, bool) {
	const maxTitleWords = 8
	if r.used != 1 || c.width == 1 || prose.Match(r.raw) {
		return r, false
	}
	needed := min(max(c.width/2+1, minNames), maxTitleWords+1, c.width)
	set := c.set
	for _, separator := range delimited.Separators {
		set.Separator = separator
		if names, ok := newRow(r.raw, r.line, &set); ok && c.hasNames(&names, needed) {
			return names, true
		}
	}
	return r, false
}

// statedLengths matches a setting that gives several series a length each, as "Points: 500 500" does.
var statedLengths = regexp.MustCompile(`(?i)^[\pL .]*\b(?:points|samples)\s*[:=]?((?:[\s;]+[1-9]\d{1,8}){2,})[\s;\pL.]*$`)

// checkStacked refuses a single column below the lengths of several series. Those series follow
// each other in the column, and nothing in the data marks where one of them ends.
func (c *cut) checkStacked() error {
	const maxRemedies = 4
	if c.width > 1 || c.first == len(c.rows) {
		return nil
	}
	for _, r := range c.rows[:c.first] {
		match := statedLengths.FindSubmatch(r.raw)
		if match == nil {
			continue
		}
		lengths := bytes.Fields(bytes.ReplaceAll(match[1], []byte(";"), []byte(" ")))
		refusal := refuse(recording.Ambiguous, "line %d states the lengths of %d series, but the data has one column", r.line, len(lengths))
		from := c.rows[c.first].line
		for i, digits := range lengths[:min(len(lengths), maxRemedies)] {
			length, _ := strconv.Atoi(string(digits)) // The pattern admits only small numbers.
			refusal = refusal.or(fmt.Sprint("for series ", i+1), "lines", fmt.Sprintf("%d:%d", from, from+length-1))
			from += length
		}
		return refusal
	}
	return nil
}
