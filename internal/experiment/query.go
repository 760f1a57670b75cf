package experiment

import (
	"iter"
	"maps"
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// rows is a selection of measurements.
type rows []*Row

// where selects the rows that keep accepts.
func (r rows) where(keep func(*Row) bool) rows {
	var kept rows
	for _, row := range r {
		if keep(row) {
			kept = append(kept, row)
		}
	}
	return kept
}

func (r rows) fromGenerator(generator string) rows {
	return r.where(func(row *Row) bool { return row.Generator == generator })
}

func (r rows) withOperation(operation string) rows {
	return r.where(func(row *Row) bool { return row.Operation == operation })
}

// with selects the rows in which q has one of the values.
func (r rows) with(q quantity, values ...float64) rows {
	return r.where(func(row *Row) bool { return slices.Contains(values, q.of(row)) })
}

// nearest selects the rows of the length that is nearest to n, by ratio.
func (r rows) nearest(n int) rows {
	distance := quantity{of: func(row *Row) float64 { return math.Abs(math.Log(float64(row.Items) / float64(n))) }}
	return r.with(distance, r.sample(distance).minimum())
}

// by groups the rows by their value of q, in ascending order.
func (r rows) by(q quantity) iter.Seq2[float64, rows] {
	groups := map[float64]rows{}
	for _, row := range r {
		if x := q.of(row); !math.IsNaN(x) {
			groups[x] = append(groups[x], row)
		}
	}
	return func(yield func(float64, rows) bool) {
		for _, x := range slices.Sorted(maps.Keys(groups)) {
			if !yield(x, groups[x]) {
				return
			}
		}
	}
}

// sample returns the values of q that are not null.
func (r rows) sample(q quantity) sample {
	s := slices.DeleteFunc(mapSlice(r, q.of), math.IsNaN)
	slices.Sort(s)
	return s
}

// typical returns the median of q if q depends on a time, and otherwise its mean.
func (r rows) typical(q quantity) float64 {
	if q.timed {
		return r.sample(q).median()
	}
	return r.sample(q).mean()
}

// A sample is a sorted list of numbers. The statistics of an empty sample are null.
type sample []float64

func (s sample) mean() float64 {
	var sum float64
	for _, x := range s {
		sum += x
	}
	return sum / float64(len(s))
}

// standardError returns the standard error of the mean.
func (s sample) standardError() float64 {
	mean := s.mean()
	var squares float64
	for _, x := range s {
		squares += (x - mean) * (x - mean)
	}
	return math.Sqrt(squares / float64(len(s)) / float64(max(len(s)-1, 1)))
}

func (s sample) minimum() float64 { return numeric.Quantile(s, 0) }
func (s sample) median() float64  { return numeric.Quantile(s, 0.5) }
func (s sample) maximum() float64 { return numeric.Quantile(s, 1) }
