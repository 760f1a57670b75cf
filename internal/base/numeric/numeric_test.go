package numeric

import (
	"math"
	"slices"
	"testing"
)

func TestAppendFiniteDropsOnlyMissingValues(t *testing.T) {
	values := []float64{1, math.NaN(), -math.MaxFloat64, math.Inf(1), 0, math.Inf(-1)}
	got := AppendFinite([]float64{7}, values)
	if want := []float64{7, 1, -math.MaxFloat64, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestQuantile(t *testing.T) {
	for _, c := range []struct {
		sorted  []float64
		q, want float64
	}{
		{[]float64{5}, 0.3, 5},
		{[]float64{1, 3, 10}, 0, 1},
		{[]float64{1, 3, 10}, 0.25, 2},
		{[]float64{1, 3, 10}, 0.75, 6.5},
		{[]float64{1, 3, 10}, 1, 10},
		{[]float64{-1.5e308, 1.5e308}, 0.75, 0.75e308},
	} {
		if got := Quantile(c.sorted, c.q); got != c.want {
			t.Errorf("Quantile(%v, %v) = %v, want %v", c.sorted, c.q, got, c.want)
		}
	}
	if got := Quantile(nil, 0.5); !math.IsNaN(got) {
		t.Errorf("the median of no values is %v", got)
	}
}

func TestRatioIsUndefinedForADivisorOfZero(t *testing.T) {
	if !math.IsNaN(Ratio(1, 0)) || Ratio(1, 4) != 0.25 {
		t.Errorf("got %v and %v", Ratio(1, 0), Ratio(1, 4))
	}
}
