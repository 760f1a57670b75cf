package frame

import (
	"context"
	"slices"
	"sort"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/text"
)

// A load holds the picks of a reading for some rows.
type load struct {
	values, words []cells.Column // two parts of one slice; see picks
	rows          int
	headers       []detect.Header
	borrow        sampleio.Lender

	// The rows are in the store, and then in the picks, unless they are spilled. A spilled row has
	// its place as a further column.
	store    *text.Columns
	places   placeList
	overflow *spillFile // takes the rows if the store is full; may be nil
	spilled  *spill
}

// newLoad returns an empty load for about the expected number of rows.
func (r *reading) newLoad(ctx context.Context, expected, maxBytes int64) *load {
	picks := slices.Concat(r.values, r.words)
	return &load{
		values: picks[:len(r.values)],
		words:  picks[len(r.values):],
		borrow: sampleio.LenderOf(ctx),
		store:  text.NewColumns(len(picks), expected, maxBytes, sampleio.SparesOf(ctx)),
	}
}

// picks returns the values and then the words, without copying them.
func (l *load) picks() []cells.Column { return l.values[:len(l.values)+len(l.words)] }

// with gives the picks the values of a spilled block, and returns the load.
func (l *load) with(columns [][]float64) *load {
	picks := l.picks()
	for i := range picks {
		picks[i].Values = columns[i]
	}
	return l
}

// fill takes all rows of a scan.
func (l *load) fill(ctx context.Context, scan cells.Scan) error {
	picks := l.picks()
	columns := make([][]float64, len(picks)+1)
	err := scan(ctx, picks, func(block cells.Block) error {
		if block.Header > 0 && l.rows > 0 {
			l.headers = append(l.headers, detect.Header{Row: l.rows, Place: block.Header})
		}
		for i := range picks {
			columns[i] = picks[i].Values
		}
		l.rows += len(block.Places)
		return l.add(columns, block.Places)
	})
	switch {
	case err != nil:
		return err
	case l.spilled != nil:
		return l.spilled.finish()
	}
	for i := range picks {
		picks[i].Values = l.store.Column(i)
	}
	l.store = nil
	return nil
}

// add takes a block of rows. The last of the columns is memory for their places.
func (l *load) add(columns [][]float64, places []int) error {
	if l.spilled == nil {
		err := l.store.Extend(columns, len(places))
		if err == nil {
			l.places.add(places)
		}
		if err == nil || l.overflow == nil {
			return err
		}
		if err := l.startSpill(); err != nil {
			return err
		}
	}
	last := &columns[len(columns)-1]
	*last = (*last)[:0]
	for _, place := range places {
		*last = append(*last, float64(place))
	}
	return l.spilled.add(columns, 0, len(places))
}

// startSpill moves the rows so far to the temporary file, where all further rows then go.
func (l *load) startSpill() error {
	var columns [][]float64
	for i := range l.picks() {
		columns = append(columns, l.store.Column(i))
	}
	places := make([]float64, l.store.Len())
	for row := range places {
		places[row] = float64(l.places.at(row))
	}
	columns = append(columns, places)
	l.store, l.places = nil, placeList{}
	l.spilled = newSpill(l.overflow, len(columns), maxBlockBytes)
	return l.spilled.add(columns, 0, len(places))
}

// A placeList holds the places of consecutive rows, in runs.
type placeList struct {
	runs []placeRun
	rows int
}

// A placeRun has places that go up in equal steps. The step is 0 for a list on one line.
type placeRun struct {
	row, step int32
	place     int
}

func (p *placeList) add(places []int) {
	for len(places) > 0 {
		if !p.continues(places[0]) {
			p.runs = append(p.runs, placeRun{row: int32(p.rows), place: places[0]})
		}
		step, n := int(p.runs[len(p.runs)-1].step), 1
		for n < len(places) && places[n]-places[n-1] == step {
			n++
		}
		p.rows += n
		places = places[n:]
	}
}

// continues reports whether the last run can take a further row with the given place.
func (p *placeList) continues(place int) bool {
	if len(p.runs) == 0 {
		return false
	}
	run := &p.runs[len(p.runs)-1]
	length := p.rows - int(run.row)
	if length == 1 {
		run.step = int32(place - run.place)
	}
	return place == run.place+length*int(run.step)
}

func (p *placeList) at(row int) int {
	next := sort.Search(len(p.runs), func(i int) bool { return int(p.runs[i].row) > row })
	run := p.runs[next-1]
	return run.place + (row-int(run.row))*int(run.step)
}
