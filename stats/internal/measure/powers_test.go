package measure

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestVectorPowersEqualPlainOnes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	numbers := make([]float64, 80)
	for i := range numbers {
		numbers[i] = math.Ldexp(random.NormFloat64(), random.IntN(20))
	}
	for from := range 8 {
		for to := from; to <= len(numbers); to++ {
			var got, want powers
			part := numbers[from:to]
			got.add(part[got.addVectors(part, 0x1p-30, 1e-7):], 0x1p-30, 1e-7)
			if want.add(part, 0x1p-30, 1e-7); got != want {
				t.Fatalf("numbers %d to %d give %v, want %v", from, to, got, want)
			}
		}
	}
}
