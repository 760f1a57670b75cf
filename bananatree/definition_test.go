package bananatree_test

import (
	"bufio"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
)

// A banana holds the properties of one banana according to the definition.
type banana struct {
	Min, Max, Parent, Depth, In, Mid int
	On                               bananatree.Trail
}

// define finds the bananas of one tree by the definition. It is slow, and shares no code
// with the package. sign is 1 for the up-tree and −1 for the down-tree.
func define(values []float64, sign int) []banana {
	n := len(values)
	rank := map[int]int{}
	for i, v := range values {
		for j, w := range values {
			if w < v || w == v && j < i {
				rank[i] += 2 * sign
			}
		}
	}
	var points []int
	for i := range values {
		if i == 0 || i == n-1 || rank[i] > rank[i-1] == (rank[i] > rank[i+1]) {
			points = append(points, i)
		}
	}
	if rank[0] > rank[1] {
		rank[-1], points = rank[0]-1, slices.Insert(points, 0, -1)
	}
	if rank[n-1] > rank[n-2] {
		rank[n], points = rank[n-1]-1, append(points, n)
	}

	byRank := func(a, b int) int { return rank[a] - rank[b] }
	lowest := slices.MinFunc(points, byRank)
	found := map[int]*banana{lowest: {Min: lowest, Max: bananatree.SpecialRoot, Parent: -1}}
	var descend func(points []int)
	descend = func(points []int) {
		if len(points) == 1 {
			return
		}
		top := slices.MaxFunc(points, byRank)
		k := slices.Index(points, top)
		lows := []int{slices.MinFunc(points[:k], byRank), slices.MinFunc(points[k+1:], byRank)}
		slices.SortFunc(lows, byRank)
		parent := found[lows[0]]
		b := &banana{Min: lows[1], Max: top, Parent: parent.Min, Depth: parent.Depth + 1}
		if top > parent.Min == (parent.Max > parent.Min) {
			b.On = bananatree.MidTrail
			parent.Mid++
		} else {
			parent.In++
		}
		found[b.Min] = b
		descend(points[:k])
		descend(points[k+1:])
	}
	descend(points)

	var bananas []banana
	for _, b := range found {
		bananas = append(bananas, *b)
	}
	return sorted(bananas)
}

func sorted(bananas []banana) []banana {
	slices.SortFunc(bananas, func(a, b banana) int { return a.Min - b.Min })
	return bananas
}

// walk lists a tree's bananas, and checks that its trails descend.
func walk(t *testing.T, tree bananatree.Tree, height func(i int) float64) []banana {
	t.Helper()
	var bananas []banana
	for b := range tree.Bananas() {
		var lengths [2]int
		for _, trail := range []bananatree.Trail{bananatree.InTrail, bananatree.MidTrail} {
			previous := math.Inf(1)
			for child := range b.Trail(trail) {
				if child.Parent != b.Min || child.On != trail || child.Depth != b.Depth+1 || height(child.Max) > previous {
					t.Fatalf("%v-trail of %+v holds %+v", trail, b, child)
				}
				previous = height(child.Max)
				lengths[trail]++
			}
		}
		bananas = append(bananas, banana{b.Min, b.Max, b.Parent, b.Depth, lengths[0], lengths[1], b.On})
	}
	return sorted(bananas)
}

func shapeOf(bananas []banana) bananatree.Shape {
	s := bananatree.Shape{Bananas: len(bananas)}
	for _, b := range bananas {
		if b.In+b.Mid == 0 {
			s.LeafBananas++
			s.MeanLeafDepth += float64(b.Depth)
		}
		s.MaxDepth = max(s.MaxDepth, b.Depth)
		s.MeanInTrail += float64(b.In)
		s.MeanMidTrail += float64(b.Mid)
		s.LongestInTrail = max(s.LongestInTrail, b.In)
		s.LongestMidTrail = max(s.LongestMidTrail, b.Mid)
	}
	s.MeanLeafDepth /= float64(s.LeafBananas)
	s.MeanInTrail /= float64(s.Bananas)
	s.MeanMidTrail /= float64(s.Bananas)
	return s
}

// compare checks the result of every method that reads s against the given bananas of its
// two trees.
func compare(t *testing.T, s *bananatree.Series, values []float64, want [2][]banana) {
	t.Helper()
	var shapes [2]bananatree.Shape
	shapes[0], shapes[1] = s.Shape()
	pairs := map[bananatree.Pair]bool{}
	essential := bananatree.Pair{Kind: bananatree.Essential, Parent: -1}
	for k, tree := range []bananatree.Tree{s.Up(), s.Down()} {
		got := walk(t, tree, func(i int) float64 { return s.At(i) * float64(1-2*k) })
		if !slices.Equal(got, want[k]) {
			t.Fatalf("tree %d of %v:\n got %+v\nwant %+v", k, values, got, want[k])
		}
		if shapes[k] != shapeOf(want[k]) {
			t.Fatalf("shape %d of %v:\n got %+v\nwant %+v", k, values, shapes[k], shapeOf(want[k]))
		}
		var intervals, wantIntervals [][2]int
		for _, b := range want[k] {
			if b.Depth == 0 {
				essential.Birth, essential.Death = essential.Death, b.Min
			} else if b.Min >= 0 && b.Min < len(values) {
				pairs[bananatree.Pair{Kind: bananatree.Kind(k), Birth: b.Min, Death: b.Max, Parent: b.Parent, Depth: b.Depth}] = true
				wantIntervals = append(wantIntervals, [2]int{b.Min, b.Max})
			}
		}
		for birth, death := range s.Intervals(bananatree.Kind(k)) {
			intervals = append(intervals, [2]int{birth, death})
		}
		if !slices.Equal(intervals, wantIntervals) {
			t.Fatalf("intervals %d of %v:\n got %v\nwant %v", k, values, intervals, wantIntervals)
		}
	}
	pairs[essential] = true
	got := slices.Collect(s.Pairs())
	if len(got) != len(pairs) || slices.ContainsFunc(got, func(p bananatree.Pair) bool { return !pairs[p] }) {
		t.Fatalf("pairs of %v:\n got %v\nwant %v", values, got, pairs)
	}
}

// checkDefinition checks the series of values against the definition, first in the compact
// form and then in the editable form.
func checkDefinition(t *testing.T, s *bananatree.Series, values []float64) {
	t.Helper()
	if err := s.Reset(values); err != nil {
		t.Fatal(err)
	}
	want := [2][]banana{define(values, 1), define(values, -1)}
	compare(t, s, values, want)
	if err := s.Set(0, values[0]); err != nil {
		t.Fatal(err)
	}
	compare(t, s, values, want)
}

func TestAllPermutationsMeetTheDefinition(t *testing.T) {
	t.Parallel()
	var s bananatree.Series
	for n := 2; n <= bananatree.Scaled(8, 6); n++ {
		for values := range bananatree.Permutations(n) {
			checkDefinition(t, &s, values)
		}
	}
}

func TestRandomSeriesMeetTheDefinition(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 2))
	var s bananatree.Series
	for range bananatree.Scaled(25, 2) {
		for _, kind := range bananatree.SeriesKinds {
			checkDefinition(t, &s, kind.Make(rng, 4+rng.IntN(300)))
		}
	}
}

func TestKnownTrees(t *testing.T) {
	file, err := os.Open("testdata/trees.jsonl")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	lines, count := bufio.NewScanner(file), 0
	for ; lines.Scan(); count++ {
		type known struct {
			Min, In, Mid, Depth int
			Max, Parent         *int
			Trail               string
		}
		var line struct {
			Values   []float64
			Up, Down []known
		}
		if err := json.Unmarshal(lines.Bytes(), &line); err != nil {
			t.Fatal(err)
		}
		var want [2][]banana
		for k, tree := range [][]known{line.Up, line.Down} {
			for _, b := range tree {
				w := banana{Min: b.Min, Max: bananatree.SpecialRoot, Parent: -1, Depth: b.Depth, In: b.In, Mid: b.Mid}
				if b.Max != nil {
					w.Max, w.Parent = *b.Max, *b.Parent
				}
				if b.Trail == bananatree.MidTrail.String() {
					w.On = bananatree.MidTrail
				}
				want[k] = sorted(append(want[k], w))
			}
		}
		s, err := bananatree.New(line.Values)
		if err != nil {
			t.Fatal(err)
		}
		compare(t, s, line.Values, want)
	}
	if count != 17 {
		t.Fatalf("read %d trees, want 17: %v", count, lines.Err())
	}
}

func TestDeepNestingNeedsNoRecursion(t *testing.T) {
	const n = 400_000
	s, err := bananatree.New(generate.LocalWorstCase(n))
	if err != nil {
		t.Fatal(err)
	}
	deepest := 0
	for p := range s.Pairs() {
		deepest = max(deepest, p.Depth)
	}
	if up, _ := s.Shape(); up.MaxDepth < n/2-2 || deepest < n/2-2 {
		t.Fatalf("depth %d by Shape and %d by Pairs, want about %d", up.MaxDepth, deepest, n/2)
	}
}
