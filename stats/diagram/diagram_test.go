package diagram

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/generate"
)

func ExampleMetric_Distance() {
	a, _ := Of([]float64{0, 9, 5, 7, 1, 8})
	b, _ := Of([]float64{0, 9, 2, 8})
	fmt.Println(Bottleneck.Distance(a, b), Wasserstein.Distance(a, b), a.Betti(Grid(0, 8, 5)))
	// Output: 1 2 [0 1 1 2 1]
}

// The deepest dip of a series belongs to no ordinary pair.
func ExampleOfAll() {
	shallow, deep := []float64{0, -1, 0}, []float64{0, -100, 0}
	a, _ := Of(shallow)
	b, _ := Of(deep)
	fmt.Println(Bottleneck.Distance(a, b))

	a, _ = OfAll(shallow)
	b, _ = OfAll(deep)
	fmt.Println(Bottleneck.Distance(a, b), Wasserstein.Distance(a, b))
	// Output:
	// 0
	// 99 149.5
}

// checkByBruteForce compares all metrics with their definitions, on small diagrams.
func checkByBruteForce(t *testing.T, a, b *Diagram, withSliced bool) {
	t.Helper()
	check := func(name string, got, want, share float64) {
		t.Helper()
		if !isNear(got, want, share) {
			t.Fatalf("%s of %v and %v is %v, want %v", name, a.points, b.points, got, want)
		}
	}
	check("bottleneck", Bottleneck.Distance(a, b), byMatchings(copies(a), copies(b), math.Max), 0)
	sum := byMatchings(copies(a), copies(b), plus)
	check("wasserstein", Wasserstein.Distance(a, b), sum, 1e-9)
	check("the flow", wassersteinByFlow(t.Context(), a, b, infinity), sum, 1e-9)
	if withSliced {
		check("sliced", Sliced.Distance(a, b), slicedByDefinition(copies(a), copies(b)), 1e-6)
	}
	for _, metric := range metrics {
		check("the reversed "+string(metric), metric.Distance(b, a), metric.Distance(a, b), 0)
		check("the identical "+string(metric), metric.Distance(a, &Diagram{points: a.points, pairs: a.pairs}), 0, 0)
	}
}

func TestDistancesAreThoseOfBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 1000 {
		levels := []int{2, 5, 1 << 30}[i%3]
		checkByBruteForce(t, random(r, r.IntN(9), levels), random(r, r.IntN(9), levels), i%10 == 0)
	}
}

// A distortion makes a series extreme.
type distortion struct {
	factor, offset float64
	outliers       []float64 // Each replaces some of the samples, at the same places in all series.
}

var distortions = []distortion{
	{factor: 1},
	{factor: 1e-300},
	{factor: 1e300},
	{factor: 4e307},
	{factor: 1, offset: 1e9},
	{factor: 1e-3, offset: -1e9},
	{factor: 1e300, offset: 1.7e308},
	{factor: 1, outliers: []float64{1e15}},
	{factor: 1, outliers: []float64{-9999, 9.969209968386869e36}},
	{factor: 1, outliers: []float64{1e15, -1e15, 1e15 + 0.125}},
	{factor: 1, offset: 1e9, outliers: []float64{0, -1e20}},
	{factor: 1e-300, outliers: []float64{1, 1e300}},
	{factor: 1e-300, outliers: []float64{math.MaxFloat64, -math.MaxFloat64}},
	{factor: 1, outliers: []float64{-math.MaxFloat64}},
}

func (d distortion) apply(values []float64) []float64 {
	distorted := make([]float64, len(values))
	for i, v := range values {
		distorted[i] = v*d.factor + d.offset
		if len(d.outliers) > 0 && i%5 == 1 && i < 100 {
			distorted[i] = d.outliers[i/5%len(d.outliers)]
		}
	}
	return distorted
}

// twoDiagrams returns the diagrams of synthetic noise, and of the same with more noise added.
func (d distortion) twoDiagrams(t *testing.T, r *rand.Rand, length int, noise float64) (a, b *Diagram) {
	t.Helper()
	values := generate.WhiteNoise(r, length)
	a = diagramOf(t, d.apply(values))
	for i := range values {
		values[i] += noise * r.NormFloat64()
	}
	return a, diagramOf(t, d.apply(values))
}

func TestExtremeDistancesAreThoseOfBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	for _, d := range distortions {
		for i := range 12 {
			a, b := d.twoDiagrams(t, r, 10+i, []float64{1, 1e-2, 1e-11}[i%3])
			checkByBruteForce(t, a, b, true)
		}
	}
}

// These diagrams are large enough for k-d trees of several levels, and for coarser flows.
func TestLargerExtremeDistances(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for i, d := range distortions {
		for k, noise := range []float64{1, 1e-2, 1e-11} {
			a, b := d.twoDiagrams(t, r, 400, noise)
			checkBottleneck(t, a, b)
			// The test above holds the assignment to brute force.
			if got, want := Wasserstein.Distance(a, b), assign(a, b, infinity); want < 1e308 && !isNear(got, want, 1e-9) {
				t.Errorf("%v, noise %g: wasserstein is %v, want %v", d, noise, got, want)
			}
			if i%3 != k { // The exact sliced distance is slow.
				continue
			}
			if got, want := Sliced.Distance(a, b), slicedByDefinition(copies(a), copies(b)); !isNear(got, want, 1e-6) {
				t.Errorf("%v, noise %g: sliced is %v, want %v", d, noise, got, want)
			}
		}
	}
}

// checkBottleneck checks that a matching exists at the distance, and at no smaller number.
func checkBottleneck(t *testing.T, a, b *Diagram) {
	t.Helper()
	got := Bottleneck.Distance(a, b)
	isTooLarge := got > 0 && hasMatchingWithin(copies(a), copies(b), math.Nextafter(got, 0))
	if isTooLarge || !hasMatchingWithin(copies(a), copies(b), got) {
		t.Errorf("the bottleneck distance is not %v (too large: %v)", got, isTooLarge)
	}
}

// damped returns a synthetic oscillation that decays. Beside another decay, all its pairs have
// to move, which makes long augmenting paths.
func damped(length int, frequency, decay float64) []float64 {
	values := make([]float64, length)
	for i := range values {
		values[i] = math.Sin(frequency*float64(i)) * math.Exp(-decay*float64(i)/float64(length))
	}
	return values
}

func TestDistancesOfDampedAndOfRepeatedPairs(t *testing.T) {
	r := rand.New(rand.NewPCG(8, 8))
	cases := [][2]*Diagram{
		{diagramOf(t, damped(1200, 0.9, 1)), diagramOf(t, damped(1200, 0.9, 1.2))},
		{diagramOf(t, damped(1200, math.Pi/4, 1)), diagramOf(t, damped(1200, math.Pi/4, 1.2))},
		{random(r, 300, 3), {}},
	}
	for levels := 3; levels < 30; levels += 3 {
		cases = append(cases, [2]*Diagram{random(r, 200, levels), random(r, 170, levels)})
	}
	for i, c := range cases {
		checkBottleneck(t, c[0], c[1])
		if got, want := Wasserstein.Distance(c[0], c[1]), assign(c[0], c[1], infinity); !isNear(got, want, 1e-9) {
			t.Errorf("case %d: wasserstein is %v, want %v", i, got, want)
		}
	}
}

func TestSlicedOfLargeDiagrams(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	for _, levels := range []int{7, 1 << 30} {
		a, b := random(r, 600, levels), random(r, 500, levels)
		if got, want := Sliced.Distance(a, b), slicedByDefinition(copies(a), copies(b)); !isNear(got, want, 1e-11) {
			t.Errorf("%d levels: got %v, want %v", levels, got, want)
		}
	}
}

func allOf(t *testing.T, values []float64) *Diagram {
	t.Helper()
	d, err := OfAll(values)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func TestDistanceOverAllPairsJoinsTheThreeKinds(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 9))
	negated := distortion{factor: -1}.apply
	for length := 1; length < 60; length++ {
		x, y := generate.Walk(r, length, 0, 1), generate.Walk(r, 1+r.IntN(60), 0, 1)
		if length%10 == 0 {
			x = slices.Repeat(x[1:2], length)
		}
		essential := max(math.Abs(slices.Min(x)-slices.Min(y)), math.Abs(slices.Max(x)-slices.Max(y)))
		for _, metric := range metrics {
			ordinary := metric.Distance(diagramOf(t, x), diagramOf(t, y))
			relative := metric.Distance(diagramOf(t, negated(x)), diagramOf(t, negated(y)))
			want := ordinary + relative + essential
			if metric == Bottleneck {
				want = max(ordinary, relative, essential)
			}
			if got := metric.Distance(allOf(t, x), allOf(t, y)); !isNear(got, want, 1e-15) {
				t.Errorf("%s of %v and %v is %v, want %v", metric, x, y, got, want)
			}
		}
	}
}

func TestAddPairIgnoresWrongPairs(t *testing.T) {
	var b Builder
	b.AddPair(bananatree.Ordinary, 2, 1)
	b.AddPair(bananatree.Relative, 1, 2)
	b.AddPair(bananatree.Essential, 2, 1)
	b.AddPair(bananatree.Essential, 0, infinity)
	if got := b.Diagram().Distinct(); got != 0 {
		t.Errorf("the diagram has %d points", got)
	}
	b.AddPair(bananatree.Relative, 2, 1)
	b.AddPair(bananatree.Essential, 0, 6)
	if got := Wasserstein.Distance(b.Diagram(), b.Diagram()); got != 3.5 {
		t.Errorf("the distance from an empty diagram is %v, want 3.5", got)
	}
}

// A countdown is a context that is cancelled once it has been asked a number of times.
type countdown struct {
	left *int
}

func (countdown) Deadline() (deadline time.Time, ok bool) { return deadline, false }
func (countdown) Done() <-chan struct{}                   { return nil }
func (countdown) Value(any) any                           { return nil }

func (c countdown) Err() error {
	*c.left--
	if *c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestDistanceCanBeCancelledAtAnyStage(t *testing.T) {
	a, b := diagramOf(t, damped(4000, 0.9, 1)), diagramOf(t, damped(4000, 0.9, 1.2))
	for _, metric := range metrics {
		left := math.MaxInt
		want, err := metric.DistanceContext(countdown{&left}, a, b)
		checks := math.MaxInt - left
		if err != nil || checks < len(directions) {
			t.Fatalf("%s: %d checks of the context, and the error %v", metric, checks, err)
		}
		for allowed := 0; allowed < checks; allowed += 1 + allowed/2 {
			left = allowed
			if _, err := metric.DistanceContext(countdown{&left}, a, b); !errors.Is(err, context.Canceled) {
				t.Errorf("%s after %d checks: the error is %v", metric, allowed, err)
			}
		}
		if got := metric.Distance(a, b); got != want {
			t.Errorf("%s after cancellations is %v, want %v", metric, got, want)
		}
	}
}
