package table

import (
	"bytes"
	"context"
	"errors"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/delimited"
	"github.com/banana-tda/banana/readers/internal/tabular/detect/dialect"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

const formatName = "text table"

// A Source is a text, with what another format knows about it.
type Source struct {
	Format  string
	Open    func() (*text.Stream, error)
	Columns []recording.Channel // nil unless their names and roles are known

	uncertain  bool // the text must be recognizably a table
	chunkBytes int  // if it is not 0, the size of a chunk, which tests make tiny
}

// File returns the source that is the file at path.
func File(path string, opt recording.Options) Source {
	return Source{Format: formatName, Open: func() (*text.Stream, error) { return text.Open(path, opt.Text.Encoding) }}
}

// Open detects the layout of the table at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	return File(path, opt).Record(opt)
}

// OpenIfPlain is like Open, for a file whose name does not say that it is a table.
func OpenIfPlain(path string, opt recording.Options) (recording.Record, error) {
	source := File(path, opt)
	source.uncertain = true
	return source.Record(opt)
}

// Record detects the layout of the source.
func (source Source) Record(opt recording.Options) (recording.Record, error) {
	if opt.Reading.SeriesIn == "rows" {
		return source.openWide(opt)
	}
	t, err := source.openTable(opt)
	if err != nil {
		return nil, source.advise(err, opt)
	}
	t.Findings.Report(opt, "")
	return frame.Open(t.describe(), opt)
}

// A table is a text whose layout has been detected.
type table struct {
	*dialect.Layout
	source   Source
	settings dialect.Settings
	opt      recording.Options
	sample   []byte
}

func (source Source) openTable(opt recording.Options) (*table, error) {
	stream, err := source.Open()
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	return source.detect(text.NewLines(context.Background(), stream), dialect.SampleRows, stream.Size, opt)
}

// detect finds the layout from the first lines. It waits for no more than minRows rows. The
// function size estimates the bytes of the whole text, once those lines are read.
func (source Source) detect(lines *text.Lines, minRows int, size func() int64, opt recording.Options) (*table, error) {
	settings, err := dialect.SettingsOf(opt)
	if err != nil {
		return nil, err
	}
	sample, err := dialect.TakeSample(lines, settings, minRows)
	if err != nil {
		return nil, err
	}
	layout, err := dialect.Detect(sample, settings, dialect.Hints{Size: size(), Channels: source.Columns, Uncertain: source.uncertain})
	if err != nil {
		return nil, err
	}
	return &table{Layout: layout, source: source, settings: settings, opt: opt, sample: sample.Text}, nil
}

// describe returns the table as package frame takes it.
func (t *table) describe() cells.Table {
	return cells.Table{
		Format:  t.source.Format + t.Description,
		Columns: t.firstRows(),
		Rows:    t.Rows,
		Rate:    t.Rate,
		Place:   "line",
		Choices: t.Choices,
		Scan:    t.scan,
	}
}

var errEnoughRows = errors.New("enough rows have been read")

// firstRows returns the columns with the values that they have in the sample. It stops at a
// repeated header, below which there may be another table.
func (t *table) firstRows() []cells.Column {
	const minRows = 3 // show a direction and a step
	columns := make([]cells.Column, len(t.Columns))
	for i, c := range t.Columns {
		kind := cells.Text
		if c.IsSeries() {
			kind = cells.Numbers
		} else if c.Kind == delimited.Date {
			kind = cells.Times
		}
		columns[i] = (&cells.Column{Channel: c.Channel}).As(kind)
	}
	values := make([][]float64, len(columns))
	// A fault is of no interest here, since a read of the whole table meets it again.
	_ = t.scanSample(context.Background(), columns, func(block cells.Block) error {
		if block.Header > 0 && len(values[0]) >= minRows {
			return errEnoughRows
		}
		for i := range columns {
			values[i] = append(values[i], columns[i].Values...)
		}
		return nil
	})
	for i := range columns {
		columns[i].Values = values[i]
	}
	return columns
}

// scanSample is a [cells.Scan] of the sample alone. It passes over the rows that do not fit, and
// reports nothing.
func (t *table) scanSample(ctx context.Context, picks []cells.Column, take func(cells.Block) error) error {
	quiet := recording.Options{Reading: t.opt.Reading}
	quiet.Reading.Salvage = true
	return t.newPass(text.NewLines(ctx, bytes.NewReader(t.sample)), quiet, picks, take).run()
}

// scan implements [cells.Scan].
func (t *table) scan(ctx context.Context, picks []cells.Column, take func(cells.Block) error) error {
	stream, err := t.source.Open()
	if err != nil {
		return err
	}
	defer stream.Close()
	p := t.newPass(stream.Lines(ctx, t.opt), t.opt, picks, take)
	p.ahead.borrow = sampleio.LenderOf(ctx)
	return t.source.advise(p.run(), t.opt)
}
