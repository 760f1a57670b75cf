package bananatree

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A checker compares pieces with fresh builds, reusing its memory.
type checker struct {
	fresh compactForm
	to    []ref // for each node of the fresh build, the node of the piece
}

// check returns an error if p is not the series of values: if a link differs from the link
// of a fresh build, or if an invariant of the editable form is broken.
func (c *checker) check(p *piece, values []float64) error {
	if p.len() != len(values) {
		return fmt.Errorf("%d items, want %d", p.len(), len(values))
	}
	c.fresh.build(values)
	var leaves []ref
	if p.rope != none {
		if err := checkSegment(p, p.rope, none, &leaves); err != nil {
			return err
		}
	}
	if err := c.matchItems(p, leaves, values); err != nil || len(values) < 2 {
		return err
	}
	return c.matchLinks(p)
}

// checkSegment checks the balance and the sums of a rope, and lists its leaves.
func checkSegment(p *piece, k, parent ref, leaves *[]ref) error {
	got, want := p.segments[k], segment{child: p.segments[k].child, parent: parent}
	want.best = [2]extreme{{math.Inf(-1), none}, {math.Inf(-1), none}}
	if isLeaf(k) {
		if n := len(*leaves); got.size < 1 || n > 0 && max(p.size(k), p.size((*leaves)[n-1])) <= maxSparse {
			return fmt.Errorf("leaf %d is empty, or sparse like the one before", k)
		}
		*leaves, want.size = append(*leaves, k), got.size
		for offset := range chunkSize {
			if n := p.chunk(k).node(offset); n != none {
				if offset >= p.size(k) || p.nodes[n].leaf != k {
					return fmt.Errorf("node %d is not in leaf %d", n, k)
				}
				want.best[n&1].include(extreme{p.nodes[n].height, n}, n.orientation(), right)
			}
		}
	} else {
		for _, child := range got.child {
			if err := checkSegment(p, child, k, leaves); err != nil {
				return err
			}
			want.size += p.segments[child].size
			want.level = max(want.level, p.segments[child].level+1)
			for o, best := range p.segments[child].best {
				want.best[o].include(best, orientation(o), right)
			}
		}
		if lean := p.balanceFactor(k); lean < -1 || lean > 1 {
			return fmt.Errorf("segment %d leans by %d", k, lean)
		}
	}
	if got != want {
		return fmt.Errorf("segment %d is %+v, want %+v", k, got, want)
	}
	return nil
}

// matchItems checks the values and which of them have nodes, and fills in c.to.
func (c *checker) matchItems(p *piece, leaves []ref, values []float64) error {
	f, i := &c.fresh, 0
	c.to = append(c.to[:0], p.roots[upward], p.roots[downward], p.hooks[left])
	if f.hooks[left] == 3 {
		c.to = append(c.to, p.hooks[left])
	}
	for _, leaf := range leaves {
		for offset := range p.size(leaf) {
			v, n := p.chunk(leaf).values[offset], p.chunk(leaf).node(offset)
			critical := len(values) >= 2 && int(f.index[len(c.to)]) == i
			switch {
			case math.Float64bits(v) != math.Float64bits(values[i]):
				return fmt.Errorf("item %d is %v, want %v", i, v, values[i])
			case critical != (n != none), critical && (!n.sameOrientation(ref(len(c.to))) || p.value(n) != v):
				return fmt.Errorf("item %d has the wrong node, %d", i, n)
			case critical:
				c.to = append(c.to, n)
			}
			i++
		}
	}
	c.to = append(c.to, p.hooks[right])
	return nil
}

func (c *checker) matchLinks(p *piece) error {
	f, to := &c.fresh, c.to
	for o, root := range p.roots {
		st := p.nodes[root]
		if p.nodes[root].birth != to[f.links[o].birth] || !root.sameOrientation(ref(o)) ||
			st.role != rootRole || st.side != left || !math.IsInf(st.height, 1) || st.recorded {
			return fmt.Errorf("special root %d is %+v %+v", o, p.nodes[root], st)
		}
	}
	for n := f.hooks[left]; n <= f.hooks[right]; n++ {
		want, here := f.links[n], to[n]
		got, st := p.nodes[here].links, p.nodes[here]
		ok := got.death == to[want.death] && here.sameOrientation(n) && !st.recorded
		for s, top := range want.down[:onTrail] {
			ok = ok && got.down[s] == to[top] && p.nodes[to[top]].up[slot(top, n+1, side(s))] == here
		}
		for s, hook := range f.hooks {
			if n == hook {
				ok = ok && st.next[s] == none && st.role == hookRole && math.IsInf(st.height, -1)
			} else {
				ok = ok && st.next[s] == to[int(n)+side(s).step()]
			}
		}
		if !slices.Contains(f.hooks[:], n) {
			below := want.down[onTrail]
			ok = ok && st.role == itemRole && got.birth == to[want.birth] && got.down[onTrail] == to[below] &&
				st.side == side(numeric.Bit(want.birth > n)) && p.nodes[to[below]].up[slot(below, n, st.side)] == here
		}
		if !ok {
			return fmt.Errorf("node %d of item %d is %+v %+v", here, f.index[n], got, st)
		}
	}
	return nil
}

// checkStore returns an error if a node or a segment is neither free nor in one of the
// series. The list must include every series that shares the store.
func checkStore(st *store, series ...*Series) error {
	nodes, segments := len(st.freeNodes[0])+len(st.freeNodes[1]), len(st.freeSegments[0])+len(st.freeSegments[1])
	var pieces, items int
	for _, s := range series {
		p := s.editable
		if p == nil || p.store != st {
			continue
		}
		pieces, items = pieces+1, items+p.len()
		if p.len() >= 2 {
			nodes += 2
			for n := p.hooks[left]; n != none; n = p.nodes[n].next[right] {
				nodes++
			}
		}
		if p.len() >= 1 {
			segments--
			for range p.spans(0, p.len()) {
				segments += 2
			}
		}
	}
	if pieces != st.pieces || items != st.items {
		return fmt.Errorf("the store counts %d items in %d pieces, want %d in %d", st.items, st.pieces, items, pieces)
	}
	if nodes != len(st.nodes) || segments != len(st.segments) {
		return fmt.Errorf("%d of %d nodes and %d of %d segments are accounted for", nodes, len(st.nodes), segments, len(st.segments))
	}
	return nil
}

func TestTheCheckerRejectsBrokenSeries(t *testing.T) {
	values := walkWith(0)(rand.New(rand.NewPCG(3, 4)), 200)
	breaks := map[string]func(p *piece, n ref){
		"birth":        func(p *piece, n ref) { p.nodes[n].birth += 2 },
		"death":        func(p *piece, n ref) { p.nodes[n].death += 2 },
		"down":         func(p *piece, n ref) { p.nodes[n].down[onTrail] += 2 },
		"top":          func(p *piece, n ref) { p.nodes[n].down[left] += 2 },
		"up":           func(p *piece, n ref) { p.nodes[n].up[onTrail] += 2 },
		"bottom":       func(p *piece, n ref) { p.nodes[n].up[right] += 2 },
		"next":         func(p *piece, n ref) { p.nodes[n].next[left] += 2 },
		"side":         func(p *piece, n ref) { p.nodes[n].side ^= 1 },
		"height":       func(p *piece, n ref) { p.nodes[n].height-- },
		"leaf":         func(p *piece, n ref) { p.nodes[n].leaf += 2 },
		"value":        func(p *piece, n ref) { p.chunk(p.nodes[n].leaf).values[0]++ },
		"mark":         func(p *piece, n ref) { p.chunk(p.nodes[n].leaf).unmark(0, 8) },
		"extreme":      func(p *piece, _ ref) { p.segments[p.rope].best[upward].height++ },
		"size":         func(p *piece, n ref) { p.segments[p.nodes[n].leaf].size-- },
		"root":         func(p *piece, _ ref) { p.nodes[p.roots[downward]].birth += 2 },
		"lost node":    func(p *piece, _ ref) { p.freeNodes.take(0) },
		"lost segment": func(p *piece, _ ref) { p.freeSegments.take(1) },
	}
	for name, damage := range breaks {
		s := editableSeries(t, values)
		p := s.editable
		check := func() error {
			if err := new(checker).check(p, values); err != nil {
				return err
			}
			return checkStore(p.store, s)
		}
		if err := check(); err != nil {
			t.Fatalf("before the damage: %v", err)
		}
		if damage(p, p.previous(100, upward)); check() == nil {
			t.Errorf("a wrong %s passes", name)
		}
	}
}

func editableSeries(t testing.TB, values []float64) *Series {
	t.Helper()
	s, err := New(values)
	if err == nil {
		err = s.prepareUpdate(1)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}
