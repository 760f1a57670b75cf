package preprocess

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

// referenceScan follows the definition, a sample at a time.
func referenceScan[T sample](samples []T, m marker[T]) Scan {
	var want Scan
	var items []int32
	for i, v := range samples {
		if x := float64(v); math.IsNaN(x) || math.IsInf(x, 0) || m.set && v == m.value {
			want.Missing++
		} else if len(items) == 0 || v != samples[items[len(items)-1]] {
			items = append(items, int32(i))
		}
	}
	want.Items = len(items)
	for k, i := range items {
		if k == 0 || k == len(items)-1 || (samples[i] > samples[items[k-1]]) == (samples[i] > samples[items[k+1]]) {
			want.Index = append(want.Index, i)
		}
	}
	return want
}

// testScanTwins scans with and without the vector routine, at every length up to
// several blocks and at every alignment within a vector.
func testScanTwins[T sample](t *testing.T, vector vectorSteps[T], m marker[T], values, missing []T) {
	r := rand.New(rand.NewPCG(1, 1))
	memory := make([]T, 4*blockSize+16)
	for length := range 4*blockSize + 3 {
		for offset := range 8 {
			samples := memory[offset : offset+length : offset+length]
			gaps, runs := []float64{0, 0, 0.01, 0.7}[r.IntN(4)], []float64{0, 0.5, 0.98}[r.IntN(3)]
			for i := range samples {
				switch {
				case r.Float64() < gaps:
					samples[i] = missing[r.IntN(len(missing))]
				case i > 0 && r.Float64() < runs:
					samples[i] = samples[i-1]
				default:
					samples[i] = values[r.IntN(len(values))]
				}
			}
			want := referenceScan(samples, m)
			for _, routine := range []vectorSteps[T]{nil, vector} {
				var s scanner
				scan(&s, samples, m, routine)
				got := Scan{s.missing, s.items, s.index}
				if got.Missing != want.Missing || got.Items != want.Items || !slices.Equal(got.Index, want.Index) {
					t.Fatalf("vector %t on %v:\n got %v\nwant %v", routine != nil, samples, got, want)
				}
			}
		}
	}
}

func TestScanInt32(t *testing.T) {
	values := []int32{math.MinInt32, -1, 0, 1, 2, math.MaxInt32}
	testScanTwins(t, vectorInt32(), marker[int32]{-32768, true}, values, []int32{-32768})
	testScanTwins(t, vectorInt32(), marker[int32]{}, values, []int32{0})
}

func TestScanFloat32(t *testing.T) {
	inf := float32(math.Inf(1))
	values := []float32{-math.MaxFloat32, -1, float32(math.Copysign(0, -1)), 0, 1e-45, 1, math.MaxFloat32}
	testScanTwins(t, vectorFloat32(), marker[float32]{}, values, []float32{float32(math.NaN()), inf, -inf})
}

func TestScanFloat64(t *testing.T) {
	values := []float64{-math.MaxFloat64, -1, math.Copysign(0, -1), 0, 5e-324, 1, math.MaxFloat64}
	testScanTwins(t, vectorFloat64(), marker[float64]{}, values, []float64{math.NaN(), math.Inf(1), math.Inf(-1)})
}

// If every sample is critical, the list of critical items uses all of its capacity.
func TestZigzag(t *testing.T) {
	for length := range 3 * blockSize {
		samples := make([]int32, length)
		for i := range samples {
			samples[i] = int32(i % 2)
		}
		var got scanner
		if scan(&got, samples, marker[int32]{}, vectorInt32()); len(got.index) != length {
			t.Fatalf("%d of %d samples are critical", len(got.index), length)
		}
	}
}

func TestPositions(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, mask := range []uint64{0, 1 << 63, math.MaxUint64} {
		for range 1000 {
			var got, want [blockSize]int32
			positions(&got, 1000, mask)
			positionsPlain(&want, 1000, mask)
			if n := bits.OnesCount64(mask); !slices.Equal(got[:n], want[:n]) {
				t.Fatalf("%064b: got %v, want %v", mask, got[:n], want[:n])
			}
			mask ^= 1 << r.IntN(64)
		}
	}
}

func BenchmarkScan(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	walk := make([]int32, 100_000)
	for i := 1; i < len(walk); i++ {
		walk[i] = walk[i-1] + r.Int32N(7) - 3
	}
	for name, routine := range map[string]vectorSteps[int32]{"plain": nil, "vector": vectorInt32()} {
		b.Run(name, func(b *testing.B) {
			var s scanner
			for b.Loop() {
				s.turns = turns{index: s.index}
				scan(&s, walk, marker[int32]{math.MinInt32, true}, routine)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(walk)), "ns/sample")
		})
	}
}
