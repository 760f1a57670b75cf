package bananatree

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/banana-tda/banana/internal/base/generate"
)

// These tests count steps: the iterations of the loops over nodes and segments, and the
// items that are built, copied or freed. A linear update of a series of costItems takes
// thousands of steps, and a logarithmic update takes fewer than the constant cheap.
const costItems, cheap = 1 << 16, 400

// stepsOf returns how many steps the given series take in an update.
func stepsOf(update func(), series ...*Series) (steps int) {
	for _, s := range series {
		steps -= s.steps
	}
	update()
	for _, s := range series {
		steps += s.steps
	}
	return steps
}

// forWalks runs a test on walks with and without a trend, in the editable form.
func forWalks(t *testing.T, test func(t *testing.T, s *Series, values []float64, rng *rand.Rand)) {
	for name, mu := range map[string]float64{"walk": 0, "slight trend": 0.2, "rising": 1, "falling": -1} {
		t.Run(name, func(t *testing.T) {
			rng := rand.New(rand.NewPCG(29, 30))
			values := walkWith(mu)(rng, costItems+5000)
			s := editableSeries(t, values[:costItems])
			must(t, s.Set(0, values[0]))
			test(t, s, values, rng)
		})
	}
}

func TestEditsAreCheap(t *testing.T) {
	forWalks(t, func(t *testing.T, s *Series, values []float64, rng *rand.Rand) {
		for range 500 {
			i := rng.IntN(costItems)
			v := values[i] + 5*rng.NormFloat64()
			for _, update := range []func() error{
				func() error { return s.Set(i, v) },
				func() error { return s.Delete(i) },
				func() error { return s.Insert(i, values[i]) },
			} {
				if steps := stepsOf(func() { must(t, update()) }, s); steps > cheap {
					t.Fatalf("%d steps at item %d", steps, i)
				}
			}
		}
	})
}

// cutAndConcat returns the largest number of steps that a cut takes, and that a
// concatenation takes.
func cutAndConcat(t *testing.T, s *Series, rng *rand.Rand) (cut, concat int) {
	for range 20 {
		var rest *Series
		cut = max(cut, stepsOf(func() { rest = mustCut(t, s, costItems/10+rng.IntN(costItems*8/10)) }, s))
		concat = max(concat, stepsOf(func() { must(t, s.Concat(rest)) }, s, rest))
	}
	return cut, concat
}

func TestCutAndConcatAreCheap(t *testing.T) {
	forWalks(t, func(t *testing.T, s *Series, _ []float64, rng *rand.Rand) {
		if cut, concat := cutAndConcat(t, s, rng); max(cut, concat) > cheap {
			t.Errorf("%d steps to cut, and %d to concatenate", cut, concat)
		}
	})
}

func TestWithoutTheSearchAlongARunATrendIsCostly(t *testing.T) {
	rng := rand.New(rand.NewPCG(31, 32))
	s := editableSeries(t, walkWith(1)(rng, costItems))
	must(t, s.Set(0, 0))
	s.editable.searchAfter = math.MaxInt
	if cut, concat := cutAndConcat(t, s, rng); min(cut, concat) < 10*cheap {
		t.Errorf("only %d steps to cut, and %d to concatenate", cut, concat)
	}
}

func TestConcatCopiesOnlyTheShorter(t *testing.T) {
	const short = 50
	forWalks(t, func(t *testing.T, s *Series, values []float64, _ *rand.Rand) {
		front, back := editableSeries(t, values[:short]), editableSeries(t, values[costItems:][:short])
		if steps := stepsOf(func() { must(t, s.Concat(back)) }, s, back); steps > cheap+2*short {
			t.Errorf("%d steps for a short back", steps)
		}
		if steps := stepsOf(func() { must(t, front.Concat(s)) }, front, s); steps > cheap+2*short {
			t.Errorf("%d steps for a short front", steps)
		}
	})
}

func TestTheCostOfSlidingGrowsOnlyWithTheStep(t *testing.T) {
	for _, step := range []int{1, shortRange, 100} {
		forWalks(t, func(t *testing.T, s *Series, values []float64, _ *rand.Rand) {
			s.Watch(func(Change) {})
			more := values[costItems:]
			steps := stepsOf(func() {
				for start := 0; start+step <= len(more); start += step {
					must(t, s.Append(more[start:start+step]...), s.DeleteRange(0, step))
				}
			}, s)
			if each := steps / len(more); each > 30 {
				t.Errorf("%d steps an item, sliding by %d", each, step)
			}
		})
	}
}

// Growing a store and moving out of one are linear, and must be rare.
func TestCopyingAddsAConstantCostPerItem(t *testing.T) {
	const window, step = 20_000, 500
	values := walkWith(0)(rand.New(rand.NewPCG(33, 34)), 10*window)
	s, steps := new(Series), 0
	for start := 0; start < len(values); start += step {
		var rest *Series
		steps += stepsOf(func() {
			must(t, s.Append(values[start:start+step]...))
			rest = mustCut(t, s, max(s.Len()-window, 0))
		}, s)
		s, steps = rest, steps+rest.steps
	}
	if each := steps / len(values); each > 10 {
		t.Errorf("%d steps an item", each)
	}
}

func TestTheWorstCasesAreLinear(t *testing.T) {
	local, cut := editableSeries(t, generate.LocalWorstCase(costItems)), editableSeries(t, generate.CutWorstCase(costItems))
	must(t, local.Set(0, costItems), cut.Set(0, cut.At(0)))
	steps := stepsOf(func() {
		must(t, local.Set(generate.LocalWorstItem, 2*costItems), cut.Concat(mustCut(t, cut, costItems/2)))
	}, local, cut)
	if steps < costItems || steps > 4*costItems {
		t.Errorf("%d steps for three updates that change all pairs of %d items", steps, costItems)
	}
}
