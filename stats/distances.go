package stats

import (
	"cmp"
	"context"
	"path/filepath"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/internal/columnar"
)

// DistanceOptions say which distances [Results.Distances] works out. Only Metric is needed.
type DistanceOptions struct {
	Query
	Metric  diagram.Metric
	Nearest int // Unless it is 0, each series gets only so many neighbours, from the nearest on.

	// Pairs is "ordinary", which is the default, or "all". With "all", the ordinary pairs are
	// matched with each other, and so are the relative pairs and the two essential pairs.
	Pairs string
}

// A Distance is a row of a table of distances.
type Distance struct {
	A        Key     `column:"%s_a"`
	B        Key     `column:"%s_b"`
	Distance float64 `column:"distance" doc:"Between their diagrams, in their unit; only the ordinary pairs count, unless --pairs is all"`
}

var distancesTable = Table{
	Name:   "distances-METRIC.parquet",
	About:  "From analyze distances: one row a pair of series, a and b. With --nearest, each a has its neighbours from the nearest on.",
	schema: columnar.SchemaOf[Distance](),
}

// Distances writes a table of [Distance] rows, and returns its path. The table has each
// pair of series once, or each series with its nearest neighbours. Series with different
// units are not compared.
func (r *Results) Distances(ctx context.Context, o DistanceOptions) (path string, err error) {
	pairs := cmp.Or(o.Pairs, "ordinary")
	switch {
	case !o.Metric.Valid():
		return "", plain.Errorf("{metric %q}: want bottleneck, wasserstein or sliced", o.Metric)
	case pairs != "ordinary" && pairs != "all":
		return "", plain.Errorf("{pairs %q}: want ordinary or all", pairs)
	case o.Nearest < 0:
		return "", plain.Errorf("{nearest} must be more than 0")
	}
	selected, err := r.selectSeries(o.Query, pairs == "all")
	if err != nil {
		return "", err
	}
	comparison, err := selected.Compare(ctx, o.Metric, o.Nearest)
	if err != nil {
		return "", err
	}
	file := derivedFile{
		path:        cmp.Or(o.Out, filepath.Join(r.Dir, "distances-"+string(o.Metric)+".parquet")),
		schema:      distancesTable.schema,
		key:         distancesKey,
		description: map[string]any{"version": 1, "metric": o.Metric, "nearest": o.Nearest, "pairs": pairs},
	}
	return file.path, r.writeDerived(ctx, file, func(w *columnar.Writer) error {
		rows := columnar.NewRowWriter[Distance](w)
		defer func() { _ = rows.Wait() }() // After an error, the file is about to be removed.
		overflows := 0
		err := comparison.Run(ctx, func(a, b int, distance float64) error {
			overflows += numeric.Bit(!numeric.IsFinite(distance))
			return rows.Add(&Distance{Key(selected.Series[a].Key), Key(selected.Series[b].Key), distance})
		})
		if err != nil {
			return err
		}
		o.warnOfOverflows(overflows)
		return rows.Flush()
	})
}
