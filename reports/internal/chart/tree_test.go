package chart

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/plot/plotter"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/exhibit"
	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
)

// excerptOf returns the excerpt that a run keeps of a series. It also returns the bananas
// of the series' up-tree, keyed by the sample index of their minima.
func excerptOf(t *testing.T, values []float64) (*exhibit.Excerpt, map[int]bananatree.Banana) {
	t.Helper()
	samples := recording.Samples{Float64: values}
	var items preprocess.Series
	items.Reset(&samples, preprocess.Options{Seed: 1})
	tree, err := bananatree.New(items.Keys)
	if err != nil {
		t.Fatal(err)
	}
	channel, survey := preprocess.Channel{Length: len(values), Samples: &samples}, new(preprocess.Survey)
	if err := survey.Reset(channel, preprocess.Options{Seed: 1}); err != nil {
		t.Fatal(err)
	}
	empty := exhibit.NewGrid(survey)
	captured, err := exhibit.Capture(exhibit.Entry{}, 0, &channel, survey, [2]*exhibit.Grid{empty, empty})
	if err != nil {
		t.Fatal(err)
	}
	bananas := make(map[int]bananatree.Banana)
	for b := range tree.Up().Bananas() {
		if 0 <= b.Min && b.Min < len(items.Index) {
			bananas[int(items.Index[b.Min])] = b
		}
	}
	return &captured.Excerpt, bananas
}

func TestDrawnTreeIsTheTreeAndHasNoCrossing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 100 {
		values := generate.Walk(rng, 10+round, 0, 1)
		if round%2 == 1 {
			for i := range values {
				values[i] = math.Round(values[i]) // ties
			}
		}
		e, truth := excerptOf(t, values)
		b := newTreeLayout(e.Bananas, levelsOf(e.Bananas, scale{}).height)
		drawn := newTree(b)

		for i, banana := range e.Bananas[1:] {
			trail := drawn.mid[banana.Parent]
			if truth[banana.Min.Index].On == bananatree.InTrail {
				trail = drawn.in[banana.Parent]
			}
			top := drawn.in[i+1][0]
			if !slices.ContainsFunc(trail, func(v plotter.XY) bool { return math.Hypot(v.X-top.X, v.Y-top.Y) < 1e-9 }) {
				t.Fatalf("round %d: banana %d does not hang from its parent's %v-trail", round, i+1, truth[banana.Min.Index].On)
			}
		}

		inTime := make([]int, len(e.Bananas))
		for i := range inTime {
			inTime[i] = i
		}
		slices.SortFunc(inTime, func(i, j int) int { return cmp.Compare(e.Bananas[i].Min.Index, e.Bananas[j].Min.Index) })
		for height := 0.0; height <= 1; height += 0.01 {
			reached := math.Inf(-1)
			for _, i := range inTime {
				left, right := b.edges(i, height)
				if left < reached-1e-9 || right < left {
					t.Fatalf("round %d: at height %.2f, banana %d overlaps an earlier one", round, height, i)
				}
				reached = right
			}
		}
	}
}

func TestScale(t *testing.T) {
	for _, c := range []struct {
		lo, hi, wantHi float64
		label          string
	}{
		{-2, 3, 3, "value (mV)"},
		{0, 4e-6, 4, "value (10⁻⁶ mV)"},
		{-1e300, 2e300, 2, "value (10³⁰⁰ mV)"},
		{1e9, 1e9 + 5, 5, "value − 1e+09 (mV)"},
	} {
		s := newScale(c.lo, c.hi)
		if hi, label := s.of(c.hi), s.label("value", "mV"); math.Abs(hi-c.wantHi) > 1e-9 || label != c.label {
			t.Errorf("%g to %g: ends at %g with label %q", c.lo, c.hi, hi, label)
		}
	}
}

func TestGatherKeepsEveryDepthAndCountsCrowds(t *testing.T) {
	series := append(slices.Repeat(plotter.XYs{{X: 5000, Y: 7}}, 100), plotter.XY{X: 5000, Y: 8})
	got := mergeNearby(series, 0.1)
	if !slices.Equal(got[0], series[100:]) || len(got[1]) != 0 || !slices.Equal(got[2], series[:1]) {
		t.Errorf("got %v", got)
	}
}
