package stats_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats"
)

// compare writes a result of so many datasets and recordings, and compares it with walks.
// The function returns the channels of one recording, whose rows are each added copies times.
func compare(t *testing.T, datasets, recordings, copies int, channels func() [][]float64) (*stats.Results, []stats.WalkComparison) {
	t.Helper()
	var run stats.Run
	for d := range datasets {
		run.Datasets = append(run.Datasets, stats.Dataset{Name: fmt.Sprintf("%04d", d)})
	}
	dir := t.TempDir()
	w, err := stats.Create(dir, run)
	must(t, err)
	defer w.Discard()
	analyzer := stats.Analyzer{Spare: 1 << 24}
	for i := range datasets * recordings {
		for _, values := range channels() {
			row, err := analyzer.Analyze(t.Context(), inputOf(values))
			must(t, err)
			row.Dataset = run.Datasets[i/recordings].Name
			for epoch := range copies {
				row.Record, row.Epoch = fmt.Sprintf("%06d@%02d", i, epoch), &epoch
				must(t, w.Add(&row))
			}
		}
	}
	must(t, w.Close())
	results, err := stats.Open(dir)
	must(t, err)
	comparisons, err := results.CompareWithWalks()
	must(t, err)
	return results, comparisons
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTrueWalksRarelyDiffer(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for _, c := range []struct{ samples, recordings, copies int }{
		{5, 1, 1}, {20, 2, 1}, {32, 1, 1}, {1000, 1, 1}, {200, 2, 1}, {100, 20, 1},
		{200, 8, 6}, // The epochs of each recording are as correlated as can be.
	} {
		const datasets = 300
		walk := func() [][]float64 { return [][]float64{generate.Walk(rng, c.samples, 0, 1)} }
		_, comparisons := compare(t, datasets, c.recordings, c.copies, walk)
		differing := 0
		for _, comparison := range comparisons {
			differing += numeric.Bit(comparison.Differs)
		}
		if differing > datasets/20 {
			t.Errorf("%+v: %d of %d datasets differ", c, differing, datasets)
		}
	}
}

func TestTheRowOfWalksIsThatOfFreshWalks(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	results, comparisons := compare(t, 1, 1500, 1, func() [][]float64 {
		return [][]float64{generate.Walk(rng, 130, 0, 1), generate.Walk(rng, 850, 0, 1)}
	})
	figures := func(s stats.Summary) []float64 {
		return []float64{s.CriticalFraction, s.MaxDepthRatioMean, s.MeanInTrail, s.MeanMidTrail, s.LongestInMaximaFraction, s.LongestMidMaximaFraction}
	}
	c := comparisons[0]
	got := append(figures(c.Walks), c.LongestTrailRatio)
	for i, want := range append(figures(results.Summaries[0]), 1) {
		if math.Abs(got[i]/want-1) > 0.025 {
			t.Errorf("figure %d is %g, and fresh walks give %g", i, got[i], want)
		}
	}
	if c.Differs || c.Walks.Series != 3000 || c.Outside < 15 || c.Outside > 90 {
		t.Errorf("got %+v", c)
	}
}

func TestTheIntervalCoversTheMeanOfCorrelatedChannels(t *testing.T) {
	const trials, truth = 2000, 1.2
	rng := rand.New(rand.NewPCG(11, 11))
	for _, recordings := range []int{5, 32} {
		covered := 0
		for range trials {
			var tally stats.Tally
			for r := range recordings {
				row := stats.Series{Key: stats.Key{Record: fmt.Sprint(r)}}
				shared := 0.1 * rng.NormFloat64()
				for range 1 + rng.IntN(12) {
					row.Up.MaxDepthRatio = truth + shared + 0.05*rng.NormFloat64()
					tally.Add(&row)
				}
			}
			s := tally.Summary("d")
			covered += numeric.Bit(s.MaxDepthRatioLow <= truth && truth <= s.MaxDepthRatioHigh)
		}
		if share := float64(covered) / trials; share < 0.92 || share > 0.97 {
			t.Errorf("with %d recordings the interval covers %.3f", recordings, share)
		}
	}
}

func TestTheIntervalCountsEpochsWithTheirRecording(t *testing.T) {
	var whole, inEpochs stats.Tally
	var squares float64
	for r, ratio := range []float64{1, 2, 3, 4, 5} {
		checkClose(t, nan, inEpochs.Summary("d").MaxDepthRatioLow)
		row := stats.Series{Key: stats.Key{Record: fmt.Sprint("a@", r)}}
		row.Up.MaxDepthRatio = ratio
		whole.Add(&row)
		for epoch := range 3 {
			row.Record, row.Epoch = fmt.Sprint("a@", r, "@", epoch), &epoch
			inEpochs.Add(&row)
		}
		squares += math.Pow(math.Log((15-ratio)/4/3), 2)
	}
	const studentQuantile = 2.776445 // For four degrees of freedom.
	want := 3 * math.Exp(studentQuantile*math.Sqrt(squares*4/5))
	a, b := whole.Summary("d"), inEpochs.Summary("d")
	checkClose(t, []float64{a.MaxDepthRatioLow, a.MaxDepthRatioHigh}, []float64{b.MaxDepthRatioLow, b.MaxDepthRatioHigh})
	checkClose(t, 9, a.MaxDepthRatioLow*a.MaxDepthRatioHigh)
	if math.Abs(a.MaxDepthRatioHigh-want) > 0.002 {
		t.Errorf("the interval ends at %g, want %g", a.MaxDepthRatioHigh, want)
	}
}
