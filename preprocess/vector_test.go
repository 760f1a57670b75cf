package preprocess

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// atEveryLengthAndAlignment calls test with bounds within memory of 100 elements.
func atEveryLengthAndAlignment(test func(start, end int)) {
	for length := range 81 {
		for start := range 8 {
			test(start, start+length)
		}
	}
}

func TestFillTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	integers, floats := make([]int32, 300), make([]float32, 300)
	for i := range integers {
		integers[i] = pick(r, int32(r.Uint32()), int32(r.Uint32()), 0, math.MinInt32, math.MaxInt32)
		floats[i] = pick(r, float32(r.NormFloat64()), 0, float32(math.Copysign(0, -1)), -1e-45, math.MaxFloat32)
	}
	atEveryLengthAndAlignment(func(start, end int) {
		index := make([]int32, 100)[start:end]
		for k := range index {
			index[k] = r.Int32N(300)
		}
		noise := newNoise(Options{ByPosition: r.IntN(4) == 0, Seed: r.Uint64()}, 0, 0)
		flip := pick[uint32](r, 1<<31, 1<<31-1)
		// The memory around the keys and values is part of the outcome.
		outcome := func(fill func(f *filler)) string {
			keys, values := make([]float64, 100), make([]float64, 100)
			f := filler{index, keys[start:end], values[start:end], noise, math.MaxUint32, 0, flip, 3, -19.34}
			fill(&f)
			return fmt.Sprintf("%x %x %d %d", keys, values, f.low, f.high)
		}
		if outcome(func(f *filler) { f.fillInt32(integers, vectorFillInt32(f, integers)) }) !=
			outcome(func(f *filler) { f.fillInt32(integers, 0) }) {
			t.Fatalf("the twins differ on the integers [%d, %d)", start, end)
		}
		if outcome(func(f *filler) { f.fillFloat32(floats, vectorFillFloat32(f, floats)) }) !=
			outcome(func(f *filler) { f.fillFloat32(floats, 0) }) {
			t.Fatalf("the twins differ on the floats [%d, %d)", start, end)
		}
	})
}

func TestFloat32Twins(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	inf := float32(math.Inf(1))
	memory := make([]float32, 100)
	atEveryLengthAndAlignment(func(start, end int) {
		for i := range memory {
			memory[i] = pick(r, 0, 0.25, -0.5, 1, -3, math.MaxFloat32, inf, -inf, float32(math.NaN()))
		}
		block, limit := memory[start:min(end, start+64)], pick(r, 0.5, 2, inf)
		if got, want := below(block, limit), belowPlain(block, limit); got != want {
			t.Fatalf("below %v in %v: got %b, want %b", limit, block, got, want)
		}
		for odd := range memory {
			kept := memory[odd]
			memory[odd] = pick[float32](r, 0.125, -1e-45)
			want := odd < start || odd >= end
			if wholeWhenScaled(memory[start:end], 4) != want || wholeWhenScaledPlain(memory[start:end], 4) != want {
				t.Fatalf("%v in quarters: want %t", memory[start:end], want)
			}
			memory[odd] = kept
		}
	})
}
