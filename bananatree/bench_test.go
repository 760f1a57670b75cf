package bananatree

import (
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
)

// These benchmarks are for profiling. The comparison with GUDHI is in the bench folder.

const benchItems = 1_000_000

// forKinds runs a benchmark on a million items of each named kind.
func forKinds(b *testing.B, run func(b *testing.B, values []float64), names ...string) {
	for _, name := range names {
		for _, kind := range SeriesKinds {
			if kind.Name == name {
				b.Run(name, func(b *testing.B) { run(b, kind.Make(rand.New(rand.NewPCG(1, 2)), benchItems)) })
			}
		}
	}
}

func BenchmarkReset(b *testing.B) {
	forKinds(b, func(b *testing.B, values []float64) {
		s, _ := New(values)
		for b.Loop() {
			_ = s.Reset(values)
		}
	}, "walk", "white noise", "rising", "local worst case", "cut worst case")
}

func BenchmarkResetAndFirstUpdate(b *testing.B) {
	forKinds(b, func(b *testing.B, values []float64) {
		s := editableSeries(b, values)
		for b.Loop() {
			_ = s.Reset(values)
			_ = s.Set(0, values[0])
		}
	}, "walk", "cut worst case")
}

func BenchmarkSet(b *testing.B) {
	forKinds(b, func(b *testing.B, values []float64) {
		s, rng := editableSeries(b, values), rand.New(rand.NewPCG(3, 4))
		for b.Loop() {
			i := rng.IntN(benchItems)
			_ = s.Set(i, values[i]+float64(10*rng.IntN(2)-5))
			_ = s.Set(i, values[i])
		}
		b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(2*b.N), "ns/op")
	}, "walk", "slight trend", "rising")
}

func BenchmarkCutAndConcat(b *testing.B) {
	forKinds(b, func(b *testing.B, values []float64) {
		s, rng := editableSeries(b, values), rand.New(rand.NewPCG(5, 6))
		for b.Loop() {
			rest, _ := s.Cut(benchItems*2/5 + rng.IntN(benchItems/5))
			_ = s.Concat(rest)
		}
	}, "walk", "slight trend", "rising")
}

func BenchmarkWorstSetAndBack(b *testing.B) {
	values := generate.LocalWorstCase(benchItems)
	s := editableSeries(b, values)
	for b.Loop() {
		_ = s.Set(generate.LocalWorstItem, values[0]+1)
		_ = s.Set(generate.LocalWorstItem, values[generate.LocalWorstItem])
	}
}

func BenchmarkWorstCutAndConcat(b *testing.B) {
	s := editableSeries(b, generate.CutWorstCase(benchItems))
	for b.Loop() {
		rest, _ := s.Cut(benchItems / 2)
		_ = s.Concat(rest)
	}
}

// With -benchtime 10000000x this shows that ten million slides leave the heap as it was.
func BenchmarkSlide(b *testing.B) {
	heap := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	for name, mu := range map[string]float64{"walk": 0, "slight trend": 0.2, "rising": 1} {
		b.Run(name, func(b *testing.B) {
			_, slide := slider(b, mu, benchItems/2)
			for range benchItems {
				slide()
			}
			before := heap()
			for b.Loop() {
				slide()
			}
			b.ReportMetric(heap()/before, "heap-after/before")
			runtime.KeepAlive(slide)
		})
	}
}
