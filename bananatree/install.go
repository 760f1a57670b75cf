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
		other.leaveStore()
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
	s.live = st.newPiece()
	s.live.install(&s.fresh)
	return nil
}

// leaveStore takes s out of its store, and leaves it empty.
func (s *Series) leaveStore() {
	switch l := s.live; {
	case l == nil:
	case len(l.pieces) == 1:
		l.reset()
		s.spare = l.store
	default:
		l.remove()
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
		p.installNodes(f)
		next := f.hooks[left] + 1
		p.rope = p.installChunks(f, 0, (len(f.values)+chunkSize-1)/chunkSize, &next)
	}
}

// installNodes gives each node of a fresh build one of the store.
func (p *piece) installNodes(f *layout) {
	f.copies = resize(f.copies, len(f.links))
	for n := f.hooks[left]; n <= f.hooks[right]; n++ {
		f.copies[n] = p.freeNodes.take(uint8(n))
	}
	for o := range p.roots {
		root := p.newNode(orientation(o), rootRole)
		p.nodes[root].birth, p.nodes[root].height = f.copies[f.links[o].birth], math.Inf(1)
		f.copies[o], p.roots[o] = root, root
	}
	for s, n := range f.hooks {
		p.hooks[s] = f.copies[n]
		hook := installLinks(p.nodes, f.links, f.copies, n, hookRole)
		hook.birth, hook.height = none, math.Inf(-1)
		hook.next[s], hook.next[s^1] = none, f.copies[int(n)-side(s).step()]
	}
}

// installLinks copies the links of a node, and sets the up links that answer its
// down links.
func installLinks(nodes []node, fresh []links, to []ref, n ref, r role) *node {
	from, copied := &fresh[n], to[n]
	here := &nodes[copied]
	topLeft, topRight := to[from.down[left]], to[from.down[right]]
	here.death, here.down[left], here.down[right] = to[from.death], topLeft, topRight
	nodes[topLeft].up[slot(topLeft, n+1, left)] = copied
	nodes[topRight].up[slot(topRight, n+1, right)] = copied
	here.role, here.touched = r, false
	if r == itemRole {
		below, s := to[from.down[onTrail]], side(bit(from.birth > n))
		here.birth, here.down[onTrail], here.side = to[from.birth], below, s
		here.next[left], here.next[right] = to[n-1], to[n+1]
		nodes[below].up[slot(below, n, s)] = copied
	}
	return here
}

// installChunks returns a rope of the chunks in [first, end), whose first
// critical item is *next.
func (p *piece) installChunks(f *layout, first, end int, next *ref) ref {
	if middle := (first + end) / 2; middle > first {
		front := p.installChunks(f, first, middle, next)
		return p.join(front, p.installChunks(f, middle, end, next))
	}
	start := first * chunkSize
	values := f.values[start:min(start+chunkSize, len(f.values))]
	leaf, n := p.newLeaf(values), *next
	for ; int(f.index[n]) < start+len(values); n++ {
		offset := int(f.index[n]) - start
		installLinks(p.nodes, f.links, f.copies, n, itemRole).height = n.orientation().signed(values[offset])
		p.mark(leaf, offset, f.copies[n])
	}
	*next = n
	p.summarize(leaf)
	return leaf
}
