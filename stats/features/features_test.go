package features

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
)

func byName(values []float64) map[string]float64 {
	named := map[string]float64{}
	vector := new(Extractor).Extract(values)
	for i, v := range vector {
		name, _ := vector.Column(i)
		named[name] = v
	}
	return named
}

func TestFeaturesOfASmallSeries(t *testing.T) {
	// The ordinary pairs are 3–9, 5–7 and 4–8. The slopes are 6, −4, 2, −6, 7, −4.
	got := byName([]float64{3, 9, math.NaN(), 5, 7, 1, 8, 4})
	for name, want := range map[string]float64{
		"value1_min": 1, "value1_max": 9, "value1_min_position": 4.0 / 6, "value1_max_position": 1.0 / 6,
		"value1_pair_rate": 3.0 / 7, "value1_persistence_rate": 12.0 / 7, "value1_entropy": math.Log(2)/2 + math.Log(6)/6 + math.Log(3)/3,
		"value1_lifetime_p25": 2, "value1_lifetime_p50": 4, "value1_birth_p10": 3, "value1_death_p90": 8,
		"value1_mean_level": 6, "value1_mean_position": (6*0.5 + 2*2.5 + 4*5.5) / 12 / 6, "value1_rising_share": 8.0 / 12,
		"value1_first_lifetime": 6, "value1_first_width": 1.0 / 6, "value1_second_birth": 4, "value1_second_position": 1, "value1_second_width": -1.0 / 6,
		"value1_betti_low": 1, "value1_betti_middle": 3, "value1_betti_high": 2,
		"slope1_min": -6, "slope1_first_lifetime": 11, "bend1_max": 13, "value4_min": 5, "value4_max": 6, "value4_pair_rate": 0, "value4_first_birth": 5,
	} {
		if !(math.Abs(got[name]-want) < 1e-14) {
			t.Errorf("%s is %v, want %v", name, got[name], want)
		}
	}
	for name, v := range got {
		if defined := strings.Contains(name, "1_") || strings.HasPrefix(name, "value4_"); math.IsNaN(v) == defined {
			t.Errorf("%s is %v", name, v)
		}
	}
	if len(got) != Count {
		t.Errorf("%d names for %d features", len(got), Count)
	}
}

func TestWideViewsAreMeans(t *testing.T) {
	values := make([]float64, 256)
	for i := range values {
		values[i] = float64(i * i)
	}
	got := byName(values)
	if got["value16_min"] != 77.5 || got["value64_min"] != 1333.5 || got["bend16_max"] != 2*16*16 || got["slope64_min"] != 64*(63+64) {
		t.Error(got)
	}
}

func TestNoFeatureRepeatsAnother(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	var e Extractor
	var columns [Count][40]float64
	for k := range 40 {
		for i, v := range e.Extract(generate.Walk(r, 300+100*k, 0, 1)) {
			columns[i][k] = v
		}
	}
	for i, column := range columns {
		if first := slices.Index(columns[:], column); first != i || slices.Min(column[:]) == slices.Max(column[:]) {
			t.Errorf("feature %d is constant, null, or the same as %d", i, first)
		}
	}
}

func TestShortConstantAndOverflowingSeries(t *testing.T) {
	for _, values := range [][]float64{nil, {1}, {math.NaN(), math.Inf(1)}, {math.MaxFloat64, -math.MaxFloat64, math.MaxFloat64, 0}} {
		if got := byName(values); !math.IsNaN(got["bend1_min"]) {
			t.Errorf("%v: %v", values, got)
		}
	}
	for name, v := range byName(slices.Repeat([]float64{0.1}, 200)) {
		if math.IsNaN(v) || strings.Contains(name, "rate") && v != 0 {
			t.Errorf("%s of a constant series is %v", name, v)
		}
	}
}

func TestPercentilesMatchASort(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for n := 1; n < 300; n++ {
		values := make([]float64, n)
		for i := range values {
			values[i] = float64(r.IntN(1 + n%7*n/3))
		}
		sorted := slices.Sorted(slices.Values(values))
		if got, want := percentiles(values, 10), [3]float64{sorted[(n-1)/10], sorted[(n-1)/2], sorted[(n-1)*9/10]}; got != want {
			t.Fatalf("%v: got %v, want %v", sorted, got, want)
		}
	}
}

func BenchmarkExtract(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	walks := generate.Walk(r, 150_000, 0, 1)
	var e Extractor
	for i := 0; b.Loop(); i++ {
		e.Extract(walks[i%1000*150:][:150])
	}
}

// The running means of this series are constant except for rounding, which must not count as pairs.
func TestRoundingMakesNoPairs(t *testing.T) {
	for _, scale := range []float64{1e-9, 1, -1e9} {
		got := byName(slices.Repeat([]float64{0.1 * scale, 0.7 * scale, 0.2 * scale, 0.9 * scale}, 50))
		if got["value1_pair_rate"] == 0 || got["value4_pair_rate"] != 0 || got["slope4_pair_rate"] != 0 {
			t.Errorf("at scale %v the pair rates are %v, %v and %v",
				scale, got["value1_pair_rate"], got["value4_pair_rate"], got["slope4_pair_rate"])
		}
	}
}
