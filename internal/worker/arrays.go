package worker

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/stats/cycles"
	"github.com/banana-tda/banana/stats/diagram"
	"github.com/banana-tda/banana/stats/features"
)

// findCycles returns rows of three numbers: first those of the whole, and then each cycle's.
func findCycles(_ *worker, r request) (int, []byte, error) {
	found := cycles.Find(r.data)
	rows := [][3]float64{{found.Period, found.Periodicity, found.Variation}}
	for _, c := range found.Cycles {
		rows = append(rows, [3]float64{float64(c.Peak), float64(c.Length), c.Persistence})
	}
	return 0, bytesOf(rows), nil
}

func isMissing(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }

// simplify leaves the missing values where they are.
func simplify(_ *worker, r request) (int, []byte, error) {
	simple, err := bananatree.Simplify(slices.DeleteFunc(slices.Clone(r.data), isMissing), r.value)
	for i := 0; i < len(r.data) && err == nil; i++ {
		if !isMissing(r.data[i]) {
			r.data[i], simple = simple[0], simple[1:]
		}
	}
	return 0, bytesOf(r.data), err
}

// distance takes the length of the first of two series, and the number of a metric.
func distance(_ *worker, r request) (int, []byte, error) {
	a, aErr := diagram.Of(r.data[:r.first])
	b, bErr := diagram.Of(r.data[r.first:])
	if err := errors.Join(aErr, bErr); err != nil {
		return 0, nil, err
	}
	metric := []diagram.Metric{diagram.Bottleneck, diagram.Wasserstein, diagram.Sliced}[r.other]
	return 0, bytesOf([]float64{metric.Distance(a, b)}), nil
}

// extract takes the number of series and of processors, of which −1 is all. The data has the
// series' lengths, and then their values.
func extract(_ *worker, r request) (int, []byte, error) {
	series, rest := make([][]float64, r.first), r.data[r.first:]
	for i, length := range r.data[:r.first] {
		series[i], rest = rest[:int(length)], rest[int(length):]
	}
	if r.other < 0 {
		r.other += runtime.GOMAXPROCS(0) + 1
	}
	var (
		vectors = make([]features.Vector, len(series))
		next    atomic.Int64
		work    sync.WaitGroup
	)
	for range max(min(r.other, len(series)), 1) {
		work.Go(func() {
			var e features.Extractor
			for i := next.Add(1) - 1; i < int64(len(series)); i = next.Add(1) - 1 {
				vectors[i] = e.Extract(series[i])
			}
		})
	}
	work.Wait()
	return 0, bytesOf(vectors), nil
}

func featureNames(*worker, request) (int, []byte, error) {
	var names strings.Builder
	for i := range features.Count {
		name, _ := features.Vector{}.Column(i)
		fmt.Fprintln(&names, name)
	}
	return 0, []byte(names.String()), nil
}
