package table

import (
	"bytes"
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A wide table has a series a row. Its rows may have any length.
type wide struct {
	*table
	layout    frame.RowLayout
	labelLast bool // wherever that is in each row
}

// inRows returns the record of a wide table, by its first lines.
func (t *table) inRows(source Source, stream *text.Stream, lines *text.Lines) (recording.Record, error) {
	first, err := t.firstWideRows(lines)
	if err != nil {
		return nil, err
	}
	header, body := t.splitWide(first)
	if len(body) == 0 {
		return nil, cmp.Or(lines.Err(), problem.Errorf(recording.Empty, "there is no row of numbers"))
	}
	t.firstLine = body[0].line
	columns := t.wideColumns(header, body, source.Columns)

	w, opt := wide{table: t}, t.opt
	isNamedLast := func(c frame.Column) bool { return c.Name == "last" }
	if opt.Reading.Label == "last" && !slices.ContainsFunc(columns, isNamedLast) {
		w.labelLast = true
	}
	if w.layout, err = frame.LayRows(columns, opt); err != nil {
		return nil, err
	}
	if w.labelLast {
		w.layout.Skipped[w.layout.Label], w.layout.Label = false, -1
	}
	return frame.OfRows(source.Format+", a series a row"+t.dialect(""), []string{""}, stream.Size()/4, opt, w.scan)
}

// firstWideRows returns some rows, each with no more cells than a table of columns may have.
func (t *table) firstWideRows(lines *text.Lines) (first []row, err error) {
	const mostRows, mostCells, longest = 200, 200_000, 256 << 10
	var starts [][]byte
	lines.AllowSeries(t.opt)
	for cells := 0; len(starts) < t.lines.first+mostRows && cells < mostCells && lines.Number < t.lines.last; {
		line, ok := lines.Next()
		if !ok {
			break
		}
		if body, isComment := commentBody(line); lines.Number == t.headerLine && isComment {
			line = body
		} else if lines.Number < t.lines.first && lines.Number != t.headerLine {
			line = nil
		}
		if len(line) > longest {
			line = line[:max(bytes.LastIndexAny(line[:longest], "\t;|, "), 0)]
		}
		starts, cells = append(starts, bytes.Clone(line)), cells+min(len(line)/4, mostCells/8)
	}
	all := bytes.Join(starts, []byte("\n"))
	if t.separator == 0 {
		t.separator = separatorOf(all)
	}
	cut := rows{Lines: text.NewLines(context.Background(), bytes.NewReader(all)), sep: t.separator, most: role.MaxColumns}
	for cut.next() {
		first = append(first, newRow(&cut, &t.settings))
	}
	return first, cut.err
}

// separatorOf returns the first separator that is about as common as any.
func separatorOf(lines []byte) separator {
	counts := make([]int, len(separators))
	for i, sep := range separators {
		counts[i] = bytes.Count(lines, []byte{byte(sep)})
	}
	most := slices.Max(counts[:len(counts)-1])
	if spaces := counts[len(counts)-1]; most == 0 || spaces > 8*most {
		return space
	}
	return separators[slices.IndexFunc(counts, func(n int) bool { return 3*n > most })]
}

// splitWide parts the header, which may be nil, from the rows of data.
func (t *table) splitWide(first []row) (header *row, body []row) {
	// A row of data ends with numbers, or with those and a label.
	isData := func(w row) bool {
		numbers := 0
		for _, k := range w.kinds[w.used/2 : w.used] {
			numbers += numeric.Bit(k == number || k == missing || k == blank)
		}
		return w.has(number) && numbers >= w.used-w.used/2-1 && numbers > 0
	}
	start := slices.IndexFunc(first, func(w row) bool { return isData(w) && w.line != t.headerLine })
	for start >= 0 && start+1 < len(first) && first[start].used == 2 && first[start].kinds[0] == word && first[start+1].used > 8 {
		start++ // a setting
	}
	if start < 0 {
		return nil, nil
	}
	switch w := &first[start]; {
	case t.headerLine > 0:
		return &first[0], first[start:]
	case t.header == "no":
	case start+1 < len(first) && numbersColumns(w) && !numbersColumns(&first[start+1]), start == 0 && t.header == "yes":
		header, start = w, start+1
	case start > 0 && 2*first[start-1].used >= w.used:
		header = &first[start-1]
	}
	if titles := start - numeric.Bit(header != nil); titles > 0 {
		bulk.Warnf(t.opt, "the lines above line %d are passed over", first[titles].line)
	}
	return header, first[start:]
}

// wideColumns describes the columns by the first rows, and settles the decimal mark.
func (t *table) wideColumns(header *row, body []row, given []recording.Channel) []frame.Column {
	width := 0
	for _, w := range body {
		width = max(width, w.used)
		for i, cell := range w.cells {
			if t.mark == 0 && w.kinds[i] == number && styleOf(cell) == commaed {
				t.mark = ','
			}
		}
	}
	if t.mark = cmp.Or(t.mark, '.'); header != nil {
		width = max(width, header.used)
	}
	columns := make([]frame.Column, width)
	for i := range columns {
		c := frame.Column{Channel: recording.Channel{Index: i, Name: t.label(header, i)}}
		if i < len(given) {
			c.Name, c.Aside = given[i].Name, given[i].Aside
		}
		texts, numbers := 0, 0
		for _, w := range body {
			if i < w.used {
				texts, numbers = texts+numeric.Bit(w.kinds[i] > number && w.kinds[i] != amount), numbers+numeric.Bit(w.kinds[i] == number)
			}
		}
		if texts > numbers {
			c = c.As(frame.Text)
		}
		for _, w := range body {
			var cell []byte
			if i < len(w.cells) {
				cell = w.cells[i]
			}
			v, ok := parseNumber(cell, t.mark)
			if c.Kind == frame.Text {
				v = c.Words.Place(cell)
			} else if !ok {
				v = math.NaN()
			}
			c.Values = append(c.Values, v)
		}
		columns[i] = c
	}
	return columns
}

// scan is a [frame.RowScan].
func (w wide) scan(ctx context.Context, take func(frame.Row) error) error {
	stream, err := w.open()
	if err != nil {
		return err
	}
	defer stream.Close()
	cut := rows{Lines: stream.Lines(ctx, w.opt), sep: w.separator, last: w.lines.last, most: math.MaxInt}
	cut.AllowSeries(w.opt)
	cut.skipTo(w.firstLine)
	samples := make([][]float64, 1)
	for cut.next() {
		cells := cut.cells[:usedCells(cut.cells)]
		if len(cells) == 0 {
			continue
		}
		row := w.named(cells)
		if w.labelLast {
			row.Label, cells = w.decode(cells[len(cells)-1]), cells[:len(cells)-1]
		}
		samples[0], row.Err = w.appendSamples(samples[0][:0], cells, cut.line)
		if row.Samples = samples; row.Err == nil && len(samples[0]) == 0 {
			row.Err = problem.Errorf(recording.AllMissing, "line %d has no samples", cut.line)
		}
		if err := take(row); err != nil {
			return err
		}
	}
	return cmp.Or(cut.err, cut.End(w.opt))
}

// named returns a row with the name and the label that its cells give.
func (w wide) named(cells [][]byte) (row frame.Row) {
	word := func(i int) string {
		if i < 0 || i >= len(cells) {
			return ""
		}
		return w.decode(cells[i])
	}
	var ids []string
	for _, i := range w.layout.IDs {
		ids = append(ids, word(i))
	}
	return frame.Row{Name: frame.GroupName(ids), Label: word(w.layout.Label)}
}

func (w wide) appendSamples(samples []float64, cells [][]byte, line int) ([]float64, error) {
	c := column{kind: number, mark: w.mark, amounts: true, markers: w.words}
	for i, cell := range cells {
		if i < len(w.layout.Skipped) && w.layout.Skipped[i] {
			continue
		}
		v, ok := text.Cell(cell, c.mark)
		if !ok {
			c.Index = i
			v = c.value(cell, line)
		}
		samples = append(samples, v)
	}
	return frame.Unpadded(samples), c.Err
}
