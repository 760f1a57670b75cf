package surrogate

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/preprocess"
)

var modelNames = []string{"rounded", "steps", "spectrum"}

// seriesOf measures values as a run does.
func seriesOf(t testing.TB, values []float64, ties preprocess.Options) *Series {
	t.Helper()
	var items preprocess.Series
	items.Reset(&preprocess.Samples{Float64: values}, ties)
	trees, err := bananatree.New(items.Keys)
	if err != nil {
		t.Fatal(err)
	}
	up, _ := trees.Shape()
	return &Series{values, items.Items, items.SmallestGap, StatisticsOf(items.Items, len(items.Keys), up)}
}

func resultOf(t testing.TB, values []float64, model string, opt Options) Result {
	t.Helper()
	result, err := Test(t.Context(), seriesOf(t, values, opt.Ties), model, opt)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// A signal makes a synthetic series of n samples.
type signal func(rng *rand.Rand, n int) []float64

func walk(drift float64) signal {
	return func(rng *rand.Rand, n int) []float64 { return generate.Walk(rng, n, drift, 1) }
}

func roundedWalk(resolution float64) signal {
	return func(rng *rand.Rand, n int) []float64 {
		values := generate.Walk(rng, n, 0, 1/resolution)
		for i, v := range values {
			values[i] = math.Round(v)
		}
		return values
	}
}

func coinWalk(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(2*rng.IntN(2) - 1)
	}
	return accumulate(values)
}

func autoregressive(rng *rand.Rand, n int) []float64 {
	values := generate.WhiteNoise(rng, n)
	for i := 1; i < n; i++ {
		values[i] += values[i-1] / 2
	}
	return values
}

// rejections returns how many of so many series reject a model at 5%.
func rejections(t *testing.T, model string, makeSeries signal, series, samples int) (count int) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range series {
		if resultOf(t, makeSeries(rng, samples), model, Options{Count: 19}).PValue <= 0.05 {
			count++
		}
	}
	return count
}

func TestATrueModelIsRejectedOnceInTwenty(t *testing.T) {
	for name, c := range map[string]struct {
		model  string
		signal signal
	}{
		"Gaussian walk":          {"rounded", walk(0)},
		"rounded walk":           {"rounded", roundedWalk(2)},
		"coarsely rounded walk":  {"rounded", roundedWalk(5)},
		"walk with a drift":      {"steps", walk(0.3)},
		"walk with ties":         {"steps", coinWalk},
		"AR(0.5)":                {"spectrum", autoregressive},
		"walk with unequal ends": {"spectrum", walk(0)},
	} {
		const series, primeLength = 600, 307
		if count := rejections(t, c.model, c.signal, series, primeLength); count < 14 || count > 46 {
			t.Errorf("%s: %d of %d series reject %s", name, count, series, c.model)
		}
	}
}

func TestAFalseModelIsRejected(t *testing.T) {
	for name, c := range map[string]struct {
		models []string
		signal signal
	}{
		"walk with a drift": {[]string{"rounded", "spectrum"}, walk(0.15)},
		"rounded walk":      {[]string{"steps", "spectrum"}, roundedWalk(10)},
		"AR(0.5)":           {[]string{"rounded", "steps"}, autoregressive},
	} {
		for _, model := range c.models {
			if count := rejections(t, model, c.signal, 10, 4000); count < 9 {
				t.Errorf("%s: only %d of 10 series reject %s", name, count, model)
			}
		}
	}
}

func TestScore(t *testing.T) {
	// The first statistic does not vary. The second member stands out most, in the last.
	got := score(Statistics{0.1, 6, 2, 1}, []Statistics{{0.1, 2, 1, 9}, {0.1, 4, 2, 1}, {0.1, 3, 3, 1}})
	want := Result{PValue: 0.5, MaxDepthRatio: 2, Z: Statistics{math.NaN(), 3, 0, -1 / math.Sqrt(3)}}
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-12, 0)); diff != "" {
		t.Error(diff)
	}
}

// lender returns a Borrow function for so many idle processors, and the count of its loans.
func lender(idle int) (borrow func() func(), loans *atomic.Int64, free chan struct{}) {
	loans, free = new(atomic.Int64), make(chan struct{}, idle)
	for range idle {
		free <- struct{}{}
	}
	return func() func() {
		select {
		case <-free:
			loans.Add(1)
			return func() { free <- struct{}{} }
		default:
			return nil
		}
	}, loans, free
}

func TestHelpersChangeNoResultAndKeepToTheMemory(t *testing.T) {
	const idle = 3
	values := roundedWalk(1)(rand.New(rand.NewPCG(3, 3)), 2000)
	for _, c := range []struct {
		model       string
		spare       int64
		wantHelpers bool
	}{{"rounded", 0, true}, {"steps", 0, true}, {"spectrum", 0, false}, {"spectrum", 1 << 20, true}} {
		var reports atomic.Int64
		borrow, loans, free := lender(idle)
		opt := Options{Count: 50, Borrow: borrow, Spare: c.spare, Progress: func(int) { reports.Add(1) }}
		if alone, shared := resultOf(t, values, c.model, Options{Count: 50}), resultOf(t, values, c.model, opt); alone != shared {
			t.Errorf("%s gives %v alone and %v with helpers", c.model, alone, shared)
		}
		if (loans.Load() > 0) != c.wantHelpers || len(free) != idle || reports.Load() != 50 {
			t.Errorf("%+v: %d loans, %d processors free, %d reports", c, loans.Load(), len(free), reports.Load())
		}
	}
}

func TestTheSeedMattersAndTheUnitDoesNot(t *testing.T) {
	levels := roundedWalk(0.2)(rand.New(rand.NewPCG(4, 4)), 1000)
	for _, model := range modelNames {
		for _, ties := range []preprocess.Options{{}, {ByPosition: true}} {
			opt := Options{Count: 30, Ties: ties}
			want := resultOf(t, levels, model, opt)
			for _, unit := range []float64{1.0 / 200, 1e-300, 1e300} {
				scaled := make([]float64, len(levels))
				for i, level := range levels {
					scaled[i] = (level + 1000) * unit
				}
				if got := resultOf(t, scaled, model, opt); got != want {
					t.Errorf("%s in units of %g gives %v, want %v", model, unit, got, want)
				}
			}
			opt.Ties.Seed++
			if resultOf(t, levels, model, opt) == want {
				t.Errorf("%s ignores the seed", model)
			}
		}
	}
}

func TestAwkwardSeriesGetAPValue(t *testing.T) {
	const top = math.MaxFloat64
	ramp := accumulate(slices.Repeat([]float64{1}, 40))
	for name, values := range map[string][]float64{
		"ramp":          ramp,
		"two levels":    slices.Repeat([]float64{0, 1}, 20),
		"overflow":      slices.Repeat([]float64{top, -top}, 20),
		"every scale":   slices.Repeat([]float64{top, 0, 5e-324, -top, 1, 1e-300}, 8),
		"subnormal":     slices.Repeat([]float64{0, 1e-323, 5e-324}, 10),
		"mostly flat":   slices.Concat(make([]float64, 20_000), ramp),
		"a great spike": slices.Concat(ramp, []float64{1e30}, slices.Repeat([]float64{0, 3, 1}, 20)),
	} {
		for _, model := range modelNames {
			if p := resultOf(t, values, model, Options{Count: 9}).PValue; !(p >= 0.1 && p <= 1) {
				t.Errorf("%s, %s: p = %v", name, model, p)
			}
		}
	}
}

func TestCancellationEndsATest(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	borrow, _, free := lender(2)
	opt := Options{Count: 1_000_000, Borrow: borrow, Progress: func(int) { cancel() }}
	series := seriesOf(t, walk(0)(rand.New(rand.NewPCG(5, 5)), 100), opt.Ties)
	if _, err := Test(ctx, series, "steps", opt); !errors.Is(err, context.Canceled) || len(free) != 2 {
		t.Errorf("got %v, with %d processors free", err, len(free))
	}
}

func BenchmarkTest(b *testing.B) {
	const samples, count = 100_000, 99
	series := seriesOf(b, roundedWalk(0.5)(rand.New(rand.NewPCG(1, 1)), samples), preprocess.Options{})
	for _, model := range modelNames {
		b.Run(model, func(b *testing.B) {
			for b.Loop() {
				if _, err := Test(b.Context(), series, model, Options{Count: count}); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/(samples*count), "ns/sample")
		})
	}
}
