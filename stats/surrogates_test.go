package stats_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/stats"
)

var withSurrogates = stats.Settings{Surrogates: "rounded,steps,spectrum", SurrogateCount: 19}

// integerWalk returns a synthetic walk that is the same on every processor.
func integerWalk(length int) []float64 {
	rng := rand.New(rand.NewPCG(8, 8))
	values := make([]float64, length)
	for i := 1; i < length; i++ {
		values[i] = values[i-1] + float64(rng.IntN(11)-5)
	}
	return values
}

// These numbers are stored, so they must be the same on every processor and in every release.
func TestSurrogatesKeepTheirNumbers(t *testing.T) {
	var got [][]float64
	for _, row := range collect(t, write(t, withSurrogates, integerWalk(997)).Surrogates()) {
		got = append(got, []float64{row.PValue, row.MaxDepthRatio, row.CriticalFractionZ, row.MaxDepthZ, row.MeanLeafDepthZ, row.LongestTrailZ})
	}
	checkClose(t, [][]float64{
		{0.25, 1.2912621359223302, -0.3134402585172435, 2.28012566372163, 1.5323478046083128, -1.2076033290664803},
		{0.1, 1.3571428571428572, 0.02481629532599548, 2.208203113554564, 2.0719348970133122, -2.4568824522649697},
		{0.2, 1.2429906542056075, -0.5326847090464861, 2.00065778656605, 0.6568743520839709, -2.2874990788670204},
	}, got)
}

func TestSurrogatesIgnoreMissingSamplesAndTheRestOfTheRecording(t *testing.T) {
	values := integerWalk(300)
	want := collect(t, write(t, withSurrogates, values).Surrogates())

	stretch := withSurrogates
	stretch.From = "2"
	gapped := slices.Concat([]float64{7, 9}, values[:100], []float64{nan, nan}, values[100:])
	checkClose(t, want, collect(t, write(t, stretch, gapped).Surrogates()))
}

func TestAModelGivesTheSameRowWithoutTheOthers(t *testing.T) {
	values := integerWalk(300)
	want := collect(t, write(t, withSurrogates, values).Surrogates())[2:]
	checkClose(t, want, collect(t, write(t, stats.Settings{Surrogates: "spectrum", SurrogateCount: 19}, values).Surrogates()))

	resumed := inputOf(values)
	resumed.Stored = func(string) int { return 2 }
	checkClose(t, want, collect(t, writeInputs(t, withSurrogates, []*stats.Input{resumed}).Surrogates()))
}

func TestAShortSeriesGetsNulls(t *testing.T) {
	rows := collect(t, write(t, withSurrogates, integerWalk(15)).Surrogates())
	checkClose(t, 3, len(rows))
	checkClose(t, stats.SurrogateTest{
		Key: stats.Key{Dataset: "d", Record: "000"}, Model: "steps", PValue: nan, MaxDepthRatio: nan,
		CriticalFractionZ: nan, MaxDepthZ: nan, MeanLeafDepthZ: nan, LongestTrailZ: nan,
	}, rows[1])
}

func TestSurrogatesShowTheirProgress(t *testing.T) {
	var shown []float64
	in := inputOf(integerWalk(100))
	in.Progress = func(fraction float64) { shown = append(shown, fraction) }
	writeInputs(t, withSurrogates, []*stats.Input{in})
	if len(shown) < 3*19 || !slices.IsSorted(shown) || shown[len(shown)-1] < 0.99 {
		t.Errorf("progress: %v", shown)
	}
}
