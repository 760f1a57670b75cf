package bananatree

import (
	"math"
	"runtime"
	"runtime/metrics"
	"slices"
	"unsafe"
	"weak"
)

// A store holds the nodes and the items of series that are being updated. The
// series that share one can be joined by changing a few links.
type store struct {
	nodes     []node
	freeNodes pool

	segments     []segment
	chunks       []chunk // chunks[k/2] belongs to the leaf k
	freeSegments pool

	pieces      []*piece
	journal     *journal // of the update under way, if it is watched
	searchAfter int      // how many maxima of a run a wall passes before it searches for the last
}

func newStore() *store { return &store{searchAfter: 4} }

// A piece is one series in a store.
type piece struct {
	*store
	content

	slot  int // in store.pieces
	owner weak.Pointer[handle]
}

// content is where a piece's nodes and items are. With fewer than two items it
// has no nodes, and with none no rope.
type content struct {
	rope   ref
	finger span   // all of the leaf that was last changed or about to be; may be empty
	roots  [2]ref // by orientation
	hooks  [2]ref // by side
}

// A handle is the only way from a Series to its piece. Once the garbage
// collector has taken the handle, the store may take the piece back.
type handle struct{ *piece }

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
	added := min(2*(wanted+wanted/16+size/8), math.MaxInt32-1-size)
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
	enough := func() bool { return st.freeNodes.pairs() >= pairs && st.freeSegments.pairs() >= leaves }
	if enough() {
		return nil
	}
	st.reclaim()
	var sparePairs, spareLeaves int
	if !enough() && st.isWorthCollecting() {
		runtime.GC()
		st.reclaim()
		sparePairs, spareLeaves = len(st.nodes)/8, len(st.segments)/8 // to put off the next time
	}
	st.nodes = lengthen(st.nodes, st.freeNodes.refill(len(st.nodes), pairs+sparePairs))
	segments := st.freeSegments.refill(len(st.segments), leaves+spareLeaves)
	st.segments, st.chunks = lengthen(st.segments, segments), lengthen(st.chunks, segments/2)
	if !enough() {
		return tooLong(len(st.nodes) + 2*pairs)
	}
	return nil
}

// isWorthCollecting reports whether a full store should look for dropped pieces
// before it grows. Updates allocate next to nothing, so the collector might
// otherwise never run. This runs it about as often as it would have run, had
// each node been an allocation.
func (st *store) isWorthCollecting() bool {
	bytes := uintptr(len(st.nodes))*unsafe.Sizeof(node{}) + uintptr(len(st.chunks))*unsafe.Sizeof(chunk{})
	if len(st.pieces) < 2 || bytes < 4<<20 {
		return false
	}
	heap := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(heap)
	return uint64(bytes) >= heap[0].Value.Uint64()/4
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
	st.journal.touch(n)
	st.nodes[n].role = unusedRole
	st.freeNodes.give(n)
}

// newPiece returns the handle of a new, empty piece.
func (st *store) newPiece() *handle {
	if len(st.pieces) == cap(st.pieces) {
		st.reclaim()
		st.pieces = slices.Grow(st.pieces, len(st.pieces))
	}
	l := &handle{&piece{store: st, content: content{rope: none}, slot: len(st.pieces)}}
	l.owner = weak.Make(l)
	st.pieces = append(st.pieces, l.piece)
	return l
}

// reclaim takes back the pieces of the series that were dropped.
func (st *store) reclaim() {
	for i := len(st.pieces) - 1; i >= 0; i-- {
		if p := st.pieces[i]; p.owner.Value() == nil {
			p.remove()
		}
	}
}

// remove gives back all that p holds, and takes it out of its store.
func (p *piece) remove() {
	p.clear()
	last := len(p.pieces) - 1
	p.pieces[last].slot = p.slot
	p.pieces[p.slot], p.pieces[last] = p.pieces[last], nil
	p.pieces = p.pieces[:last]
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
	p.freeRope(p.rope)
	p.setRope(none)
}

// reset empties st, and keeps its memory.
func (st *store) reset() {
	st.nodes, st.segments, st.chunks = st.nodes[:0], st.segments[:0], st.chunks[:0]
	st.freeNodes = pool{st.freeNodes[0][:0], st.freeNodes[1][:0]}
	st.freeSegments = pool{st.freeSegments[0][:0], st.freeSegments[1][:0]}
	clear(st.pieces)
	st.pieces = st.pieces[:0]
}
