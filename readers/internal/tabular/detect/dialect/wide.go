package dialect

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A Wide says how the rows are read in a text table with a series a row.
type Wide struct {
	Syntax    delimited.Syntax
	Mark      byte           // the decimal mark
	FirstLine int            // of the data
	Columns   []cells.Column // with the values of the first rows

	Description string // as in [Layout]
	Choices     []sampleio.Choice
	Findings    detect.Findings
}

// DetectWide returns the layout of a table with a series a row, judging by its first lines. The
// channels are nil, or give the names and roles of the columns.
func DetectWide(lines *text.Lines, set Settings, channels []recording.Channel) (*Wide, error) {
	chosen := set
	start := wideSample(lines, set)
	set.Separator = cmp.Or(set.Separator, commonSeparator(start))
	w := &Wide{Syntax: delimited.Syntax{Separator: set.Separator}}
	rows, err := readRows(start, w.Syntax, &set)
	if err == nil && len(rows) > 0 && rows[len(rows)-1].kinds[0] == word && hasCommentSign(start) {
		w.Syntax.SignedIDs = len(rows[len(rows)-1].cells)
		rows, err = readRows(start, w.Syntax, &set)
	}
	if err != nil {
		return nil, err
	}
	rows = slices.DeleteFunc(rows, func(r row) bool { return r.used == 0 })
	names, body := splitWide(rows, set)
	if len(body) == 0 {
		return nil, cmp.Or(lines.Err(), problem.Errorf(recording.Empty, "there is no row of numbers"))
	}
	if titles := len(rows) - len(body) - numeric.Bit(names != nil); titles > 0 {
		w.Findings.Notef("left out %s above the table, from line %d", plain.Noun(titles, "row", "rows"), rows[0].line)
	}
	w.FirstLine, w.Mark = body[0].line, cmp.Or(set.Mark, markOf(body))
	w.Columns = wideColumns(textsOf(names, set.Encoding), body, w.Mark)
	for i, given := range channels[:min(len(channels), len(w.Columns))] {
		w.Columns[i].Name, w.Columns[i].Aside = given.Name, given.Aside
	}
	headerLine := 0
	if names != nil {
		headerLine = names.line
	}
	w.Description = description("", chosen, set.Separator, w.Mark == ',', w.FirstLine)
	w.Choices = append(syntaxChoices(chosen, set.Separator, w.Mark == ','), headerChoice(headerLine, "it is the row above the data"))
	return w, nil
}

// wideSample returns the starts of the first lines. The lines that are not to be read are empty.
func wideSample(lines *text.Lines, set Settings) []byte {
	const (
		maxRows      = 200
		maxLineBytes = 256 << 10
		maxBytes     = 800 << 10
		minRows      = 8 // are taken however long they are
	)
	var starts [][]byte
	size := 0
	for len(starts) < set.Lines.First+maxRows && size < maxBytes && lines.Number < set.Lines.Last {
		line, ok := lines.Next()
		if !ok {
			break
		}
		if lines.Number == set.HeaderLine {
			line = withoutCommentSign(line)
		} else if lines.Number < set.Lines.First {
			line = nil
		}
		if len(line) > maxLineBytes {
			line = line[:max(bytes.LastIndexAny(line[:maxLineBytes], delimited.AnySeparator), 0)]
		}
		starts = append(starts, bytes.Clone(line))
		size += min(len(line), maxBytes/minRows)
	}
	return bytes.Join(starts, []byte("\n"))
}

// commonSeparator returns the first separator that is about as common as any other. Blanks also
// pad cells, so they must be far more common.
func commonSeparator(content []byte) delimited.Separator {
	const closeFactor, blanksFactor = 3, 8
	var counts []int
	for _, separator := range delimited.Separators {
		counts = append(counts, bytes.Count(content, []byte{byte(separator)}))
	}
	most, blanks := slices.Max(counts[:len(counts)-1]), counts[len(counts)-1]
	if most == 0 || blanks > blanksFactor*most {
		return delimited.Space
	}
	return delimited.Separators[slices.IndexFunc(counts, func(n int) bool { return closeFactor*n > most })]
}

// splitWide separates the row of names, which may be nil, from the rows of data.
func splitWide(rows []row, set Settings) (names *row, body []row) {
	start := slices.IndexFunc(rows, func(r row) bool { return endsWithNumbers(&r) && r.line != set.HeaderLine })
	if start < 0 {
		return nil, nil
	}
	for start+1 < len(rows) && isKeyAndValue(&rows[start], &rows[start+1]) {
		start++
	}
	first := &rows[start]
	isNumbered := start+1 < len(rows) && numbersColumns(first) && !numbersColumns(&rows[start+1])
	switch {
	case set.HeaderLine > 0:
		return &rows[0], rows[start:]
	case set.Header == "no":
	case isNumbered, start == 0 && set.Header == "yes":
		return first, rows[start+1:]
	case start > 0 && 2*rows[start-1].used >= first.used:
		return &rows[start-1], rows[start:]
	}
	return nil, rows[start:]
}

// endsWithNumbers reports whether the second half of a row has only numbers, but for a label.
func endsWithNumbers(r *row) bool {
	half := r.kinds[r.used/2 : r.used]
	texts := 0
	for _, k := range half {
		texts += numeric.Bit(k.IsText())
	}
	return r.has(number) && texts <= 1 && texts < len(half)
}

// isKeyAndValue reports whether a row is a setting above a much longer row.
func isKeyAndValue(r, next *row) bool {
	const minLonger = 9
	return r.used == 2 && r.kinds[0] == word && next.used >= minLonger
}

// markOf returns a comma if any number shows a decimal comma, and else a point.
func markOf(rows []row) byte {
	for _, r := range rows {
		for i, cell := range r.cells {
			if r.kinds[i] == number && delimited.StyleOf(cell) == delimited.WithComma {
				return ','
			}
		}
	}
	return '.'
}

// wideColumns returns the columns with the values of the first rows.
func wideColumns(names []string, body []row, mark byte) []cells.Column {
	width := len(names)
	for _, r := range body {
		width = max(width, r.used)
	}
	columns := make([]cells.Column, min(width, role.MaxColumns))
	for i := range columns {
		c := cells.Column{Channel: recording.Channel{Index: i, Name: at(names, i)}}
		if holdsMostlyText(body, i) {
			c = c.As(cells.Text)
		}
		for _, r := range body {
			var cell []byte
			if i < len(r.cells) {
				cell = r.cells[i]
			}
			v, ok := delimited.ParseNumber(cell, mark)
			if c.Kind == cells.Text {
				v = c.Words.Number(cell)
			} else if !ok {
				v = math.NaN()
			}
			c.Values = append(c.Values, v)
		}
		columns[i] = c
	}
	return columns
}

func holdsMostlyText(rows []row, column int) bool {
	texts, numbers := 0, 0
	for _, r := range rows {
		if column < r.used {
			texts += numeric.Bit(r.kinds[column].IsText() && r.kinds[column] != amount)
			numbers += numeric.Bit(r.kinds[column] == number)
		}
	}
	return texts > numbers
}
