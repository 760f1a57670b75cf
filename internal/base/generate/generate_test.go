package generate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func near(a, b float64) bool { return math.Abs(a-b) < 1e-9 }

// The values are those of the formulas in the paper's appendix B.2.1.
func TestWorstCases(t *testing.T) {
	for _, c := range []struct{ got, want []float64 }{
		{LocalWorstCase(6), []float64{6, 0.5, -0.5, -1, 1, -6}},
		{LocalWorstCase(24), []float64{24, 0.5, -0.5, -1, 1, -2, 2, -3, 3, -4, 4, -5, 5, -6, 6, -7, 7, -8, 8, -9, 9, -10, 10, -24}},
		{CutWorstCase(4), []float64{1, -1, 0.9, -1.1}},
		{CutWorstCase(24), []float64{6, -6, 5, -5, 4, -4, 3, -3, 2, -2, 1, -1, 0.9, -1.1, 1.9, -2.1, 2.9, -3.1, 3.9, -4.1, 4.9, -5.1, 5.9, -6.1}},
	} {
		if !slices.EqualFunc(c.got, c.want, near) {
			t.Errorf("got %v, want %v", c.got, c.want)
		}
	}
}

func TestWalkSteps(t *testing.T) {
	const n, mu, sigma = 100_000, 0.3, 2.0
	walk := Walk(seeded(), n, mu, sigma)
	var squares float64
	for i := 1; i < n; i++ {
		d := walk[i] - walk[i-1] - mu
		squares += d * d
	}
	mean, sd := walk[n-1]/(n-1), math.Sqrt(squares/(n-1))
	if walk[0] != 0 || math.Abs(mean-mu) > 0.03 || math.Abs(sd-sigma) > 0.03 {
		t.Errorf("the walk starts at %g, with steps of %.3f ± %.3f", walk[0], mean, sd)
	}
	if again := FillWalk(seeded(), slices.Repeat([]float64{9}, n), mu, sigma); !slices.Equal(again, walk) {
		t.Error("FillWalk and Walk differ on one seed")
	}
}

func TestQuasiPeriodicDriftsAlongFiveSines(t *testing.T) {
	walk := QuasiPeriodic(seeded(), 20, 0)
	if want := slices.Repeat([]float64{0, 1, 1, 0}, 5); !slices.EqualFunc(walk, want, near) {
		t.Errorf("got %v, want %v", walk, want)
	}
}

func TestBlend(t *testing.T) {
	const n = 24
	pure, walk := CutWorstCase(n), Walk(seeded(), n, 0, 1)
	for _, lambda := range []float64{0, 0.25, 1} {
		for i, got := range Blend(seeded(), CutWorstCase(n), lambda) {
			if want := (1-lambda)*pure[i] + lambda*6*walk[i]; !near(got, want) {
				t.Errorf("λ = %g: item %d is %g, want %g", lambda, i, got, want)
			}
		}
	}
}
