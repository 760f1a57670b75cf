package bananatree

import (
	"math"
	"slices"
)

// A store holds the nodes and the items of series that are being updated. The
// series that share one can be joined by changing a few links.
type store struct {
	nodes     []node
	freeNodes pool

	segments     []segment
	chunks       []chunk // chunks[k/2] belongs to the leaf k
	freeSegments pool

	pieces, items int // those of series that the program has dropped included

	journal     *journal // of the update under way, if it is watched
	steps       int      // of the update under way
	searchAfter int      // how many maxima of a run a wall passes before it searches for the last
}

func newStore() *store { return &store{searchAfter: 4} }

// A piece is one series in a store.
type piece struct {
	*store
	content

	credit int // how many items its updates have paid to move out of the store
	copied int // how many Share has copied in, for which Concat gives credit
}

// content is where a piece's nodes and items are. With fewer than two items it
// has no nodes, and with none no rope.
type content struct {
	rope   ref
	finger span   // all of the leaf that was last changed or about to be; may be empty
	roots  [2]ref // by orientation
	hooks  [2]ref // by side
}

// A pool holds the unused refs of an array, the even and the odd ones apart.
type pool [2][]ref

func (p *pool) take(parity uint8) ref {
	free := p[parity&1]
	p[parity&1] = free[:len(free)-1]
	return free[len(free)-1]
}

func (p *pool) give(r ref) { p[r&1] = append(p[r&1], r) }

// pairs returns how often an even and an odd ref can be taken.
func (p *pool) pairs() int { return min(len(p[0]), len(p[1])) }

// refill makes sure of the wanted pairs and some to spare, by adding refs to an
// array of the given size. It returns how many it added.
func (p *pool) refill(size, wanted int) int {
	if p.pairs() >= wanted+size/128 {
		return 0
	}
	added := min(2*(wanted+wanted/16+size/4), math.MaxInt32-1-size)
	for parity, free := range p {
		free = slices.Grow(free, added/2)
		for r := size + added - 2 + parity; r >= size; r -= 2 {
			free = append(free, ref(r))
		}
		p[parity] = free
	}
	return added
}

// reserve makes room for pairs of nodes and for leaves, so that an update
// neither fails nor sees an array move when it is half done.
func (st *store) reserve(pairs, leaves int) error {
	if st.hasRoom(pairs, leaves) {
		return nil
	}
	st.steps += len(st.nodes) + len(st.segments)
	st.nodes = lengthen(st.nodes, st.freeNodes.refill(len(st.nodes), pairs))
	added := st.freeSegments.refill(len(st.segments), leaves)
	st.segments, st.chunks = lengthen(st.segments, added), lengthen(st.chunks, added/2)
	if !st.hasRoom(pairs, leaves) {
		return tooLong(len(st.nodes) + 2*pairs)
	}
	return nil
}

func (st *store) hasRoom(pairs, leaves int) bool {
	return st.freeNodes.pairs() >= pairs && st.freeSegments.pairs() >= leaves
}

// lengthen returns s with n more elements of undefined content.
func lengthen[T any](s []T, n int) []T {
	if len(s)+n <= cap(s) {
		return s[:len(s)+n]
	}
	longer := make([]T, len(s)+n)
	copy(longer, s)
	return longer
}

// newNode returns a node of height −∞ that is linked to nothing.
func (st *store) newNode(o orientation, r role) ref {
	n := st.freeNodes.take(uint8(o))
	st.nodes[n] = node{
		links: links{birth: none, death: none, down: [3]ref{n, n, none}},
		up:    [3]ref{n, n, none}, next: [2]ref{none, none}, height: math.Inf(-1), role: r,
	}
	st.journal.touch(n)
	return n
}

func (st *store) freeNode(n ref) {
	st.steps++
	st.journal.touch(n)
	st.nodes[n].role = unusedRole
	st.freeNodes.give(n)
}

// newPiece returns an empty piece.
func (st *store) newPiece() *piece {
	st.pieces++
	return &piece{store: st, content: content{rope: none}}
}

// remove gives back all that p holds, and takes it out of its store.
func (p *piece) remove() {
	p.clear()
	p.pieces--
}

// clear gives back the nodes and the rope of p, which leaves it empty.
func (p *piece) clear() {
	if p.len() >= 2 {
		for n := p.hooks[left]; n != none; n = p.nodes[n].next[right] {
			p.freeNode(n)
		}
		p.freeNode(p.roots[upward])
		p.freeNode(p.roots[downward])
	}
	p.items -= p.len()
	p.freeRope(p.rope)
	p.setRope(none)
}

// reset empties st, and keeps its memory.
func (st *store) reset() {
	st.nodes, st.segments, st.chunks = st.nodes[:0], st.segments[:0], st.chunks[:0]
	st.freeNodes = pool{st.freeNodes[0][:0], st.freeNodes[1][:0]}
	st.freeSegments = pool{st.freeSegments[0][:0], st.freeSegments[1][:0]}
	st.pieces, st.items = 0, 0
}
