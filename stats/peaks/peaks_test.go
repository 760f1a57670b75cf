package peaks

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/plain"
)

func ExampleFind() {
	threshold, err := ParseThreshold("25%")
	if err != nil {
		panic(err)
	}
	for _, p := range Find([]float64{0, 8, 2, 3, 2, 6, 0}, Options{MinProminence: threshold}) {
		fmt.Printf("sample %d: prominence %g, width %.2f\n", p.Index, p.Prominence, p.Width)
	}
	// Output:
	// sample 1: prominence 8, width 1.17
	// sample 5: prominence 4, width 0.83
}

// byDefinition walks outward from every peak, in quadratic time.
func byDefinition(x []float64) []Peak {
	var peaks []Peak
	for first := 1; first < len(x); first++ {
		last := first
		for last+1 < len(x) && x[last+1] == x[first] {
			last++
		}
		if last+1 == len(x) || x[first-1] >= x[first] || x[last+1] > x[first] {
			continue
		}
		top := x[first]
		left, right := first, last+1
		for left > 0 && x[left-1] <= top {
			left--
		}
		for right < len(x) && x[right] < top {
			right++
		}
		// An equal run that is no peak leads on to a higher sample or to the end, and not lower.
		prominence := top - max(slices.Min(x[left:first]), slices.Min(x[last+1:right]))
		level := top - prominence/2
		for left = first; x[left] > level; {
			left--
		}
		for right = last; x[right] > level; {
			right++
		}
		from := float64(left) + (level-x[left])/(x[left+1]-x[left])
		to := float64(right) - (level-x[right])/(x[right-1]-x[right])
		peaks = append(peaks, Peak{(first + last) / 2, top, prominence, to - from})
	}
	return peaks
}

func TestFindAgreesWithTheDefinition(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for i := range 600 {
		values := generate.WhiteNoise(random, random.IntN(2+i*i/50))
		for k := 1; k < len(values) && i%2 == 0; k++ {
			values[k] += values[k-1]
		}
		for k := 0; k < len(values) && i%3 == 0; k++ {
			values[k] = math.Round(values[k])
		}
		want := byDefinition(values)
		if got := Find(values, Options{}); !slices.Equal(got, want) {
			t.Fatalf("series %d: got %v, want %v", i, got, want)
		}

		for k := range values {
			values[k] = -values[k]
		}
		for k := range want {
			want[k].Value = -want[k].Value
		}
		before := slices.Clone(values)
		if got := Find(values, Options{Troughs: true}); !slices.Equal(got, want) || !slices.Equal(values, before) {
			t.Fatalf("troughs of series %d: got %v, want %v", i, got, want)
		}
	}
}

func TestSmallSeries(t *testing.T) {
	nan, inf, huge := math.NaN(), math.Inf(1), math.MaxFloat64
	for name, c := range map[string]struct {
		values []float64
		want   []Peak
	}{
		"empty":                  {nil, nil},
		"only missing samples":   {[]float64{nan, inf, nan}, nil},
		"the ends are no peaks":  {[]float64{5, 5, 1, 7, 7}, nil},
		"a plateau":              {[]float64{0, 2, 2, 2, 2, 0}, []Peak{{2, 2, 2, 4}}},
		"the later tie is above": {[]float64{0, 4, 3, 4, 0}, []Peak{{1, 4, 1, 0.625}, {3, 4, 4, 3}}},
		"gaps":                   {[]float64{nan, 0, inf, nan, 4, -inf, 0}, []Peak{{4, 4, 4, 2.5}}},
		"the largest numbers":    {[]float64{-huge, huge, -huge}, []Peak{{1, huge, inf, 1}}},
	} {
		if got := Find(c.values, Options{}); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestThresholds(t *testing.T) {
	// The prominences are 1, 2, 4 and 10. The standard deviation is 3.14.
	values := []float64{0, 1, 0, 2, 0, math.NaN(), 4, 0, 10, 0}
	for text, want := range map[string]int{"": 4, "0": 4, "20%": 3, "21 %": 2, "100%": 1, "101%": 0, "1.27sd": 2, "1.28sd": 1} {
		threshold, err := ParseThreshold(text)
		if err != nil {
			t.Fatal(err)
		}
		if again, _ := ParseThreshold(threshold.String()); again != threshold {
			t.Errorf("%q is printed as %q", text, threshold)
		}
		for _, factor := range []float64{1, 0x1p-1000, 0x1p1020} {
			scaled := slices.Clone(values)
			for i := range scaled {
				scaled[i] *= factor
			}
			if got := len(Find(scaled, Options{MinProminence: threshold})); got != want {
				t.Errorf("%q keeps %d peaks of the series times %g, want %d", text, got, factor, want)
			}
		}
	}
	if got := Find(values, Options{MinProminence: Absolute(4)}); len(got) != 2 {
		t.Errorf("a prominence of 4 keeps %v", got)
	}
}

func TestBadThresholdsAreRefused(t *testing.T) {
	for _, text := range []string{"-1", "sd", "%", "1sd%", "1%sd", "NaN", "inf", "1e999", "2 mV"} {
		_, err := ParseThreshold(text)
		if err == nil || !strings.Contains(plain.WithFlags(err), fmt.Sprintf("--min-prominence is %q", text)) {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func BenchmarkFind(b *testing.B) {
	const n = 1_000_000
	walk := generate.WhiteNoise(rand.New(rand.NewPCG(1, 1)), n)
	// Each peak of a rising zigzag is the highest so far, which makes a plain search quadratic.
	zigzag := make([]float64, n)
	for i := 1; i < n; i++ {
		walk[i] += walk[i-1]
		zigzag[i] = float64(i + 3*(i%2))
	}
	for name, values := range map[string][]float64{"walk": walk, "zigzag": zigzag} {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				Find(values, Options{})
			}
		})
	}
}
