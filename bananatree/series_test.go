package bananatree

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"unsafe"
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
		{ErrIndex, func(s *Series) error { return s.DeleteRange(-1, 2) }},
		{ErrIndex, func(s *Series) error { return s.DeleteRange(3, 2) }},
		{ErrIndex, func(s *Series) error { return s.DeleteRange(2, 7) }},
		{ErrIndex, func(s *Series) error { return s.DeleteRange(7, 7) }},
		{ErrNotFinite, func(s *Series) error { return s.Append(math.NaN()) }},
		{ErrNotFinite, func(s *Series) error { return s.Append(1, 2, math.Inf(1)) }},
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
		for _, s := range []*Series{fresh, editableSeries(t, values)} {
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
	for _, s := range []*Series{{}, one, editableSeries(t, nil), editableSeries(t, []float64{1})} {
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
	if got := panicOf(func() { editableSeries(t, []float64{1, 3, 2}).At(3) }); !errors.Is(got, ErrIndex) {
		t.Errorf("recovered %v", got)
	}
}

func TestChangingASeriesInALoopPanics(t *testing.T) {
	// Each loop calls its body until that returns false.
	loops := map[string]func(s *Series, body func() bool){
		"Values":    func(s *Series, body func() bool) { s.Values()(func(float64) bool { return body() }) },
		"Pairs":     func(s *Series, body func() bool) { s.Pairs()(func(Pair) bool { return body() }) },
		"Intervals": func(s *Series, body func() bool) { s.Intervals(Ordinary)(func(_, _ int) bool { return body() }) },
		"Bananas":   func(s *Series, body func() bool) { s.Down().Bananas()(func(Banana) bool { return body() }) },
		"Trail": func(s *Series, body func() bool) {
			root, _ := s.Up().Root()
			root.Trail(MidTrail)(func(Banana) bool { return body() })
		},
	}
	values := walkWith(1)(rand.New(rand.NewPCG(21, 22)), 100)
	for loopName, loop := range loops {
		for changeName, change := range changes {
			for turn := range 2 {
				for _, goOn := range []bool{true, false} {
					s, _ := New(values)
					done := 0
					got := panicOf(func() {
						loop(s, func() bool {
							if done++; done <= turn {
								return true
							}
							change(s)
							return goOn
						})
					})
					if goOn != errors.Is(got, errChangedInLoop) || !goOn && got != nil || done != turn+1 {
						t.Errorf("%s in turn %d of %s, going on %v: %v after %d turns", changeName, turn, loopName, goOn, got, done)
					}
				}
			}
		}
	}
}

var changes = map[string]func(s *Series){
	"Set":           func(s *Series) { _ = s.Set(1, 50) },
	"Insert":        func(s *Series) { _ = s.Insert(1, 50) },
	"Delete":        func(s *Series) { _ = s.Delete(1) },
	"Append":        func(s *Series) { _ = s.Append(500, -500) },
	"DeleteRange":   func(s *Series) { _ = s.DeleteRange(1, 50) },
	"Cut":           func(s *Series) { _, _ = s.Cut(50) },
	"Concat":        func(s *Series) { _ = s.Concat(new(Series)) },
	"Concat, right": func(s *Series) { _ = new(Series).Concat(s) },
	"Share, other":  func(s *Series) { _ = new(Series).Share(s) },
	"Reset":         func(s *Series) { _ = s.Reset(nil) },
}

func panicOf(f func()) (err error) {
	defer func() { err, _ = recover().(error) }()
	f()
	return nil
}

func TestABananaOfAnEarlierTreePanics(t *testing.T) {
	s, _ := New([]float64{3, 9, 5, 7, 1, 8, 4})
	root, _ := s.Up().Root()
	changes["Delete"](s)
	if got := panicOf(func() { _ = slices.Collect(root.Trail(InTrail)) }); !errors.Is(got, errChangedInLoop) {
		t.Errorf("recovered %v", got)
	}
}

func TestChangingASeriesInItsWatcherPanics(t *testing.T) {
	values := walkWith(0)(rand.New(rand.NewPCG(23, 24)), 100)
	for name, change := range changes {
		for _, added := range [][]float64{{-500}, {-500, 500}} {
			s, _ := New(values)
			s.Watch(func(Change) { change(s) })
			if got := panicOf(func() { _ = s.Append(added...) }); !errors.Is(got, errChangedInWatcher) {
				t.Errorf("%s: recovered %v", name, got)
			}
			s.Watch(nil)
			if err := errors.Join(s.Delete(0), new(checker).check(s.editable, slices.Concat(values[1:], added))); err != nil {
				t.Errorf("after %s: %v", name, err)
			}
		}
	}
}

func TestVetReportsACopy(t *testing.T) {
	t.Parallel()
	out, _ := exec.Command("go", "vet", "./testdata/copied").CombinedOutput()
	if !strings.Contains(string(out), "copies lock value") {
		t.Errorf("go vet says %q", out)
	}
}

func TestKindsAndTrailsHaveNames(t *testing.T) {
	got := fmt.Sprint(Ordinary, Relative, Essential, Kind(7), InTrail, MidTrail)
	if want := "ordinary relative essential Kind(7) in mid"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestANodeFillsOneCacheLine(t *testing.T) {
	if size := unsafe.Sizeof(node{}); size != 64 {
		t.Errorf("a node takes %d bytes", size)
	}
}
