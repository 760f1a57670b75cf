package bananatree

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// windows calls f with a series of each kind at every short length and alignment.
func windows(f func(values []float64)) {
	rng := rand.New(rand.NewPCG(17, 18))
	for _, kind := range SeriesKinds {
		values := kind.Make(rng, 80)
		for start := range 8 {
			for end := start; end <= len(values); end++ {
				f(values[start:end:end])
			}
		}
	}
}

func TestCountFiniteMatchesPlainGo(t *testing.T) {
	bad := []float64{math.NaN(), math.Inf(1), math.Inf(-1)}
	windows(func(values []float64) {
		if got := countFiniteFast(values); got != len(values) {
			t.Fatalf("%d of %v", got, values)
		}
		for i, v := range values {
			values[i] = bad[(i+len(values))%3]
			if got, plain := countFiniteFast(values), countFinite(values); got != i || plain != i {
				t.Fatalf("%d and %d of %v", got, plain, values)
			}
			values[i] = v
		}
	})
}

func TestFindTurnsMatchesPlainGo(t *testing.T) {
	windows(func(values []float64) {
		room := max(len(values)-2, 0)
		got, want := make([]int32, room+8), make([]int32, room)
		n := findTurnsFast(got[:room:room], values, 100)
		if !slices.Equal(got[:n], want[:findTurns(want, values, 100)]) || slices.Max(got[room:]) != 0 {
			t.Fatalf("%v, want %v, in %v", got, want, values)
		}
	})
}

func TestSweepMatchesPlainGo(t *testing.T) {
	// run sweeps values as if each were critical, with links or with pairs for output.
	run := func(values []float64, o orientation, linked, fast bool) []any {
		w, places := new(sweep), consecutive[1:1+(len(values)-1)&^1]
		if linked {
			w.nodes = make([]links, len(values))
		}
		w.start(o, 0, values[0], values[0])
		for part := range slices.Chunk(places, 2+2*(len(values)%9)) {
			if w.makeRoom(len(part)); fast {
				w.advanceFast(part, values, values)
			} else {
				w.advance(part, values, values)
			}
		}
		open := w.stack[len(w.stack)-1]
		return []any{w.nodes, w.pairs, w.sums, w.next, len(w.stack), open.low, open.top, open.length, open.depth, open.leaves}
	}
	windows(func(values []float64) {
		for variant := 0; variant < 4 && len(values) > 0; variant++ {
			o, linked := orientation(variant%2), variant < 2
			if got, want := run(values, o, linked, true), run(values, o, linked, false); !reflect.DeepEqual(got, want) {
				t.Fatalf("got %v, want %v, of %v", got, want, values)
			}
		}
	})
}

// The batches of a build must meet without a gap or an overlap.
func TestLongSeriesHaveTheRightCriticalItems(t *testing.T) {
	var f compactForm
	rng := rand.New(rand.NewPCG(21, 22))
	for _, kind := range SeriesKinds {
		for n := 2*batchSize - 2; n <= 2*batchSize+3; n++ {
			values, want := kind.Make(rng, n), make([]int32, n)
			f.build(values)
			got := f.index[f.hooks[left]+2 : f.hooks[right]-1]
			if !slices.Equal(got, want[:findTurns(want, values, 0)]) || !slices.Equal(f.values, values) {
				t.Fatalf("%s of %d items", kind.Name, n)
			}
		}
	}
}
