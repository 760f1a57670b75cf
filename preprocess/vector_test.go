package preprocess

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// atEveryLengthAndAlignment calls test with the bounds of slices of an array of 100
// elements.
func atEveryLengthAndAlignment(test func(start, end int)) {
	for length := range 81 {
		for start := range 8 {
			test(start, start+length)
		}
	}
}

func TestFillTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	integers, floats, wide := make([]int32, 300), make([]float32, 300), make([]float64, 300)
	for i := range integers {
		integers[i] = pick(r, int32(r.Uint32()), int32(r.Uint32()), 0, math.MinInt32, math.MaxInt32)
		floats[i] = pick(r, float32(r.NormFloat64()), 0, float32(math.Copysign(0, -1)), -1e-45, math.MaxFloat32)
		wide[i] = pick(r, r.NormFloat64(), float64(floats[i]), -1e-300, 1e300)
	}
	atEveryLengthAndAlignment(func(start, end int) {
		index := make([]int32, 100)[start:end]
		for k := range index {
			index[k] = r.Int32N(300)
		}
		noise := newNoise(Options{ByPosition: r.IntN(4) == 0, Seed: r.Uint64()}, 0, 0)
		flip := pick[uint32](r, 1<<31, 1<<31-1)
		// The memory around the keys and values is compared too, to catch a write out of bounds.
		outcome := func(fill func(f *filler)) string {
			keys, values := make([]float64, 100), make([]float64, 100)
			f := filler{index, keys[start:end], values[start:end], noise, flip, 3, -19.34}
			fill(&f)
			return fmt.Sprintf("%x %x", keys, values)
		}
		if outcome(func(f *filler) { fillIntegers(f, integers, vectorFillInt32(f, integers)) }) !=
			outcome(func(f *filler) { fillIntegers(f, integers, 0) }) {
			t.Fatalf("the twins differ on the integers [%d, %d)", start, end)
		}
		if outcome(func(f *filler) { fillFloats(f, floats, vectorFillFloat32(f, floats)) }) !=
			outcome(func(f *filler) { fillFloats(f, floats, 0) }) {
			t.Fatalf("the twins differ on the float32 [%d, %d)", start, end)
		}
		if outcome(func(f *filler) { fillFloats(f, wide, vectorFillFloat64(f, wide)) }) !=
			outcome(func(f *filler) { fillFloats(f, wide, 0) }) {
			t.Fatalf("the twins differ on the float64 [%d, %d)", start, end)
		}
	})
}

func testUpTo[T float](t *testing.T, upTo func([]T, T) uint64) {
	r := rand.New(rand.NewPCG(5, 5))
	memory := make([]T, 100)
	atEveryLengthAndAlignment(func(start, end int) {
		for i := range memory {
			memory[i] = T(pick(r, 0, 0.25, -0.5, 1, -3, math.MaxFloat32, math.Inf(1), math.Inf(-1), math.NaN()))
		}
		block, limit := memory[start:min(end, start+64)], pick[T](r, 0.5, 2, math.MaxFloat32)
		if got, want := upTo(block, limit), upToPlain(block, limit); got != want {
			t.Fatalf("up to %v in %v: got %b, want %b", limit, block, got, want)
		}
	})
}

func TestUpToTwins(t *testing.T) {
	testUpTo(t, upToFloat32)
	testUpTo(t, upToFloat64)
}

func TestShortDecimalsTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	memory := make([]float64, 100)
	atEveryLengthAndAlignment(func(start, end int) {
		for i := range memory {
			memory[i] = pick(r, decimal(r, 22), decimal(r, 22), decimal(r, 6), 0, 1e6, math.Inf(-1), math.NaN())
		}
		for odd, kept := range memory {
			memory[odd] = pick(r, 1.000001, -1000001, 2e6, 1e-23, 5e-324, math.MaxFloat64, math.Nextafter(0.1, 1))
			want := odd < start || odd >= end
			if shortDecimals(memory[start:end]) != want || shortDecimalsPlain(memory[start:end]) != want {
				t.Fatalf("%v: want %t", memory[start:end], want)
			}
			memory[odd] = kept
		}
	})
}

func TestWholeWhenScaledTwins(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	inf := float32(math.Inf(1))
	memory := make([]float32, 100)
	atEveryLengthAndAlignment(func(start, end int) {
		for i := range memory {
			memory[i] = pick(r, 0, 0.25, -0.5, 1, -3, math.MaxFloat32, inf, -inf, float32(math.NaN()))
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
