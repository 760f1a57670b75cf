package diagram

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
)

// checkFinder compares a finder's neighbours and bounds with all distances. It returns the share
// of the comparisons that the bounds rule out.
func checkFinder(t *testing.T, metric Metric, diagrams []*Diagram, k int) float64 {
	t.Helper()
	finder, err := NewFinderContext(t.Context(), metric, diagrams, 3)
	if err != nil {
		t.Fatal(err)
	}
	var ruledOut, comparisons float64
	for i := 0; i < len(diagrams); i += 1 + len(diagrams)/12 {
		search := neighbourSearch{Finder: finder, query: &finder.entries[finder.positions[i]], worst: Neighbour{0, infinity}}
		var all []Neighbour
		for j, other := range diagrams {
			if j != i {
				all = append(all, Neighbour{j, metric.Distance(diagrams[i], other)})
			}
		}
		slices.SortFunc(all, nearerFirst)
		want := all[:min(k, len(all))]
		if got, err := finder.Nearest(t.Context(), i, k); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s of diagram %d: got %v and %v, want %v", metric, i, got, err, want)
		}
		for _, n := range all {
			bound := search.bound(&finder.entries[finder.positions[n.Index]])
			if bound > n.Distance || math.IsNaN(bound) {
				t.Errorf("%s of diagrams %d and %d is %v, but its bound is %v", metric, i, n.Index, n.Distance, bound)
			}
			comparisons++
			if bound > want[len(want)-1].Distance {
				ruledOut++
			}
		}
	}
	return ruledOut / comparisons
}

func TestNearestAreThoseOfAllDistances(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	ordinary := []*Diagram{{}, {}}
	var all []*Diagram
	for i := range 50 {
		walk := generate.Walk(r, 10+10*i, 0, 1+float64(i%3))
		ordinary = append(ordinary, diagramOf(t, walk), random(r, i%9, 3))
		all = append(all, allOf(t, walk[:5+i]))
	}
	ordinary = append(ordinary, ordinary[18], ordinary[18], ordinary[18], ordinary[18])
	withoutEssential := slices.Concat(all, []*Diagram{allOf(t, nil)})
	for _, metric := range metrics {
		for _, diagrams := range [][]*Diagram{ordinary, all, withoutEssential} {
			if share := checkFinder(t, metric, diagrams, 3); share < 0.5 {
				t.Errorf("%s: the bounds rule out only %.2f of the comparisons", metric, share)
			}
		}
		checkFinder(t, metric, all[:20], 100)
		checkFinder(t, metric, all[:1], 1)
	}
}

func TestNearestAmongExtremeDiagrams(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for _, d := range distortions {
		var extreme, mixed []*Diagram
		for range 20 {
			extreme = append(extreme, allOf(t, d.apply(generate.WhiteNoise(r, 15))))
			mixed = append(mixed, allOf(t, generate.Walk(r, 15, 0, 1)))
		}
		mixed[1] = extreme[1]
		for _, metric := range metrics {
			checkFinder(t, metric, extreme, 2)
			if share := checkFinder(t, metric, mixed, 2); share < 0.5 {
				t.Errorf("%s, %v: one extreme diagram lets the bounds rule out only %.2f", metric, d, share)
			}
		}
	}
}

func TestNearestAllDoesNotDependOnTheWorkers(t *testing.T) {
	diagrams := walks(t, 100, 30)
	for _, metric := range metrics {
		finder := NewFinder(metric, diagrams)
		for _, workers := range []int{1, 5} {
			var done atomic.Int64
			all, err := finder.NearestAll(t.Context(), 2, workers, func() { done.Add(1) })
			if err != nil || len(all) != len(diagrams) || done.Load() != int64(len(diagrams)) {
				t.Fatalf("%s: %d results, %d reports of progress, and the error %v", metric, len(all), done.Load(), err)
			}
			for i, got := range all {
				if want, _ := finder.Nearest(t.Context(), i, 2); !slices.Equal(got, want) {
					t.Errorf("%s of diagram %d with %d workers: got %v, want %v", metric, i, workers, got, want)
				}
			}
		}
	}
}

func TestFinderCanBeCancelled(t *testing.T) {
	diagrams := walks(t, 40, 50)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := NewFinderContext(ctx, Sliced, diagrams, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("NewFinderContext returns the error %v", err)
	}
	if _, err := NewFinder(Sliced, diagrams).NearestAll(ctx, 1, 2, nil); !errors.Is(err, context.Canceled) {
		t.Errorf("NearestAll returns the error %v", err)
	}
	if _, err := NewFinder(Sliced, diagrams).Nearest(ctx, 0, 1); !errors.Is(err, context.Canceled) {
		t.Errorf("Nearest returns the error %v", err)
	}
}
