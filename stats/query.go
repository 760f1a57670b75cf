package stats

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// A Query has the options that [Results.Vectorize] and [Results.Distances] share. Both use
// the ordinary pairs of a result with diagrams. The zero Query takes all series.
type Query struct {
	Channels string // "all", "first", or names and indices between commas
	Out      string // the file to write; the default is in the result's folder
	Workers  int    // the default is the usable processors
	Memory   int64  // bytes for the diagrams and the work on them; 0 for no limit

	// These may be nil, and are called by one goroutine at a time.
	Progress func(stage string, done, total int)
	Note     func(error)
}

// IsDerived reports whether a file in a result folder has a name that a [Query] writes by default.
func IsDerived(name string) bool { return derivedName.MatchString(name) }

var derivedName = regexp.MustCompile(`^(vectors-(betti|landscape|image)|distances-(bottleneck|wasserstein|sliced))\.parquet$`)

// DerivedTables describes the tables that a [Query] writes.
func DerivedTables() []Table {
	vector := columnar.Column{Name: "v0, v1, ...", Type: columnar.Float, Doc: "The vector: a curve, the layers of a landscape one after another, or the rows of an image from the least lifetime up"}
	return []Table{
		{Name: "vectors-KIND.parquet", About: "From analyze vectorize: one row a series.", schema: append(slices.Clone(keySchema), vector)},
		{
			Name: "distances-METRIC.parquet", schema: columnar.SchemaOf[Distance](),
			About: "From analyze distances: one row a pair of series, a and b. With --nearest, each a has its neighbours from the nearest on.",
		},
	}
}

// An inquiry is a query under way.
type inquiry struct {
	Query
	ctx     context.Context
	results *Results
	series  []member // that are selected, in the tables' order
	units   []string // that they have

	mu    sync.Mutex
	stage string
	done  int
}

type member struct {
	Key
	unit int // its place in units
}

func (r *Results) inquire(ctx context.Context, q Query, defaultName string) (*inquiry, error) {
	q.Out, q.Workers = cmp.Or(q.Out, filepath.Join(r.Dir, defaultName)), cmp.Or(q.Workers, runtime.GOMAXPROCS(0))
	in := &inquiry{Query: q, ctx: ctx, results: r}
	switch settings := r.Run.Settings; {
	case q.Workers < 0 || q.Memory < 0:
		return nil, plain.Errorf("{workers} and {memory} cannot be negative")
	case !settings.Diagrams:
		return nil, plain.Errorf("%s has no pairs; analyze its inputs again with {diagrams}", plain.Line(r.Dir))
	case IsTable(q.Out):
		return nil, plain.Errorf("%s is a table of a result; choose another {out}", plain.Line(q.Out))
	case settings.MinPersistence > 0:
		in.notef("the result was thinned by {min-persistence %g}, so smaller pairs do not count", settings.MinPersistence)
	}
	return in, in.selectSeries()
}

func (in *inquiry) notef(format string, args ...any) {
	if in.Note != nil {
		in.Note(plain.Errorf(format, args...))
	}
}

// advance counts one more part of a stage as done.
func (in *inquiry) advance(stage string, total int) {
	in.mu.Lock()
	defer in.mu.Unlock()
	if stage != in.stage {
		in.stage, in.done = stage, 0
	}
	if in.done++; in.Progress != nil {
		in.Progress(stage, in.done, total)
	}
}

func (in *inquiry) selectSeries() error {
	choice, err := selection.Parse(cmp.Or(in.Channels, "all"))
	if err != nil {
		return err
	}
	type row struct {
		Key
		Unit string `column:"unit,nullable"`
	}
	var (
		record Key
		header recording.Header
	)
	take := func() {
		chosen, _ := choice.Candidates(header)
		for _, c := range chosen {
			// Headers spell one unit in several ways, as in mV and mv.
			unit := slices.IndexFunc(in.units, func(u string) bool { return strings.EqualFold(u, c.Unit) })
			if unit < 0 {
				unit, in.units = len(in.units), append(in.units, c.Unit)
			}
			in.series = append(in.series, member{Key{record.Dataset, record.Record, c.Index, c.Name}, unit})
		}
	}
	for s, err := range rowsOf[row](in.results, seriesFile) {
		if err != nil {
			return err
		}
		if s.Dataset != record.Dataset || s.Record != record.Record {
			take()
			record, header.Channels = s.Key, nil
		}
		header.Channels = append(header.Channels, recording.Channel{Index: s.ChannelIndex, Name: s.Channel, Unit: s.Unit})
	}
	if take(); len(in.series) == 0 {
		return plain.Errorf("%s has no series for {channels %s}", plain.Line(in.results.Dir), cmp.Or(in.Channels, "all"))
	}
	return nil
}

func (in *inquiry) unitList() string {
	var names []string
	for _, unit := range in.units[:min(len(in.units), 8)] {
		names = append(names, cmp.Or(plain.Shorten(unit, 16), "none"))
	}
	return strings.Join(names, ", ")
}

// diagrams yields that of each series in turn, as a stage of the progress.
func (in *inquiry) diagrams(stage string) iter.Seq2[*diagram.Diagram, error] {
	type row struct {
		Dataset string  `column:"dataset"`
		Record  string  `column:"record"`
		Channel int     `column:"channel_index"`
		Kind    string  `column:"kind"`
		Birth   float64 `column:"birth"`
		Death   float64 `column:"death"`
	}
	return func(yield func(*diagram.Diagram, error) bool) {
		var pairs diagram.Builder
		left := in.series
		next := func() bool {
			in.advance(stage, len(in.series))
			left = left[1:]
			return yield(pairs.Diagram(), nil)
		}
		for s, err := range stretches(filepath.Join(in.results.Dir, pairsFile), columnar.SchemaOf[row]()) {
			if err := cmp.Or(err, in.ctx.Err()); err != nil {
				yield(nil, err)
				return
			}
			v := s.batch.Vectors
			for from, to := s.from, 0; from < s.to; from = to {
				// The rows [from, to) are of one kind and one series.
				channel := v[2].Ints[from]
				kind, end := v[3].TextAt(from)
				for to = from; to < min(end, s.to) && v[2].Ints[to] == channel; {
					to++
				}
				order := func() int {
					return cmp.Or(recordKey{left[0].Dataset, left[0].Record}.compare(s.key), cmp.Compare(int64(left[0].ChannelIndex), channel))
				}
				for order() < 0 {
					if !next() || len(left) == 0 {
						return
					}
				}
				if kind == "ordinary" && order() == 0 {
					for i := from; i < to; i++ {
						pairs.Add(v[4].Floats[i], v[5].Floats[i])
					}
				}
			}
		}
		for len(left) > 0 {
			if !next() {
				return
			}
		}
	}
}

// bytesPerPoint is what a diagram takes for each distinct one, with its index.
const bytesPerPoint = 96

func (in *inquiry) noteEmpty(count int) {
	if count > 0 {
		in.notef("%s of %s no ordinary pairs", plain.Count(count), plain.Noun(len(in.series), "series has", "series have"))
	}
}

// inParallel calls work with each number below count.
func (in *inquiry) inParallel(count int, work func(i int) error) error {
	var (
		group errgroup.Group
		next  atomic.Int64
	)
	for range min(in.Workers, count) {
		group.Go(func() error {
			for i := next.Add(1) - 1; i < int64(count); i = next.Add(1) - 1 {
				if err := cmp.Or(in.ctx.Err(), work(int(i))); err != nil {
					next.Store(int64(count))
					return err
				}
			}
			return nil
		})
	}
	return group.Wait()
}

// write makes the table, whose metadata says under a key how it was made.
func (in *inquiry) write(schema columnar.Schema, key string, how any, fill func(*columnar.Writer) error) error {
	metadata, err := in.results.Run.metadata()
	if err != nil {
		return err
	}
	text, err := json.Marshal(how)
	if err != nil {
		return fmt.Errorf("the values are too far apart for a grid: %w", err)
	}
	delete(metadata, schemaKey) // which would make it a table of the result itself
	metadata[key] = string(text)
	return safefile.Write(in.Out, func(out io.Writer) error {
		w, err := columnar.NewWriter(out, schema, metadata)
		if err != nil {
			return err
		}
		if err := fill(w); err != nil {
			return err
		}
		return w.Close()
	})
}
