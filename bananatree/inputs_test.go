package bananatree

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
)

// Scaled returns the size short under -short, as in a run with the slow race detector, and
// otherwise the size full.
func Scaled(full, short int) int {
	if testing.Short() {
		return short
	}
	return full
}

// A SeriesKind makes synthetic series of at least four items.
type SeriesKind struct {
	Name string
	Make func(rng *rand.Rand, n int) []float64
}

var SeriesKinds = []SeriesKind{
	{"walk", walkWith(0)},
	{"slight trend", walkWith(0.2)},
	{"rising", walkWith(1)},
	{"falling", walkWith(-1)},
	{"monotone", walkWith(20)},
	{"white noise", generate.WhiteNoise},
	{"five values", drawnFrom(0, 1, 2, 3, 4)},
	{"two values", drawnFrom(0, 1)},
	{"extreme values", drawnFrom(-math.MaxFloat64, -5e-324, math.Copysign(0, -1), 0, 5e-324, 1, math.MaxFloat64)},
	{"rounded walk", func(rng *rand.Rand, n int) []float64 {
		values := generate.Walk(rng, n, 0.3, 2)
		for i, v := range values {
			values[i] = math.Round(v)
		}
		return values
	}},
	{"quasi-periodic", func(rng *rand.Rand, n int) []float64 { return generate.QuasiPeriodic(rng, n, 0.5) }},
	{"local worst case", func(_ *rand.Rand, n int) []float64 { return generate.LocalWorstCase(n) }},
	{"cut worst case", func(_ *rand.Rand, n int) []float64 { return generate.CutWorstCase(n) }},
}

func walkWith(mu float64) func(*rand.Rand, int) []float64 {
	return func(rng *rand.Rand, n int) []float64 { return generate.Walk(rng, n, mu, 1) }
}

func drawnFrom(set ...float64) func(*rand.Rand, int) []float64 {
	return func(rng *rand.Rand, n int) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = set[rng.IntN(len(set))]
		}
		return values
	}
}

// Permutations yields every order of 0 to n−1.
func Permutations(n int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		if n == 0 {
			yield(nil)
			return
		}
		for shorter := range Permutations(n - 1) {
			for i := range n {
				if !yield(slices.Insert(slices.Clone(shorter), i, float64(n-1))) {
					return
				}
			}
		}
	}
}
