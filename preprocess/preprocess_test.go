package preprocess

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// reference follows the definitions, with no regard for speed. It leaves out the keys.
func reference(samples *recording.Samples) Series {
	want := Series{Samples: samples.Len()}
	var items []float64
	var index []int32
	for i := range samples.Len() {
		if v := samples.At(i); math.IsNaN(v) {
			want.Missing++
		} else if len(items) == 0 || v != items[len(items)-1] {
			items, index = append(items, v), append(index, int32(i))
		}
	}
	if want.Items = len(items); want.Items > 0 {
		want.Min, want.Max = slices.Min(items), slices.Max(items)
	}
	if want.Items < 2 {
		return want
	}
	for k, v := range items {
		if k == 0 || k == len(items)-1 || (v > items[k-1]) == (v > items[k+1]) {
			want.Values, want.Index = append(want.Values, v), append(want.Index, index[k])
		}
	}
	slices.Sort(items)
	items = slices.Compact(items)
	want.SmallestGap = math.Inf(1)
	for k := 1; k < len(items); k++ {
		want.SmallestGap = min(want.SmallestGap, items[k]-items[k-1])
	}
	return want
}

func check(t *testing.T, got *Series, samples *recording.Samples, opt Options) {
	t.Helper()
	got.Reset(samples, opt)
	want := reference(samples)
	defer checkInBlocks(t, got, samples, opt)
	if figures(got) != figures(&want) || len(got.Keys) != len(want.Values) {
		t.Fatalf("got %s with %d keys, want %s", figures(got), len(got.Keys), figures(&want))
	}
	if !slices.Equal(got.Index, want.Index) || !slices.Equal(got.Values, want.Values) {
		t.Fatalf("%d samples: the critical items differ", samples.Len())
	}
	order := keyOrder(got)
	for n := 1; n < len(order); n++ {
		a, b := order[n-1], order[n]
		if got.Values[a] > got.Values[b] || !(got.Keys[b] <= math.MaxFloat64) {
			t.Fatalf("%v has the key %v, and %v has %v", got.Values[a], got.Keys[a], got.Values[b], got.Keys[b])
		}
		if tied := opt.ByPosition && got.Values[a] == got.Values[b]; tied != (got.Keys[a] == got.Keys[b]) {
			t.Fatalf("%+v: %v and %v have keys %v and %v", opt, got.Values[a], got.Values[b], got.Keys[a], got.Keys[b])
		}
	}
}

// inBlocks returns a channel that yields the samples in blocks of the given size. It
// overwrites each block after use, to catch code that keeps a block.
func inBlocks(samples *Samples, size int) Channel {
	return Channel{Length: samples.Len(), Blocks: func(from, to int) iter.Seq2[*Samples, error] {
		return func(yield func(*Samples, error) bool) {
			for at := from; at < to; at += size {
				block := sampleio.Join(Samples{}, new(samples.Slice(at, min(at+size, to))))
				if !yield(&block, nil) {
					return
				}
				clear(block.Int32)
				clear(block.Float32)
				clear(block.Float64)
			}
		}
	}}
}

// checkInBlocks checks that a survey in small blocks and with little memory gives the same
// result as preprocessing the whole channel at once.
func checkInBlocks(t *testing.T, whole *Series, samples *Samples, opt Options) {
	t.Helper()
	r := rand.New(rand.NewPCG(opt.Seed, 0))
	c := inBlocks(samples, pick(r, 1, 2, 3, 65, 1000))
	if c.Memory = pick[int64](r, 0, 1, 20_000); r.IntN(2) == 0 {
		c.Borrow = func() func() { return func() {} }
	}
	var s Survey
	var got Series
	if err := cmp.Or(s.Reset(c, opt), s.Fill(&got, 0, s.CriticalItems)); err != nil {
		t.Fatal(err)
	}
	if figures(&got) != figures(whole) || !slices.Equal(got.Index, whole.Index) || !slices.Equal(got.Values, whole.Values) || !slices.Equal(keyOrder(&got), keyOrder(whole)) {
		t.Fatalf("in blocks %s, and whole %s", figures(&got), figures(whole))
	}
	from := r.IntN(s.CriticalItems + 1)
	to := from + r.IntN(s.CriticalItems-from+1)
	if err := s.Fill(&got, from, to); err != nil || !slices.Equal(got.Index, whole.Index[from:to]) ||
		!slices.Equal(keyOrder(&got), keyOrder(&Series{Keys: whole.Keys[from:to]})) {
		t.Fatalf("items %d to %d differ: %v", from, to, err)
	}
}

func figures(s *Series) string {
	return fmt.Sprint(s.Samples, s.Missing, s.Items, len(s.Values), s.SmallestGap, s.Min+0, s.Max+0)
}

// keyOrder returns the critical items from the lowest key to the highest.
func keyOrder(s *Series) []int {
	order := make([]int, len(s.Keys))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(s.Keys[a], s.Keys[b]) })
	return order
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func draw[T any](r *rand.Rand, n int, missing T, value func() T) []T {
	gaps, runs := pick(r, 0, 0, 0.01, 0.9), pick(r, 0, 0, 0.5, 0.99)
	samples := make([]T, n)
	for i := range samples {
		switch {
		case r.Float64() < gaps:
			samples[i] = missing
		case i > 0 && r.Float64() < runs:
			samples[i] = samples[i-1]
		default:
			samples[i] = value()
		}
	}
	return samples
}

// decimal returns a number of up to six digits, with up to the given number of decimal
// places.
func decimal(r *rand.Rand, places int) float64 {
	return float64(r.IntN(2e6)-1e6) / math.Pow10(r.IntN(places+1))
}

func randomLength(r *rand.Rand) int { return r.IntN(pick(r, 5, 5, 200, 200, 200, 3000, 3000, 12000)) }

// sortInSmallBands makes even short series be sorted in bands, if memory is short.
func sortInSmallBands(t *testing.T) {
	before := sortSize
	t.Cleanup(func() { sortSize = before })
	sortSize = 2000
}

func TestIntegers(t *testing.T) {
	sortInSmallBands(t)
	r := rand.New(rand.NewPCG(1, 1))
	var s Series
	for range 600 {
		samples := recording.Samples{
			Gain: pick(r, 1, -4, 0.5, 0), Baseline: pick(r, 0.0, 1024, -7),
			Invalid: pick[int32](r, math.MinInt32, -32768, 0, 1), HasInvalid: r.IntN(2) == 0,
		}
		samples.Int32 = draw(r, randomLength(r), samples.Invalid, pick(r,
			func() int32 { return r.Int32N(5) },
			func() int32 { return 3*r.Int32N(300) - 400 },
			func() int32 { return int32(r.Uint32()) },
			func() int32 { return int32(r.Uint32() << 22) },
			func() int32 { return int32(r.Uint32()<<26) + int32(numeric.Bit(r.IntN(2000) == 0)) },
			func() int32 { return 1000 * r.Int32N(2000) },
			func() int32 { return pick[int32](r, math.MinInt32, math.MaxInt32) },
		))
		check(t, &s, &samples, Options{ByPosition: r.IntN(3) == 0, Seed: r.Uint64()})
	}
}

func TestAGainOfZeroCountsAsOne(t *testing.T) {
	var s Series
	s.Reset(&Samples{Int32: []int32{3, 9, 5}}, Options{})
	if !slices.Equal(s.Values, []float64{3, 9, 5}) || s.SmallestGap != 2 {
		t.Errorf("values %v, smallest gap %v", s.Values, s.SmallestGap)
	}
}

func TestFloats(t *testing.T) {
	sortInSmallBands(t)
	r := rand.New(rand.NewPCG(2, 2))
	negativeZero := math.Copysign(0, -1)
	var s Series
	rounds := 600
	if testing.Short() {
		rounds = 150
	}
	for range rounds {
		wide := draw(r, randomLength(r), pick(r, math.NaN(), math.Inf(1), math.Inf(-1)), pick(r,
			r.NormFloat64,
			func() float64 { return decimal(r, 3) },
			func() float64 { return decimal(r, 22) },
			func() float64 { return pick(r, float64(r.IntN(400))*11/1e7, float64(999_990+r.IntN(11))/1e6) },
			func() float64 { return math.Round(r.NormFloat64()*1e3) / 1e3 },
			func() float64 { return float64(-12_345_678+3*r.IntN(900)) / 1e3 },
			func() float64 { return float64(76_543_210+10*r.IntN(300)+numeric.Bit(r.IntN(500) == 0)) / 1e4 },
			func() float64 {
				return math.Round(r.NormFloat64()*50)/256 + float64(numeric.Bit(r.IntN(2000) == 0))/1024
			},
			func() float64 { return 1 + float64(r.IntN(500))*0x1p-52 },
			func() float64 { return pick(r, -1e9, 1, 1e9) + float64(r.IntN(5000))*0x1p-22 },
			func() float64 { return math.Float64frombits(r.Uint64()) },
			func() float64 { return float64(math.Float32frombits(r.Uint32())) },
			func() float64 { return pick(r, 0, negativeZero, 1, -1) },
			func() float64 { return pick(r, 0, negativeZero, 5e-324, -5e-324, 1e-45, 1e-30, 0.5) },
			func() float64 { return pick(r, -math.MaxFloat64, math.MaxFloat64) },
			func() float64 { return pick(r, -math.MaxFloat32, math.MaxFloat32, 1e300, 1e299) },
		))
		narrow := make([]float32, len(wide))
		for i, v := range wide {
			narrow[i] = float32(v)
		}
		opt := Options{ByPosition: r.IntN(3) == 0, Seed: r.Uint64()}
		check(t, &s, &recording.Samples{Float64: wide}, opt)
		check(t, &s, &recording.Samples{Float32: narrow}, opt)
	}
}

func TestNoiseIsTheSameInEveryFormat(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	forms := []recording.Samples{{Gain: 200}, {Gain: -3, Baseline: 9}, {}, {}, {}}
	for range 2000 {
		d := r.Int32N(20) - 10
		forms[0].Int32 = append(forms[0].Int32, d)
		forms[1].Int32 = append(forms[1].Int32, -256*d)
		forms[2].Float32 = append(forms[2].Float32, float32(d)/7)
		forms[3].Float64 = append(forms[3].Float64, float64(d)/200, math.NaN())
		forms[4].Float64 = append(forms[4].Float64, 1+float64(d)*1e-15)
	}
	order := func(form int, seed uint64) []int {
		var s Series
		s.Reset(&forms[form], Options{Seed: seed})
		return keyOrder(&s)
	}
	for form := range forms {
		if !slices.Equal(order(form, 1), order(0, 1)) {
			t.Errorf("form %d breaks ties in its own way", form)
		}
	}
	if slices.Equal(order(0, 1), order(0, 2)) {
		t.Error("the seed has no effect")
	}
}

// Three equal maxima get each of their six orders equally often, however far apart they
// are, although no float could hold their sum with the noise.
func TestTiesFallAtRandom(t *testing.T) {
	const triples = 12000
	for _, distance := range []int{2, 4, 64} {
		samples := make([]float32, 3*distance*triples)
		for i := 1; i < len(samples); i += 2 {
			samples[i] = 0.5
		}
		samples[0] = 1e-30
		var s Series
		s.Reset(&recording.Samples{Float32: samples}, Options{Seed: 1})
		counts := map[[3]bool]float64{}
		for k := 1; k < len(s.Keys); k += 3 * distance {
			a, b, c := s.Keys[k], s.Keys[k+distance], s.Keys[k+2*distance]
			counts[[3]bool{a < b, b < c, a < c}]++
		}
		for order, count := range counts {
			if math.Abs(count-triples/6) > 4*math.Sqrt(triples*5/36) {
				t.Errorf("distance %d: order %v came %v times in %d", distance, order, count, triples)
			}
		}
	}
}

func BenchmarkReset(b *testing.B) {
	const n = 1 << 18
	r := rand.New(rand.NewPCG(1, 1))
	forms := map[string]*recording.Samples{"int32": {Gain: 200}, "float32": {}, "float64": {}, "decimals": {}}
	var walk float64
	for range n {
		walk += r.NormFloat64()
		forms["int32"].Int32 = append(forms["int32"].Int32, int32(3*walk))
		forms["float32"].Float32 = append(forms["float32"].Float32, float32(walk))
		forms["float64"].Float64 = append(forms["float64"].Float64, walk)
		forms["decimals"].Float64 = append(forms["decimals"].Float64, math.Round(100*walk)/100)
	}
	for name, samples := range forms {
		b.Run(name, func(b *testing.B) {
			var s Series
			for b.Loop() {
				s.Reset(samples, Options{Seed: 1})
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*n), "ns/sample")
		})
	}
}
