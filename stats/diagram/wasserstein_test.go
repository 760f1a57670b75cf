package diagram

import (
	"math"
	"math/rand/v2"
	"testing"
)

// If all pairs are long and equally long, the best matching joins them in the order of their
// births. That gives the exact distance of diagrams that are too large for brute force.
func TestWassersteinOfLargeDiagramsIsWithinOnePercent(t *testing.T) {
	const lifetime = 1000
	r := rand.New(rand.NewPCG(6, 6))
	for _, pairs := range []int{500, 600, 800} {
		var a, b Builder
		var birthA, birthB, want float64
		for range pairs {
			birthA += r.Float64() / 8
			birthB += r.Float64() / 8
			a.Add(birthA, birthA+lifetime)
			b.Add(birthB, birthB+lifetime)
			want += math.Abs(birthA - birthB)
		}
		allowed := 0.01
		if 2*pairs <= 1000 {
			allowed = 1e-9
		}
		got := Wasserstein.Distance(a.Diagram(), b.Diagram())
		if got < want*(1-1e-9) || got > want*(1+allowed) {
			t.Errorf("%d pairs: got %v, want %v", pairs, got, want)
		}
	}
}

// No matching joins groups of pairs that lie far apart. So the distance of two large diagrams is
// the sum of the distances of their groups, each of which is small enough to be exact.
func TestWassersteinOfDistantGroupsIsWithinOnePercent(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	var wholeA, wholeB Builder
	var want float64
	for group := range 4 {
		offset := 100 * float64(group)
		var a, b Builder
		for range 300 {
			birth, death := offset+r.Float64(), offset+1+r.Float64()
			a.Add(birth, death)
			wholeA.Add(birth, death)
			birth, death = offset+r.Float64(), offset+1+r.Float64()
			b.Add(birth, death)
			wholeB.Add(birth, death)
		}
		want += Wasserstein.Distance(a.Diagram(), b.Diagram())
	}
	got := Wasserstein.Distance(wholeA.Diagram(), wholeB.Diagram())
	if got < want*(1-1e-9) || got > want*1.01 {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestWassersteinOfLargeExtremeDiagramsIsWithinOnePercent(t *testing.T) {
	r := rand.New(rand.NewPCG(6, 6))
	for i, d := range distortions {
		a, b := d.twoDiagrams(t, r, 1700, []float64{0.1, 1e-4}[i%2])
		got, want := Wasserstein.Distance(a, b), assign(a, b, infinity)
		if want < 1e308 && (got < want*(1-1e-9) || got > want*1.01) {
			t.Errorf("%v: got %v, want %v", d, got, want)
		}
	}
}
