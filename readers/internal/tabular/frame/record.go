package frame

import (
	"cmp"
	"context"
	"errors"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/recording"
)

// batchSeries is how many series a batch has, unless one group has more.
const batchSeries = 8192

// A plan is what the first rows and the user have settled about a table.
type plan struct {
	Table
	opt          recording.Options
	markers      missing.List
	clock        clock
	decimalYears []int
	numbered     bool  // the first column counts the rows, so they have an order of their own
	ids          []int // that the user gave
	suspects     []int // for ids, if the user gave none
	label        int
	channels     []recording.Channel
}

// Open returns the record of a table whose series are in its columns.
func Open(t Table, opt recording.Options) (recording.Record, error) {
	p, err := newPlan(t, opt)
	if err != nil {
		return nil, err
	}
	return p, nil
}

func newPlan(t Table, opt recording.Options) (p *plan, err error) {
	p = &plan{Table: t, opt: opt}
	if p.ids, p.label, err = findChosen(t.Columns, opt.Reading); err != nil {
		return nil, err
	}
	names := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		names[i] = c.Name
	}
	if p.markers, err = markersOf(names, opt); err != nil {
		return nil, err
	}
	if word := opt.Reading.Time; word == "" || word == noneWord {
		p.clock = findClock(t.Columns)
	} else if p.clock, err = chooseClock(t.Columns, word); err != nil {
		return nil, err
	}
	p.decimalYears = findDecimalYears(t.Columns, p.clock)
	p.numbered = t.Columns[0].Kind == Numbers && rises(t.Columns[0].Values)
	if opt.Reading.GroupBy == "" {
		p.suspects = findSuspects(t.Columns, p.clock)
	}

	first := slices.Clone(t.Columns)
	p.setAside(first, p.ids)
	rate := p.firstRate()
	for _, c := range first {
		if c.Kind == Numbers {
			c.Rate, c.Memory = rate, 8*t.Rows
		}
		if len(p.ids)+len(p.suspects) > 0 {
			c.Length = recording.Unknown
		}
		p.channels = append(p.channels, c.Channel)
	}
	if opt.Reading.SeriesIn == "" && len(p.ids) == 0 && (len(p.clock.parts) == 0 || p.clock.guessed) {
		warnOfRows(first, opt)
	}
	return p, nil
}

// quiet returns a copy of the plan that gives no notes.
func (p *plan) quiet() *plan {
	quiet := *p
	quiet.opt.Note, quiet.opt.Warn = nil, nil
	return &quiet
}

// firstRate returns the rate that the first rows show.
func (p *plan) firstRate() float64 {
	g := group{plan: p.quiet(), timeline: p.clock.read(p.Columns), place: func(row int) int { return row }}
	return g.settle()
}

// settle puts the group's rows in order, and returns its rate.
func (g *group) settle() float64 {
	rate := g.Rate
	if len(g.times) > 1 && !g.clock.guessed && g.opt.Reading.Time != noneWord {
		rate = g.rate(g.arrange())
	}
	given := g.opt.SampleRate
	if given > 0 && rate > 0 && math.Abs(rate-given) > 0.02*given {
		g.notef("the file gives a rate of %.6g Hz, and {sample-rate %g} is taken in its place", rate, given)
	}
	return cmp.Or(given, rate)
}

func (p *plan) Header() recording.Header {
	return recording.Header{Format: p.Format, Channels: slices.Clone(p.channels), Provisional: true}
}

func (p *plan) Read(ctx context.Context, wanted []int) ([]recording.Series, error) {
	return OneGroup(p.Groups(ctx, wanted), len(wanted))
}

// OneGroup returns the series of a record that has one group, of so many channels.
func OneGroup(batches iter.Seq2[[]recording.Series, error], channels int) (series []recording.Series, err error) {
	for batch, err := range batches {
		if err != nil {
			return nil, err
		}
		if series = append(series, batch...); len(series) > channels {
			return nil, problem.Errorf(recording.Ambiguous, "the table holds many groups of series, which Groups reads and Read does not")
		}
	}
	return series, nil
}

var errStopped = errors.New("no more batches are wanted")

// Batches turns a function that sends batches into a sequence of them.
func Batches(run func(send func([]recording.Series) error) error) iter.Seq2[[]recording.Series, error] {
	return func(yield func([]recording.Series, error) bool) {
		err := run(func(batch []recording.Series) error {
			if len(batch) > 0 && !yield(batch, nil) {
				return errStopped
			}
			return nil
		})
		if err != nil && !errors.Is(err, errStopped) {
			yield(nil, err)
		}
	}
}

// Groups is described at [sampleio.Groups].
func (p *plan) Groups(ctx context.Context, wanted []int) iter.Seq2[[]recording.Series, error] {
	return Batches(func(send func([]recording.Series) error) error {
		if _, err := bulk.Select(p.channels, wanted, recording.Options{}); err != nil {
			return err
		}
		l, err := p.load(ctx, wanted, slices.Concat(p.ids, p.suspects), p.Rows, nil)
		if err != nil {
			return err
		}
		if l.rows == 0 {
			return problem.Errorf(recording.Empty, "the table has no rows")
		}
		ids, t := p.ids, p.clock.read(l.columns)
		if len(p.suspects) > 0 {
			ids = p.detectIDs(l, t)
		}
		switch {
		case l.full == nil:
			return p.part(l, t, wanted, ids, send)
		case len(ids) == 0:
			return l.full
		}
		l = nil // its memory is needed
		return p.inParts(ctx, wanted, ids, func(l *load) error { return p.part(l, p.clock.read(l.columns), wanted, ids, send) })
	})
}

// detectIDs returns the columns that make the table a long one, and says so.
func (p *plan) detectIDs(l *load, t timeline) (ids []int) {
	suspects := l.wordsOf(p.suspects)
	var labels []string
	for _, c := range p.findIDs(suspects, t) {
		ids, labels = append(ids, c.Index), append(labels, Label(c.Channel))
	}
	if len(ids) > 0 {
		bulk.Warnf(p.opt, "the time restarts or repeats, so the rows are grouped by %s; {group-by none} reads them as one series", strings.Join(labels, " and "))
		return ids
	}
	for _, c := range suspects {
		if n := len(c.Words.list); role.IsID(c.Name) && n > 1 && n <= l.rows/2 {
			bulk.Warnf(p.opt, "%s is named like an id and has %s values, but all rows are read as one series; {group-by %s} parts them",
				Label(c.Channel), plain.Count(n), c.argument())
		}
	}
	return nil
}

// part sends the series of each group of a load.
func (p *plan) part(l *load, t timeline, wanted, ids []int, send func([]recording.Series) error) error {
	order, ends := []int32(nil), []int{l.rows}
	idWords, roles := l.wordsOf(ids), slices.Clone(l.columns)
	if len(ids) > 0 {
		order, ends = byGroup(new(numbering).groups(idWords))
		for _, i := range l.loaded { // all parts of a table must agree on the roles
			roles[i].Values = p.Columns[i].Values
		}
	}
	p.setAside(roles, ids)
	columns := l.inOrder(wanted, order, &t)

	var batch []recording.Series
	start := 0
	for _, end := range ends {
		if end == start {
			continue
		}
		from := start
		rowOf := func(i int) int {
			if order == nil {
				return from + i
			}
			return int(order[from+i])
		}
		g := group{plan: p, timeline: t, values: make([][]float64, len(wanted)), place: func(i int) int { return l.place(rowOf(i)) }}
		if t.times != nil {
			g.times = t.times[start:end]
		}
		for i, values := range columns {
			if values != nil {
				g.values[i] = values[start:end:end]
			}
		}
		if len(ids) == 0 {
			copy(g.values, columns) // with their spare capacity, for the next record
		}
		g.name = nameOf(idWords, rowOf(0))
		batch = g.appendSeries(batch, roles, wanted, end-start, g.labelOf(l, rowOf, end-start))
		if start = end; len(batch) >= batchSeries {
			if err := send(batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	return send(batch)
}

// inOrder returns the values of the wanted columns that can be read, and moves them
// and the times into the given order.
func (l *load) inOrder(wanted []int, order []int32, t *timeline) [][]float64 {
	var spare []float64
	if order != nil {
		if spare = make([]float64, l.rows); t.times != nil {
			t.times = gather(t.times, order)
		}
	}
	columns := make([][]float64, len(wanted))
	for i, index := range wanted {
		if c := &l.columns[index]; c.Kind == Numbers && c.Err == nil {
			if columns[i] = c.Values; order != nil {
				columns[i], spare = gatherInto(spare, c.Values, order), c.Values
			}
		}
	}
	return columns
}

func nameOf(ids []Column, row int) string {
	words := make([]string, len(ids))
	for i := range ids {
		words[i] = ids[i].Word(row)
	}
	return GroupName(words)
}

// labelOf returns the label in the first of the group's rows.
func (g *group) labelOf(l *load, rowOf func(int) int, rows int) string {
	if g.label == none {
		return ""
	}
	labels := l.word(g.label)
	for i := 1; i < rows; i++ {
		if labels.Values[rowOf(i)] != labels.Values[rowOf(0)] {
			g.notef("the label changes from row to row, and that of the first is taken; {group-by %s} parts the rows by it", labels.argument())
			break
		}
	}
	return Tidy(labels.Word(rowOf(0)))
}

func (g *group) appendSeries(batch []recording.Series, roles []Column, wanted []int, rows int, label string) []recording.Series {
	rate := g.settle()
	for i, index := range wanted {
		s := recording.Series{Channel: roles[index].Channel, Group: g.name, Label: label}
		if s.Length = int64(rows); g.values[i] != nil {
			s.Samples, s.Rate, s.Memory = recording.Samples{Float64: g.values[i], Gain: 1}, rate, 8*s.Length
			if s.Aside == "" {
				warnOfMarkers(g.opt, g.name, s.Channel, g.values[i])
			}
		}
		batch = append(batch, s)
	}
	return batch
}
