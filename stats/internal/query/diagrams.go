package query

import (
	"cmp"
	"context"
	"iter"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/internal/byrecord"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// bytesPerPoint is what a diagram takes for each distinct point, with its index.
const bytesPerPoint = 96

// pairRow has the columns of pairs.parquet that a query reads. Birth and Death are values.
type pairRow struct {
	Dataset string  `column:"dataset"`
	Record  string  `column:"record"`
	Channel int     `column:"channel_index"`
	Kind    string  `column:"kind"`
	Birth   float64 `column:"birth"`
	Death   float64 `column:"death"`
}

// These are the positions of the columns of a [pairRow], after the dataset and the record.
const (
	channelColumn = iota + 2
	kindColumn
	birthColumn
	deathColumn
)

// A pairRun is consecutive pairs of one series and one kind.
type pairRun struct {
	record         byrecord.Key
	channel        int
	kind           string
	births, deaths []float64
}

func recordOf(k Key) byrecord.Key { return byrecord.Key{Dataset: k.Dataset, Record: k.Record} }

// compare returns −1, 0 or 1 as the run's series comes before k, is k or comes after k.
func (r *pairRun) compare(k Key) int {
	return cmp.Or(r.record.Compare(recordOf(k)), cmp.Compare(r.channel, k.ChannelIndex))
}

// pairRuns yields all rows of the table of pairs at path.
func pairRuns(path string) iter.Seq2[pairRun, error] {
	return func(yield func(pairRun, error) bool) {
		for stretch, err := range byrecord.Stretches(path, columnar.SchemaOf[pairRow]()) {
			if err != nil {
				yield(pairRun{}, err)
				return
			}
			for stretch.From < stretch.To {
				run := firstRun(stretch)
				if !yield(run, nil) {
					return
				}
				stretch.From += len(run.births)
			}
		}
	}
}

// firstRun returns the run with which a stretch begins.
func firstRun(s byrecord.Stretch) pairRun {
	columns := s.Batch.Vectors
	channels := columns[channelColumn].Ints
	kind, kindEnd := columns[kindColumn].TextAt(s.From)
	end := s.From
	for end < min(kindEnd, s.To) && channels[end] == channels[s.From] {
		end++
	}
	return pairRun{
		record: s.Key, channel: int(channels[s.From]), kind: kind,
		births: columns[birthColumn].Floats[s.From:end],
		deaths: columns[deathColumn].Floats[s.From:end],
	}
}

// kinds returns the kinds of pairs that count in the query, by their names in the table.
func (q *Query) kinds() map[string]bananatree.Kind {
	kinds := map[string]bananatree.Kind{bananatree.Ordinary.String(): bananatree.Ordinary}
	if q.opt.AllPairs {
		kinds[bananatree.Relative.String()] = bananatree.Relative
		kinds[bananatree.Essential.String()] = bananatree.Essential
	}
	return kinds
}

// diagrams yields the diagram of each selected series in turn, and reports that as a stage
// of the progress.
func (q *Query) diagrams(ctx context.Context, stage string) iter.Seq2[*diagram.Diagram, error] {
	return func(yield func(*diagram.Diagram, error) bool) {
		var builder diagram.Builder
		remaining, kinds := q.Series, q.kinds()

		// finish yields the diagram of the first remaining series, and reports whether to go on.
		finish := func() bool {
			q.advance(stage, len(q.Series))
			remaining = remaining[1:]
			return yield(builder.Diagram(), nil) && len(remaining) > 0
		}
		for run, err := range pairRuns(q.opt.PairsPath) {
			if err := cmp.Or(err, ctx.Err()); err != nil {
				yield(nil, err)
				return
			}
			for run.compare(remaining[0].Key) > 0 {
				if !finish() {
					return
				}
			}
			kind, counts := kinds[run.kind]
			if !counts || run.compare(remaining[0].Key) != 0 {
				continue
			}
			for i, birth := range run.births {
				builder.AddPair(kind, birth, run.deaths[i])
			}
		}
		for more := true; more; {
			more = finish()
		}
	}
}
