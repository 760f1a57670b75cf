package bananatree

import (
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"testing"
)

func TestAnErrorChangesNothing(t *testing.T) {
	values := []float64{3, 9, 5, 7, 1, 8}
	cut := func(s *Series, i int) error { _, err := s.Cut(i); return err }
	calls := []struct {
		want error
		call func(s *Series) error
	}{
		{ErrIndex, func(s *Series) error { return s.Set(-1, 0) }},
		{ErrIndex, func(s *Series) error { return s.Set(6, 0) }},
		{ErrIndex, func(s *Series) error { return s.Set(math.MaxInt, 0) }},
		{ErrIndex, func(s *Series) error { return s.Insert(-1, 0) }},
		{ErrIndex, func(s *Series) error { return s.Insert(7, 0) }},
		{ErrIndex, func(s *Series) error { return s.Delete(-1) }},
		{ErrIndex, func(s *Series) error { return s.Delete(6) }},
		{ErrIndex, func(s *Series) error { return cut(s, -1) }},
		{ErrIndex, func(s *Series) error { return cut(s, 7) }},
		{ErrNotFinite, func(s *Series) error { return s.Set(2, math.NaN()) }},
		{ErrNotFinite, func(s *Series) error { return s.Set(2, math.Inf(1)) }},
		{ErrNotFinite, func(s *Series) error { return s.Insert(2, math.Inf(-1)) }},
		{ErrNotFinite, func(s *Series) error { return s.Reset([]float64{math.NaN()}) }},
		{ErrNotFinite, func(s *Series) error { return s.Reset(append(make([]float64, 99), math.Inf(1))) }},
		{ErrOperand, func(s *Series) error { return s.Concat(s) }},
		{ErrOperand, func(s *Series) error { return s.Concat(nil) }},
		{ErrOperand, func(s *Series) error { return s.Share(s) }},
	}
	for k, c := range calls {
		fresh, _ := New(values)
		want := slices.Collect(fresh.Pairs())
		for _, s := range []*Series{fresh, liveSeries(t, values)} {
			s.Watch(func(c Change) { t.Errorf("call %d reports %v", k, c) })
			if err := c.call(s); !errors.Is(err, c.want) {
				t.Errorf("call %d returns %v, want %v", k, err, c.want)
			}
			if got := slices.Collect(s.Pairs()); !slices.Equal(got, want) || !slices.Equal(valuesOf(s), values) {
				t.Errorf("call %d leaves %v with %v", k, valuesOf(s), got)
			}
		}
	}
}

func valuesOf(s *Series) []float64 {
	values := make([]float64, s.Len())
	for i := range values {
		values[i] = s.At(i)
	}
	return values
}

func TestShortSeriesHaveNoTrees(t *testing.T) {
	one, _ := New([]float64{1})
	for _, s := range []*Series{{}, one, liveSeries(t, nil), liveSeries(t, []float64{1})} {
		up, down := s.Shape()
		_, rooted := s.Up().Root()
		if up != (Shape{}) || down != up || rooted || slices.Collect(s.Pairs()) != nil || slices.Collect(s.Down().Bananas()) != nil {
			t.Errorf("%v has a tree", valuesOf(s))
		}
		for range s.Intervals(Essential) {
			t.Errorf("%v has an essential pair", valuesOf(s))
		}
	}
}

func TestNewDoesNotKeepTheSlice(t *testing.T) {
	values := []float64{1, 3, 2}
	s, _ := New(values)
	if clear(values); s.At(1) != 3 {
		t.Errorf("item 1 became %v", s.At(1))
	}
}

func TestAtPanicsOutOfRange(t *testing.T) {
	defer func() {
		if err, _ := recover().(error); !errors.Is(err, ErrIndex) {
			t.Errorf("recovered %v", err)
		}
	}()
	liveSeries(t, []float64{1, 3, 2}).At(3)
}

func TestReadersMayRunTogether(t *testing.T) {
	s := liveSeries(t, walkWith(0)(rand.New(rand.NewPCG(7, 8)), 2000))
	want := slices.Collect(s.Pairs())
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			s.Shape()
			if got := slices.Collect(s.Pairs()); !slices.Equal(got, want) || len(valuesOf(s)) != 2000 {
				t.Error("a reader saw another series")
			}
		})
	}
	readers.Wait()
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
		if nodes, leaves := len(s.live.nodes), len(s.live.chunks); nodes > window || leaves > window/sparse {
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
	s := liveSeries(t, walkWith(mu)(rng, window))
	s.Watch(func(Change) {})
	v := s.At(window - 1)
	return s, func() {
		v += mu + rng.NormFloat64()
		if s.Insert(window, v) != nil || s.Delete(0) != nil {
			t.Fatal("the slide failed")
		}
	}
}

func TestDroppedPiecesAreTakenBack(t *testing.T) {
	const blocks, size = 4, 10_000
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // as if nothing else were allocated
	runtime.GC()
	values := walkWith(0)(rand.New(rand.NewPCG(13, 14)), size)
	s, next := liveSeries(t, slices.Repeat(values, blocks)), new(Series)
	for range Scaled(300, 60) {
		if err := errors.Join(next.Reset(values), s.Concat(next)); err != nil {
			t.Fatal(err)
		}
		s, _ = s.Cut(size) // drops the front
	}
	if err := errors.Join(new(checker).check(s.live.piece, slices.Repeat(values, blocks)), checkStore(s.live.store)); err != nil {
		t.Fatal(err)
	}
	if nodes := len(s.live.nodes); nodes > 120_000 {
		t.Errorf("%d nodes for a window of %d items", nodes, blocks*size)
	}
}

func TestSharedSeriesConcatenateInPlace(t *testing.T) {
	values := walkWith(0)(rand.New(rand.NewPCG(15, 16)), 2000)
	s, other := liveSeries(t, values[:1000]), liveSeries(t, values[1000:])
	if err := s.Share(other); err != nil {
		t.Fatal(err)
	}
	node := other.live.previous(500, upward)
	index := other.indexOf(node)
	if err := errors.Join(s.Concat(other), new(checker).check(s.live.piece, values)); err != nil {
		t.Fatal(err)
	}
	if got := s.indexOf(node); got != 1000+index {
		t.Errorf("the node of item %d now has item %d", 1000+index, got)
	}
}
