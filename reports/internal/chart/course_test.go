package chart

import (
	"math"
	"testing"
)

func TestCourseKeepsTheCountMeanAndRangeOfManyValues(t *testing.T) {
	const n = 5*maxBins + 7
	var c Course
	for i := range n {
		c.Add(i, float64(i))
		c.Add(i, math.NaN())
		if want := i >= maxBins; c.IsThinned() != want || c.Len() > maxBins {
			t.Fatalf("after %d values there are %d bins, and IsThinned is %t", i+1, c.Len(), c.IsThinned())
		}
	}
	// The values are consecutive integers, so each bin's range determines the rest of it.
	next := 0.0
	for _, b := range c.bins {
		middle := (b.low + b.high) / 2
		if b.low != next || b.count != b.high-b.low+1 {
			t.Fatalf("bin %+v does not hold the values from %g on", b, next)
		}
		if math.Abs(b.mean-middle) > 1e-9 || math.Abs(b.sample-middle) > 1e-9 {
			t.Fatalf("bin %+v is not centred on %g", b, middle)
		}
		next = b.high + 1
	}
	if next != n {
		t.Errorf("the bins hold %g values, want %d", next, n)
	}
}
