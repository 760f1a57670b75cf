package reports

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/stats"
)

type signal = func(*rand.Rand) []float64

func autoregressive(n int, weight float64) signal {
	return func(rng *rand.Rand) []float64 {
		values := generate.WhiteNoise(rng, n)
		for i := 1; i < n; i++ {
			values[i] += weight * values[i-1]
		}
		return values
	}
}

// noisySine has as many turning points as a walk, and about a walk's depth and longest trail.
func noisySine(rng *rand.Rand) []float64 {
	values := generate.WhiteNoise(rng, 4000)
	for i, noise := range values {
		values[i] = math.Sin(2*math.Pi*float64(i)/250) + 0.02*noise
	}
	return values
}

func roundedWalks(n int, resolution float64) signal {
	return func(rng *rand.Rand) []float64 {
		values := generate.Walk(rng, n, 0, 1/resolution)
		for i, v := range values {
			values[i] = math.Round(v)
		}
		return values
	}
}

// printed returns what a terminal shows of a result, with its lines joined.
func printed(t *testing.T, r *stats.Results) string {
	t.Helper()
	return strings.Join(strings.Fields(terminal(t, r)), " ")
}

func TestVerdictFollowsTheData(t *testing.T) {
	const differs = "differs from a random walk."
	for name, c := range map[string]struct {
		signal signal
		want   []string
	}{
		"walk":         {walks(4000), []string{"cannot be told from a random walk"}},
		"short walk":   {walks(20), []string{"is too short to tell"}},
		"white noise":  {autoregressive(4000, 0), []string{differs, "more turning points", "shorter trails"}},
		"AR(0.5)":      {autoregressive(4000, 0.5), []string{differs, "more turning points", "deeper leaves"}},
		"noisy sine":   {noisySine, []string{differs, "a larger share of leaves"}},
		"rounded walk": {roundedWalks(20_000, 20), []string{differs, "coarsely rounded", "a possible cause of a difference"}},
	} {
		for _, count := range []int{1, 60} {
			t.Run(fmt.Sprint(count, " ", name), func(t *testing.T) {
				f := newFixture(t, stats.Dataset{Name: "made", Synthetic: true})
				f.addMany("made", count, c.signal)
				text := printed(t, f.write())
				wantInOrder(t, text, append([]string{"walks", "The synthetic made data "}, c.want...)...)
				if strings.Contains(text, "coarsely") != (name == "rounded walk") || strings.Contains(text, "95% interval") != (count > 1) {
					t.Errorf("rounding or the interval is out of place in: %s", text)
				}
			})
		}
	}
}

func TestAWalkOfCoinTossesIsNotSaidToDiffer(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: "local"})
	f.addMany("local", 480, func(rng *rand.Rand) []float64 {
		values := make([]float64, 2000)
		for i := 1; i < len(values); i++ {
			values[i] = values[i-1] + float64(2*rng.IntN(2)-1)
		}
		return values
	})
	wantInOrder(t, printed(t, f.write()), "that is in doubt", "equal values may cause", "coarsely rounded in all 480 series")
}

func TestOppositeDifferencesDoNotHideEachOther(t *testing.T) {
	for recordings, want := range map[int]string{1: "may differ from a random walk", 20: "differs from a random walk. - The range"} {
		f := newFixture(t, stats.Dataset{Name: "local"})
		f.addMany("local", 20, walks(3000))
		for i := range f.series {
			f.series[i].Record = fmt.Sprintf("r%02d", i%recordings)
			f.series[i].CriticalItems += []int{300, -300, 0, 0}[i%4]
		}
		wantInOrder(t, printed(t, f.write()), "This data "+want, "of the 20 series")
	}
}

func TestOlderSummariesGetTheirInterval(t *testing.T) {
	f := newFixture(t, stats.Dataset{Name: "local"})
	f.addMany("local", 60, walks(100))
	r := f.write()
	want := "The 95% interval of the mean depth ratio is " + interval(r.Summaries[0])
	r.Summaries[0].MaxDepthRatioLow, r.Summaries[0].MaxDepthRatioHigh = math.NaN(), math.NaN()
	wantInOrder(t, string(Tables(r)[markdownFile]), "| local (walks) | 60 | 0.510 | 1.00 | - | - | - | 0.470 | 0.492 | 20% | 21% |", want)
}

func TestSurrogatesNameTheModelThatFits(t *testing.T) {
	drifting := func(rng *rand.Rand) []float64 { return generate.Walk(rng, 2000, 0.3, 1) }
	for _, c := range []struct {
		signal             signal
		series, surrogates int
		want               []string
	}{
		{drifting, 12, 19, []string{`The model "steps" explains the trees of this data.`, "own drift", `100% for "rounded"`}},
		{autoregressive(2000, 0.5), 1, 19, []string{`The model "spectrum" explains`, `The p-value is 0.050 for "rounded"`}},
		{walks(500), 1, 19, []string{`The models "rounded", "steps" and "spectrum" each explain`}},
		{func(*rand.Rand) []float64 { return generate.LocalWorstCase(200) }, 2, 19, []string{"No model that was tested explains", "comes closest"}},
		{walks(10), 2, 19, []string{"This data is too short to test against surrogates."}},
		{walks(100), 2, 18, []string{"There are too few surrogates"}},
	} {
		f := newFixture(t, stats.Dataset{Name: "local"})
		f.run.Settings.Surrogates, f.run.Settings.SurrogateCount = "rounded,steps,spectrum", c.surrogates
		f.addMany("local", c.series, c.signal)
		r := f.write()
		wantInOrder(t, printed(t, r), append([]string{"local spectrum"}, c.want...)...)
	}
}

func TestThePageHasTheSurrogates(t *testing.T) {
	const name = "<script>"
	f := newFixture(t, stats.Dataset{Name: name})
	f.run.Settings.Surrogates, f.run.Settings.SurrogateCount = "steps", 19
	f.add(stats.Key{Dataset: name, Record: "a"}, []float64{1, 2, 0})
	f.add(stats.Key{Dataset: name, Record: "b"}, generate.LocalWorstCase(200))
	_, page := render(t, f.write())
	wantInOrder(t, page, `href="#surrogates"`, "Which model explains", "leaves out 1 of the 2 series", ">rejecting<",
		"shuffled and summed", "What was run", "steps, 19 of each, seed 7")
	if strings.Count(page, name) != 1 {
		t.Error("a name acts in the page")
	}
}
