package exact

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func lifetimesOf(values ...float64) *Lifetimes {
	l := new(Lifetimes)
	l.Add(values...)
	return l
}

func TestLifetimesFollowTheDefinition(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for _, scale := range []float64{1e-318, 1e-200, 1e-3, 1, 1e200, 1e300} {
		values, sum := make([]float64, 5000), new(big.Float).SetPrec(2200)
		for i := range values {
			values[i] = scale * math.Exp(2*r.NormFloat64())
			sum.Add(sum, big.NewFloat(values[i]))
		}
		wantTotal, _ := sum.Float64()
		var wantEntropy float64
		for _, v := range values {
			wantEntropy -= v / wantTotal * math.Log(v/wantTotal)
		}
		l := lifetimesOf(values...)
		if !(math.Abs(l.Total()/wantTotal-1) < 1e-15 && math.Abs(l.Entropy()-wantEntropy) < 1e-13) {
			t.Errorf("scale %v: got %v and %v, want %v and %v", scale, l.Total(), l.Entropy(), wantTotal, wantEntropy)
		}
	}
}

func TestLifetimesAtTheLimits(t *testing.T) {
	for _, c := range []struct {
		values []float64
		want   string
	}{
		{nil, "0 NaN"},
		{[]float64{0}, "0 NaN"},
		{[]float64{0.3}, "0.3 0"},
		{[]float64{-1e300}, "1e+300 0"},
		{[]float64{5e-324}, "5e-324 0"},
		{[]float64{4, 4}, "8 0.6931471805599453"},
		{[]float64{0x1p1023, 0x1p1023}, "+Inf 0.6931471805599453"},
		{[]float64{1, math.Inf(1)}, "+Inf NaN"},
	} {
		if got := fmt.Sprint(lifetimesOf(c.values...).Measure()); got != c.want {
			t.Errorf("%v: got %s, want %s", c.values, got, c.want)
		}
	}
}

func TestLifetimesForgetTheirHistory(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	l := lifetimesOf(1e-300, 7, 1e300)
	l.Reset()
	var held []float64
	for step := range 200_000 {
		v := r.ExpFloat64()
		if step%500 == 0 {
			v = math.Float64frombits(r.Uint64()) // a spike, or next to nothing
		}
		l.Add(v)
		if held = append(held, v); len(held) > 100 {
			l.Remove(held[0])
			held = held[1:]
		}
		if step%97 == 0 {
			fresh := new(Lifetimes)
			for _, i := range r.Perm(len(held)) {
				fresh.Add(held[i])
			}
			if got, want := fmt.Sprint(l.Measure()), fmt.Sprint(fresh.Measure()); got != want || l.Len() != len(held) {
				t.Fatalf("step %d: got %s of %d, want %s of %d", step, got, l.Len(), want, len(held))
			}
		}
	}
}

func BenchmarkLifetimesAdd(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	var values [4096]float64
	for i := range values {
		values[i] = r.ExpFloat64()
	}
	l := new(Lifetimes)
	for b.Loop() {
		l.Add(values[:]...)
	}
	b.ReportMetric(float64(b.Elapsed())/float64(b.N*len(values)), "ns/lifetime")
}
