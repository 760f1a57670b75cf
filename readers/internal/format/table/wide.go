package table

import (
	"bytes"
	"cmp"
	"context"
	"slices"

	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/detect/dialect"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A wide table has a series a row. Its rows may have any length.
type wide struct {
	*dialect.Wide
	layout    detect.RowLayout
	times     recording.Times // that the header gives
	labelLast bool            // the label is the last cell, wherever that is in each row

	source   Source
	settings dialect.Settings
	words    missing.Markers
	opt      recording.Options
}

func (source Source) openWide(opt recording.Options) (recording.Record, error) {
	settings, err := dialect.SettingsOf(opt)
	if err != nil {
		return nil, err
	}
	stream, err := source.Open()
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	lines := text.NewLines(context.Background(), stream)
	lines.AllowSeries(opt)
	w := &wide{source: source, settings: settings, words: settings.Markers.Words(), opt: opt}
	w.Wide, err = dialect.DetectWide(lines, settings, source.Columns)
	if err != nil {
		return nil, err
	}
	w.layout, err = detect.Rows(w.Columns, opt.Reading)
	if err != nil {
		return nil, err
	}
	slices.Concat(w.Findings, w.layout.Findings).Report(opt, "")

	isNamedLast := func(c cells.Column) bool { return c.Name == "last" }
	w.labelLast = opt.Reading.Label == "last" && !slices.ContainsFunc(w.Columns, isNamedLast)
	if w.labelLast {
		w.layout.Skipped[w.layout.Label], w.layout.Label = false, detect.None
	}
	w.times = detect.RowTimes(w.Columns, w.layout, opt.Times)
	const bytesPerSample = 4 // a guess, which only serves to estimate the memory
	format := source.Format + ", a series a row" + w.Description
	return frame.OfRows(format, []string{""}, stream.Size()/bytesPerSample, opt, w.scan, slices.Concat(w.Choices, w.layout.Choices)...)
}

// scan implements [frame.RowScan].
func (w *wide) scan(ctx context.Context, take func(frame.Row) error) error {
	stream, err := w.source.Open()
	if err != nil {
		return err
	}
	defer stream.Close()
	counted := ledger{opt: w.opt}
	rows := delimited.Rows{Lines: stream.Lines(ctx, w.opt), Syntax: w.Syntax, LastLine: w.settings.Lines.Last}
	rows.OnComment = func([]byte) { counted.add(commentLines, rows.Number, 1) }
	rows.AllowSeries(w.opt)
	rows.SkipTo(w.FirstLine)

	var (
		samples []float64
		total   *keptRow // a row such as Total, which is a footer unless another row follows
	)
	send := func(row [][]byte, line int) error {
		parsed := w.parse(row, line, samples[:0])
		samples = parsed.Samples[0]
		return take(parsed)
	}
	for rows.NextRow() {
		row := rows.Cells[:delimited.Used(rows.Cells)]
		if len(row) == 0 {
			counted.add(blankRows, rows.Line, 1)
			continue
		}
		if total != nil {
			if err := send(total.cells, total.line); err != nil {
				return err
			}
			total = nil
		}
		if declared := len(w.source.Columns); len(rows.Cells) < declared {
			if err := take(w.shortRow(len(rows.Cells), rows.Line)); err != nil {
				return err
			}
			continue
		}
		if isSum(row[0]) {
			total = new(keepRow(row, rows.Line))
		} else if err := send(row, rows.Line); err != nil {
			return err
		}
	}
	if total != nil {
		counted.add(footerRows, total.line, 1)
	}
	counted.report()
	return cmp.Or(rows.Fault, rows.End(w.opt))
}

// shortRow returns the refusal of a row with fewer cells than the source declares.
func (w *wide) shortRow(count, line int) frame.Row {
	err := problem.Errorf(recording.Truncated, "line %d has %d of the %d values that the header declares", line, count, len(w.source.Columns))
	return frame.Row{Samples: [][]float64{nil}, Err: err}
}

// isSum is like [delimited.IsTotal], but leaves out words such as Mean, which are as often ids.
func isSum(cell []byte) bool {
	return delimited.IsTotal(cell) && bytes.Contains(bytes.ToLower(cell), []byte("total"))
}

// parse returns the series in a row of cells. It appends the samples to the given slice.
func (w *wide) parse(row [][]byte, line int, samples []float64) frame.Row {
	var ids []string
	for _, i := range w.layout.IDs {
		ids = append(ids, w.word(row, i))
	}
	parsed := frame.Row{Name: cells.GroupName(ids), Label: w.word(row, w.layout.Label), Rate: cmp.Or(w.opt.SampleRate, w.layout.Rate)}
	parsed.Times = w.times
	if w.labelLast {
		parsed.Label, row = w.word(row, len(row)-1), row[:len(row)-1]
	}
	c := column{Column: dialect.Column{Kind: delimited.Number, Mark: w.Mark, Amounts: true}, markers: w.words}
	for i, cell := range row {
		if i < len(w.layout.Skipped) && w.layout.Skipped[i] {
			continue
		}
		v, ok := text.Cell(cell, w.Mark)
		if !ok {
			v = c.value(cell, line)
		}
		samples = append(samples, v)
	}
	parsed.Samples, parsed.Strays = [][]float64{frame.Unpadded(samples)}, c.strays
	if len(parsed.Samples[0]) == 0 {
		parsed.Err = problem.Errorf(recording.AllMissing, "line %d has no samples", line)
	}
	return parsed
}

// word returns cell i of a row as text, or "" if there is no such cell.
func (w *wide) word(row [][]byte, i int) string {
	if i < 0 || i >= len(row) {
		return ""
	}
	return delimited.Decode(row[i], w.settings.Encoding)
}
