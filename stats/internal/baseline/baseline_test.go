package baseline

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
)

// A sample gathers one property over many trees.
type sample struct{ n, sum, squares float64 }

func (s *sample) add(x float64)     { s.n, s.sum, s.squares = s.n+1, s.sum+x, s.squares+x*x }
func (s *sample) mean() float64     { return s.sum / s.n }
func (s *sample) sd() float64       { return math.Sqrt(max(0, s.squares/s.n-s.mean()*s.mean())) }
func (s *sample) standard() float64 { return s.sd() / math.Sqrt(s.n) }

func properties(w Walk) map[string]float64 {
	return map[string]float64{
		"max depth": w.MaxDepth, "leaf depth": w.MeanLeafDepth,
		"longest in-trail": w.LongestInTrail, "longest mid-trail": w.LongestMidTrail,
	}
}

// Most of the lengths lie between the table's rows, and each tree is measured on its own.
// So this also tests the interpolation, and the pooling of the two trees.
func TestAgreesWithFreshWalks(t *testing.T) {
	for _, n := range []int{2, 3, 4, 7, 19, 55, 173, 850, 7000, 31_000} {
		rng := rand.New(rand.NewPCG(7, uint64(n)))
		var series bananatree.Series
		var samples [2][4]sample
		for range min(2_000_000/n, 20_000) {
			if err := series.Reset(generate.Walk(rng, n, 0, 1)); err != nil {
				t.Fatal(err)
			}
			up, down := series.Shape()
			for tree, s := range []bananatree.Shape{up, down} {
				for k, x := range []float64{float64(s.MaxDepth), s.MeanLeafDepth, float64(s.LongestInTrail), float64(s.LongestMidTrail)} {
					samples[tree][k].add(x)
				}
			}
		}
		for tree, w := range []Walk{Up(float64(n)), Down(float64(n))} {
			for k, want := range []float64{w.MaxDepth, w.MeanLeafDepth, w.LongestInTrail, w.LongestMidTrail} {
				s := &samples[tree][k]
				if math.Abs(s.mean()-want) > 4*s.standard()+0.003*want {
					t.Errorf("n = %d, tree %d, property %d: fresh walks give %.4f ± %.4f, the baseline %.4f", n, tree, k, s.mean(), s.standard(), want)
				}
			}
			if s := &samples[tree][0]; math.Abs(s.sd()-w.MaxDepthSD) > 5*s.standard()+0.02*w.MaxDepthSD {
				t.Errorf("n = %d, tree %d: fresh depths deviate by %.3f, the baseline's by %.3f", n, tree, s.sd(), w.MaxDepthSD)
			}
		}
	}
}

// The figures are from the paper's own program, with 60 to 4,000 walks each.
func TestAgreesWithTheReferenceProgram(t *testing.T) {
	for _, c := range []struct{ items, mean, sd float64 }{
		{20, 1.89, 0.56}, {200, 3.82, 0.69}, {2e3, 6.04, 0.74},
		{2e4, 8.33, 0.78}, {2e5, 10.69, 0.79}, {2e6, 13.0, 0.74},
	} {
		w := Up(c.items)
		if math.Abs(w.MaxDepth/c.mean-1) > 0.015 || math.Abs(w.MaxDepthSD-c.sd) > 0.1 {
			t.Errorf("%g items: depth %.2f ± %.2f, want %.2f ± %.2f", c.items, w.MaxDepth, w.MaxDepthSD, c.mean, c.sd)
		}
	}
}

func TestGrowsWithoutJumps(t *testing.T) {
	if last := table[len(table)-1].items; last < 1e7 {
		t.Errorf("the table ends at %g items", last)
	}
	const step = 1.01
	for n := 2.0; n < 1e10; n *= step {
		next := properties(Up(n * step))
		for name, x := range properties(Up(n)) {
			if growth := next[name] / x; !(growth >= 1 && growth < step) {
				t.Fatalf("%s goes from %g to %g after %g items", name, x, next[name], n)
			}
		}
	}
}

func TestExtrapolationKeepsTheTrend(t *testing.T) {
	short, end, long := Up(1e5), Up(1e7), Up(1e9)
	if got, want := long.MaxDepth-end.MaxDepth, end.MaxDepth-short.MaxDepth; math.Abs(got-want) > 1e-9 {
		t.Errorf("the depth grows by %g in two decades beyond the table, and by %g within", got, want)
	}
	if got := long.LongestInTrail / end.LongestInTrail; math.Abs(got-10) > 1e-9 {
		t.Errorf("a walk 100 times as long has a trail %g times as long, want 10", got)
	}
	if long.MaxDepthSD != end.MaxDepthSD {
		t.Errorf("the deviation goes from %g to %g", end.MaxDepthSD, long.MaxDepthSD)
	}
}

func TestShortLengthsCountAsTwo(t *testing.T) {
	want := Walk{MaxDepth: 1, MeanLeafDepth: 1, LongestInTrail: 0.5, LongestMidTrail: 0.5}
	for _, items := range []float64{2, 1, 0, -3, math.NaN()} {
		if got := Up(items); got != want {
			t.Errorf("Up(%g) = %+v, want %+v", items, got, want)
		}
	}
}

func TestItemsForInvertsTheCountOfCriticalItems(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 0))
	for _, critical := range []int{2, 3, 10, 100} {
		var s sample
		for range 5000 {
			walk, count := generate.Walk(rng, int(ItemsFor(critical)), 0, 1), 2.0
			for i := 2; i < len(walk); i++ {
				if (walk[i-2] < walk[i-1]) != (walk[i-1] < walk[i]) {
					count++
				}
			}
			s.add(count)
		}
		if math.Abs(s.mean()-float64(critical)) > 4*s.standard() {
			t.Errorf("walks of ItemsFor(%d) items have %.2f critical ones", critical, s.mean())
		}
	}
}

func TestDetailsAgreeWithFreshWalks(t *testing.T) {
	for _, n := range []int{7, 55, 850, 7000} {
		rng := rand.New(rand.NewPCG(8, uint64(n)))
		var series bananatree.Series
		var leafDepth, logTrail, leafShare sample
		for range min(2_000_000/n, 5000) {
			if err := series.Reset(generate.Walk(rng, n, 0, 1)); err != nil {
				t.Fatal(err)
			}
			up, _ := series.Shape()
			leafDepth.add(up.MeanLeafDepth)
			logTrail.add(math.Log(float64(max(up.LongestInTrail, up.LongestMidTrail))))
			leafShare.add(float64(up.LeafBananas) / float64(up.Bananas))
		}
		d := DetailsOf(n)
		for name, c := range map[string]struct {
			fresh    sample
			mean, sd float64
		}{
			"leaf depth":    {leafDepth, Up(float64(n)).MeanLeafDepth, d.MeanLeafDepthSD},
			"longest trail": {logTrail, d.LogLongestTrail, d.LogLongestTrailSD},
			"leaf share":    {leafShare, d.LeafShare, d.LeafShareSD},
		} {
			if tolerance := 4 * c.fresh.standard(); math.Abs(c.fresh.mean()-c.mean) > tolerance || math.Abs(c.fresh.sd()-c.sd) > tolerance {
				t.Errorf("n = %d, %s: fresh walks give %.4f ± %.4f, the baseline %.4f ± %.4f", n, name, c.fresh.mean(), c.fresh.sd(), c.mean, c.sd)
			}
		}
	}
}

func TestDetailsGoOnBeyondTheTable(t *testing.T) {
	end, long := DetailsOf(1e7), DetailsOf(1e9)
	for name, factor := range map[string]float64{
		"longest trail":               math.Exp(long.LogLongestTrail - end.LogLongestTrail),
		"longest trail's share":       math.Exp(end.LogLongestInShare - long.LogLongestInShare),
		"deviation of the leaf share": end.LeafShareSD / long.LeafShareSD,
	} {
		if math.Abs(factor-10) > 1e-9 {
			t.Errorf("the %s changes by a factor of %g in two decades, want 10", name, factor)
		}
	}
}
