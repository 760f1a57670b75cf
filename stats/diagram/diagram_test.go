package diagram

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
)

func ExampleMetric_Distance() {
	a, _ := Of([]float64{0, 9, 5, 7, 1, 8})
	b, _ := Of([]float64{0, 9, 2, 8})
	fmt.Println(Bottleneck.Distance(a, b), Wasserstein.Distance(a, b), a.Betti(Grid(0, 8, 5)))
	// Output: 1 2 [0 1 1 2 1]
}

// random returns a synthetic diagram, with many ties if it has few levels.
func random(r *rand.Rand, pairs, levels int) *Diagram {
	var b Builder
	for range pairs {
		birth := r.IntN(levels)
		b.Add(float64(birth)/float64(levels)-0.3, float64(birth+1+r.IntN(levels))/float64(levels)-0.3)
	}
	return b.Diagram()
}

func copies(d *Diagram) (all []point) {
	for _, p := range d.points {
		all = append(all, slices.Repeat([]point{p}, p.count)...)
	}
	return all
}

// byMatchings tries every matching, as sets of the points of b that are taken.
func byMatchings(a, b []point, join func(x, y float64) float64) float64 {
	best := map[int]float64{0: 0}
	for _, p := range a {
		next := map[int]float64{}
		offer := func(taken int, cost float64) {
			if old, known := next[taken]; !known || cost < old {
				next[taken] = cost
			}
		}
		for taken, cost := range best {
			offer(taken, join(cost, p.height()))
			for j, q := range b {
				if taken>>j&1 == 0 {
					offer(taken|1<<j, join(cost, p.distance(q)))
				}
			}
		}
		best = next
	}
	least := math.Inf(1)
	for taken, cost := range best {
		for j, q := range b {
			if taken>>j&1 == 0 {
				cost = join(cost, q.height())
			}
		}
		least = min(least, cost)
	}
	return least
}

func bySorting(a, b []point) (mean float64) {
	for _, l := range directions {
		var sides [2][]float64
		for side, points := range [][]point{a, b} {
			for _, p := range points {
				plus, minus := l.plus.of(p), l.minus.of(p)
				sides[side], sides[1-side] = append(sides[side], plus), append(sides[1-side], minus)
			}
		}
		slices.Sort(sides[0])
		slices.Sort(sides[1])
		for i, v := range sides[0] {
			mean += math.Abs(v-sides[1][i]) / float64(len(directions))
		}
	}
	return mean
}

func TestDistancesAreThoseOfBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 1500 {
		levels := []int{2, 5, 1 << 30}[i%3]
		a, b := random(r, r.IntN(9), levels), random(r, r.IntN(9), levels)
		for metric, want := range map[Metric]float64{
			Bottleneck:  byMatchings(copies(a), copies(b), math.Max),
			Wasserstein: byMatchings(copies(a), copies(b), func(x, y float64) float64 { return x + y }),
			Sliced:      bySorting(copies(a), copies(b)),
		} {
			got := metric.Distance(a, b)
			if math.Abs(got-want) > 1e-12 || metric == Bottleneck && got != want || got != metric.Distance(b, a) || metric.Distance(a, a) != 0 {
				t.Fatalf("%s of %v and %v is %v, want %v", metric, a.points, b.points, got, want)
			}
		}
	}
}

func TestSlicedOfLargeDiagrams(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, levels := range []int{7, 100, 1 << 30} {
		a, b := random(r, 1500, levels), random(r, 1400, levels)
		if got, want := Sliced.Distance(a, b), bySorting(copies(a), copies(b)); math.Abs(got/want-1) > 1e-11 {
			t.Errorf("%d levels: got %v, want %v", levels, got, want)
		}
	}
}

func TestSlicedAtAnyScale(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for _, unit := range []float64{1e-305, 0.005, 1e300} {
		for _, outlier := range []float64{0, -9999} {
			var both [2]*Diagram
			for side := range both {
				values := append(generate.Walk(r, 600, 0, 5), outlier, 0, outlier, 1)
				for i, v := range values {
					values[i] = math.Round(v) * unit
				}
				both[side], _ = Of(values)
			}
			a, b := both[0], both[1]
			got, want := Sliced.Distance(a, b), bySorting(copies(a), copies(b))
			if !(math.Abs(got/want-1) < 1e-11) || got != Sliced.Distance(b, a) {
				t.Errorf("unit %g, outlier %g: got %v and %v, want %v", unit, outlier, got, Sliced.Distance(b, a), want)
			}
		}
	}
}

func TestNearestAreThoseOfAllDistances(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	diagrams := []*Diagram{{}, {}}
	for i := range 30 {
		d, _ := Of(generate.Walk(r, 20+10*i, 0, 1+float64(i%3)))
		diagrams = append(diagrams, d, random(r, i, 6))
	}
	diagrams = append(diagrams, diagrams[20])
	for _, metric := range metrics {
		finder, skipped := NewFinder(metric, diagrams), 0
		for i := 0; i < len(diagrams); i += 4 {
			var all []Neighbour
			for j, other := range diagrams {
				if j != i {
					all = append(all, Neighbour{j, metric.Distance(diagrams[i], other)})
				}
			}
			slices.SortFunc(all, nearerFirst)
			if got, _ := finder.Nearest(t.Context(), i, 3); !slices.Equal(got, all[:3]) {
				t.Errorf("%s of diagram %d: got %v, want %v", metric, i, got, all[:3])
			}
			for _, n := range all {
				if bound := finder.bound(i, n.Index); bound > n.Distance*(1+1e-9) {
					t.Errorf("%s: a bound of %v for %v", metric, bound, n.Distance)
				} else if bound > all[2].Distance {
					skipped++
				}
			}
		}
		if skipped < len(diagrams)*len(diagrams)/8 {
			t.Errorf("%s: the bounds rule out only %d", metric, skipped)
		}
	}
}

func TestVectorsFollowTheirDefinitions(t *testing.T) {
	r := rand.New(rand.NewPCG(4, 4))
	for pairs := range 40 {
		d, grid := random(r, pairs, 10), Grid(-0.3, 1.7, 21)
		betti, landscape, image := d.Betti(grid), d.Landscape(grid, 3), d.Image(grid, grid[:7], 0.2)
		for i, at := range grid {
			tents, alive, pixel := make([]float64, 3), 0.0, 0.0
			for _, p := range copies(d) {
				if tents = append(tents, -math.Sqrt2*max(0, min(at-p.birth, p.death-at))); p.birth <= at && at < p.death {
					alive++
				}
				far := math.Hypot(p.birth-at, p.death-p.birth-grid[5]) / 0.2
				pixel += (p.death - p.birth) * math.Exp(-far*far/2) / (2 * math.Pi * 0.04)
			}
			slices.Sort(tents)
			if betti[i] != alive || landscape[i] != -tents[0] || landscape[2*21+i] != -tents[2] || math.Abs(image[5*21+i]-pixel) > 1e-12*pixel {
				t.Fatalf("%v at %v", d.points, at)
			}
		}
	}
}

func TestExtremeValuesEnd(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for _, c := range []struct{ factor, offset float64 }{{1e300, 0}, {1.7e308 / 2, 0}, {1e-300, 0}, {1e-320, 0}, {1, 1e15}} {
		var both [2]*Diagram
		for i := range both {
			values := generate.WhiteNoise(r, 300)
			for k, v := range values {
				values[k] = v*c.factor + c.offset
			}
			both[i], _ = Of(values)
		}
		for _, metric := range metrics {
			if d := metric.Distance(both[0], both[1]); d <= 0 || d > 1000*c.factor {
				t.Errorf("%s at %+v is %v", metric, c, d)
			}
			if nearest, _ := NewFinder(metric, both[:]).Nearest(t.Context(), 0, 1); len(nearest) != 1 {
				t.Errorf("%s at %+v has the neighbours %v", metric, c, nearest)
			}
		}
	}
}
