package table

import (
	"context"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/banana-tda/banana/internal/recording"
	"github.com/banana-tda/banana/readers/internal/bulk"
	"github.com/banana-tda/banana/readers/internal/role"
	"github.com/banana-tda/banana/readers/internal/text"
)

// A layout is what detection has settled about a table.
type layout struct {
	separator separator
	skip      int  // lines above the data
	list      bool // the data is one line, and its cells are one series
	columns   []column
}

type record struct {
	path string
	opt  recording.Options
	layout
	rows int64 // an estimate
}

// Open detects the layout of the table at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	stream, err := text.Open(path, opt.Text.Encoding)
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	s, err := takeSample(stream)
	if err != nil {
		return nil, err
	}
	r, err := choose(s, settingsOf(opt.Text))
	if err != nil {
		return nil, err
	}
	l, err := r.layout(s)
	if err != nil {
		return nil, err
	}
	for _, doubt := range r.doubts {
		bulk.Warnf(opt, "%w", doubt)
	}

	rows, length := s.lines, s.bytes
	if l.list {
		rows, length = r.width, 0
		for _, cell := range r.rows[r.start].cells {
			length += int64(len(cell)) + 1
		}
	}
	t := &record{path, opt, l, text.ExpectedRows(stream.Size(), rows, length)}
	for i := range t.columns {
		if t.columns[i].isSeries() {
			t.columns[i].Memory = 8 * t.rows
		}
	}
	return t, nil
}

// layout accepts the reading, or says what is wrong with it.
func (r *reading) layout(s *sample) (layout, error) {
	l := layout{separator: r.separator}
	l.list = r.names == nil && r.width > 1 && r.first < len(r.rows) &&
		!slices.ContainsFunc(r.rows[r.first+1:], func(w row) bool { return w.used > 0 })
	switch {
	case r.fault != nil:
		return l, r.fault
	case s.cut && !l.list:
		return l, recording.Errorf(recording.TooLarge, "line %d is longer than the limit of %d MiB", r.rows[len(r.rows)-1].last, text.MaxLine>>20)
	case r.width > role.MaxColumns && !l.list:
		return l, recording.Errorf(recording.TooLarge, "it has more than the limit of %d columns; if each series is a row, transpose it", role.MaxColumns)
	case r.start == len(r.rows) || r.count(number) == 0:
		return l, recording.Errorf(recording.Empty, "there is no row of numbers below the header")
	}
	if err := r.checkTitles(); err != nil {
		return l, err
	}
	l.skip = r.rows[r.start].line - 1
	l.columns = r.columns(l.list)

	if r.names != nil && r.encoding == "" && !utf8.Valid(r.names.raw) {
		r.doubt("the header is not UTF-8, and is read as Windows-1252; if names look wrong, save the file as UTF-8")
	}
	if rows := len(r.rows) - r.start; s.whole && !l.list && r.width > 10*rows && r.names == nil {
		r.doubt("each of %d columns is read as a series of only %d samples; if each series is a row, transpose the table", r.width, rows)
	}
	return l, nil
}

func (t *record) Header() recording.Header {
	h := recording.Header{Provisional: true}
	for _, c := range t.columns {
		h.Channels = append(h.Channels, c.Channel)
	}
	return h
}

func (t *record) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	series, err := bulk.Select(t.Header().Channels, wanted, recording.Options{})
	if err != nil {
		return nil, err
	}
	stream, err := text.Open(t.path, t.opt.Text.Encoding)
	if err != nil {
		return nil, err
	}
	defer stream.Close()

	p := newPass(t, wanted, text.NewLines(ctx, stream))
	if t.list {
		err = p.readList()
	} else {
		err = p.readRows()
	}
	if err != nil {
		return nil, err
	}

	assignRoles(p.columns)
	for i, index := range wanted {
		s := &series[i]
		s.Channel, s.Length = p.columns[index].Channel, int64(p.values.Len())
		if at, stored := slices.BinarySearch(p.stored, index); stored && s.Err == nil {
			s.Samples, s.Memory = p.values.Samples(at), 8*s.Length
		}
	}
	return series, nil
}

func missingRow(width int) []float64 { return slices.Repeat([]float64{math.NaN()}, width) }
