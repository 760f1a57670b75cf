package bananatree

import (
	"errors"
	"math/rand/v2"
	"runtime"
	"runtime/metrics"
	"slices"
	"sync"
	"testing"
)

func must(t testing.TB, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func mustCut(t testing.TB, s *Series, i int) *Series {
	t.Helper()
	rest, err := s.Cut(i)
	must(t, err)
	return rest
}

// mustHold checks that s is the series of values, in whichever form it is.
func mustHold(t testing.TB, s *Series, values []float64) {
	t.Helper()
	must(t, s.prepareUpdate(0))
	must(t, new(checker).check(s.editable, values))
}

func heapBytes() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestResetAllocatesNothing(t *testing.T) {
	values := walkWith(0)(rand.New(rand.NewPCG(9, 10)), 10_000)
	s, _ := New(values)
	if allocs := testing.AllocsPerRun(5, func() { _ = s.Reset(values) }); allocs > 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func TestSlidingReusesMemory(t *testing.T) {
	for _, mu := range []float64{0, 1} {
		const window = 5000
		s, slide := slider(t, mu, window)
		for range Scaled(100_000, 12_000) {
			slide()
		}
		if nodes, leaves := len(s.editable.nodes), len(s.editable.chunks); nodes > window || leaves > window/maxSparse {
			t.Errorf("μ = %v: %d nodes and %d leaves for %d items", mu, nodes, leaves, window)
		}
		if allocs := testing.AllocsPerRun(1000, slide); allocs > 0 {
			t.Errorf("μ = %v: %v allocations a slide", mu, allocs)
		}
	}
}

// slider returns a watched window of a walk, and a function that slides it by one item.
func slider(t testing.TB, mu float64, window int) (*Series, func()) {
	rng := rand.New(rand.NewPCG(11, 12))
	s := editableSeries(t, walkWith(mu)(rng, window))
	s.Watch(func(Change) {})
	v := s.At(window - 1)
	return s, func() {
		v += mu + rng.NormFloat64()
		if s.Append(v) != nil || s.DeleteRange(0, 1) != nil {
			t.Fatal("the slide failed")
		}
	}
}

func TestAShortTailDoesNotPinALongSeries(t *testing.T) {
	const n = 200_000
	values := walkWith(0)(rand.New(rand.NewPCG(25, 26)), n)
	cases := map[string]struct {
		length int
		keep   func(s *Series, from int) *Series
	}{
		"after a cut":       {10, func(s *Series, from int) *Series { return mustCut(t, s, from) }},
		"after DeleteRange": {1000, func(s *Series, from int) *Series { must(t, s.DeleteRange(0, from)); return s }},
		"after single deletes": {10, func(s *Series, from int) *Series {
			for range from {
				must(t, s.Delete(0))
			}
			return s
		}},
		"updated after the front is reset": {1000, func(s *Series, from int) *Series {
			tail := mustCut(t, s, from)
			must(t, s.Reset(nil), tail.Set(0, values[from]))
			return tail
		}},
		"updated often after the front is dropped": {1000, func(s *Series, from int) *Series {
			tail := mustCut(t, s, from)
			for range 1000 / moveCreditPerUpdate {
				must(t, tail.Set(0, values[from]))
			}
			return tail
		}},
	}
	for name, c := range cases {
		before := heapBytes()
		tail := c.keep(editableSeries(t, values), n-c.length)
		if pinned := heapBytes() - before; pinned > 1<<19 {
			t.Errorf("%s, %d items pin %d bytes", name, c.length, pinned)
		}
		mustHold(t, tail, values[n-c.length:])
	}
}

func TestAWindowThatDropsItsPiecesStaysSmall(t *testing.T) {
	const window = 6000
	forced := []metrics.Sample{{Name: "/gc/cycles/forced:gc-cycles"}}
	collections := func() uint64 { metrics.Read(forced); return forced[0].Value.Uint64() }
	values := walkWith(0)(rand.New(rand.NewPCG(13, 14)), 12*window)

	// Each slide takes in the next series, and drops as many items.
	slides := map[string]func(s, next *Series) *Series{
		"forward": func(s, next *Series) *Series {
			must(t, s.Concat(next))
			return mustCut(t, s, s.Len()-window)
		},
		"after Share": func(s, next *Series) *Series {
			must(t, s.Share(next), s.Concat(next))
			return mustCut(t, s, s.Len()-window)
		},
		"by Append": func(s, next *Series) *Series {
			must(t, s.Append(slices.Collect(next.Values())...))
			return mustCut(t, s, s.Len()-window)
		},
		"backward": func(s, next *Series) *Series {
			must(t, next.Concat(s))
			mustCut(t, next, window)
			return next
		},
	}
	for name, slide := range slides {
		for _, step := range []int{30, 200, 1500, window, 2 * window} {
			s, before, room := editableSeries(t, values[:window]), collections(), 0
			want := values[:window]
			for start := window; start+step <= len(values); start += step {
				part := values[start : start+step]
				next, _ := New(part)
				if s = slide(s, next); name == "backward" {
					want = slices.Concat(part, want)[:window]
				} else {
					want = values[start+step-window : start+step]
				}
				if s.editable != nil {
					room = max(room, len(s.editable.chunks)*chunkSize)
				}
			}
			if room > 5*(window+step) || collections() > before {
				t.Errorf("%s by %d: room for %d items, and %d forced collections", name, step, room, collections()-before)
			}
			mustHold(t, s, want)
		}
	}
}

func TestSharedSeriesConcatenateInPlace(t *testing.T) {
	values := walkWith(0)(rand.New(rand.NewPCG(15, 16)), 2000)
	s, other := editableSeries(t, values[:1000]), editableSeries(t, values[1000:])
	must(t, s.Share(other))
	node := other.editable.previous(500, upward)
	index := other.indexOf(node)
	must(t, s.Concat(other))
	mustHold(t, s, values)
	if got := s.indexOf(node); got != 1000+index {
		t.Errorf("the node of item %d now has item %d", 1000+index, got)
	}
}

// The tests below are for the race detector.

func TestReadersMayRunTogether(t *testing.T) {
	values := walkWith(0)(rand.New(rand.NewPCG(7, 8)), 2000)
	fresh, _ := New(values)
	front := editableSeries(t, slices.Repeat(values, 2))
	back := mustCut(t, front, len(values))
	want := slices.Collect(fresh.Pairs())
	var readers sync.WaitGroup
	for _, s := range slices.Repeat([]*Series{fresh, front, back}, 2) {
		readers.Go(func() {
			s.Shape()
			if err := checkPairOf(s); err != nil {
				t.Error(err)
			}
			if !slices.Equal(slices.Collect(s.Pairs()), want) || !slices.Equal(slices.Collect(s.Values()), values) {
				t.Error("a reader saw another series")
			}
		})
	}
	readers.Wait()
}

// After a Concat, the receiver is in one group with every series that shared memory with
// either operand. The emptied operand is outside that group, and so is any member that is
// reset.
func TestGroupsAreIndependentWhateverTheLengths(t *testing.T) {
	values := walkWith(0)(rand.New(rand.NewPCG(27, 28)), 10_000)
	lengths := []int{0, 1, 50, 500, 5000}
	for _, a := range lengths {
		for _, b := range lengths {
			s, other := editableSeries(t, values[:2*a]), editableSeries(t, values[:2*b])
			relatives := []*Series{mustCut(t, s, a), mustCut(t, other, b)}
			leaving := mustCut(t, relatives[0], a/2)
			must(t, s.Concat(other), leaving.Reset(slices.Collect(leaving.Values())))

			var users sync.WaitGroup
			for _, group := range [][]*Series{append(relatives, s), {other}, {leaving}} {
				users.Go(func() {
					for _, member := range group {
						want := slices.Concat(slices.Collect(member.Values()), values[:100])[20:]
						err := errors.Join(member.Append(values[:100]...), member.DeleteRange(0, 20), member.prepareUpdate(0))
						if err = errors.Join(err, new(checker).check(member.editable, want)); err != nil {
							t.Errorf("lengths %d and %d: %v", a, b, err)
						}
					}
				})
			}
			users.Wait()
		}
	}
}
