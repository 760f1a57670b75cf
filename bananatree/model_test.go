package bananatree

import (
	"fmt"
	"maps"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A model applies updates to a few series and to plain slices. After each update it checks
// the series against fresh builds, and replays their change feed.
type model struct {
	series      []*Series
	values      [][]float64
	searchAfter int  // given to every store
	replay      bool // whether the feed is checked
	checker     checker
	changes     []change
}

// A point is a pair of the diagram, without its parent and depth.
type point struct {
	kind                   Kind
	birth, death           int
	birthValue, deathValue float64
}

type change struct {
	added bool
	point point
}

func newModel(values []float64, searchAfter int, replay bool) *model {
	m := &model{searchAfter: searchAfter, replay: replay}
	m.add(0, values)
	return m
}

// add makes a new series at place k.
func (m *model) add(k int, values []float64) {
	s, err := New(values)
	if err != nil {
		panic(err)
	}
	m.series, m.values = slices.Insert(m.series, k, s), slices.Insert(m.values, k, slices.Clone(values))
}

func (m *model) drop(k int) {
	m.series, m.values = slices.Delete(m.series, k, k+1), slices.Delete(m.values, k, k+1)
}

func (m *model) set(k, i int, v float64) error {
	return m.step(k, 1, 1, func(j int) int { return j }, func(s *Series) error {
		m.values[k][i] = v
		return s.Set(i, v)
	})
}

func (m *model) insert(k, i int, v float64) error {
	return m.step(k, 1, 1, func(j int) int { return j + numeric.Bit(j >= i) }, func(s *Series) error {
		m.values[k] = slices.Insert(m.values[k], i, v)
		return s.Insert(i, v)
	})
}

func (m *model) delete(k, i int) error {
	shift := func(j int) int {
		if j == i {
			return -1
		}
		return j - numeric.Bit(j > i)
	}
	return m.step(k, 1, 1, shift, func(s *Series) error {
		m.values[k] = slices.Delete(m.values[k], i, i+1)
		return s.Delete(i)
	})
}

func (m *model) append(k int, values ...float64) error {
	return m.step(k, 1, 1, func(j int) int { return j }, func(s *Series) error {
		m.values[k] = append(m.values[k], values...)
		return s.Append(values...)
	})
}

func (m *model) deleteRange(k, from, to int) error {
	shift := func(j int) int {
		switch {
		case j < from:
			return j
		case j < to:
			return -1
		}
		return j - (to - from)
	}
	return m.step(k, 1, 1, shift, func(s *Series) error {
		m.values[k] = slices.Delete(m.values[k], from, to)
		return s.DeleteRange(from, to)
	})
}

func (m *model) cut(k, i int) error {
	return m.step(k, 1, 2, func(j int) int { return j }, func(s *Series) error {
		rest, err := s.Cut(i)
		m.series, m.values = slices.Insert(m.series, k+1, rest), slices.Insert(m.values, k+1, slices.Clone(m.values[k][i:]))
		m.values[k] = m.values[k][:i]
		return err
	})
}

// concat joins the series at k and k+1.
func (m *model) concat(k int) error {
	return m.step(k, 2, 1, func(j int) int { return j }, func(s *Series) error {
		other := m.series[k+1]
		m.values[k] = append(m.values[k], m.values[k+1]...)
		m.drop(k + 1)
		if err := s.Concat(other); err != nil || other.Len() == 0 {
			return err
		}
		return fmt.Errorf("the other series keeps %d items", other.Len())
	})
}

// step runs an update that replaces some series, from series k on, with other series. shift
// maps each index before the update to the index after it.
func (m *model) step(k, before, after int, shift func(int) int, update func(*Series) error) error {
	s := m.series[k]
	if s.editable != nil {
		s.editable.searchAfter = m.searchAfter
	} else if s.spareStore == nil {
		s.spareStore = &store{searchAfter: m.searchAfter}
	}
	var old map[point]bool
	if m.changes = m.changes[:0]; m.replay {
		old = diagram(m.series[k : k+before])
		s.Watch(func(c Change) {
			birth, death := c.Indices()
			m.changes = append(m.changes, change{c.Added, point{c.Kind, birth, death, c.Birth, c.Death}})
		})
	}
	if err := update(s); err != nil {
		return err
	}
	for j := k; j < k+after; j++ {
		if err := m.check(m.series[j], m.values[j]); err != nil {
			return fmt.Errorf("%w, in %v", err, m.values[j])
		}
	}
	if err := checkStore(s.editable.store, m.series...); err != nil || !m.replay {
		return err
	}
	return replay(old, m.changes, shift, diagram(m.series[k:k+after]))
}

func (m *model) check(s *Series, values []float64) error {
	if err := s.prepareUpdate(0); err != nil { // s may have moved out of its store
		return err
	}
	if got := slices.Collect(s.Values()); !slices.Equal(got, values) {
		return fmt.Errorf("Values gives %v", got)
	}
	if err := m.checker.check(s.editable, values); err != nil || !m.replay {
		return err
	}
	return checkPairOf(s)
}

// checkPairOf compares PairOf with Pairs, for every item and kind.
func checkPairOf(s *Series) error {
	want := make([][Essential + 2]Pair, 1+s.Len()+1) // with an index and a kind out of range
	for p := range s.Pairs() {
		want[1+p.Birth][p.Kind], want[1+p.Death][p.Kind] = p, p
	}
	for k, pairs := range want {
		for kind, p := range pairs {
			if got, ok := s.PairOf(k-1, Kind(kind)); got != p || ok != (p != Pair{}) {
				return fmt.Errorf("PairOf(%d, %v) is %v, %v; want %v", k-1, Kind(kind), got, ok, p)
			}
		}
	}
	return nil
}

// diagram returns the pairs of some series, with indices that count through them all.
func diagram(parts []*Series) map[point]bool {
	points, start := map[point]bool{}, 0
	for _, s := range parts {
		for p := range s.Pairs() {
			points[point{p.Kind, start + p.Birth, start + p.Death, s.At(p.Birth), s.At(p.Death)}] = true
		}
		start += s.Len()
	}
	return points
}

// replay checks that the changes turn old into want, and that none is needless.
func replay(old map[point]bool, changes []change, shift func(int) int, want map[point]bool) error {
	moved := func(p point) point {
		p.birth, p.death = shift(p.birth), shift(p.death)
		return p
	}
	rest := changes
	for ; len(rest) > 0 && !rest[0].added; rest = rest[1:] {
		p := rest[0].point
		if !old[p] || want[moved(p)] {
			return fmt.Errorf("the feed wrongly removes %v, among %v", p, changes)
		}
		delete(old, p)
	}
	got := make(map[point]bool, len(want))
	for p := range old {
		got[moved(p)] = true
	}
	for _, c := range rest {
		if !c.added || got[c.point] {
			return fmt.Errorf("the feed wrongly gives %v, among %v", c, changes)
		}
		got[c.point] = true
	}
	if !maps.Equal(got, want) {
		return fmt.Errorf("replaying %v gives %v, want %v", changes, got, want)
	}
	return nil
}
