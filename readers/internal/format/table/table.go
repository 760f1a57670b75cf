package table

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"unicode/utf8"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/frame"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
	"github.com/banana-tda/banana/readers/recording"
)

// A table is a text whose layout has been settled.
type table struct {
	settings
	opt  recording.Options
	open func() (*text.Stream, error)

	firstLine int  // of the data
	list      bool // the data is one line, and its cells are one series
	columns   []column
	ending    []byte // as in [facts]

	// key is the column that labels the rows, or −1. A row that has text there is a
	// footer or another header, and so no sample of any column.
	key   int
	above map[string]bool // the first cells of the rows above the data
}

// A Source is a text, with what another format knows of it.
type Source struct {
	Format string
	Open   func() (*text.Stream, error)

	Columns []recording.Channel // nil unless their names and roles are known
	plain   bool                // it must be recognizably a table
}

// File returns the source that is the file at path.
func File(path string, opt recording.Options) Source {
	return Source{Format: "text table", Open: func() (*text.Stream, error) { return text.Open(path, opt.Text.Encoding) }}
}

// Open detects the layout of the table at path.
func Open(path string, opt recording.Options) (recording.Record, error) {
	return File(path, opt).Record(opt)
}

// OpenIfPlain is Open for a file whose name does not say that it is a table.
func OpenIfPlain(path string, opt recording.Options) (recording.Record, error) {
	source := File(path, opt)
	source.plain = true
	return source.Record(opt)
}

// Record detects the layout of the source.
func (source Source) Record(opt recording.Options) (recording.Record, error) {
	set, err := settingsOf(opt)
	if err != nil {
		return nil, err
	}
	stream, err := source.Open()
	if err != nil {
		return nil, err
	}
	defer stream.Close()
	t, lines := &table{settings: set, opt: opt, open: source.Open}, text.NewLines(context.Background(), stream)
	if opt.Reading.SeriesIn == "rows" {
		return t.inRows(source, stream, lines)
	}
	s, err := takeSample(lines, set, sampleLines)
	if err != nil {
		return nil, err
	}
	described, err := t.describe(source, s, stream.Size())
	if err != nil {
		return nil, err
	}
	return frame.Open(described, opt)
}

// describe settles the layout by a sample of a text of about size bytes.
func (t *table) describe(source Source, s *sample, size int64) (f frame.Table, err error) {
	r, err := choose(s, t.settings)
	if err := cmp.Or(t.checkIsTable(s, r, source.plain), err); err != nil {
		return f, err
	}
	if err := t.adopt(r, s, source.Columns == nil); err != nil {
		return f, err
	}
	for i := range min(len(source.Columns), len(t.columns)) {
		c, given := &t.columns[i], source.Columns[i]
		c.Name, c.Aside, c.markers = given.Name, cmp.Or(c.Aside, given.Aside), t.markers.For(i, given.Name)
	}
	if s.skipped > 0 {
		bulk.Warnf(t.opt, "the samples start below line %d, which ends the preamble", s.skipped)
	}
	for _, doubt := range r.doubts {
		bulk.Warnf(t.opt, "%w", doubt)
	}

	rows, length := s.lines, s.bytes
	if t.list {
		rows, length = r.width, 0
		for _, cell := range r.rows[r.start].cells {
			length += int64(len(cell)) + 1
		}
	}
	preamble := slices.Concat(s.above, s.firstLines(t.firstLine-1+20*numeric.Bit(r.facts.settings > 0)))
	return frame.Table{
		Format: source.Format + t.dialect(s.producer), Columns: t.firstRows(s), Place: "line", Scan: t.scan,
		Rows: text.ExpectedRows(size, rows, length), Rate: cmp.Or(r.rate, rateIn(text.Decode(preamble[:min(len(preamble), 64<<10)], ""))),
	}, nil
}

// dialect words what was detected.
func (t *table) dialect(producer string) string {
	var words string
	if producer != "" {
		words = " of " + producer
	}
	if t.separator != none && t.opt.Text.Separator == "" {
		words += ", separator " + t.separator.String()
	}
	if slices.ContainsFunc(t.columns, func(c column) bool { return c.mark == ',' }) {
		words += ", decimal comma"
	}
	return fmt.Sprintf("%s, data from line %d", words, t.firstLine)
}

// assignment matches a line that gives a value to a name.
var assignment = regexp.MustCompile(`^\s*"?[\pL_][\w.\[\]]*"?\s*=`)

// checkIsTable refuses a text that has numbers but is no table, unless the user
// has said where the table is. Its reading may be nil.
func (t *table) checkIsTable(s *sample, r *reading, plain bool) error {
	if s.producer != "" || t.opt.Reading.Lines != "" || t.headerLine > 0 {
		return nil
	}
	const way = "; if some of its lines are one, pass {lines}"
	for _, other := range otherText {
		if other.start.Match(s.text[:min(len(s.text), 1024)]) {
			return problem.Errorf(recording.Unsupported, "this is %s, not a table"+way, other.what)
		}
	}
	if r == nil || r.support == 0 {
		return nil
	}
	assignments := 0
	for _, w := range r.body() {
		assignments += numeric.Bit(assignment.Match(w.raw))
	}
	const many = 100 // rows, which make a table whatever is around them
	if 2*assignments > r.sound || plain && t.separator == 0 && 2*r.sound < len(r.rows)-2 && r.sound < many {
		return problem.Errorf(recording.Unsupported, "this text is not recognizably a table"+way)
	}
	return nil
}

// adopt accepts a reading, or says what is wrong with it.
func (t *table) adopt(r *reading, s *sample, mayBeList bool) error {
	const inRows = "; if each row is a series, pass {series-in rows}"
	t.separator, t.ending = r.separator, r.ending
	t.list = mayBeList && r.names == nil && r.width > 1 && r.first < len(r.rows) &&
		!slices.ContainsFunc(r.rows[r.first+1:], func(w row) bool { return w.used > 0 })
	switch {
	case r.fault != nil:
		return r.fault
	case s.cut && !t.list:
		return problem.Errorf(recording.TooLarge, "line %d is longer than the limit of %d MiB"+inRows, r.rows[len(r.rows)-1].last, text.MaxLine>>20)
	case r.width > role.MaxColumns && !t.list:
		return problem.Errorf(recording.TooLarge, "it has more than the limit of %d columns"+inRows, role.MaxColumns)
	case r.start == len(r.rows) || r.count(number) == 0 || len(r.body()) == 0:
		return problem.Errorf(recording.Empty, "there is no row of numbers below the header")
	}
	if err := r.checkTitles(); err != nil {
		return err
	}
	t.firstLine, t.columns, t.above = r.rows[r.start].line, r.columns(t.list), map[string]bool{}
	for _, w := range r.rows[:r.start] {
		t.above[headOf(w.cells)] = true
	}
	if r.names != nil {
		t.above[headOf(r.names.cells)] = true
	}
	t.key = slices.IndexFunc(t.columns, func(c column) bool {
		return c.kind == date || c.kind == number && len(t.columns) > 1 && (role.IsTime(c.Name) || role.IsIndex(c.Name) || c.Index == 0 && r.firstRises())
	})
	if r.names != nil && r.encoding == "" && !utf8.Valid(r.names.raw) {
		r.doubt("the header is not UTF-8, and is read as Windows-1252; if names look wrong, save the file as UTF-8")
	}
	return nil
}

// headOf returns the first cell that is not blank, by which a header is known again.
func headOf(cells [][]byte) string {
	for _, cell := range cells {
		if cell = bytes.Trim(bytes.TrimPrefix(cell, []byte("\ufeff")), `"`); len(cell) > 0 {
			return string(cell)
		}
	}
	return ""
}

// firstRises reports whether the numbers of the first column rise from row to row.
func (r *reading) firstRises() bool {
	last, rises := math.Inf(-1), 0
	for _, w := range r.body() {
		if v, ok := parseNumber(w.cells[0], cmp.Or(r.mark, '.')); ok && v <= last {
			return false
		} else if ok {
			last, rises = v, rises+1
		}
	}
	return rises > 2
}

// firstRows returns the columns with the values that they have in the sample.
func (t *table) firstRows(s *sample) []frame.Column {
	first := make([]frame.Column, len(t.columns))
	for i, c := range t.columns {
		kind := frame.Text
		if c.isSeries() {
			kind = frame.Numbers
		} else if c.kind == date {
			kind = frame.Times
		}
		first[i] = (&frame.Column{Channel: c.Channel}).As(kind)
	}
	values := make([][]float64, len(first))
	_ = t.scanOf(s)(context.Background(), first, func([]int) error {
		for i := range first {
			values[i] = append(values[i], first[i].Values...)
		}
		return nil
	})
	for i := range first {
		first[i].Channel, first[i].Values = t.columns[i].Channel, values[i]
	}
	return first
}

// scanOf returns a scan of the sample alone. It keeps quiet about faults, which a whole
// read meets again.
func (t *table) scanOf(s *sample) frame.Scan {
	trial := *t
	trial.opt = recording.Options{Reading: recording.Reading{Salvage: true}}
	return func(ctx context.Context, picks []frame.Column, take func(places []int) error) error {
		return trial.pass(text.NewLines(ctx, bytes.NewReader(s.text)), picks, take)
	}
}

// scan is a [frame.Scan].
func (t *table) scan(ctx context.Context, picks []frame.Column, take func(places []int) error) error {
	stream, err := t.open()
	if err != nil {
		return err
	}
	defer stream.Close()
	return t.pass(stream.Lines(ctx, t.opt), picks, take)
}
