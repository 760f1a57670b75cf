package bananatree

import (
	"math"
	"slices"
)

// A sweep builds one tree from left to right, and measures it on the way.
//
// It holds a stack of valleys, each closed on its right by a ridge that is lower
// than the one before. A new maximum floods the ridges that are lower than itself.
// Each of those merges the two valleys beside it: it pairs with the higher of
// their floors, and goes on top of a trail of the lower.
//
// The down-tree makes the same comparisons, and takes the other answer.
type sweep struct {
	stack []valley // the first has an infinite ridge; the last is still open
	first int      // the node of the first minimum
	next  int      // the node of the next maximum
	down  bool
	sums  shapeSums
}

// A valley is a stretch of the series, and the banana of its lowest minimum as
// far as it is known. The assembly holds the first eight numbers in one register.
type valley struct {
	low, high ref // the nodes of the floor and of the ridge

	top    [2]ref // of each trail, by side
	length [2]int32
	depth  int32 // of the deepest banana nested in this one
	leaves int32 // among those

	floor, ridge float64
}

func (w *sweep) start(f *layout, o orientation) {
	low := int(f.hooks[left]) + int(bit(f.hooks[left].orientation() == o))
	*w = sweep{stack: w.stack[:0], first: low, next: low + 1, down: o == downward}
	w.stack = append(w.stack, valley{ridge: o.signed(math.Inf(1))}, valley{})
	w.stack[1].open(low, w.value(f, low))
}

// value returns that of a node's item. A hook is the highest of the minima.
func (w *sweep) value(f *layout, n int) float64 {
	if i := int(f.index[n]); uint(i) < uint(len(f.values)) {
		return f.values[i]
	}
	return w.stack[0].ridge
}

func (v *valley) open(low int, floor float64) {
	v.low, v.floor = ref(low), floor
	v.top, v.length, v.depth, v.leaves = [2]ref{ref(low), ref(low)}, [2]int32{}, 0, 0
}

// room returns the stack with space for the valleys before the node end.
func (w *sweep) room(end int) []valley {
	if more := max(end-w.next, 0) / 2; len(w.stack)+more > cap(w.stack) {
		w.stack = slices.Grow(w.stack, max(more, len(w.stack)))
	}
	return w.stack[:cap(w.stack)]
}

// advance takes each maximum, with the minimum after it, before the node end.
func (w *sweep) advance(f *layout, end int) {
	stack, open, n := w.room(end), len(w.stack)-1, w.next
	for ; n+1 < end; n += 2 {
		ridge := w.value(f, n)
		for ; stack[open-1].ridge <= ridge != w.down; open-- {
			w.merge(&stack[open-1], &stack[open], f.links)
		}
		stack[open].high, stack[open].ridge = ref(n), ridge
		open++
		stack[open].open(n+1, w.value(f, n+1))
	}
	w.stack, w.next = stack[:open+1], n
}

// merge floods the ridge of a, and leaves in a the valley of both.
func (w *sweep) merge(a, b *valley, nodes []links) {
	s := bit(a.floor <= b.floor != w.down) & 1 // the side of the lower floor that the ridge is on
	both := [2]*valley{b, a}
	lower, higher := both[s], both[s^1]

	high := &nodes[a.high]
	high.birth, high.down[onTrail] = higher.low, lower.top[s]
	higher.close(a.high, &nodes[higher.low])
	w.sums.addTrails(higher.length[s], higher.length[s^1])
	leaves := max(higher.leaves, 1)
	w.sums.leafDepths += int64(leaves) // each is one level deeper than it was

	a.leaves, a.depth = lower.leaves+leaves, max(lower.depth, higher.depth+1)
	a.low, a.floor = lower.low, lower.floor
	a.top[s], a.top[s^1] = a.high, lower.top[s^1]
	a.length[s], a.length[s^1] = lower.length[s]+1, lower.length[s^1]
}

// close writes the links of the valley's floor, now that its banana is whole.
func (v *valley) close(high ref, floor *links) {
	floor.death, floor.down[left], floor.down[right] = high, v.top[left], v.top[right]
}

// finish takes the last nodes, and then the special root, which floods all.
func (w *sweep) finish(f *layout) Shape {
	w.advance(f, len(f.links))
	for open := len(w.stack) - 1; open > 1; open-- {
		w.merge(&w.stack[open-1], &w.stack[open], f.links)
	}
	all, root := &w.stack[1], ref(bit(w.down))
	f.links[root].birth = all.low
	all.close(root, &f.links[all.low])
	w.sums.addTrails(all.length[left], all.length[right])
	w.sums.leaves, w.sums.maxDepth = all.leaves, all.depth
	return w.sums.shape((w.next - w.first + 1) / 2)
}
