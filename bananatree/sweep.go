package bananatree

import (
	"math"
	"slices"
	"unsafe"
)

// A sweep takes the critical items from left to right, and finds and measures the
// bananas of one tree. It serves both a build, for which it writes links, and a
// [Stream], for which it lists pairs.
//
// It holds a stack of valleys, each closed on its right by a ridge that is lower
// than the one before. A new maximum floods the ridges that are lower than itself.
// Each of those merges the two valleys beside it: it pairs with the higher of
// their floors, and goes on top of a trail of the lower.
//
// The down-tree makes the same comparisons, and takes the other answer.
type sweep struct {
	stack []valley // the first is only an infinite ridge; the last is still open
	first ref      // the node of the first minimum
	next  ref      // and of the next maximum
	tree  orientation
	sums  shapeSums

	// A maximum waits here for the minimum after it.
	keys, values [2]float64
	isWaiting    bool

	nodes  []links // of a build; nil for a stream
	stream *Stream
	pairs  []Interval // that the stream has yet to report
}

// A valley is a stretch of the series, and the banana of its lowest minimum as
// far as it is known. The assembly holds the first eight numbers in one register.
type valley struct {
	low, high ref // the nodes of the floor and of the ridge

	top    [2]ref // of each trail, by side; a stream keeps the floor's value here
	length [2]int32
	depth  int32 // of the deepest banana nested in this one
	leaves int32 // among those

	floor      float64 // its key
	ridge      int64   // its rank
	ridgeValue float64
}

func (v *valley) floorValue() *float64 { return (*float64)(unsafe.Pointer(&v.top)) }

// rank returns an integer that orders as the key does in a tree. A branch on integers
// is settled sooner, and the one on ridges is guessed wrong once for each pair.
func (o orientation) rank(key float64) int64 {
	bits := int64(math.Float64bits(key + 0)) // −0 becomes 0
	return bits ^ int64(uint64(bits>>63)>>1) ^ -int64(o)
}

// hookKey returns the key of a hook, which is the highest of the minima.
func (o orientation) hookKey() float64 { return o.signed(math.Inf(1)) }

// start opens the first valley, whose floor is the first item or the hook before it.
func (w *sweep) start(o orientation, low ref, key, value float64) {
	w.first, w.next, w.tree, w.sums, w.isWaiting = low, low+1, o, shapeSums{}, false
	w.stack = append(w.stack[:0], valley{ridge: math.MaxInt64}, valley{})
	w.open(&w.stack[1], low, key, value)
}

func (w *sweep) open(v *valley, low ref, key, value float64) {
	v.low, v.floor, v.length, v.depth, v.leaves = low, key, [2]int32{}, 0, 0
	if w.nodes != nil {
		v.top = [2]ref{low, low}
	} else {
		*v.floorValue() = value
	}
}

// add takes the next items, which are at the given places of keys and of values.
func (w *sweep) add(places []int32, keys, values []float64) {
	if w.isWaiting && len(places) > 0 {
		w.complete(keys[places[0]], values[places[0]])
		places = places[1:]
	}
	if even := len(places) &^ 1; even > 0 {
		w.makeRoom(even / 2)
		w.advanceFast(places[:even], keys, values)
	}
	if last := len(places) - 1; last%2 == 0 {
		w.keys[0], w.values[0], w.isWaiting = keys[places[last]], values[places[last]], true
	}
}

// complete takes the waiting maximum with this minimum.
func (w *sweep) complete(key, value float64) {
	w.keys[1], w.values[1], w.isWaiting = key, value, false
	w.makeRoom(1)
	w.advance([]int32{0, 1}, w.keys[:], w.values[:])
}

// makeRoom makes sure that so many more valleys fit, and all their pairs.
func (w *sweep) makeRoom(valleys int) {
	if len(w.stack)+valleys > cap(w.stack) {
		w.stack = slices.Grow(w.stack, max(valleys, len(w.stack)))
	}
	if w.nodes == nil {
		w.pairs = slices.Grow(w.pairs, len(w.stack)+valleys)
	}
}

// advance takes maxima, each with the minimum after it.
func (w *sweep) advance(places []int32, keys, values []float64) {
	isSimple, tree := w.stream == nil || w.stream.isSimple(keys), w.tree
	coming := tree.rank(keys[places[0]])
	for ; len(places) >= 2; places = places[2:] {
		// Reading a turn ahead spares a wait after each branch that was guessed wrong.
		high, low, ridge := places[0], places[1], coming
		coming = tree.rank(keys[places[min(2, len(places)-1)]])
		if !isSimple {
			w.stream.flood(ridge)
		}
		stack := w.stack[:len(w.stack)+1]
		open := len(stack) - 2
		for reach := ridge + int64(tree^1); stack[open-1].ridge < reach && isSimple; open-- { // the later of equals is the higher
			a, b := &stack[open-1], &stack[open]
			w.merge(a, b, side(bit(a.floor <= b.floor)^uint8(tree)))
		}
		v := &stack[open]
		v.high, v.ridge, v.ridgeValue = w.next, ridge, values[high]
		w.open(&stack[open+1], w.next+1, keys[low], values[low])
		w.stack, w.next = w.stack[:open+2], w.next+2
	}
}

// merge floods the ridge of a, which is on side s of the lower floor, and leaves in a
// the valley of both.
func (w *sweep) merge(a, b *valley, s side) {
	s &= 1
	both := [2]*valley{b, a}
	lower, higher := both[s], both[s^1]
	w.sums.addTrails(higher.length[s], higher.length[s^1])
	leaves := max(higher.leaves, 1)
	w.sums.leafDepths += int64(leaves) // each is one level deeper than it was

	if w.nodes != nil {
		high := &w.nodes[a.high]
		high.birth, high.down[onTrail] = higher.low, lower.top[s]
		higher.close(a.high, &w.nodes[higher.low])
		a.top[s], a.top[s^1] = a.high, lower.top[s^1]
	} else {
		w.pairs = w.pairs[:len(w.pairs)+1]
		p := &w.pairs[len(w.pairs)-1]
		p.BirthItem, p.DeathItem, p.Birth, p.Death = int32(higher.low), int32(a.high), *higher.floorValue(), a.ridgeValue
		a.top = lower.top
	}
	a.leaves, a.depth = lower.leaves+leaves, max(lower.depth, higher.depth+1)
	a.length[left], a.length[right] = lower.length[left]+int32(s^1), lower.length[right]+int32(s)
	a.low, a.floor = lower.low, lower.floor
}

// close writes the links of the valley's floor, now that its banana is whole.
func (v *valley) close(high ref, floor *links) {
	floor.death, floor.down[left], floor.down[right] = high, v.top[left], v.top[right]
}

// finish takes the right hook if there is one, and then the special root, which
// floods all. It returns the valley of the root banana.
func (w *sweep) finish() (*valley, Shape) {
	beyond := w.tree.hookKey()
	if w.isWaiting {
		w.complete(beyond, beyond)
	}
	bananas := int(w.next-w.first+1) / 2
	w.keys[0] = beyond
	w.complete(beyond, beyond)

	all := &w.stack[1]
	w.sums.addTrails(all.length[left], all.length[right])
	w.sums.leaves, w.sums.maxDepth = all.leaves, all.depth
	return all, w.sums.shape(bananas)
}
