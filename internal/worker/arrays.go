package worker

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/stats"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/features"
	"github.com/banana-tda/banana/stats/peaks"
)

type peakOptions struct {
	MinProminence string
	Troughs       bool
}

// findPeaks returns a [peaks.Peak] for each peak of the data.
func (*worker) findPeaks(_ context.Context, r request, o peakOptions) (reply, error) {
	threshold, err := peaks.ParseThreshold(o.MinProminence)
	if err != nil {
		return reply{}, err
	}
	return replyWith(peaks.Find(r.data, peaks.Options{MinProminence: threshold, Troughs: o.Troughs})), nil
}

// marks lists the kinds of marks in the order in which the client numbers them.
var marks = []cycles.Mark{"", cycles.Peaks, cycles.Troughs, cycles.Events}

// findCycles returns rows of four numbers. The first row describes the whole series, and
// each later row one cycle. The result is the kind of mark.
func (w *worker) findCycles(_ context.Context, r request, o cycles.Options) (reply, error) {
	found, err := cycles.FindWith(r.data, o)
	if err != nil {
		return reply{}, err
	}
	switch {
	case len(found.Cycles) == 0 && o.MaxPeriod > 0:
		w.warn(plain.Errorf("no cycles were found within {period}"))
	case len(found.Cycles) == 0:
		w.warn(plain.Errorf("no cycles were found; if there are some, give the range of their lengths with {period}"))
	case found.InDoubt():
		w.warn(plain.Errorf("the cycles are in doubt (confidence %.2f); check them, and say what to look for with {period} and {mark}", found.Confidence))
	}
	rows := [][4]float64{{found.Period, found.Periodicity, found.Variation, found.Confidence}}
	for _, c := range found.Cycles {
		rows = append(rows, [4]float64{float64(c.Peak), float64(c.Length), c.Persistence, r.data[c.Peak]})
	}
	return reply{slices.Index(marks, found.Mark), parts(rows)}, nil
}

// measureWindows returns the rows of windows.parquet for the data, as a Parquet file.
func (*worker) measureWindows(_ context.Context, r request, settings stats.Settings) (reply, error) {
	if err := settings.Check(); err != nil {
		return reply{}, err
	}
	analyzer := stats.Analyzer{Settings: settings}
	slider, err := analyzer.NewSlider(stats.Key{}, 0)
	if err != nil {
		return reply{}, err
	}
	var rows []stats.Window
	for row := range slider.Push(&preprocess.Samples{Float64: r.data}) {
		rows = append(rows, *row)
	}
	var file bytes.Buffer
	err = stats.WriteRows(&file, rows, nil)
	return replyWith(file.Bytes()), err
}

// simplify returns the data without the pairs whose persistence is at most the value. The
// missing samples stay where they are.
func (*worker) simplify(_ context.Context, r request) (reply, error) {
	simple, err := bananatree.Simplify(numeric.AppendFinite(nil, r.data), r.value)
	if err != nil {
		return reply{}, err
	}
	for i, v := range r.data {
		if numeric.IsFinite(v) {
			r.data[i], simple = simple[0], simple[1:]
		}
	}
	return replyWith(r.data), nil
}

type featureOptions struct{ Jobs jobs }

// extractFeatures returns a vector of features for each series.
func (w *worker) extractFeatures(ctx context.Context, r request, o featureOptions) (reply, error) {
	vectors := make([]features.Vector, len(r.series))
	extractors := make([]features.Extractor, o.Jobs.processors())
	err := w.forEach(ctx, len(extractors), len(r.series), func(processor, i int) error {
		vectors[i] = extractors[processor].Extract(r.series[i])
		return nil
	})
	return replyWith(vectors), err
}

// featureNames returns the names of the features, one a line.
func (*worker) featureNames(context.Context, request) (reply, error) {
	var names strings.Builder
	for i := range features.Count {
		name, _ := features.Vector{}.Column(i)
		fmt.Fprintln(&names, name)
	}
	return replyWith([]byte(names.String())), nil
}
