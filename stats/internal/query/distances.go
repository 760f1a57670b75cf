package query

import (
	"context"
	"errors"

	"github.com/dustin/go-humanize"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/parallel"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats/diagram"
)

const (
	// rowsAtOnce is how many distances the workers share before those are handed on.
	rowsAtOnce = 1 << 13

	// Beyond manyRows, a note says how large the table will be, at about bytesPerRow.
	manyRows    = 10_000
	bytesPerRow = 8

	// bytesPerDiagram is what a diagram takes beside its points.
	bytesPerDiagram = 200

	// bytesPerNeighbour is the size of a [diagram.Neighbour].
	bytesPerNeighbour = 16

	// bytesPerPointInWork is what one distance takes for a point in each of the two
	// diagrams, with the arcs between them.
	bytesPerPointInWork = 1500
)

// A Comparison holds the diagrams of a query, and finds the distances between them.
type Comparison struct {
	query   *Query
	metric  diagram.Metric
	nearest int
	workers int

	groups []unitGroup // One for each unit.
	places []int       // For each series, its position in its group.
	pairs  int         // The number of pairs of series that can be compared.
}

// A unitGroup has the series of one unit, which can be compared with each other.
type unitGroup struct {
	series   []int // Their positions in the query.
	diagrams []*diagram.Diagram
}

// Compare reads all diagrams into memory. If nearest is not 0, the comparison finds only
// so many neighbours of each series.
func (q *Query) Compare(ctx context.Context, metric diagram.Metric, nearest int) (*Comparison, error) {
	c := &Comparison{query: q, metric: metric, nearest: nearest, groups: make([]unitGroup, len(q.units))}
	for i := range q.Series {
		group := c.groupOf(i)
		c.pairs += len(group.series)
		c.places = append(c.places, len(group.series))
		group.series = append(group.series, i)
	}
	if len(q.units) > 1 {
		q.opt.Warn(plain.Errorf("the series have different units (%s), and only series of the same unit are compared", q.listUnits()))
	}
	if c.pairs == 0 {
		q.opt.Warn(errors.New("there are no two series to compare"))
	}
	if c.pairs > manyRows && nearest == 0 {
		q.opt.Note(plain.Errorf("%s series make %s distances, in about %s; {nearest} or {channels} makes fewer",
			plain.Count(len(q.Series)), plain.Count(c.pairs), humanize.Bytes(uint64(c.pairs*bytesPerRow))))
	}
	return c, c.load(ctx)
}

func (c *Comparison) groupOf(series int) *unitGroup { return &c.groups[c.query.unitOf[series]] }

// load reads the diagrams, and keeps as many workers as the remaining memory has room for.
func (c *Comparison) load(ctx context.Context) error {
	q := c.query
	perDiagram := int64(bytesPerDiagram + c.searchBytes())
	var held, perWorker int64
	var loaded, empty int
	for d, err := range q.diagrams(ctx, "reading") {
		if err != nil {
			return err
		}
		group := c.groupOf(loaded)
		group.diagrams = append(group.diagrams, d)
		loaded++

		points := int64(d.Distinct())
		if points == 0 {
			empty++
		}
		held += perDiagram + points*bytesPerPoint
		perWorker = max(perWorker, points*bytesPerPointInWork)
		if q.opt.Memory > 0 && held+perWorker > q.opt.Memory {
			return q.tooLarge(held/int64(loaded)*int64(len(q.Series)) + perWorker)
		}
	}
	q.warnOfEmpty(empty)
	c.workers = q.opt.Workers
	if q.opt.Memory > 0 && perWorker > 0 {
		c.workers = int(min(int64(c.workers), (q.opt.Memory-held)/perWorker))
	}
	return nil
}

// searchBytes returns what the search for neighbours takes for each diagram.
func (c *Comparison) searchBytes() int {
	if c.nearest == 0 {
		return 0
	}
	sketches := 1
	if c.query.opt.AllPairs {
		sketches = 2 // The relative pairs have their own.
	}
	return sketches*c.metric.SketchBytes() + bytesPerNeighbour*min(c.nearest, len(c.query.Series))
}

func (q *Query) tooLarge(estimate int64) error {
	return plain.Errorf("the diagrams need about %s of memory, and {memory} allows %s; "+
		"raise it, take fewer with {channels}, or thin the result with {min-persistence}",
		memory.Enough(estimate), humanize.IBytes(uint64(q.opt.Memory)))
}

// An Emit is given the distance between two series, which are positions in [Query.Series].
type Emit func(a, b int, distance float64) error

// Run finds the distances, and hands them to emit in the order of the table. That is
// each pair of series once, or each series with its neighbours from the nearest on.
func (c *Comparison) Run(ctx context.Context, emit Emit) error {
	if c.nearest > 0 {
		return c.findNearest(ctx, emit)
	}
	var batch [][2]int
	for a := range c.query.Series {
		for _, b := range c.groupOf(a).series[c.places[a]+1:] {
			batch = append(batch, [2]int{a, b})
			if len(batch) < rowsAtOnce {
				continue
			}
			if err := c.compare(ctx, batch, emit); err != nil {
				return err
			}
			batch = batch[:0]
		}
	}
	return c.compare(ctx, batch, emit)
}

// compare finds and emits the distance of each pair of series in a batch.
func (c *Comparison) compare(ctx context.Context, batch [][2]int, emit Emit) error {
	distances := make([]float64, len(batch))
	err := parallel.For(ctx, c.workers, len(batch), func(_, i int) (err error) {
		distances[i], err = c.metric.DistanceContext(ctx, c.diagramOf(batch[i][0]), c.diagramOf(batch[i][1]))
		c.query.advance("comparing", c.pairs)
		return err
	})
	if err != nil {
		return err
	}
	for i, pair := range batch {
		if err := emit(pair[0], pair[1], distances[i]); err != nil {
			return err
		}
	}
	return nil
}

func (c *Comparison) diagramOf(series int) *diagram.Diagram {
	return c.groupOf(series).diagrams[c.places[series]]
}

func (c *Comparison) findNearest(ctx context.Context, emit Emit) error {
	q := c.query
	progress := func() { q.advance("searching", len(q.Series)) }
	found := make([][][]diagram.Neighbour, len(c.groups))
	for unit, group := range c.groups {
		finder, err := diagram.NewFinderContext(ctx, c.metric, group.diagrams, c.workers)
		if err != nil {
			return err
		}
		found[unit], err = finder.NearestAll(ctx, c.nearest, c.workers, progress)
		if err != nil {
			return err
		}
	}
	for series := range q.Series {
		for _, neighbour := range found[q.unitOf[series]][c.places[series]] {
			if err := emit(series, c.groupOf(series).series[neighbour.Index], neighbour.Distance); err != nil {
				return err
			}
		}
	}
	return nil
}
