package bananatree

import (
	"math"
	"slices"
)

// A store holds the nodes and the items of series in the editable form. Series
// that share a store can be joined by changing a few links.
type store struct {
	nodes     []node
	freeNodes pool

	segments     []segment
	chunks       []chunk // chunks[k/2] belongs to the leaf k
	freeSegments pool

	// These counts include the series that the program has dropped.
	pieces, items int

	journal     *journal // the journal of the current update, or nil if it is not watched
	steps       int      // the number of steps that the current update has taken
	searchAfter int      // how many maxima of a run a wall passes before it searches for the run's end
}

// defaultSearchAfter lets a wall pass a short run one maximum at a time, which is
// quicker than a search of the rope.
const defaultSearchAfter = 4

func newStore() *store { return &store{searchAfter: defaultSearchAfter} }

// A piece is one series in a store.
type piece struct {
	*store
	content

	credit int // how many items it may move out of the store; see moveCreditPerUpdate
	copied int // how many items Share has copied in, for which Concat gives credit
}

// content locates the nodes and the items of a piece. A piece with fewer than two
// items has no nodes, and an empty piece has no rope.
type content struct {
	rope       ref
	cachedLeaf span   // the whole leaf that an update last looked up; may be empty
	roots      [2]ref // the special roots, by orientation
	hooks      [2]ref // by side
}

// A pool holds the unused refs of an array, in one list for the even refs and one
// for the odd refs.
type pool [2][]ref

// take removes and returns a ref whose lowest bit equals the lowest bit of parity.
func (p *pool) take(parity uint8) ref {
	free := p[parity&1]
	p[parity&1] = free[:len(free)-1]
	return free[len(free)-1]
}

// put returns a ref to the pool.
func (p *pool) put(r ref) { p[r&1] = append(p[r&1], r) }

// pairs returns how many pairs of an even and an odd ref can be taken.
func (p *pool) pairs() int { return min(len(p[0]), len(p[1])) }

// refill makes sure that the pool has the wanted number of pairs and some to spare.
// It adds the refs that follow an array of the given size, and returns how many.
func (p *pool) refill(size, wanted int) int {
	// A pool that is nearly empty is refilled too, so that the nodes and the
	// segments do not grow in separate calls soon after each other.
	spare := size / 128
	if p.pairs() >= wanted+spare {
		return 0
	}
	// Growing in proportion to the size keeps the amortized cost constant.
	newPairs := wanted + wanted/16 + size/4
	added := min(2*newPairs, math.MaxInt32-1-size)
	for parity, free := range p {
		free = slices.Grow(free, added/2)
		for r := size + added - 2 + parity; r >= size; r -= 2 {
			free = append(free, ref(r))
		}
		p[parity] = free
	}
	return added
}

// reserve makes room for the given numbers of pairs of nodes and of leaves, so that
// an update neither fails nor sees an array move when it is half done.
func (st *store) reserve(pairs, leaves int) error {
	if st.hasRoom(pairs, leaves) {
		return nil
	}
	st.steps += len(st.nodes) + len(st.segments)
	st.nodes = lengthen(st.nodes, st.freeNodes.refill(len(st.nodes), pairs))
	added := st.freeSegments.refill(len(st.segments), leaves)
	st.segments = lengthen(st.segments, added)
	st.chunks = lengthen(st.chunks, added/2)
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
		links:  links{birth: none, death: none, down: [3]ref{n, n, none}},
		up:     [3]ref{n, n, none},
		next:   [2]ref{none, none},
		height: math.Inf(-1),
		role:   r,
	}
	st.journal.recordPair(n)
	return n
}

func (st *store) freeNode(n ref) {
	st.steps++
	st.journal.recordPair(n)
	st.nodes[n].role = unusedRole
	st.freeNodes.put(n)
}

// newPiece returns an empty piece.
func (st *store) newPiece() *piece {
	st.pieces++
	return &piece{store: st, content: content{rope: none}}
}

// remove frees the nodes and the rope of p, and takes p out of its store.
func (p *piece) remove() {
	p.clear()
	p.pieces--
}

// clear frees the nodes and the rope of p, which leaves p empty.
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
	st.nodes = st.nodes[:0]
	st.segments = st.segments[:0]
	st.chunks = st.chunks[:0]
	st.freeNodes = pool{st.freeNodes[0][:0], st.freeNodes[1][:0]}
	st.freeSegments = pool{st.freeSegments[0][:0], st.freeSegments[1][:0]}
	st.pieces, st.items = 0, 0
}
