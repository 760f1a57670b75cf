package exact

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestLogIsAccurate(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 300_000 {
		x := [...]float64{
			math.Float64frombits(1 + r.Uint64N(0x7ff<<52-1)),
			math.Float64frombits(1 + r.Uint64N(1<<52)>>r.IntN(52)), // subnormal
			0.5 + 1.5*r.Float64(),
			1 + r.NormFloat64()*1e-9,
		}[i%4]
		// On some processors math.Log is wrong for subnormals.
		fraction, exponent := math.Frexp(x)
		want := math.Log(fraction) + float64(exponent)*math.Ln2
		if got := Log(x); !(math.Abs(got-want) <= 1e-15*max(1, math.Abs(want))) {
			t.Fatalf("Log(%v) = %v, want %v", x, got, want)
		}
	}
}

func TestLogSpecialValues(t *testing.T) {
	for x, want := range map[float64]float64{1: 0, 2: math.Ln2, 0.5: -math.Ln2, 0: math.Inf(-1), math.Inf(1): math.Inf(1)} {
		if got := Log(x); got != want {
			t.Errorf("Log(%v) = %v, want %v", x, got, want)
		}
	}
	for _, x := range []float64{-1, -5e-324, math.Inf(-1), math.NaN()} {
		if got := Log(x); !math.IsNaN(got) {
			t.Errorf("Log(%v) = %v, want NaN", x, got)
		}
	}
}

func TestExp(t *testing.T) {
	for x := 0.0; x > -700; x = x*1.01 - 1e-4 {
		if got, want := Exp(x), math.Exp(x); math.Abs(got/want-1) > 1e-13 {
			t.Fatalf("Exp(%v) is %v, want %v", x, got, want)
		}
	}
	if Exp(-800) != 0 || Exp(math.Inf(-1)) != 0 {
		t.Error("a tiny result is not 0")
	}
}
