package stats

import (
	"context"
	"slices"

	"github.com/dustin/go-humanize"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// DistanceOptions say which distances [Results.Distances] works out. Only Metric is needed.
type DistanceOptions struct {
	Query
	Metric  diagram.Metric
	Nearest int // unless 0, only so many for each series, from the nearest on
}

// A Distance is a row of a table of distances.
type Distance struct {
	A        Key     `column:"%s_a"`
	B        Key     `column:"%s_b"`
	Distance float64 `column:"distance" doc:"Between their diagrams of ordinary pairs, in their unit"`
}

// A comparison is the work of [Results.Distances].
type comparison struct {
	*inquiry
	metric diagram.Metric
	groups []unitGroup // by unit
	places []int       // of each series in its group
}

// A unitGroup has the series that can be compared with each other.
type unitGroup struct {
	keys     []*Key
	diagrams []*diagram.Diagram
}

// Distances writes a table of [Distance] rows, and returns its path. It has each pair of
// series once, or each series with its nearest. Those of different units are not compared.
func (r *Results) Distances(ctx context.Context, o DistanceOptions) (path string, err error) {
	switch {
	case !o.Metric.Valid():
		return "", plain.Errorf("{metric %q}: want bottleneck, wasserstein or sliced", o.Metric)
	case o.Nearest < 0:
		return "", plain.Errorf("{nearest} must be more than 0")
	}
	in, err := r.inquire(ctx, o.Query, "distances-"+string(o.Metric)+".parquet")
	if err != nil {
		return "", err
	}
	c := &comparison{inquiry: in, metric: o.Metric, groups: make([]unitGroup, len(in.units))}
	total := 0
	for i := range in.series {
		g := &c.groups[in.series[i].unit]
		total, c.places, g.keys = total+len(g.keys), append(c.places, len(g.keys)), append(g.keys, &in.series[i].Key)
	}
	if len(in.units) > 1 {
		in.notef("the series have different units (%s), and only those of the same are compared", in.unitList())
	}
	const many, bytesPerRow = 10_000, 8
	if total == 0 {
		in.notef("there are no two series to compare")
	} else if total > many && o.Nearest == 0 {
		in.notef("%s series make %s distances, in about %s; {nearest} or {channels} makes fewer",
			plain.Count(len(in.series)), plain.Count(total), humanize.Bytes(uint64(total*bytesPerRow)))
	}
	if err := c.load(o.Nearest > 0); err != nil {
		return "", err
	}
	how := map[string]any{"version": 1, "metric": o.Metric, "nearest": o.Nearest}
	return in.Out, in.write(columnar.SchemaOf[Distance](), "banana.distances", how, func(w *columnar.Writer) (err error) {
		rows := columnar.NewRowWriter[Distance](w)
		if o.Nearest > 0 {
			err = c.writeNearest(rows, o.Nearest)
		} else {
			err = c.writeAll(rows, total)
		}
		if err != nil {
			return err
		}
		return rows.Flush()
	})
}

// load brings all diagrams into memory, and keeps as many workers as the rest has room for.
func (c *comparison) load(withSketches bool) error {
	const bytesPerPointInWork = 1500 // for one in each diagram, with their arcs
	perSeries := int64(200)
	if withSketches {
		perSeries += int64(c.metric.SketchBytes())
	}
	var held, work int64
	empty, done := 0, 0
	for d, err := range c.diagrams("reading") {
		if err != nil {
			return err
		}
		g := &c.groups[c.series[done].unit]
		if g.diagrams, done = append(g.diagrams, d), done+1; d.Distinct() == 0 {
			empty++
		}
		held, work = held+perSeries+int64(d.Distinct())*bytesPerPoint, max(work, int64(d.Distinct())*bytesPerPointInWork)
		if c.Memory > 0 && held+work > c.Memory {
			return plain.Errorf("the diagrams need about %s of memory, and {memory} allows %s; raise it, take fewer with {channels}, or thin the result with {min-persistence}",
				humanize.IBytes(uint64(float64(held)*float64(len(c.series))/float64(done)*1.1)+uint64(work)), humanize.IBytes(uint64(c.Memory)))
		}
	}
	if c.noteEmpty(empty); c.Memory > 0 && work > 0 {
		c.Workers = int(min(int64(c.Workers), (c.Memory-held)/work))
	}
	return nil
}

// rowsAtOnce is how many the workers share before those are written.
const rowsAtOnce = 1 << 13

func (c *comparison) writeAll(rows *columnar.RowWriter[Distance], total int) error {
	type pair struct {
		group    *unitGroup
		a, b     int
		distance float64
	}
	var pairs []pair
	flush := func() error {
		err := c.inParallel(len(pairs), func(i int) error {
			p := &pairs[i]
			p.distance = c.metric.Distance(p.group.diagrams[p.a], p.group.diagrams[p.b])
			c.advance("comparing", total)
			return nil
		})
		for i := 0; i < len(pairs) && err == nil; i++ {
			p := &pairs[i]
			err = rows.Add(&Distance{*p.group.keys[p.a], *p.group.keys[p.b], p.distance})
		}
		pairs = pairs[:0]
		return err
	}
	for i, s := range c.series {
		g := &c.groups[s.unit]
		for b := c.places[i] + 1; b < len(g.keys); b++ {
			if pairs = append(pairs, pair{group: g, a: c.places[i], b: b}); len(pairs) == rowsAtOnce {
				if err := flush(); err != nil {
					return err
				}
			}
		}
	}
	return flush()
}

func (c *comparison) writeNearest(rows *columnar.RowWriter[Distance], k int) error {
	var finders []*diagram.Finder
	for _, g := range c.groups {
		finders = append(finders, diagram.NewFinder(c.metric, g.diagrams))
	}
	first := 0
	for some := range slices.Chunk(c.series, max(rowsAtOnce/k, c.Workers)) {
		found := make([][]diagram.Neighbour, len(some))
		err := c.inParallel(len(some), func(i int) (err error) {
			found[i], err = finders[some[i].unit].Nearest(c.ctx, c.places[first+i], k)
			c.advance("searching", len(c.series))
			return err
		})
		for i, s := range some {
			for j := 0; j < len(found[i]) && err == nil; j++ {
				err = rows.Add(&Distance{s.Key, *c.groups[s.unit].keys[found[i][j].Index], found[i][j].Distance})
			}
		}
		if first += len(some); err != nil {
			return err
		}
	}
	return nil
}
