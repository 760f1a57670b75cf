package frame

import (
	"context"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	"github.com/banana-tda/banana/readers/internal/binary/bulk"
	"github.com/banana-tda/banana/readers/internal/tabular/cells"
	"github.com/banana-tda/banana/readers/internal/tabular/detect"
	"github.com/banana-tda/banana/readers/internal/tabular/missing"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
	"github.com/banana-tda/banana/readers/recording"
)

// A follower sends the rows of a table as they come.
type follower struct {
	*reading
	batch   []recording.Series // all channels, of one row
	blanks  []missing.Markers  // for each of the reading's values
	strays  []int              // the stray cells so far, for each of the reading's values
	groups  []liveGroup        // by number
	idBytes int64              // an estimate of the memory that the ids take

	ids         []cells.Column // of the current row
	groupNumber []int32        // of the current row
	steppedBack bool

	scale   stamp.Scale // of the times, as the first rows show it
	time    [1]float64  // of the current row, in the unit of the clock
	seconds [1]float64  // of the current row
}

type liveGroup struct {
	name    string  // empty until the group has a row
	latest  float64 // the time of the group's latest row, or NaN
	origin  float64 // the time from which the group's seconds count, or NaN
	isBegun bool
}

// Follow sends the rows of a table as they come, each as a batch of all channels. The table
// has only the first rows, which decide the layout. The scan reads all rows, one at a time.
func Follow(ctx context.Context, first cells.Table, opt recording.Options, send func([]recording.Series) error, scan cells.Scan) error {
	f, err := newFollower(ctx, first, opt)
	if err != nil {
		return err
	}
	picks := slices.Concat(f.values, f.words)
	values, words := picks[:len(f.values)], picks[len(f.values):]
	err = scan(ctx, picks, func(block cells.Block) error {
		g, err := f.groupOf(words)
		if err != nil {
			return err
		}
		times := f.advance(g, f.layout.Clock.ReadInto(f.time[:], values), block.Places[0])
		for i := range values {
			f.take(i, &values[i], block.Places[0])
		}
		for i := range f.batch {
			f.batch[i].Group, f.batch[i].Times = g.name, times
		}
		return send(f.batch)
	})
	f.countStrays()
	return err
}

func newFollower(ctx context.Context, first cells.Table, opt recording.Options) (*follower, error) {
	if layout := opt.Reading.SeriesIn; layout == "rows" || layout == "grid" {
		return nil, problem.Errorf(recording.Unsupported, "a live table has a series in each column, so {series-in %s} does not apply", layout)
	}
	opt.Reading.SeriesIn = "columns"
	r, err := newRecord(first, opt)
	if err != nil {
		return nil, err
	}
	all := make([]int, len(first.Columns))
	for i := range all {
		all[i] = i
	}
	f := &follower{reading: r.newReading(all)}
	r.opt.MaxMemory = 0 // The first rows are in memory already.
	l, err := f.findLayout(ctx, first.Scan)
	if err != nil {
		return nil, err
	}
	r.opt.MaxMemory = opt.MaxMemory
	rate, scale := f.firstTiming(l)
	f.scale = scale
	for _, c := range first.Columns {
		s := recording.Series{Channel: c.Channel}
		s.Aside, s.Length = f.layout.LiveRole(&c), recording.Unknown
		if c.Kind == cells.Numbers {
			s.Rate = rate
		}
		f.batch = append(f.batch, s)
	}
	for _, c := range f.values {
		f.blanks = append(f.blanks, f.markers.For(c.Index, c.Name))
	}
	f.strays = make([]int, len(f.values))
	return f, nil
}

// firstTiming returns the rate and the scale that the first rows of the first group show.
func (f *follower) firstTiming(l *load) (rate float64, scale stamp.Scale) {
	defer func() { f.names = nil }() // The groups are named again when their rows are sent.
	for g := range f.groupsOf(l) {
		g.Headers = nil
		timing, _ := f.layout.Timing(g.Group) // Only headers can cause an error.
		timing.Times = g.Times                // Unlike a rate, a scale needs only one row.
		scale, _ = f.layout.Scale(g.Timeline, timing)
		return timing.Rate, scale
	}
	return 0, scale
}

// groupOf returns the group of the current row.
func (f *follower) groupOf(words []cells.Column) (*liveGroup, error) {
	number := 0
	f.ids = f.ids[:0]
	for _, index := range f.layout.IDs {
		f.ids = append(f.ids, words[slices.IndexFunc(words, func(c cells.Column) bool { return c.Index == index })])
	}
	if len(f.ids) > 0 {
		f.groupNumber = f.numbering.AppendGroups(f.groupNumber[:0], f.ids)
		number = int(f.groupNumber[0])
	}
	for len(f.groups) <= number {
		f.groups = append(f.groups, liveGroup{latest: math.NaN()})
	}
	g := &f.groups[number]
	if g.name != "" || len(f.ids) == 0 {
		return g, nil
	}
	const bytesPerID, idShare = 160, 4 // The ids may take a quarter of the memory.
	g.name = f.groupName(f.ids, 0)
	f.idBytes += int64(bytesPerID*len(f.ids) + len(g.name))
	if f.opt.MaxMemory > 0 && f.idBytes > f.opt.MaxMemory/idShare {
		return nil, problem.Errorf(recording.TooLarge, "%s ids need more memory than is allowed; raise {memory}", plain.Count(len(f.groups)))
	}
	return g, nil
}

// advance moves a group to the time of its next row, and returns the times of that row's samples.
// It warns of the first row that is earlier than the previous row of its group.
//
// A row without a time has no seconds. If it is the first of its group, no row of the group has.
func (f *follower) advance(g *liveGroup, row detect.Timeline, place int) (times recording.Times) {
	time, wraps := f.layout.LiveTime(row)
	if !g.isBegun {
		g.origin, g.isBegun = time, true
	}
	switch {
	case wraps && detect.PassesMidnight(g.latest, time):
		g.origin -= stamp.Day
	case time < g.latest && !wraps && !f.steppedBack:
		bulk.Warnf(f.opt, "the time steps back in %s %d; rows are taken in the order in which they come", f.table.Place, place)
		f.steppedBack = true
	}
	if !math.IsNaN(time) {
		g.latest = time
	}
	times.Start = f.scale.Date(g.origin)
	if f.opt.Times && f.scale.Unit > 0 && numeric.IsFinite(time-g.origin) {
		f.seconds[0] = f.scale.Between(g.origin, time)
		times.Seconds = f.seconds[:]
	}
	return times
}

// take puts the current value of the reading's pick i into the batch. A channel that has
// failed stays failed.
func (f *follower) take(i int, c *cells.Column, place int) {
	s := &f.batch[c.Index]
	if c.Kind != cells.Numbers || s.Err != nil {
		return
	}
	s.Err = c.Err
	if count, _ := blankStrays(c.Values); count > 0 {
		f.strays[i]++
		if f.strays[i] == 1 {
			found := strayCells{subject: cells.Label(c.Channel), count: 1, line: place, remark: c.Strays.Remark}
			s.Err = found.settle(f.opt, "", c.Index)
		}
	}
	f.blanks[i].Blank(c.Values)
	s.Samples = recording.Samples{Float64: c.Values, Gain: 1}
}

// countStrays reports the total for each column that had further stray cells after its first.
func (f *follower) countStrays() {
	for i, count := range f.strays {
		if c := f.values[i].Channel; count > 1 {
			problem.Notef(f.opt, "", c.Index, "%s had %s cells that are not numbers", cells.Label(c), plain.Count(count))
		}
	}
}
