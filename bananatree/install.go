package bananatree

import (
	"fmt"
	"math"
	"runtime"
)

// The most pairs of nodes, and leaves of the rope, that one update takes.
const pairsPerUpdate, leavesPerUpdate = 4, 3

// Share moves other into the memory of s, in time linear in its length, so that
// the two can later be concatenated without a copy. Series that were cut from
// one another share already. See the package comment for what sharing means to
// concurrent use.
func (s *Series) Share(other *Series) error {
	if other == nil || other == s {
		return fmt.Errorf("bananatree: %w", ErrOperand)
	}
	if err := s.prepare(); err != nil {
		return err
	}
	if other.live != nil {
		if other.live.store == s.live.store {
			return nil
		}
		values := other.live.appendValues(other.fresh.values[:0], 0, other.Len())
		other.vacate()
		other.fresh.build(values)
	}
	err := other.moveInto(s.live.store)
	runtime.KeepAlive(s)
	return err
}

// prepare readies s for an update. Before the first, that takes linear time.
func (s *Series) prepare() error {
	if s.live == nil {
		if s.spare == nil {
			s.spare = newStore()
		}
		if err := s.moveInto(s.spare); err != nil {
			return err
		}
		s.spare = nil
	}
	return s.live.reserve(pairsPerUpdate, leavesPerUpdate)
}

// moveInto turns a fresh series into a piece of st.
func (s *Series) moveInto(st *store) error {
	pairs, leaves := pairsPerUpdate, leavesPerUpdate+(s.Len()+chunkSize-1)/chunkSize
	if s.Len() >= 2 {
		pairs += len(s.fresh.links)/2 + 1
	}
	if err := st.reserve(pairs, leaves); err != nil {
		return err
	}
	s.live = st.admit()
	s.live.install(&s.fresh)
	return nil
}

// vacate takes s out of its store, and leaves it empty.
func (s *Series) vacate() {
	switch l := s.live; {
	case l == nil:
	case len(l.pieces) == 1:
		l.wipe()
		s.spare = l.store
	default:
		l.evict()
	}
	s.live, s.fresh.values = nil, s.fresh.values[:0]
}

// install copies a fresh build into an empty piece, and adds what updates need.
func (p *piece) install(f *layout) {
	switch len(f.values) {
	case 0:
	case 1:
		p.rope = p.newLeaf(f.values)
		p.summarize(p.rope)
	default:
		p.installTrees(f)
		next := f.hooks[left] + 1
		p.rope = p.installItems(f, 0, (len(f.values)+chunkSize-1)/chunkSize, &next)
	}
}

func (p *piece) installTrees(f *layout) {
	f.copies = resize(f.copies, len(f.links))
	to, nodes, states := f.copies, p.links, p.state
	first, last := f.hooks[left], f.hooks[right]
	for n := first; n <= last; n++ {
		to[n] = p.nodes.take(uint8(n))
	}
	for o := range p.roots {
		root := p.newNode(orientation(o), rootRole)
		nodes[root].birth, states[root].height = to[f.links[o].birth], math.Inf(1)
		to[o], p.roots[o] = root, root
	}
	p.hooks = [2]ref{to[first], to[last]}

	for n := first; n <= last; n++ {
		from, here := &f.links[n], to[n]
		node, st := &nodes[here], &states[here]
		node.death, st.touched = to[from.death], false
		for s, top := range from.down[:onTrail] {
			node.down[s] = to[top]
			states[to[top]].up[slot(top, n+1, side(s))] = here
		}
		if n == first || n == last {
			node.birth, st.role, st.height = none, hookRole, math.Inf(-1)
			continue
		}
		below := from.down[onTrail]
		node.birth, node.down[onTrail] = to[from.birth], to[below]
		st.role, st.side = itemRole, side(bit(from.birth > n))
		st.next = [2]ref{to[n-1], to[n+1]}
		states[to[below]].up[slot(below, n, st.side)] = here
	}
	states[to[first]].next = [2]ref{none, to[first+1]}
	states[to[last]].next = [2]ref{to[last-1], none}
}

// installItems returns a rope of the chunks in [first, end), whose first
// critical item is *next.
func (p *piece) installItems(f *layout, first, end int, next *ref) ref {
	if middle := (first + end) / 2; middle > first {
		front := p.installItems(f, first, middle, next)
		return p.join(front, p.installItems(f, middle, end, next))
	}
	start := first * chunkSize
	values := f.values[start:min(start+chunkSize, len(f.values))]
	leaf, n := p.newLeaf(values), *next
	for ; int(f.index[n]) < start+len(values); n++ {
		offset := int(f.index[n]) - start
		p.state[f.copies[n]].height = n.orientation().signed(values[offset])
		p.mark(leaf, offset, f.copies[n])
	}
	*next = n
	p.summarize(leaf)
	return leaf
}
