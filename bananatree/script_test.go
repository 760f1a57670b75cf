package bananatree

import (
	"errors"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var (
	scriptSteps = flag.Int("steps", 300_000, "updates in all the random scripts")
	scriptSeed  = flag.Uint64("seed", 1, "of the first random script")
)

// A script is a sequence of updates, drawn from a source of small numbers.
type script struct {
	*model
	draw  func(n int) int // in [0, n)
	value func(near float64) float64
}

// step makes one update of one series. It favours indices near the ends.
func (s script) step() error {
	k := s.draw(len(s.series))
	values := s.values[k]
	n := len(values)
	i := s.draw(n + 1)
	if s.draw(4) == 0 {
		i = []int{0, min(1, n), min(2, n), max(n-2, 0), max(n-1, 0), n}[s.draw(6)]
	}
	item, near := min(i, n-1), 0.0
	if n > 0 {
		near = values[item]
	}
	switch op := s.draw(12); {
	case op == 10:
		more := make([]float64, s.draw(3*shortRange))
		for k := range more {
			more[k] = s.value(near)
			near = more[k]
		}
		return s.append(k, more...)
	case op == 11:
		count := s.draw(min(i, 5*shortRange) + 1)
		return s.deleteRange(k, i-count, i)
	case op < 2 && n > 0:
		return s.set(k, item, s.value(near))
	case op < 4 && n > 0:
		return s.delete(k, item)
	case op < 6:
		return s.insert(k, i, s.value(near))
	case len(s.series) == 1 || op == 6 && len(s.series) < 4:
		return s.cut(k, i)
	}
	k = min(k, len(s.series)-2)
	switch s.draw(12) {
	case 0, 1: // in the other order
		slices.Reverse(s.series[k : k+2])
		slices.Reverse(s.values[k : k+2])
	case 2: // with a series that shares no memory
		other := k + s.draw(2)
		if err := s.series[other].Reset(s.values[other]); err != nil {
			return err
		}
	}
	return s.concat(k)
}

// randomScript starts from a series of one kind, with a length from 4 to 3,000.
func randomScript(kind SeriesKind, seed uint64) (s script, steps int) {
	rng := rand.New(rand.NewPCG(seed, 0))
	n := 4 + rng.IntN([]int{4, 12, 30, 60, 200}[rng.IntN(5)])
	if rng.IntN(40) == 0 {
		n *= 15
	}
	values := kind.Make(rng, n)
	value := func(near float64) float64 {
		if rng.IntN(3) == 0 || kind.Name == "five values" {
			return values[rng.IntN(n)]
		}
		if rng.IntN(4) == 0 {
			return near
		}
		return near + rng.NormFloat64()*math.Pow(10, float64(rng.IntN(4)-1))
	}
	searchAfter := []int{1, newStore().searchAfter}[rng.IntN(2)]
	return script{newModel(values, searchAfter, rng.IntN(n) < 10), rng.IntN, value}, 20 + rng.IntN(100)
}

// A failure names its seed. To replay it alone, pass -seed and -steps 1.
func TestRandomScripts(t *testing.T) {
	for _, kind := range SeriesKinds {
		t.Run(kind.Name, func(t *testing.T) {
			t.Parallel()
			for seed, done := *scriptSeed, 0; done*len(SeriesKinds) < Scaled(*scriptSteps, 5000); seed++ {
				s, steps := randomScript(kind, seed)
				for step := range steps {
					if err := s.step(); err != nil {
						t.Fatalf("seed %d, step %d: %v", seed, step, err)
					}
				}
				done += steps
			}
		})
	}
}

func TestEveryUpdateOfEveryPermutation(t *testing.T) {
	t.Parallel()
	for n := range Scaled(7, 5) {
		for values := range Permutations(n) {
			fresh := func() *model { return newModel(values, 1, true) }
			var errs []error
			for i := range n + 1 {
				for v := -0.5; v < float64(n); v += 0.5 { // every tie and every gap
					errs = append(errs, fresh().insert(0, i, v))
					if i < n {
						errs = append(errs, fresh().set(0, i, v))
					}
				}
				if i < n {
					errs = append(errs, fresh().delete(0, i))
				}
				halves := newModel(values[:i], 1, true)
				halves.add(1, values[i:])
				errs = append(errs, fresh().cut(0, i), halves.concat(0))
			}
			if err := errors.Join(errs...); err != nil {
				t.Fatalf("from %v: %v", values, err)
			}
		}
	}
}

// Ranges are appended and deleted with every short length of series before and after them.
func TestRangesNearTheEnds(t *testing.T) {
	t.Parallel()
	rng := rand.New(rand.NewPCG(17, 18))
	for _, kind := range SeriesKinds {
		for count := range shortRange + 4 {
			for ends := range 4 * 4 {
				front, back := ends/4, ends%4
				values := kind.Make(rng, 4+front+count+back)[4:]
				err := errors.Join(
					newModel(values, 1, true).deleteRange(0, front, front+count),
					newModel(values[:front], 1, true).append(0, values[front:]...))
				if err != nil {
					t.Fatalf("%d items from %d of %v: %v", count, front, values, err)
				}
			}
		}
	}
}

func TestPairOfInTheCompactForm(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 20))
	var s Series
	for _, kind := range SeriesKinds {
		for _, n := range []int{0, 1, 2, 3, 10, 300} {
			if err := errors.Join(s.Reset(kind.Make(rng, 300)[:n]), checkPairOf(&s)); err != nil {
				t.Fatalf("%s, %d items: %v", kind.Name, n, err)
			}
		}
		if err := errors.Join(s.Delete(0), checkPairOf(&s)); err != nil {
			t.Fatalf("%s: %v", kind.Name, err)
		}
	}
}

// A window that slides far makes every chunk of the rope fill, divide and drain.
func TestSlidingWindows(t *testing.T) {
	t.Parallel()
	window := Scaled(150, 20)
	for _, kind := range SeriesKinds {
		values := kind.Make(rand.New(rand.NewPCG(5, 6)), 4*window)
		forward, backward := newModel(nil, 1, true), newModel(nil, 1, true)
		for i := range len(values) + window {
			var errs []error
			if i < len(values) {
				errs = append(errs, forward.insert(0, min(i, window), values[i]), backward.insert(0, 0, values[i]))
			}
			if i >= window {
				errs = append(errs, forward.delete(0, 0), backward.delete(0, len(backward.values[0])-1))
			}
			if err := errors.Join(errs...); err != nil {
				t.Fatalf("%s, item %d: %v", kind.Name, i, err)
			}
		}
	}
}

func FuzzUpdates(f *testing.F) {
	f.Add([]byte{3, 9, 5, 7, 1, 8, 4, 6, 2, 10, 0}, []byte{0, 5, 1, 6, 0, 2, 1, 9, 3, 0, 4, 2, 0, 7})
	f.Add([]byte{}, []byte{0, 0, 1, 5, 3, 0, 1, 1, 5, 3, 0, 1, 1, 6})
	f.Fuzz(func(t *testing.T, start, choices []byte) {
		var values []float64
		for _, b := range start[:min(len(start), 255)] {
			values = append(values, float64(b))
		}
		choices = choices[:min(len(choices), 1000)]
		draw := func(n int) (choice int) {
			if len(choices) > 0 {
				choice, choices = int(choices[0])%n, choices[1:]
			}
			return choice
		}
		s := script{newModel(values, 1, true), draw, func(float64) float64 { return float64(draw(256)) }}
		for len(choices) > 0 {
			if err := s.step(); err != nil {
				t.Fatal(err)
			}
		}
	})
}
