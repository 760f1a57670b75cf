package diagram

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
)

// random returns a synthetic diagram, with many ties if it has few levels.
func random(r *rand.Rand, pairs, levels int) *Diagram {
	var b Builder
	for range pairs {
		birth := r.IntN(levels)
		b.Add(float64(birth)/float64(levels)-0.3, float64(birth+1+r.IntN(levels))/float64(levels)-0.3)
	}
	return b.Diagram()
}

// copies returns a point for each pair.
func copies(d *Diagram) (all []point) {
	for _, p := range d.points {
		all = append(all, slices.Repeat([]point{p}, p.count)...)
	}
	return all
}

// byMatchings tries every matching, and keeps the best for each set of the points of b that are
// taken. It subtracts only to get single distances, so its errors are tiny beside its result.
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

func plus(x, y float64) float64 { return x + y }

// slicedByDefinition computes the sliced distance without any rounding but the last.
func slicedByDefinition(a, b []point) float64 {
	const bits = 2300 // enough for any sum of products of a direction and a float64
	exact := func(x float64) *big.Float { return new(big.Float).SetPrec(bits).SetFloat64(x) }
	project := func(w projection, p point) *big.Float {
		birth, death := exact(p.birth), exact(p.death)
		birth.Mul(birth, big.NewFloat(w.birthWeight))
		return birth.Add(birth, death.Mul(death, big.NewFloat(w.deathWeight)))
	}
	sum := exact(0)
	for _, l := range directions {
		var sides [2][]*big.Float
		for side, points := range [][]point{a, b} {
			for _, p := range points {
				sides[side] = append(sides[side], project(l.plus, p))
				sides[1-side] = append(sides[1-side], project(l.minus, p))
			}
		}
		slices.SortFunc(sides[0], (*big.Float).Cmp)
		slices.SortFunc(sides[1], (*big.Float).Cmp)
		for i, x := range sides[0] {
			sum.Add(sum, x.Abs(x.Sub(x, sides[1][i])))
		}
	}
	mean, _ := sum.Quo(sum, exact(float64(len(directions)))).Float64()
	return mean
}

// hasMatchingWithin reports whether a matching has no distance above reach. It is Kuhn's algorithm
// on the textbook's graph, in which each side also has the diagonal's copy of each other point.
func hasMatchingWithin(a, b []point, reach float64) bool {
	n := len(a) + len(b)
	isEdge := func(i, j int) bool {
		switch {
		case i < len(a) && j < len(b):
			return math.Abs(a[i].birth-b[j].birth) <= reach && math.Abs(a[i].death-b[j].death) <= reach
		case i < len(a):
			return j-len(b) == i && a[i].height() <= reach
		case j < len(b):
			return i-len(a) == j && b[j].height() <= reach
		}
		return true
	}
	owner, seen := slices.Repeat([]int{none}, n), make([]bool, n)
	var augment func(i int) bool
	augment = func(i int) bool {
		for _, wantFree := range []bool{true, false} {
			for j := range n {
				if seen[j] || (owner[j] == none) != wantFree || !isEdge(i, j) {
					continue
				}
				seen[j] = true
				if wantFree || augment(owner[j]) {
					owner[j] = i
					return true
				}
			}
		}
		return false
	}
	for i := range n {
		clear(seen)
		if !augment(i) {
			return false
		}
	}
	return true
}

// isNear reports whether got differs from want by at most a share of want.
func isNear(got, want, share float64) bool {
	return got == want || math.Abs(got/want-1) <= share
}
