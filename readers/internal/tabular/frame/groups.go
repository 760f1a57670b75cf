package frame

import (
	"iter"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/recording"
)

// A group is the rows of one id, or of a whole table.
type group struct {
	detect.Group
	name, label string
	columns     []cells.Column // the wanted columns, with their roles and the values of these rows
	events      cells.Column   // the column whose runs are wanted, with the words of these rows
}

// sendGroups sends the series of each group of a load.
func (r *reading) sendGroups(l *load, send func([]recording.Series) error) error {
	var batch []recording.Series
	for g := range r.groupsOf(l) {
		var err error
		batch, err = r.appendSeries(batch, g)
		if err != nil {
			return err
		}
		if len(batch) >= batchSeries {
			if err := send(batch); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	return send(batch)
}

// wantedColumns returns the wanted columns of a load, each with its role in Aside. The parts
// of a long table must agree on the roles, so there the first rows decide them.
func (r *reading) wantedColumns(l *load) []cells.Column {
	columns := make([]cells.Column, len(r.wanted))
	loaded := l.values
	for i, index := range r.wanted {
		for len(loaded) > 0 && loaded[0].Index < index {
			loaded = loaded[1:]
		}
		columns[i] = r.table.Columns[index]
		if columns[i].Kind != cells.Numbers {
			continue
		}
		columns[i] = loaded[0]
		evidence := loaded[0]
		if len(r.layout.IDs) > 0 {
			evidence.Values = r.table.Columns[index].Values
		} else if len(l.headers) > 0 { // An index may start again below a repeated header.
			evidence.Values = evidence.Values[:l.headers[0].Row]
		}
		columns[i].Aside = r.layout.Role(&evidence)
	}
	return columns
}

// groupsOf yields the groups of a load, in the order of their first rows. Each is valid until the next.
func (r *reading) groupsOf(l *load) iter.Seq[*group] {
	return func(yield func(*group) bool) {
		var order rowOrder
		var ends []int
		ids := columnsAt(l.words, r.layout.IDs)
		if len(ids) > 0 {
			order, ends = orderByGroup(r.numbering.AppendGroups(make([]int32, 0, l.rows), ids))
			l.moveValues(order)
		}
		columns := r.wantedColumns(l)
		timeline := r.layout.Clock.Read(l.values)
		var events cells.Column
		if r.layout.Runs != detect.None {
			events = columnsAt(l.words, []int{r.layout.Runs})[0]
		}
		if len(ids) == 0 {
			g := &group{columns: columns, events: events, label: r.labelOf(l, "", l.rows, func(row int) int { return row })}
			g.Group = detect.Group{Timeline: timeline, Rows: l.rows, Place: l.places.at, Headers: l.headers}
			yield(g)
			return
		}
		if order != nil && events.Values != nil {
			events.Values = cells.Gather(events.Values, order)
		}
		from, g := 0, new(group)
		for _, to := range ends {
			loadedRow := order.after(from)
			g.name = r.groupName(ids, loadedRow(0))
			g.columns = sliceColumns(g.columns[:0], columns, from, to)
			g.label = r.labelOf(l, g.name, to-from, loadedRow)
			g.Group = detect.Group{Timeline: timeline, Rows: to - from, Place: func(row int) int { return l.places.at(loadedRow(row)) }}
			if timeline.Times != nil {
				g.Times = timeline.Times[from:to]
			}
			if events.Values != nil {
				g.events = events
				g.events.Values = events.Values[from:to]
			}
			if !yield(g) {
				return
			}
			from = to
		}
	}
}

// A rowOrder lists rows in a new order. It is nil if their order stays.
type rowOrder []int32

// after returns a function that gives the old position of the row at from+row.
func (o rowOrder) after(from int) func(row int) int {
	if o == nil {
		return func(row int) int { return from + row }
	}
	return func(row int) int { return int(o[from+row]) }
}

// orderByGroup returns the order that brings the rows of each group together, and the
// position at which each group that has rows then ends.
func orderByGroup(groups []int32) (order rowOrder, ends []int) {
	first := slices.Min(groups)
	next := make([]int32, slices.Max(groups)-first+1) // at first the sizes, and then the positions
	for _, group := range groups {
		next[group-first]++
	}
	end := 0
	for i, size := range next {
		next[i] = int32(end)
		if size > 0 {
			end += int(size)
			ends = append(ends, end)
		}
	}
	if slices.IsSorted(groups) {
		return nil, ends
	}
	order = make(rowOrder, len(groups))
	for row, group := range groups {
		order[next[group-first]] = int32(row)
		next[group-first]++
	}
	return order, ends
}

// moveValues puts the numbers and the times in the given order. It needs only one spare column.
func (l *load) moveValues(order rowOrder) {
	const pieceRows = 1 << 16 // are worth a goroutine's while
	if order == nil {
		return
	}
	moved := make([]float64, len(order))
	for i := range l.values {
		c := &l.values[i]
		l.borrow.For((len(order)+pieceRows-1)/pieceRows, func(piece int) {
			from := piece * pieceRows
			cells.GatherInto(moved[from:], c.Values, order[from:min(from+pieceRows, len(order))])
		})
		c.Values, moved = moved, c.Values
	}
}

// sliceColumns returns the columns with the rows [from, to) of their numbers, in the memory of dst.
func sliceColumns(dst, columns []cells.Column, from, to int) []cells.Column {
	columns = append(dst, columns...)
	for i := range columns {
		if c := &columns[i]; c.Kind == cells.Numbers {
			c.Values = c.Values[from:to:to]
		}
	}
	return columns
}

// groupName returns the name of a new group, whose first row is given.
func (r *reading) groupName(ids []cells.Column, row int) string {
	name := cells.NameAt(ids, row)
	if len(ids) == 1 && name != cells.GroupName([]string{""}) { // Only joined and blank ids can collide.
		return name
	}
	unique := r.names.add(name, func(attempt int) string { return name + " (" + strconv.Itoa(attempt+1) + ")" })
	if unique != name {
		var f detect.Findings
		f.Notef("other ids give the same name, so a number is added to it")
		f.Report(r.opt, unique)
	}
	return unique
}

// A nameSet gives each record a name of its own.
type nameSet map[string]bool

// add takes the name if it is free, or else the first free alternative. The attempts count from 1.
func (s *nameSet) add(name string, alternative func(attempt int) string) string {
	if *s == nil {
		*s = nameSet{}
	}
	for attempt := 1; (*s)[name]; attempt++ {
		name = alternative(attempt)
	}
	(*s)[name] = true
	return name
}

// labelOf returns the label in the first row of a group.
func (r *reading) labelOf(l *load, name string, rows int, loadedRow func(int) int) string {
	if r.layout.Label == detect.None {
		return ""
	}
	labels := columnsAt(l.words, []int{r.layout.Label})[0]
	for row := 1; row < rows; row++ {
		if labels.Values[loadedRow(row)] != labels.Values[loadedRow(0)] {
			r.layout.LabelChanges().Report(r.opt, name)
			break
		}
	}
	return labels.Word(loadedRow(0))
}

// appendSeries appends a series for each wanted column of a group.
func (r *reading) appendSeries(batch []recording.Series, g *group) ([]recording.Series, error) {
	timing, err := r.layout.Timing(g.Group)
	if err != nil {
		return nil, err
	}
	timing.Findings.Report(r.opt, g.name)
	scale, findings := r.layout.Scale(g.Timeline, timing)
	findings.Report(r.opt, g.name)
	times, runs := scale.Times(timing.Times, r.opt.Times), r.runsOf(g, timing)
	place := func(row int) int { return g.Place(timing.From + row) }
	for i := range g.columns {
		c := &g.columns[i]
		s := recording.Series{Channel: c.Channel, Group: g.name, Label: g.label}
		s.Length = int64(timing.To - timing.From)
		if c.Kind == cells.Numbers && s.Err == nil {
			c.Values = c.Values[timing.From:timing.To]
			s.Err = r.settleStrays(c, g.name, place)
		}
		if c.Kind == cells.Numbers && s.Err == nil {
			if s.Aside == "" || !r.layout.Clock.Uses(c.Index) { // The times may share these values.
				r.markers.For(c.Index, c.Name).Blank(c.Values)
			}
			arrange(c.Values, timing)
			setSamples(&s, c.Values)
			s.Rate = timing.Rate
			s.Times, s.Runs = times, runs
			r.checkSeries(&s)
		}
		batch = append(batch, s)
	}
	return batch, nil
}

// arrange puts the samples of one column in the order that a timing gives.
func arrange(values []float64, timing detect.Timing) {
	switch {
	case timing.Reversed:
		slices.Reverse(values)
	case timing.Order != nil:
		copy(values, cells.Gather(values, timing.Order))
	}
}

// checkSeries reports what is suspect about the samples of a signal.
func (r *reading) checkSeries(s *recording.Series) {
	if s.Aside != "" {
		return
	}
	r.layout.CheckMarkers(s.Channel, s.Samples.Float64).Report(r.opt, s.Group)
	r.layout.CheckRamp(s.Channel, s.Samples.Float64).Report(r.opt, s.Group)
}
