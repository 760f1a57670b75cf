package bananatree

import (
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// pairsAbove counts the essential pair and the pairs whose persistence is above eps, by
// their kind and their birth and death values. It also lists the indices of their items.
func pairsAbove(t *testing.T, values []float64, eps float64) (pairs map[point]int, items []int) {
	s, err := New(values)
	must(t, err)
	pairs = map[point]int{}
	for p := range s.Pairs() {
		if birth, death := values[p.Birth], values[p.Death]; p.Kind == Essential || math.Abs(death-birth) > eps {
			pairs[point{kind: p.Kind, birthValue: birth, deathValue: death}]++
			items = append(items, p.Birth, p.Death)
		}
	}
	return pairs, items
}

func checkSimplify(t *testing.T, values []float64, eps float64) {
	given := slices.Clone(values)
	got, err := Simplify(given, eps)
	if err != nil || len(got) != len(values) || !slices.Equal(given, values) {
		t.Fatalf("Simplify(%v, %v) gives %v, %v and leaves %v", values, eps, got, err, given)
	}
	want, kept := pairsAbove(t, values, eps)
	if pairs, _ := pairsAbove(t, got, 0); !maps.Equal(pairs, want) {
		t.Fatalf("Simplify(%v, %v) gives %v, with the pairs %v; want %v", values, eps, got, pairs, want)
	}
	for i, v := range values {
		if math.Abs(got[i]-v) > eps || got[i] != v && slices.Contains(kept, i) {
			t.Fatalf("Simplify(%v, %v) moves item %d to %v", values, eps, i, got[i])
		}
	}
	if again, _ := Simplify(got, eps); !slices.Equal(again, got) {
		t.Fatalf("Simplify(%v, %v) gives %v, and then %v", values, eps, got, again)
	}
}

func TestSimplifyEveryPermutation(t *testing.T) {
	t.Parallel()
	for n := range Scaled(8, 6) {
		for values := range Permutations(n) {
			for eps := range n + 1 {
				checkSimplify(t, values, float64(eps))
			}
		}
	}
}

func TestSimplifyRandomSeries(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(35, 36))
	for range Scaled(100, 10) {
		for _, kind := range SeriesKinds {
			values := kind.Make(rng, 4+rng.IntN(150))
			gap := math.Abs(values[rng.IntN(len(values))] - values[rng.IntN(len(values))])
			for _, eps := range []float64{0, gap, gap / 4, 1, math.Inf(1)} {
				checkSimplify(t, values, eps)
			}
		}
	}
}

func TestSimplifyRefusesBadInput(t *testing.T) {
	for _, eps := range []float64{-1, math.NaN()} {
		if _, err := Simplify([]float64{1, 2}, eps); err == nil {
			t.Errorf("eps %v is accepted", eps)
		}
	}
	if _, err := Simplify([]float64{1, math.NaN()}, 1); !errors.Is(err, ErrNotFinite) {
		t.Errorf("NaN gives %v", err)
	}
}
