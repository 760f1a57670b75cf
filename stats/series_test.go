package stats_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats"
)

var nan = math.NaN()

func inputOf(values []float64) *stats.Input {
	return &stats.Input{Samples: &recording.Samples{Float64: values}, Length: int64(len(values))}
}

// measure returns the row that a run gives a series.
func measure(t *testing.T, values ...float64) stats.Series {
	t.Helper()
	analyzer := stats.Analyzer{Settings: stats.Settings{Ties: "position", Quantiles: true}}
	row, err := analyzer.Analyze(t.Context(), inputOf(values))
	if err != nil {
		t.Fatal(err)
	}
	return row
}

func checkClose[T any](t *testing.T, want, got T) {
	t.Helper()
	if diff := cmp.Diff(want, got, cmpopts.EquateNaNs(), cmpopts.EquateApprox(1e-13, 0)); diff != "" {
		t.Error(diff)
	}
}

func TestFeatures(t *testing.T) {
	// The pairs are (1, 2), (3, 5) and (2, 8).
	entropy := math.Log(9) - (2*math.Log(2)+6*math.Log(6))/9
	checkClose(t, stats.Features{
		OrdinaryPairs: 3, TotalPersistence: 9, MaxPersistence: 6, SquaredPersistence: 41,
		PersistenceEntropy: entropy, NormalizedEntropy: entropy / math.Log(3),
		Lifetime: stats.Distribution{Mean: 3, SD: math.Sqrt(14.0 / 3), Skewness: 6 / math.Pow(14.0/3, 1.5), P25: 1.5, Median: 2, P75: 4},
		Midpoint: stats.Distribution{Mean: 3.5, SD: math.Sqrt(6.5 / 3), Skewness: -1.5 / math.Pow(6.5/3, 1.5), P25: 2.75, Median: 4, P75: 4.5},
	}, measure(t, 0, 2, 1, 5, 3, 8, 2, 9).Features)
}

func TestUndefinedFeatures(t *testing.T) {
	none := stats.Distribution{Mean: nan, SD: nan, Skewness: nan, P25: nan, Median: nan, P75: nan}
	row := measure(t, 1, 2)
	checkClose(t, stats.Features{MaxPersistence: nan, PersistenceEntropy: nan, NormalizedEntropy: nan, Lifetime: none, Midpoint: none}, row.Features)
	checkClose(t, nan, row.Up.MaxDepthZ)

	one := measure(t, 0, 2, 1, 3).Features
	checkClose(t, []float64{0, nan, 0, nan}, []float64{one.PersistenceEntropy, one.NormalizedEntropy, one.Lifetime.SD, one.Lifetime.Skewness})

	// These lifetimes are all 0.1, but for the rounding of the values.
	checkClose(t, nan, measure(t, 0, 0.2, 0.1, 0.8, 0.7, 30.3, 30.2, 31).Lifetime.Skewness)
}

func TestFeaturesHoldAtAnyScale(t *testing.T) {
	walk := generate.Walk(rand.New(rand.NewPCG(1, 1)), 500, 0, 1)
	want := measure(t, walk...).Features
	for _, scale := range []float64{0x1p-900, 0x1p900} {
		scaled := make([]float64, len(walk))
		for i, x := range walk {
			scaled[i] = x * scale
		}
		got := measure(t, scaled...).Features
		checkClose(t,
			[]float64{want.PersistenceEntropy, want.Lifetime.SD, want.Lifetime.Skewness, want.Midpoint.Mean, want.Midpoint.Skewness},
			[]float64{got.PersistenceEntropy, got.Lifetime.SD / scale, got.Lifetime.Skewness, got.Midpoint.Mean / scale, got.Midpoint.Skewness})
	}
}

func TestMomentsOfManyGrowingPairs(t *testing.T) {
	// The lifetimes are 1, 4, 9, ..., so the mean keeps moving from chunk to chunk.
	const pairs = 3000
	values := []float64{-1}
	var mean, squares, cubes float64
	for i := 1.0; i <= pairs; i++ {
		values, mean = append(values, i+i*i, i), mean+i*i
	}
	mean /= pairs
	for i := 1.0; i <= pairs; i++ {
		d := i*i - mean
		squares, cubes = squares+d*d, cubes+d*d*d
	}
	sd := math.Sqrt(squares / pairs)
	got := measure(t, values...).Lifetime
	checkClose(t, []float64{mean, sd, cubes / pairs / (sd * sd * sd)}, []float64{got.Mean, got.SD, got.Skewness})
}

func TestMomentsWithALateSpike(t *testing.T) {
	const pairs, spike = 2000, 1e200
	values := []float64{-1}
	for range pairs - 1 {
		values = append(values, 1, 0)
	}
	got := measure(t, append(values, spike, 0, 2*spike)...).Lifetime
	// Beside the spike the others are 0, which makes a Bernoulli distribution.
	p := 1.0 / pairs
	sd := math.Sqrt(p * (1 - p))
	checkClose(t, []float64{spike * p, spike * sd, (1 - 2*p) / sd}, []float64{got.Mean, got.SD, got.Skewness})
}

func TestWalksAreLikeWalks(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	const walks = 300
	var means [6]float64
	for range walks {
		row := measure(t, generate.Walk(random, 2000, 0, 1)...)
		for i, x := range []float64{
			row.Up.MaxDepthRatio, row.Up.MaxDepthRatioCritical, row.Down.MeanLeafDepthRatio,
			row.Down.LongestInRatio, row.Up.LongestMidRatio, row.Up.MaxDepthZ * row.Up.MaxDepthZ,
		} {
			means[i] += x / walks
		}
	}
	for i, tolerance := range []float64{0.03, 0.03, 0.03, 0.08, 0.08, 0.3} {
		if math.Abs(means[i]-1) > tolerance {
			t.Errorf("figure %d has mean %v, want 1", i, means[i])
		}
	}
}

func TestSummary(t *testing.T) {
	var tally stats.Tally
	for i, record := range []string{"a", "a", "b"} {
		row := stats.Series{Key: stats.Key{Record: record}, Samples: 10, CriticalFraction: float64(i) / 4}
		row.Up.MaxDepthRatio, row.Up.MaxDepthRatioCritical = []float64{3, nan, 1}[i], 2
		row.Up.MeanInTrail, row.Up.MeanMidTrail = 0.25, 0.5
		row.Up.LongestInFraction = []float64{0.01, 0, 0.0004}[i]
		row.Up.LongestInTrail, row.Up.Bananas = []int{100, 0, 4}[i], 5000
		tally.Add(&row)
	}
	tally.Skip(&stats.Skipped{Failed: true})
	checkClose(t, stats.Summary{
		Dataset: "d", Records: 2, Series: 3, Failed: 1, Samples: 30, CriticalFraction: 0.25,
		MaxDepthRatioMean: 2, MaxDepthRatioMin: 1, MaxDepthRatioMax: 3, MaxDepthRatioP99: 2.98, MaxDepthRatioCriticalMean: 2,
		MeanInTrail: 0.25, MeanMidTrail: 0.5, LongestInFraction: 0.002, LongestMidFraction: nan,
		LongestInMaximaFraction: 0.004, LongestMidMaximaFraction: nan, MaxDepthRatioLow: nan, MaxDepthRatioHigh: nan,
	}, tally.Summary("d"))
}

func TestAMeterGivesTheRowOfARun(t *testing.T) {
	walk := generate.Walk(rand.New(rand.NewPCG(3, 3)), 5000, 0, 1)
	var series preprocess.Series
	series.Reset(&recording.Samples{Float64: walk}, preprocess.Options{ByPosition: true})
	trees, err := bananatree.New(series.Keys)
	if err != nil {
		t.Fatal(err)
	}
	meter := stats.Meter{Quantiles: true}
	if diff := cmp.Diff(measure(t, walk...), meter.Measure(&series, trees), cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
}

func BenchmarkAnalyze(b *testing.B) {
	in := inputOf(generate.Walk(rand.New(rand.NewPCG(1, 1)), 100_000, 0, 1))
	analyzer := stats.Analyzer{Spare: 1 << 30}
	for b.Loop() {
		if _, err := analyzer.Analyze(b.Context(), in); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(int64(b.N)*in.Length), "ns/sample")
}
