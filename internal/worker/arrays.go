package worker

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/parallel"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/features"
)

// findCycles returns rows of three numbers. The first row describes the whole series, and
// each later row one cycle.
func (*worker) findCycles(_ context.Context, r request) (reply, error) {
	found := cycles.Find(r.data)
	rows := [][3]float64{{found.Period, found.Periodicity, found.Variation}}
	for _, c := range found.Cycles {
		rows = append(rows, [3]float64{float64(c.Peak), float64(c.Length), c.Persistence})
	}
	return replyWith(rows), nil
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

// metrics lists the metrics in the order in which the client numbers them.
var metrics = []diagram.Metric{diagram.Bottleneck, diagram.Wasserstein, diagram.Sliced}

// distance returns the distance between two series, which follow each other in the data.
// The first number is the length of the first series, and the other is the metric.
func (*worker) distance(_ context.Context, r request) (reply, error) {
	a, aErr := diagram.Of(r.data[:r.first])
	b, bErr := diagram.Of(r.data[r.first:])
	if err := errors.Join(aErr, bErr); err != nil {
		return reply{}, err
	}
	return replyWith([]float64{metrics[r.other].Distance(a, b)}), nil
}

// extractFeatures returns a vector of features for each of many series. The first number
// counts the series, and the other is the number of processors as scikit-learn gives it.
func (*worker) extractFeatures(ctx context.Context, r request) (reply, error) {
	series := splitSeries(r.data, r.first)
	vectors := make([]features.Vector, len(series))
	extractors := make([]features.Extractor, min(processorsFor(r.other), len(series)))
	err := parallel.For(ctx, len(extractors), len(series), func(worker, i int) error {
		vectors[i] = extractors[worker].Extract(series[i])
		return nil
	})
	return replyWith(vectors), err
}

// splitSeries takes apart data that has the lengths of so many series, and then their values.
func splitSeries(data []float64, count int) [][]float64 {
	series := make([][]float64, count)
	values := data[count:]
	for i, length := range data[:count] {
		series[i], values = values[:int(length)], values[int(length):]
	}
	return series
}

// processorsFor interprets n_jobs of scikit-learn, where −1 is all processors, −2 all but
// one, and so on.
func processorsFor(jobs int) int {
	if jobs < 0 {
		jobs += runtime.GOMAXPROCS(0) + 1
	}
	return max(jobs, 1)
}

// featureNames returns the names of the features, one a line.
func (*worker) featureNames(context.Context, request) (reply, error) {
	var names strings.Builder
	for i := range features.Count {
		name, _ := features.Vector{}.Column(i)
		fmt.Fprintln(&names, name)
	}
	return reply{data: []byte(names.String())}, nil
}
