package bananatree

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// windows calls f with a series of each kind at every short length and alignment.
func windows(f func(values []float64)) {
	rng := rand.New(rand.NewPCG(17, 18))
	for _, kind := range SeriesKinds {
		values := kind.Make(rng, 80)
		for start := range 8 {
			for end := start; end <= len(values); end++ {
				f(values[start:end:end])
			}
		}
	}
}

func TestCountFiniteAndItsTwin(t *testing.T) {
	bad := []float64{math.NaN(), math.Inf(1), math.Inf(-1)}
	windows(func(values []float64) {
		if got := countFiniteFast(values); got != len(values) {
			t.Fatalf("%d of %v", got, values)
		}
		for i, v := range values {
			values[i] = bad[(i+len(values))%3]
			if got, plain := countFiniteFast(values), countFinite(values); got != i || plain != i {
				t.Fatalf("%d and %d of %v", got, plain, values)
			}
			values[i] = v
		}
	})
}

func TestFindTurnsAndItsTwin(t *testing.T) {
	windows(func(values []float64) {
		room := max(len(values)-2, 0)
		got, want := make([]int32, room+8), make([]int32, room)
		n := findTurnsFast(got[:room:room], values, 100)
		if !slices.Equal(got[:n], want[:findTurns(want, values, 100)]) || slices.Max(got[room:]) != 0 {
			t.Fatalf("%v, want %v, in %v", got, want, values)
		}
	})
}

func TestSweepAndItsTwin(t *testing.T) {
	var fast, plain layout
	compare := func(values []float64, step int) {
		if len(values) < 2 {
			return
		}
		fast.build(values)
		plain.build(values)
		clear(fast.links)
		clear(plain.links)
		for _, o := range []orientation{upward, downward} {
			a, b := &fast.sweeps[o], &plain.sweeps[o]
			a.start(&fast, o)
			b.start(&plain, o)
			for end := 0; end <= int(fast.hooks[right]); end += step {
				a.advanceFast(&fast, end)
			}
			if got, want := a.finish(&fast), b.finish(&plain); got != want || got != fast.shapes[o] {
				t.Fatalf("shape %+v, want %+v, of %v", got, want, values)
			}
		}
		if !slices.Equal(fast.links, plain.links) {
			t.Fatalf("links differ in %v", values)
		}
	}
	windows(func(values []float64) { compare(values, 1+len(values)%23) })
	rng := rand.New(rand.NewPCG(19, 20))
	for _, kind := range SeriesKinds {
		for extra := range 5 {
			compare(kind.Make(rng, 3*stride-2+extra), 1000)
		}
	}
}

// The strides of a build must meet without a gap or an overlap.
func TestLongSeriesHaveTheRightCriticalItems(t *testing.T) {
	var f layout
	rng := rand.New(rand.NewPCG(21, 22))
	for _, kind := range SeriesKinds {
		for n := 2*stride - 2; n <= 2*stride+3; n++ {
			values, want := kind.Make(rng, n), make([]int32, n)
			f.build(values)
			got := f.index[f.hooks[left]+2 : f.hooks[right]-1]
			if !slices.Equal(got, want[:findTurns(want, values, 0)]) || !slices.Equal(f.values, values) {
				t.Fatalf("%s of %d items", kind.Name, n)
			}
		}
	}
}
