package frame

import (
	"context"
	"slices"
	"sort"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// A reading is one read of some channels of a record. It may scan the table several times.
// All scans share the picks' parsers and words, so that dates and ids mean the same in each.
type reading struct {
	*record
	layout detect.Layout
	wanted []int

	values []cells.Column // picks of the wanted numbers and of the clock, by index
	words  []cells.Column // picks of the possible ids, the label and the events, as Text

	numbering cells.Numbering // of the groups
	names     nameSet
}

func (r *record) newReading(wanted []int) *reading {
	read := &reading{record: r, layout: r.first, wanted: wanted}
	wordColumns := slices.Concat(r.first.IDs, r.first.Candidates, []int{r.first.Label, r.first.Runs})
	for i := range r.table.Columns {
		c := &r.table.Columns[i]
		_, isWanted := slices.BinarySearch(wanted, i)
		if (isWanted && c.Kind == cells.Numbers) || r.first.Clock.Uses(i) {
			read.values = append(read.values, c.As(c.Kind))
		}
		if slices.Contains(wordColumns, i) {
			read.words = append(read.words, c.As(cells.Text))
		}
	}
	return read
}

// columnsAt returns the picks of the given columns, in their order.
func columnsAt(picks []cells.Column, indices []int) []cells.Column {
	found := make([]cells.Column, len(indices))
	for i, index := range indices {
		found[i] = picks[slices.IndexFunc(picks, func(c cells.Column) bool { return c.Index == index })]
	}
	return found
}

// A load holds the picks of a reading for some rows.
type load struct {
	values, words []cells.Column
	rows          int
	places        placeList
	headers       []detect.Header
}

// findLayout scans the table and completes the layout. It returns all rows, or nil if they
// do not fit the memory and might fit in parts.
func (r *reading) findLayout(ctx context.Context, scan cells.Scan) (*load, error) {
	whole, err := r.load(ctx, scan, r.table.Rows, nil)
	if err != nil {
		return nil, err
	}
	if whole != nil && whole.rows == 0 {
		return nil, errNoRows
	}
	replay := func(visit func(detect.Keys)) error { return r.scanKeys(ctx, r.layout.Candidates, visit) }
	if whole != nil {
		replay = r.replayOf(whole)
	}
	r.layout, err = r.first.WithIDs(replay)
	if err != nil {
		return nil, err
	}
	r.layout.Findings.Report(r.opt, "")
	r.words = slices.DeleteFunc(slices.Clone(r.words), func(c cells.Column) bool {
		return c.Index != r.layout.Label && c.Index != r.layout.Runs && !slices.Contains(r.layout.IDs, c.Index)
	})
	return whole, nil
}

// replayOf returns the keys of rows that are in memory.
func (r *reading) replayOf(l *load) detect.Replay {
	const blockRows = 1 << 14 // bounds the memory that the search needs for one block
	var times []float64
	return func(visit func(detect.Keys)) error {
		if times == nil {
			times = r.first.Clock.Read(l.values).Times
		}
		for from := 0; from < l.rows; from += blockRows {
			to := min(from+blockRows, l.rows)
			keys := detect.Keys{IDs: columnsAt(l.words, r.first.Candidates)}
			for i := range keys.IDs {
				keys.IDs[i].Values = keys.IDs[i].Values[from:to]
			}
			if times != nil {
				keys.Times = times[from:to]
			}
			visit(keys)
		}
		return nil
	}
}

// scanKeys reads the times and the given ids from the file.
func (r *reading) scanKeys(ctx context.Context, ids []int, visit func(detect.Keys)) error {
	clock := columnsAt(r.values, r.layout.Clock.Columns())
	picks := slices.Concat(clock, columnsAt(r.words, ids))
	return r.table.Scan(ctx, picks, func(cells.Block) error {
		visit(detect.Keys{Times: r.layout.Clock.Read(picks).Times, IDs: picks[len(clock):]})
		return nil
	})
}

// mayHaveGroups reports whether the layout has ids, or may yet get some.
func (r *reading) mayHaveGroups() bool { return len(r.layout.IDs)+len(r.layout.Candidates) > 0 }

// maxBytes returns the memory for the picks, or 0 if there is no limit. It leaves room for the
// seconds of the samples, and to move the rows into their groups.
func (r *reading) maxBytes() int64 {
	const moving = 3 // columns' worth: the times, a spare column, and the groups with their order
	extra := int64(numeric.Bit(r.opt.Times && len(r.layout.Clock.Columns()) > 0))
	if r.mayHaveGroups() {
		extra += moving
	}
	if r.opt.MaxMemory == 0 || extra == 0 {
		return r.opt.MaxMemory
	}
	picks := int64(len(r.values) + len(r.words))
	return max(r.opt.MaxMemory/(picks+extra)*picks, 1)
}

// load scans the table for about the expected number of rows. Unless keep is nil, it says
// which rows of each block to load.
//
// If all rows of a table that may have groups are wanted and do not fit, load returns nil and
// no error. It still scans to the end, so that the picks know every date and every id.
func (r *reading) load(ctx context.Context, scan cells.Scan, expected int64, keep func(words []cells.Column) []int32) (*load, error) {
	picks := slices.Concat(r.values, r.words)
	l := &load{values: picks[:len(r.values)], words: picks[len(r.values):]}
	store := text.NewColumns(len(picks), expected, r.maxBytes(), sampleio.SparesOf(ctx))
	values := make([][]float64, len(picks))
	err := scan(ctx, picks, func(block cells.Block) error {
		if store == nil {
			return nil
		}
		for i := range picks {
			values[i] = picks[i].Values
		}
		if keep != nil {
			rows := keep(l.words)
			for i := range values {
				values[i] = cells.GatherInto(values[i], values[i], rows)
			}
			block.Places = cells.Gather(block.Places, rows)
		}
		if block.Header > 0 && store.Len() > 0 {
			l.headers = append(l.headers, detect.Header{Row: store.Len(), Place: block.Header})
		}
		l.places.add(block.Places)
		err := store.Extend(values, len(block.Places))
		if err != nil && keep == nil && r.mayHaveGroups() {
			store = nil
			return nil
		}
		return err
	})
	if err != nil || store == nil {
		return nil, err
	}
	l.rows = store.Len()
	for i := range picks {
		picks[i].Values = store.Column(i)
	}
	return l, nil
}

// A placeList holds the places of consecutive rows, in runs.
type placeList struct {
	runs []placeRun
	rows int
}

// A placeRun has places that go up by one, or that stay the same, as for a list on one line.
type placeRun struct {
	row, step int32
	place     int
}

func (p *placeList) add(places []int) {
	// Places rise unless all are equal, so the ends of a block tell whether it just extends a run.
	if n := len(places); n > 0 && len(p.runs) > 0 && places[n-1]-places[0] == n-1 {
		if run := p.runs[len(p.runs)-1]; run.step == 1 && places[0] == run.place+p.rows-int(run.row) {
			p.rows += n
			return
		}
	}
	for _, place := range places {
		if !p.continues(place) {
			p.runs = append(p.runs, placeRun{row: int32(p.rows), step: 1, place: place})
		}
		p.rows++
	}
}

// continues reports whether the last run can take a further row with the given place.
func (p *placeList) continues(place int) bool {
	if len(p.runs) == 0 {
		return false
	}
	run := &p.runs[len(p.runs)-1]
	length := p.rows - int(run.row)
	if length == 1 && place == run.place {
		run.step = 0
	}
	return place == run.place+length*int(run.step)
}

func (p *placeList) at(row int) int {
	next := sort.Search(len(p.runs), func(i int) bool { return int(p.runs[i].row) > row })
	run := p.runs[next-1]
	return run.place + (row-int(run.row))*int(run.step)
}
