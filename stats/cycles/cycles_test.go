package cycles

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/peaks"
)

func ExampleFind() {
	values := make([]float64, 210)
	for i := range values {
		values[i] = math.Sin(2*math.Pi*float64(i)/37.3) + float64(i)/100
	}
	found := Find(values)
	fmt.Printf("a period of %.0f, with peaks at", found.Period)
	for _, c := range found.Cycles {
		fmt.Print(" ", c.Peak)
	}
	// Output: a period of 37, with peaks at 10 47 84 122 159 196
}

// The shapes of a synthetic cycle, by its phase from 0 to 1. Each peaks at 0.25.
var shapes = map[string]func(float64) float64{
	"sine":  func(u float64) float64 { return math.Sin(2 * math.Pi * u) },
	"pulse": func(u float64) float64 { return 3 * math.Exp(-400*(u-0.25)*(u-0.25)) },
	"two peaks": func(u float64) float64 {
		return math.Sin(2*math.Pi*u) - 0.7*math.Cos(4*math.Pi*u)
	},
}

// synthetic returns a series with the period and the amplitude that it has at each
// fraction of its length, and the samples at which it peaks.
func synthetic(n int, shape func(float64) float64, noise float64, at func(t float64) (period, amplitude float64)) (values []float64, crests []int) {
	values = generate.WhiteNoise(rand.New(rand.NewPCG(1, 1)), n)
	phase := 0.9
	for i := range values {
		period, amplitude := at(float64(i) / float64(n))
		before := phase
		if phase = math.Mod(phase+1/period, 1); before < 0.25 && phase >= 0.25 && amplitude > 0 {
			crests = append(crests, i)
		}
		values[i] = amplitude*shape(phase) + noise*values[i]
	}
	return values, crests
}

func during(t, from, to, inside, outside float64) float64 {
	if from < t && t < to {
		return inside
	}
	return outside
}

func TestMarksFollowChanges(t *testing.T) {
	for change, at := range map[string]func(float64) (float64, float64){
		"a drift":          func(t float64) (float64, float64) { return 50 + 50*t, 1 },
		"a change of pace": func(t float64) (float64, float64) { return during(t, 0.5, 1, 80, 50), 1 },
		"a loud stretch":   func(t float64) (float64, float64) { return 63, during(t, 0.3, 0.6, 10, 1) },
		"a short pause":    func(t float64) (float64, float64) { return 63, during(t, 0.4, 0.43, 0, 1) },
		"a long pause":     func(t float64) (float64, float64) { return 63, during(t, 0.3, 0.6, 0, 1) },
		"a gap":            func(t float64) (float64, float64) { return 63, during(t, 0.3, 0.4, math.NaN(), 1) },
	} {
		for name, shape := range shapes {
			values, crests := synthetic(8000, shape, 0.1, at)
			found, right, open := Find(values), 0, 0
			wantOpen := 1 // The last cycle never has a length.
			if strings.HasSuffix(change, "pause") || change == "a gap" {
				wantOpen = 2
			}
			for _, c := range found.Cycles {
				if slices.ContainsFunc(crests, func(p int) bool { return max(p-c.Peak, c.Peak-p) < 8 }) {
					right++
				}
				if c.Length == 0 {
					open++
				}
			}
			if missed, extra := len(crests)-right, len(found.Cycles)-right; missed+extra > 3 || open != wantOpen {
				t.Errorf("%s with %s: %d of %d marks missed, %d extra, %d without a length", name, change, missed, len(crests), extra, open)
			}
		}
	}
}

func TestSteadyPeriods(t *testing.T) {
	shapes := []func(float64) float64{shapes["sine"], shapes["two peaks"], func(u float64) float64 { return u }, math.Round}
	for i, shape := range shapes {
		for _, period := range []float64{4, 7, 12, 12.5, 37.3, 170.1, 2000} {
			values, _ := synthetic(int(30*period), shape, 0.01, func(float64) (float64, float64) { return period + 1e-9, 1 })
			if found := Find(values); !(math.Abs(found.Period/period-1) < 0.02) || found.Periodicity < 0.6 || len(found.Cycles) < 28 || len(found.Cycles) > 31 {
				t.Errorf("shape %d of period %g: %g with periodicity %g and %d cycles", i, period, found.Period, found.Periodicity, len(found.Cycles))
			}
		}
	}
	if found := Find(slices.Repeat([]float64{1, 5}, 50)); found.Period != 2 || found.Periodicity != 1 || found.Variation != 0 {
		t.Errorf("%+v", found)
	}
}

func TestUnitOffsetAndSignDoNotMatter(t *testing.T) {
	for name, shape := range shapes {
		values, _ := synthetic(3000, shape, 0.3, func(t float64) (float64, float64) { return 40 + 9*t, 1 })
		want := Find(values)
		for _, c := range []struct{ factor, offset float64 }{{1000, 0}, {1e-200, 0}, {1e300, 0}, {0.37, 500}, {-1, 0}, {-3, 7}} {
			changed := make([]float64, len(values))
			for i, v := range values {
				changed[i] = c.factor*v + c.offset
			}
			got := Find(changed)
			sameMark := func(a, b Cycle) bool {
				return a.Peak == b.Peak && math.Abs(a.Persistence/c.factor/b.Persistence-1) < 1e-6
			}
			if got.Period != want.Period || math.Abs(got.Periodicity-want.Periodicity) > 1e-6 || c.factor > 0 && !slices.EqualFunc(got.Cycles, want.Cycles, sameMark) {
				t.Errorf("%s, %+v: a period of %g for %g, or other marks", name, c, got.Period, want.Period)
			}
		}
	}
}

func TestNoiseAndWalksHaveNoPeriod(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, memory := range []float64{0, 0.5, 0.9, 1} {
		periodic := 0
		for i := range 100 {
			values := generate.WhiteNoise(random, 300+i*i/5)
			for k := 1; k < len(values); k++ {
				values[k] += memory * values[k-1]
			}
			if found := Find(values); !math.IsNaN(found.Period) || found.Periodicity != 0 || len(found.Cycles) > 0 {
				periodic++
			}
		}
		if periodic > 5 {
			t.Errorf("%d of 100 series with an autocorrelation of %g have a period", periodic, memory)
		}
	}
}

func TestPeriodicityFallsWithNoise(t *testing.T) {
	before := 1.0
	for _, sigma := range []float64{0.02, 0.1, 0.5, 1, 5} {
		found := Find(generate.QuasiPeriodic(rand.New(rand.NewPCG(3, 3)), 10_000, sigma))
		if !(math.Abs(found.Period-2000) < 100) || found.Periodicity >= before {
			t.Errorf("σ = %g: period %g, periodicity %g after %g", sigma, found.Period, found.Periodicity, before)
		}
		before = found.Periodicity
	}
}

func TestOddSeriesGiveSoundResults(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	odd := []float64{0, 1, 1, -1, math.NaN(), math.Inf(1), math.MaxFloat64, -math.MaxFloat64, 5e-324}
	for range 3000 {
		values, cycle := make([]float64, random.IntN(150)), make([]float64, 1+random.IntN(20))
		for i := range cycle {
			cycle[i] = odd[random.IntN(2+len(values)%8)]
		}
		for i := range values {
			if values[i] = cycle[i%len(cycle)]; random.IntN(50) == 0 {
				values[i] = odd[random.IntN(len(odd))]
			}
		}
		opt := Options{Mark: []Mark{"", Peaks, Troughs, Events}[random.IntN(4)]}
		if random.IntN(2) == 0 {
			opt.MinPeriod = []float64{1e-300, 1, 2, 4.5, 20, 1e300}[random.IntN(6)]
			opt.MaxPeriod = float64(2*opt.MinPeriod) + []float64{2, 10, 1e300}[random.IntN(3)]
		}
		found := mustFind(t, values, opt)
		if err := check(values, opt, found); err != nil {
			t.Fatalf("%v with %+v: %v: %+v", values, opt, err, found)
		}
	}
}

func mustFind(t *testing.T, values []float64, opt Options) Result {
	t.Helper()
	found, err := FindWith(values, opt)
	if err != nil {
		t.Fatal(err)
	}
	return found
}

// check returns an error if a result breaks a promise that holds for every series.
func check(values []float64, opt Options, r Result) error {
	isShare := func(x float64) bool { return 0 <= x && x <= 1 }
	switch {
	case !isShare(r.Periodicity) || !isShare(r.Confidence):
		return errors.New("a score is out of range")
	case len(r.Cycles) == 0 && (r.Mark != "" || !r.InDoubt()):
		return errors.New("there are no cycles, but a mark or some confidence")
	case len(r.Cycles) == 0:
		return nil
	case r.Period < 1.5 || !opt.allowsPeriod(r.Period) || !opt.allowsMark(r.Mark):
		return errors.New("the period or the mark is not allowed")
	}
	extremes := peaks.Find(values, peaks.Options{Troughs: r.Mark == Troughs})
	for i, c := range r.Cycles {
		isExtreme := slices.ContainsFunc(extremes, func(p peaks.Peak) bool { return values[p.Index] == values[c.Peak] && isOneRun(values, p.Index, c.Peak) })
		if !numeric.IsFinite(values[c.Peak]) || (r.Mark != Events && !isExtreme) {
			return fmt.Errorf("sample %d is no %s", c.Peak, r.Mark)
		}
		if i+1 == len(r.Cycles) {
			break
		}
		distance := r.Cycles[i+1].Peak - c.Peak
		if float64(distance) < max(opt.MinPeriod, 1) {
			return fmt.Errorf("the mark after sample %d is too near", c.Peak)
		}
		if c.Length != 0 && (c.Length != distance || !opt.allowsPeriod(float64(distance))) {
			return fmt.Errorf("the length at sample %d is wrong", c.Peak)
		}
	}
	return nil
}

// isOneRun reports whether all samples from i to k are equal or missing.
func isOneRun(values []float64, i, k int) bool {
	return !slices.ContainsFunc(values[min(i, k):max(i, k)], func(v float64) bool { return numeric.IsFinite(v) && v != values[i] })
}

// The troughs of a noisy sine are as clear as its peaks, so with one of the two signs
// the troughs are a little clearer by chance.
func TestPeaksArePreferredToTroughs(t *testing.T) {
	values, _ := synthetic(3000, shapes["sine"], 0.1, steady(50, 1))
	for range 2 {
		found := Find(values)
		if len(found.Cycles) < 58 {
			t.Fatalf("%d of 60 cycles are marked", len(found.Cycles))
		}
		for _, c := range found.Cycles {
			if values[c.Peak] < 0.5 {
				t.Fatalf("sample %d is marked, but its value is %g", c.Peak, values[c.Peak])
			}
		}
		for i := range values {
			values[i] = -values[i]
		}
	}
}

func TestPersistenceIsNearlyTheSwingOfAWave(t *testing.T) {
	const amplitude = 7
	values, _ := synthetic(3000, shapes["sine"], 0.3, steady(50, amplitude))
	cycles := Find(values).Cycles
	for _, c := range cycles[1 : len(cycles)-1] {
		if share := c.Persistence / (2 * amplitude); share < 0.7 || share > 1.25 {
			t.Fatalf("the persistence at sample %d is %g of the swing", c.Peak, share)
		}
	}
}

func TestVariationIsThatOfTheLengths(t *testing.T) {
	values, _ := synthetic(8000, shapes["sine"], 0, func(t float64) (float64, float64) { return 50 + 30*t, 1 })
	found := Find(values)
	var sum, squares float64
	for _, c := range found.Cycles {
		sum += float64(c.Length)
		squares += float64(c.Length * c.Length)
	}
	count := float64(len(found.Cycles) - 1) // The last cycle has no length.
	mean := sum / count
	deviation := math.Sqrt(squares/count - mean*mean)
	if want := deviation / mean; want < 0.1 || math.Abs(found.Variation-want) > 1e-12 {
		t.Errorf("the variation is %g, want %g", found.Variation, want)
	}
}

// steady describes a series whose period and amplitude never change.
func steady(period, amplitude float64) func(float64) (float64, float64) {
	return func(float64) (float64, float64) { return period, amplitude }
}
