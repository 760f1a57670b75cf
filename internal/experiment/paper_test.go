package experiment

import (
	"math"
	"testing"
)

// draw measures so many series of each kind, of n items.
func draw(t *testing.T, n, repeats int, measure func(*trial), kinds []Input) rows {
	t.Helper()
	l := &lab{seed: 1}
	for _, in := range kinds {
		for in.Repeat = range repeats {
			in.Items = n
			l.runSynthetic(in, measure)
		}
	}
	if l.err != nil {
		t.Fatal(l.err)
	}
	return l.rows
}

// wantRounded checks that the mean of q, give or take two standard errors,
// rounds to a figure whose last digit is unit.
func wantRounded(t *testing.T, what string, r rows, q quantity, figure, unit float64) {
	t.Helper()
	if s := r.sample(q); !(math.Abs(s.mean()-figure) <= unit/2+2*s.standardError()) {
		t.Errorf("%s: got %.4f ± %.4f, and the paper has %g", what, s.mean(), s.standardError(), figure)
	}
}

func TestPublishedStructureOfWalks(t *testing.T) {
	t.Parallel()
	r := draw(t, 1e6, 12, (*trial).recordShape, walks(-1, 1))
	down, up := r.with(bias, -1), r.with(bias, 1)
	wantRounded(t, "critical fraction at μ = −1", down, criticalFraction, 0.27, 0.01)
	wantRounded(t, "critical fraction at μ = 1", up, criticalFraction, 0.27, 0.01)
	wantRounded(t, "maximum depth at μ = ±1", r, maxDepth, 4, 1)
	wantRounded(t, "maxima on the longest in-trail at μ = −1", down, onInTrail, 0.95, 0.01)
	wantRounded(t, "maxima on the longest mid-trail at μ = 1", up, onMidTrail, 0.95, 0.01)

	unbiased := draw(t, 2e6, 12, (*trial).recordShape, walks(0))
	wantRounded(t, "critical fraction at μ = 0", unbiased, criticalFraction, 0.50, 0.01)
	wantRounded(t, "maximum depth at μ = 0", unbiased, maxDepth, 13, 1)
}

func TestPublishedStructureOfQuasiPeriodicSeries(t *testing.T) {
	t.Parallel()
	r := draw(t, 1e5, 10, (*trial).recordShape, quasiPeriodics(1, 0.5, 0.02))
	for sigma, figure := range map[float64]float64{1: 0.37, 0.5: 0.21, 0.02: 0.01} {
		wantRounded(t, "critical fraction at σ = "+numberText(sigma), r.with(noise, sigma), criticalFraction, figure, 0.01)
	}
	if in, mid := r.typical(inTrail), r.typical(midTrail); in >= mid {
		t.Errorf("the mean in-trail is %.3f, and not below the mean mid-trail, %.3f", in, mid)
	}
}

// The paper has about 70%, 36% and 1%. The share falls a little with the
// length, so the figures here are those of the paper's own program on walks of
// 100 items: 20,000 changes each.
func TestShareOfChangesWithNoEffect(t *testing.T) {
	t.Parallel()
	r := draw(t, 100, 5000, func(t *trial) { t.probeEffects([]float64{-0.26, 0.26, -0.79, 0.79, -3.4, 3.4}) }, walks(0))
	for size, want := range map[float64]float64{0.26: 0.732, 0.79: 0.382, 3.4: 0.031} {
		s := r.with(changeSize, size).sample(unchanged)
		if math.Abs(s.mean()-want) > 4*s.standardError() {
			t.Errorf("δ = ±%g: %.3f ± %.3f of the changes have no effect, want %g", size, s.mean(), s.standardError(), want)
		}
	}
}

func TestWorstCasesNestEveryBanana(t *testing.T) {
	const n = 1000
	for _, generator := range []string{localWorstCase, cutWorstCase} {
		r := draw(t, n, 1, (*trial).recordShape, worstCases(generator, 0, 1))
		if pure, blended := r[0].MaxDepth, r[1].MaxDepth; pure < n/2-2 || blended > 10 {
			t.Errorf("%s has depth %d at λ = 0 and %d at λ = 1", generator, pure, blended)
		}
	}
}
