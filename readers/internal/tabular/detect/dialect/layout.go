package dialect

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A Layout says how the rows of a text table are read.
type Layout struct {
	Syntax     delimited.Syntax
	HeaderLine int  // the line of the names, or 0
	FirstLine  int  // of the data
	IsList     bool // the data is one line, and its cells are one series
	Columns    []Column

	// Key is the column of times or row numbers, or [detect.None]. A row that has text
	// there is a footer or another header, and so is no sample of any column.
	Key int

	// Heads holds the [delimited.Head] of each row above the data.
	Heads map[string]bool

	Rate        float64 // the rate that the preamble states, or 0
	Rows        int64   // an estimate
	Description string  // such as ", separator comma, data from line 2"
	Choices     []sampleio.Choice
	Findings    detect.Findings
}

// Hints are what is known about a text besides its sample.
type Hints struct {
	Size      int64               // of the whole text in bytes; an estimate
	Channels  []recording.Channel // the names and roles of the columns, if another format knows them
	Uncertain bool                // the file's name does not say that it is a table
}

// Detect returns the layout of a table with a series in each column, or of a list on one line.
func Detect(s *Sample, set Settings, hints Hints) (*Layout, error) {
	c, err := bestCut(s, set)
	if err := cmp.Or(checkIsTable(s, c, set, hints.Uncertain), err); err != nil {
		return nil, err
	}
	l := &Layout{Syntax: c.syntax, IsList: hints.Channels == nil && c.isList(), Heads: map[string]bool{}}
	if err := c.checkStacked(); err != nil {
		return nil, err
	}
	if err := c.checkShape(s, l.IsList); err != nil {
		return nil, c.withLongestTable(err)
	}
	titles, err := c.checkTitles()
	if err != nil {
		return nil, c.withLongestTable(err)
	}
	describe := c.columns
	if l.IsList {
		describe = c.listColumn
	}
	columns, findings := describe()
	for i, given := range hints.Channels[:min(len(hints.Channels), len(columns))] {
		columns[i].Name = given.Name
		columns[i].Aside = cmp.Or(columns[i].Aside, given.Aside)
	}
	l.Columns, l.Key = columns, c.keyOf(columns)
	l.FirstLine = c.rows[c.header.start].line
	l.Findings = slices.Concat(titles, c.header.findings, findings)
	if s.hasHole && set.Lines.First == 1 {
		l.Findings.Warnf("line 1 has NUL bytes, which may stand for lost rows; the rest of that line is left out")
	}
	l.addHeader(c)
	l.addPreamble(s)
	l.Rows = c.expectedRows(s, hints.Size, l.IsList)
	l.Description = description(c.facts.producer, set, c.set.Separator, l.hasDecimalComma(), l.FirstLine)
	l.Choices = l.choices(set, c.header.reason)
	return l, nil
}

// withLongestTable adds a remedy to a [Refusal]: to start at the longest stretch of data. It helps
// with a preamble that has several small tables of its own.
func (c *cut) withLongestTable(err error) error {
	refusal, ok := errors.AsType[*Refusal](err)
	if !ok {
		return err
	}
	var start, longest, length int
	for i := range c.rows {
		length++
		if !c.isData(&c.rows[i]) {
			length = 0
		}
		if length > longest {
			start, longest = i+1-length, length
		}
	}
	if start <= c.first {
		return err
	}
	return refusal.orFrom("to read the longest table", c.rows[start].line)
}

// isList reports whether the data is one line of several cells, without a header.
func (c *cut) isList() bool {
	if c.header.names != nil || c.width == 1 || c.first == len(c.rows) {
		return false
	}
	return !slices.ContainsFunc(c.rows[c.first+1:], func(r row) bool { return r.used > 0 })
}

// checkShape says what is wrong with the best cut, if anything is.
func (c *cut) checkShape(s *Sample, isList bool) error {
	switch {
	case c.header.refusal != nil:
		return c.header.refusal
	case s.truncated && !isList:
		return refuse(recording.TooLarge, "line %d is longer than the limit of %d MiB", c.rows[len(c.rows)-1].last, text.MaxLine>>20).orRows()
	case c.width > role.MaxColumns && !isList:
		return refuse(recording.TooLarge, "it has more than the limit of %d columns", role.MaxColumns).orRows()
	case c.count(number) == 0 || len(c.body(c.header.start)) == 0:
		return problem.Errorf(recording.Empty, "there is no row of numbers below the header")
	}
	return nil
}

var (
	// otherTexts are the kinds of text that have numbers in them, but no table.
	otherTexts = []struct {
		what  string
		start *regexp.Regexp
	}{
		{"JSON", regexp.MustCompile(`\A\s*(\[\s*)*\{\s*"`)},
		{"XML", regexp.MustCompile(`\A\s*<[\w:!]+[ >](?s:.*)(</|/>|\n\s*<)`)},
		{"a script", regexp.MustCompile(`\A#!`)},
	}

	// assignment matches a line that gives a value to a name.
	assignment = regexp.MustCompile(`^\s*"?[\pL_][\w.\[\]]*"?\s*=`)
)

// checkIsTable refuses a text that has numbers but is no table, unless the user has said where the
// table is. The cut may be nil.
func checkIsTable(s *Sample, c *cut, set Settings, uncertain bool) error {
	const (
		advice     = "; if some of its lines are a table, pass {lines}"
		startBytes = 1024
		manyRows   = 100 // make a table, whatever is around them
	)
	if s.facts.producer != "" || set.locatesTable {
		return nil
	}
	for _, other := range otherTexts {
		if other.start.Match(s.Text[:min(len(s.Text), startBytes)]) {
			return problem.Errorf(recording.Unsupported, "this is %s, not a table"+advice, other.what)
		}
	}
	if c == nil || c.support == 0 {
		return nil
	}
	assignments := 0
	for _, r := range c.body(c.header.start) {
		assignments += numeric.Bit(assignment.Match(r.raw))
	}
	isMostlyOther := uncertain && set.Separator == 0 && 2*c.sound < len(c.rows)-2 && c.sound < manyRows
	isSentence := c.isList() && 2*c.count(number) < c.count(word)
	isNoTable := 2*assignments > c.sound || isSentence
	if !isNoTable && !isMostlyOther {
		return nil
	}
	const cause = "this text is not recognizably a table"
	start, length := numericBlock(c.rows)
	if isNoTable || length < minTable {
		return problem.Errorf(recording.Unsupported, cause+advice)
	}
	top := start // The rows of names and units are as wide as the block.
	for top > 0 && len(c.rows[top-1].cells) == len(c.rows[start].cells) && !c.rows[top-1].has(number) {
		top--
	}
	return refuse(recording.Unsupported, cause+", apart from %d rows from line %d on", length, c.rows[start].line).
		orFrom("to read those rows", c.rows[top].line)
}

// numericBlock returns the start and the length of the longest stretch of rows that are equally
// wide, and have more numbers than words.
func numericBlock(rows []row) (start, longest int) {
	length := 0
	for i, r := range rows {
		switch {
		case r.count(number) <= r.count(word):
			length = 0
		case length > 0 && len(r.cells) == len(rows[i-1].cells):
			length++
		default:
			length = 1
		}
		if length > longest {
			start, longest = i+1-length, length
		}
	}
	return start, longest
}

// keyOf returns the first column of dates, times or row numbers, or [detect.None].
func (c *cut) keyOf(columns []Column) int {
	return slices.IndexFunc(columns, func(column Column) bool {
		if column.Kind != number || len(columns) == 1 {
			return column.Kind == date
		}
		isNamed := (role.IsTime(column.Name) && !role.IsT(column.Name)) || role.IsIndex(column.Name)
		return isNamed || (column.Index == 0 && c.firstColumnRises())
	})
}

// firstColumnRises reports whether the numbers of the first column rise over at least four rows.
func (c *cut) firstColumnRises() bool {
	previous, numbers := math.Inf(-1), 0
	for _, r := range c.body(c.header.start) {
		v, ok := delimited.ParseNumber(r.cells[0], cmp.Or(c.set.Mark, '.'))
		if !ok {
			continue
		}
		if v <= previous {
			return false
		}
		previous = v
		numbers++
	}
	return numbers > 2
}

// addHeader records where the header is, and how to recognize it if it comes again.
func (l *Layout) addHeader(c *cut) {
	for _, r := range c.rows[:c.header.start] {
		l.Heads[delimited.Head(r.cells)] = true
	}
	names := c.header.names
	if names == nil {
		return
	}
	l.HeaderLine = names.line
	l.Heads[delimited.Head(names.cells)] = true
	if c.set.Encoding == "" && !utf8.Valid(names.raw) {
		l.Findings.Notef("the header is not UTF-8, and is read as Windows-1252; if names look wrong, save the file as UTF-8")
	}
}

// addPreamble records the rate that the lines above the data state.
func (l *Layout) addPreamble(s *Sample) {
	const sideLines = 20 // of a preamble that goes on beside the data
	if s.facts.skipped > 0 {
		l.Findings.Notef("the samples start below line %d, which ends the preamble", s.facts.skipped)
	}
	l.Rate = s.facts.rate
	if l.Rate > 0 {
		return
	}
	preamble := slices.Concat(s.above, s.firstLines(l.FirstLine-1+sideLines*numeric.Bit(s.facts.sideColumns > 0)))
	rates := ratesIn(text.Decode(preamble[:min(len(preamble), maxPreamble)], ""))
	if len(rates) > 0 {
		l.Rate = rates[0]
	}
	if len(rates) > 1 {
		l.Findings.Warnf("the preamble states both %g Hz and %g Hz, and the first counts; if that is wrong, pass {sample-rate}", rates[0], rates[1])
	}
}

// expectedRows estimates the rows of a text of so many bytes. Each cell of a list is a row.
func (c *cut) expectedRows(s *Sample, size int64, isList bool) int64 {
	if !isList {
		return text.ExpectedRows(size, s.rows, s.fileBytes)
	}
	var length int64
	for _, cell := range c.rows[c.header.start].cells {
		length += int64(len(cell)) + 1
	}
	return text.ExpectedRows(size, c.width, length)
}

func (l *Layout) hasDecimalComma() bool {
	return slices.ContainsFunc(l.Columns, func(c Column) bool { return c.Mark == ',' })
}

// description says what was detected, in words that can follow the name of a format.
func description(producer string, set Settings, separator delimited.Separator, decimalComma bool, firstLine int) string {
	var words string
	if producer != "" {
		words = " of " + producer
	}
	if separator != delimited.None && set.Separator == 0 {
		words += ", separator " + separator.String()
	}
	if decimalComma {
		words += ", decimal comma"
	}
	return fmt.Sprintf("%s, data from line %d", words, firstLine)
}

// choices explains the layout, and gives the settings that would fix it.
func (l *Layout) choices(set Settings, headerReason string) []sampleio.Choice {
	choices := syntaxChoices(set, l.Syntax.Separator, l.hasDecimalComma())
	if slices.ContainsFunc(l.Columns, func(c Column) bool { return c.Mark == '.' && c.Kind == number }) {
		// A setting cannot fix a different decimal mark for each column.
		choices = slices.DeleteFunc(choices, func(c sampleio.Choice) bool { return c.Setting == "decimal" })
	}
	return append(choices, headerChoice(l.HeaderLine, headerReason))
}

func syntaxChoices(set Settings, separator delimited.Separator, decimalComma bool) (choices []sampleio.Choice) {
	reason := func(isChosen bool, evidence string) string {
		if isChosen {
			return detect.Chosen
		}
		return evidence
	}
	if name := separator.String(); name != "" {
		why := reason(set.Separator != 0, "it cuts the first rows best")
		choices = append(choices, sampleio.Choice{Topic: "separator", Outcome: name, Reason: why, Setting: "separator", Value: name})
	}
	if decimalComma {
		why := reason(set.Mark != 0, "the numbers show it")
		choices = append(choices, sampleio.Choice{Topic: "decimal mark", Outcome: "comma", Reason: why, Setting: "decimal", Value: "comma"})
	}
	return choices
}

func headerChoice(line int, reason string) sampleio.Choice {
	if line == 0 {
		return sampleio.Choice{Topic: "header", Outcome: "none", Reason: "no row above the data names the columns", Setting: "header", Value: "no"}
	}
	value := strconv.Itoa(line)
	return sampleio.Choice{Topic: "header", Outcome: "line " + value, Reason: reason, Setting: "header-line", Value: value}
}
