package bananatree

import (
	"math"
	"slices"
	"unsafe"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A sweep takes the critical items from left to right, and finds and measures the
// bananas of one tree. For a build it writes links, and for a [Stream] it lists pairs.
//
// The sweep holds a stack of valleys. The floor of a valley is its lowest minimum, and
// its ridge is the maximum that closes it on the right. Each ridge is lower than the
// ridge before it. A new maximum floods, that is removes, every ridge that is lower
// than itself. The two valleys beside a flooded ridge merge: the ridge pairs with the
// higher of their floors, and goes on top of a trail of the lower floor.
//
// Items are compared by their keys, which in a build are their values. The sweep of
// the down-tree makes the same comparisons, and takes the opposite answers.
type sweep struct {
	stack []valley // the first is a sentinel with an infinite ridge; the last has no ridge yet
	first ref      // the node of the first minimum
	next  ref      // the node of the next maximum
	tree  orientation
	sums  shapeSums

	// Items are processed in twos. If isWaiting is set, keys[0] and values[0] hold a
	// maximum that waits for the minimum after it.
	keys, values [2]float64
	isWaiting    bool

	nodes  []links    // the output of a build; nil for a stream
	stream *Stream    // nil for a build
	pairs  []Interval // the pairs that the stream has yet to report
}

// A valley is a stretch of the series, with as much as is known of the banana of its
// lowest minimum. The assembly holds the first eight 32-bit numbers in one register,
// so their order must not change.
type valley struct {
	low, high ref // the nodes of the floor and of the ridge

	top    [2]ref   // the top of each trail, by side; see also floorValue
	length [2]int32 // the length of each trail, by side
	depth  int32    // the depth of the deepest nested banana, counted from this banana
	leaves int32    // the number of nested bananas that are leaves

	floor      float64 // the key of the floor
	ridge      int64   // the rank of the ridge
	ridgeValue float64
}

// floorValue returns the place where a stream keeps the value of the floor. A stream
// links no trails, so the value takes the memory of v.top.
func (v *valley) floorValue() *float64 { return (*float64)(unsafe.Pointer(&v.top)) }

// rank returns an integer that is ordered as the key is in tree o. The branch on ridges
// is mispredicted once for each pair, and the processor resolves it sooner on integers.
func (o orientation) rank(key float64) int64 {
	bits := int64(math.Float64bits(key + 0)) // −0 becomes 0
	flipIfNegative := int64(uint64(bits>>63) >> 1)
	return bits ^ flipIfNegative ^ -int64(o)
}

// hookKey returns the key of a hook, which is higher in tree o than every other minimum.
func (o orientation) hookKey() float64 { return o.signed(math.Inf(1)) }

// start opens the first valley, whose floor is the first item or the hook before it.
func (w *sweep) start(o orientation, low ref, key, value float64) {
	w.first = low
	w.next = low + 1
	w.tree = o
	w.sums = shapeSums{}
	w.isWaiting = false
	w.stack = append(w.stack[:0], valley{ridge: math.MaxInt64}, valley{})
	w.open(&w.stack[1], low, key, value)
}

// open makes v a new valley whose floor is the node low.
func (w *sweep) open(v *valley, low ref, key, value float64) {
	v.low = low
	v.floor = key
	v.length = [2]int32{}
	v.depth = 0
	v.leaves = 0
	if w.nodes != nil {
		v.top = [2]ref{low, low}
	} else {
		*v.floorValue() = value
	}
}

// add takes the next critical items. places holds their indices in keys and values.
func (w *sweep) add(places []int32, keys, values []float64) {
	if w.isWaiting && len(places) > 0 {
		w.complete(keys[places[0]], values[places[0]])
		places = places[1:]
	}
	if even := len(places) &^ 1; even > 0 {
		w.makeRoom(even / 2)
		w.advanceFast(places[:even], keys, values)
	}
	if len(places)%2 == 1 {
		last := len(places) - 1
		w.keys[0] = keys[places[last]]
		w.values[0] = values[places[last]]
		w.isWaiting = true
	}
}

// complete processes the waiting maximum together with the given minimum.
func (w *sweep) complete(key, value float64) {
	w.keys[1] = key
	w.values[1] = value
	w.isWaiting = false
	w.makeRoom(1)
	w.advance([]int32{0, 1}, w.keys[:], w.values[:])
}

// makeRoom makes room for the given number of new valleys, and for all their pairs.
func (w *sweep) makeRoom(valleys int) {
	if len(w.stack)+valleys > cap(w.stack) {
		w.stack = slices.Grow(w.stack, max(valleys, len(w.stack)))
	}
	if w.nodes == nil {
		w.pairs = slices.Grow(w.pairs, len(w.stack)+valleys)
	}
}

// advance processes an even number of items: maxima, each followed by a minimum.
// places holds their indices in keys and values.
func (w *sweep) advance(places []int32, keys, values []float64) {
	tree := w.tree
	isFastPath := w.allowsFastPath(keys)
	nextRidge := tree.rank(keys[places[0]])
	for ; len(places) >= 2; places = places[2:] {
		high, low := places[0], places[1]
		ridge := nextRidge
		// Reading one iteration ahead avoids a wait for memory after a mispredicted branch.
		nextRidge = tree.rank(keys[places[min(2, len(places)-1)]])
		if !isFastPath {
			w.stream.flood(ridge)
		}

		stack := w.stack[:len(w.stack)+1]
		open := len(stack) - 2
		// The later of equal values is the higher, so the up-tree floods an equal ridge too.
		floodBelow := ridge + int64(tree.opposite())
		for ; stack[open-1].ridge < floodBelow && isFastPath; open-- {
			a, b := &stack[open-1], &stack[open]
			w.merge(a, b, side(numeric.Bit(a.floor <= b.floor))^side(tree))
		}

		v := &stack[open]
		v.high = w.next
		v.ridge, v.ridgeValue = ridge, values[high]
		w.open(&stack[open+1], w.next+1, keys[low], values[low])
		w.stack = w.stack[:open+2]
		w.next += 2
	}
}

// allowsFastPath reports whether the items with these keys can be processed without
// [Stream.flood].
func (w *sweep) allowsFastPath(keys []float64) bool {
	return w.stream == nil || w.stream.allowsFastPath(keys)
}

// merge floods the ridge between the neighbouring valleys a and b, and leaves the merged
// valley in a. The ridge lies on side s of the lower of the two floors.
func (w *sweep) merge(a, b *valley, s side) {
	s &= 1 // spares the bounds checks
	both := [2]*valley{b, a}
	lower, higher := both[s], both[s^1]
	w.sums.addTrails(higher.length[s], higher.length[s^1])
	leaves := max(higher.leaves, 1)
	w.sums.leafDepths += int64(leaves) // each is one level deeper than it was

	if w.nodes != nil {
		high := &w.nodes[a.high]
		high.birth, high.down[onTrail] = higher.low, lower.top[s]
		higher.linkFloor(a.high, &w.nodes[higher.low])
		a.top[s], a.top[s^1] = a.high, lower.top[s^1]
	} else {
		w.pairs = w.pairs[:len(w.pairs)+1]
		p := &w.pairs[len(w.pairs)-1]
		p.BirthItem, p.DeathItem = int32(higher.low), int32(a.high)
		p.Birth, p.Death = *higher.floorValue(), a.ridgeValue
		a.top = lower.top
	}
	a.leaves = lower.leaves + leaves
	a.depth = max(lower.depth, higher.depth+1)
	a.length[left] = lower.length[left] + int32(s^1)
	a.length[right] = lower.length[right] + int32(s)
	a.low, a.floor = lower.low, lower.floor
}

// linkFloor writes the links of the valley's floor, once the maximum high has
// completed its banana.
func (v *valley) linkFloor(high ref, floor *links) {
	floor.death = high
	floor.down[left], floor.down[right] = v.top[left], v.top[right]
}

// finish processes the right hook if this tree has one, and then the special root, which
// floods every ridge. It returns the valley of the root banana and the shape of the tree.
func (w *sweep) finish() (*valley, Shape) {
	infinite := w.tree.hookKey()
	if w.isWaiting {
		w.complete(infinite, infinite)
	}
	bananas := int(w.next-w.first+1) / 2
	w.keys[0] = infinite // the special root
	w.complete(infinite, infinite)

	all := &w.stack[1]
	w.sums.addTrails(all.length[left], all.length[right])
	w.sums.leaves, w.sums.maxDepth = all.leaves, all.depth
	return all, w.sums.shape(bananas)
}
