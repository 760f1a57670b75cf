package window

import (
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/preprocess"
	"github.com/banana-tda/banana/readers/recording"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// fresh analyzes the samples [start, end) in the way that the command analyzes a whole
// channel.
func fresh(t testing.TB, samples *recording.Samples, start, end int, spec Spec) Row {
	part := samples.Slice(start, end)
	var series preprocess.Series
	series.Reset(&part, spec.Options)
	trees, err := bananatree.New(series.Keys)
	if err != nil {
		t.Fatal(err)
	}
	var lifetimes exact.Lifetimes
	longest := 0.0
	for pair := range trees.Pairs() {
		if pair.Kind == bananatree.Ordinary {
			lifetime := series.Values[pair.Death] - series.Values[pair.Birth]
			lifetimes.Add(lifetime)
			if lifetime > longest {
				longest = lifetime
			}
		}
	}
	row := Row{
		Start: start, End: end, Items: series.Items, CriticalItems: max(len(series.Keys), min(series.Items, 1)),
		OrdinaryPairs: lifetimes.Len(), TotalPersistence: lifetimes.Total(), Entropy: lifetimes.Entropy(),
		MaxPersistence: longest, Min: series.Min, Max: series.Max,
	}
	if row.OrdinaryPairs == 0 {
		row.MaxPersistence = math.NaN()
	}
	if row.Items == 0 {
		row.Min, row.Max = math.NaN(), math.NaN()
	}
	if spec.Structure {
		row.Up, row.Down = trees.Shape()
	}
	return row
}

// rows pushes a channel in blocks of the given size, and returns the rows. It overwrites
// each block after use, to catch code that keeps a block.
func rows(samples *recording.Samples, spec Spec, size int) iter.Seq[Row] {
	return func(yield func(Row) bool) {
		stream := new(Workspace).NewStream(spec, samples.Len())
		for from := 0; from < samples.Len(); from += size {
			part := samples.Slice(from, min(from+size, samples.Len()))
			block := sampleio.Join(recording.Samples{}, &part)
			stream.Push(&block)(yield)
			clear(block.Int32)
			clear(block.Float32)
			clear(block.Float64)
		}
	}
}

// same compares bit for bit, since a float is printed with enough digits to identify it.
func same(a, b Row) bool { return fmt.Sprint(a) == fmt.Sprint(b) }

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

// signal returns a synthetic channel with ties, a trend or spikes, and with runs and gaps,
// in any of the three types of sample.
func signal(r *rand.Rand, n int) *recording.Samples {
	next := pick(r,
		func(v float64) float64 { return v + r.NormFloat64() },
		func(v float64) float64 { return v + 1 + r.NormFloat64() },
		func(v float64) float64 { return v - 3 + r.NormFloat64() },
		func(float64) float64 { return float64(r.IntN(3)) * pick(r, 1.0, -1.0) }, // with −0
		func(float64) float64 { return r.NormFloat64() * pick(r, 1, 1, 1, 1, 1, 1, 1e-30, 1e30, 1e308) },
	)
	runs, gaps := pick(r, 0, 0.3, 0.95), pick(r, 0, 0, 0.02, 0.3)
	values := make([]float64, n)
	var v float64
	for i, gap := 0, 0; i < n; i, gap = i+1, gap-1 {
		if r.Float64() >= runs {
			v = next(v)
		}
		if gap <= 0 && r.Float64() < gaps {
			gap = 1 + r.IntN(pick(r, 2, 40))
		}
		if values[i] = v; gap > 0 {
			values[i] = pick(r, math.NaN(), math.Inf(-1))
		}
	}

	s := new(recording.Samples)
	switch r.IntN(3) {
	case 0:
		s.Float64 = values
	case 1:
		for _, v := range values {
			s.Float32 = append(s.Float32, float32(v))
		}
	default:
		s.Gain, s.Baseline, s.Invalid, s.HasInvalid = pick(r, 200, -19.34, 200, -1, 1e-308), pick(r, 0, 7, 1e17), math.MinInt32, true
		for _, v := range values {
			if math.Abs(v) < 1e9 {
				s.Int32 = append(s.Int32, int32(v))
			} else {
				s.Int32 = append(s.Int32, s.Invalid)
			}
		}
	}
	return s
}

func TestEveryWindowIsASeriesOfItsOwn(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for round := range 400 {
		samples := signal(r, 1+r.IntN(300))
		spec := Spec{
			Length: 1 + r.IntN(pick(r, 4, 20, 150)), Step: 1 + r.IntN(pick(r, 1, 5, 50)),
			Structure: round%8 == 0, Options: preprocess.Options{ByPosition: r.IntN(3) == 0, Seed: r.Uint64()},
		}
		var want []Row
		for start := 0; start+spec.Length <= samples.Len(); start += spec.Step {
			want = append(want, fresh(t, samples, start, start+spec.Length, spec))
		}
		for _, spec.Strategy = range []Strategy{Auto, Maintain, Rebuild} {
			got := slices.Collect(rows(samples, spec, pick(r, 1, 3, 40, 300)))
			if len(got) != len(want) {
				t.Fatalf("round %d, %+v: %d rows, want %d", round, spec, len(got), len(want))
			}
			for k := range got {
				if !same(got[k], want[k]) {
					t.Fatalf("round %d, %+v:\n got %+v\nwant %+v", round, spec, got[k], want[k])
				}
			}
		}
	}
}

func TestKnownWindows(t *testing.T) {
	nan := math.NaN()
	samples := &recording.Samples{Float64: []float64{0, 5, 1, 5, 1, 1, nan, nan, nan, nan, nan}}
	want := []string{
		"0 5 5 2 8 0.6931471805599453 4 0 5", "1 4 4 1 4 0 4 1 5", "2 3 3 1 4 0 4 1 5", "3 2 2 0 0 NaN NaN 1 5",
		"4 1 1 0 0 NaN NaN 1 1", "5 1 1 0 0 NaN NaN 1 1", "6 0 0 0 0 NaN NaN NaN NaN",
	}
	for _, strategy := range []Strategy{Maintain, Rebuild} {
		var got []string
		for w := range rows(samples, Spec{Length: 5, Step: 1, Strategy: strategy}, 2) {
			got = append(got, fmt.Sprint(w.Start, w.Items, w.CriticalItems, w.OrdinaryPairs, w.TotalPersistence, w.Entropy, w.MaxPersistence, w.Min, w.Max))
		}
		if !slices.Equal(got, want) {
			t.Errorf("strategy %d: got %q, want %q", strategy, got, want)
		}
	}
}

func TestAStreamKeepsLittleMoreThanAWindow(t *testing.T) {
	block := &recording.Samples{Float64: generate.WhiteNoise(rand.New(rand.NewPCG(3, 3)), 7)}
	for _, spec := range []Spec{{Length: 50, Step: 1, Strategy: Maintain}, {Length: 50, Step: 3, Strategy: Rebuild}, {Length: 50, Step: 900}} {
		stream, count := new(Workspace).NewStream(spec, math.MaxInt), 0
		for range 1000 {
			count += len(slices.Collect(stream.Push(block)))
		}
		if held := cap(stream.samples.Float64); held > 200 || count != spec.Count(7000) {
			t.Errorf("%+v: %d windows, and room for %d samples", spec, count, held)
		}
	}
}

// The windows are long enough for the trees to be deep, and for their memory to be reused.
func TestLongSlide(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	values := generate.Walk(r, 100_000, 0, 1)
	values[3000], values[20_000] = 1e300, -1e18
	samples := &recording.Samples{Float64: values}
	spec := Spec{Length: 5000, Step: 1, Strategy: Maintain}
	for row := range rows(samples, spec, 1<<16) {
		if row.Start%1000 > 1 {
			continue
		}
		if want := fresh(t, samples, row.Start, row.End, spec); !same(row, want) {
			t.Fatalf("\n got %+v\nwant %+v", row, want)
		}
	}
}

// zigzag returns a synthetic oscillation whose amplitude changes by growth at each sample.
func zigzag(n int, growth float64) *recording.Samples {
	values := make([]float64, n)
	for i := range values {
		values[i] = float64(1-i%2*2) * (float64(2*n) + growth*float64(i))
	}
	return &recording.Samples{Float64: values}
}

// In a damped oscillation the longest pair leaves at every other step, in a growing one each
// new pair is the longest, and in a steady one all pairs are equally long.
func TestTheLongestLifetimeOfOscillations(t *testing.T) {
	const samples, length = 6000, 1500
	spec := Spec{Length: length, Step: 1, Strategy: Maintain}
	for _, growth := range []float64{-1, 0, 1} {
		signal := zigzag(samples, growth)
		stream := new(Workspace).NewStream(spec, samples)
		for row := range stream.Push(signal) {
			if row.Start%13 > 0 {
				continue
			}
			if want := fresh(t, signal, row.Start, row.End, spec); !same(row, want) {
				t.Fatalf("growth %v:\n got %+v\nwant %+v", growth, row, want)
			}
		}
		held := len(stream.slider.longest.added) + len(stream.slider.longest.removed)
		if stream.steps > 3*samples || held > 2*length {
			t.Errorf("growth %v: %d steps, and %d lifetimes held", growth, stream.steps, held)
		}
	}
}

func TestStreamsThatShareAWorkspaceDoNotDisturbEachOther(t *testing.T) {
	const samples, block = 120, 4
	r := rand.New(rand.NewPCG(4, 4))
	var space Workspace
	signals := map[*Stream]*recording.Samples{}
	var streams []*Stream
	for range 30 {
		spec := Spec{Length: 1 + r.IntN(40), Step: 1 + r.IntN(5), Structure: r.IntN(5) == 0, Strategy: pick(r, Maintain, Rebuild)}
		stream := space.NewStream(spec, samples)
		streams, signals[stream] = append(streams, stream), signal(r, samples)
	}
	for from := 0; from < samples; from += block {
		for _, stream := range streams {
			for row := range stream.Push(new(signals[stream].Slice(from, from+block))) {
				if want := fresh(t, signals[stream], row.Start, row.End, stream.spec); !same(row, want) {
					t.Fatalf("%+v:\n got %+v\nwant %+v", stream.spec, row, want)
				}
			}
		}
	}
}

func BenchmarkRebuild(b *testing.B) {
	samples := &recording.Samples{Float64: generate.Walk(rand.New(rand.NewPCG(1, 1)), 20_000, 0, 1)}
	for _, length := range []int{10, 50, 1000} {
		b.Run(fmt.Sprint(length), func(b *testing.B) {
			windows := 0
			for b.Loop() {
				for range rows(samples, Spec{Length: length, Step: 1, Strategy: Rebuild}, 1<<16) {
					windows++
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(windows), "ns/window")
		})
	}
}

func BenchmarkSlide(b *testing.B) {
	spec := Spec{Length: 100_000, Step: 1}
	samples := &recording.Samples{Float64: generate.Walk(rand.New(rand.NewPCG(1, 1)), 300_000, 0, 1)}
	windows := 0
	for b.Loop() {
		for range rows(samples, spec, 1<<16) {
			windows++
		}
	}
	b.ReportMetric(float64(b.Elapsed())/float64(windows), "ns/window")
}

func TestChoice(t *testing.T) {
	walk := &recording.Samples{Float64: generate.Walk(rand.New(rand.NewPCG(1, 1)), 50_000, 0, 1)}
	for spec, want := range map[Spec]bool{
		{Length: 10_000, Step: 1}:                          true,
		{Length: 10_000, Step: 5000}:                       false,
		{Length: 8, Step: 1}:                               false,
		{Length: 49_999, Step: 1}:                          false, // too few to repay the set-up
		{Length: 10_000, Step: 1, Structure: true}:         false,
		{Length: 10_000, Step: 1, Strategy: Rebuild}:       false,
		{Length: 10_000, Step: 10_000, Strategy: Maintain}: true,
	} {
		if got := shouldMaintain(walk, spec, spec.Count(walk.Len()), false); got != want {
			t.Errorf("%+v: maintains is %t", spec, got)
		}
	}
	for length, want := range map[int]bool{100: false, 10_000: true} {
		spec := Spec{Length: length, Step: 1}
		if got := shouldMaintain(walk, spec, spec.Count(walk.Len()), true); got != want {
			t.Errorf("%+v, among many channels: maintains is %t", spec, got)
		}
	}
}

// Package bananatree counts the steps inside each of these updates.
func TestAWindowCostsAFewUpdatesWhateverItsLength(t *testing.T) {
	const samples = 60_000
	for _, drift := range []float64{0, 1, -1} {
		for _, length := range []int{2000, 20_000} {
			stream, windows := new(Workspace).NewStream(Spec{Length: length, Step: 1}, samples), 0
			for range stream.Push(&recording.Samples{Float64: generate.Walk(rand.New(rand.NewPCG(3, 3)), samples, drift, 1)}) {
				windows++
			}
			if stream.steps > length+3*windows || stream.steps <= length {
				t.Errorf("drift %v, length %d: %d steps for %d windows", drift, length, stream.steps, windows)
			}
		}
	}
}
