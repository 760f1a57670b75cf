package surrogate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/banana-tda/banana/preprocess"
)

func differences(values []float64) (steps []float64) {
	for i := 1; i < len(values); i++ {
		steps = append(steps, values[i]-values[i-1])
	}
	return steps
}

func TestNormalNumbersFollowTheNormalDistribution(t *testing.T) {
	const count = 2_000_000
	values := make([]float64, count)
	new(random).fillNormal(values)
	for _, x := range []float64{-4, -tailStart, -3, -1, -0.1, 0, 0.2, 0.5, 2, 3.3, 3.9} {
		var below float64
		for _, v := range values {
			if v < x {
				below++
			}
		}
		share := math.Erfc(-x/math.Sqrt2) / 2
		if math.Abs(below-count*share) > 4*math.Sqrt(count*share*(1-share)) {
			t.Errorf("%.0f numbers are below %g, want about %.0f", below, x, count*share)
		}
	}
	top := layerWidths()[layers-1]
	if area := top * (1 - bell(top)); math.Abs(area/layerArea-1) > 1e-6 {
		t.Errorf("the top layer has the area %g, want %g", area, layerArea)
	}
}

func TestRoundedWalksRepeatAsOftenAsTheSeries(t *testing.T) {
	const samples = 400_000
	for _, want := range []float64{0, 0.01, 0.4, 0.9} {
		m := newRounded(&Series{Values: make([]float64, samples), Items: samples - int(want*samples)})
		got := 1 - float64(len(slices.Compact(m.draw(new(worker)))))/samples
		if math.Abs(got-want) > 0.05*min(want, 1-want) {
			t.Errorf("%g of the samples repeat, want %g", got, want)
		}
	}
}

func TestStepsAreShuffledEvenlyAndSumExactly(t *testing.T) {
	m := newSteps(seriesOf(t, []float64{0.1, 0.2, 0.2, 0.4, 0.1}, preprocess.Options{}))
	orders := map[[3]float64]int{}
	var w worker
	for i := range 6000 {
		w.random.seed(1, i)
		orders[[3]float64(differences(m.draw(&w)))]++
	}
	for order, count := range orders {
		if !slices.Equal(slices.Sorted(slices.Values(order[:])), []float64{-3, 1, 2}) || count < 880 || count > 1120 {
			t.Errorf("the steps %v come %d times in 6,000", order, count)
		}
	}
}

// mirroredAmplitudes returns the amplitudes of the Fourier transform of values and their
// mirror image, by the definition. It leaves out the mean, and scales the largest to 1.
func mirroredAmplitudes(values []float64) []float64 {
	amplitudes := make([]float64, len(values))
	for k := 1; k < len(values); k++ {
		for i, v := range values {
			amplitudes[k] += v * math.Cos(math.Pi*float64(k)*(float64(i)+0.5)/float64(len(values)))
		}
		amplitudes[k] = math.Abs(amplitudes[k])
	}
	largest := slices.Max(amplitudes)
	for k := range amplitudes {
		amplitudes[k] /= largest
	}
	return amplitudes
}

func TestSpectrumKeepsTheAmplitudes(t *testing.T) {
	for _, samples := range []int{16, 75, 120} {
		values := autoregressive(rand.New(rand.NewPCG(6, 6)), samples)
		var w worker
		w.random.seed(1, 1)
		m, err := newSpectrum(&Series{Values: values}, &w)
		if err != nil {
			t.Fatal(err)
		}
		first := slices.Clone(m.draw(&w))
		if diff := cmp.Diff(mirroredAmplitudes(values), mirroredAmplitudes(first), cmpopts.EquateApprox(0, 1e-9)); diff != "" {
			t.Error(diff)
		}
		if slices.Equal(first, m.draw(&w)) {
			t.Error("two surrogates are equal")
		}
	}
}

func TestFastLength(t *testing.T) {
	// The length 2 × 3¹³ has one factor too many for Gonum.
	for n, want := range map[int]int{16: 16, 17: 18, 307: 320, 10_007: 10_125, 3_188_646: 3_200_000, 1_220_703_125: 1_220_703_125} {
		if got, found := fastLength(n); got != want || !found {
			t.Errorf("fastLength(%d) = %d, want %d", n, got, want)
		}
	}
	if _, found := fastLength(1_220_703_126); found {
		t.Error("there is a length beyond 5¹³")
	}
	// The bound on the memory allows for this much padding.
	for n := MinItems; n < 1e9; n++ {
		length, _ := fastLength(n)
		if length > n+n/4 {
			t.Fatalf("%d samples are padded to %d", n, length)
		}
		n = length
	}
}
