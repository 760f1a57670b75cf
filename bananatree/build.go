package bananatree

import "math"

// A fresh build numbers the nodes as follows: the two special roots, the left
// hook, the critical items from left to right, and the right hook.
const (
	leftHook  ref = 2
	firstItem ref = 3
)

// A layout is what a fresh build knows beyond the links. It describes the
// series until the first update.
type layout struct {
	values []float64
	index  []int32     // of each node's item
	first  orientation // of the first item
	shapes [2]Shape

	stack   []frame
	tallies []tally
}

// A frame is a maximum that has met no higher one yet, and the lowest minimum
// between it and the frame below. Maxima descend toward the top of the stack.
type frame struct {
	maxKey, minKey int64
	max, min       ref
}

// A tally sums up the bananas nested in one banana.
type tally struct {
	trail  [2]int32 // length, by side
	height int32    // longest chain of nested bananas
	leaves int32
}

// build makes both trees of s.fresh.values, which has at least two items.
func (s *Series) build() {
	f := &s.fresh
	f.findCritical()
	nodes := len(f.index)
	s.store.links = resize(s.store.links, nodes)
	f.tallies = resize(f.tallies, nodes/2+1)
	s.roots = [2]ref{ref(upward), ref(downward)}
	s.hooks = [2]ref{leftHook, ref(nodes - 1)}
	for _, o := range [...]orientation{upward, downward} {
		f.shapes[o] = f.buildTree(s.store.links, o)
	}
}

// findCritical gives a node to each critical item and hook.
func (f *layout) findCritical() {
	values := f.values
	index := resize(f.index, int(firstItem)+len(values)+1)
	index[leftHook], index[firstItem] = -1, 0
	n := int(firstItem) + 1
	previous := values[1]
	rising := bit(values[0] <= previous)
	f.first = orientation(rising)
	for i, v := range values[2:] {
		// Whether an item is critical is a coin toss, so write it down either
		// way, and move on only if it is.
		next := bit(previous <= v)
		index[n] = int32(i + 1)
		n += int(rising ^ next)
		previous, rising = v, next
	}
	index[n], index[n+1] = int32(len(values)-1), int32(len(values))
	f.index = index[:n+2]
}

// orientationOf returns the orientation of a critical item or hook.
func (f *layout) orientationOf(n ref) orientation {
	return f.first ^ orientation((n-firstItem)&1)
}

// key returns an integer that orders as v does if flip is 0, and as −v if it is −1.
func key(v float64, flip int64) int64 {
	b := int64(math.Float64bits(v))
	sign := b>>63 ^ flip
	return (b&math.MaxInt64 ^ sign) - sign
}

// buildTree links one tree in a single pass, and measures it on the way.
func (f *layout) buildTree(nodes []links, o orientation) Shape {
	const infinity = math.MaxInt64 - 1
	values, index, tallies := f.values, f.index, f.tallies
	rightHook := ref(len(nodes) - 1)
	flip := -int64(o)
	later := 1 + flip // added to the later of two keys, it breaks their tie

	var sums shapeSums
	stack := append(f.stack[:0], frame{maxKey: math.MaxInt64})
	for next := firstItem - ref(bit(f.first == o)); ; next += 2 {
		// Take the next minimum and the maximum after it. A hook is the highest
		// of the minima, and the special root the highest of the maxima.
		low, lowKey, highKey := next, int64(infinity), int64(infinity)
		if next != leftHook && next != rightHook {
			lowKey = key(values[index[next]], flip)
		}
		last := next+1 >= rightHook
		if !last {
			highKey = key(values[index[next+1]], flip)
		}
		nodes[low].down[left], nodes[low].down[right] = low, low
		tallies[low>>1] = tally{}

		// Each lower maximum on the stack now has both its subtrees. It pairs with
		// the higher of their minima, and goes on top of a trail of the lower.
		for top := &stack[len(stack)-1]; top.maxKey < highKey+later; top = &stack[len(stack)-1] {
			on := side(bit(top.minKey < lowKey+later))
			swap := (low ^ top.min) & -ref(on)
			birth := top.min ^ swap
			low ^= swap
			lowKey = min(lowKey, top.minKey)

			parent, node := &nodes[low], &nodes[top.max]
			node.birth, node.down[onTrail] = birth, parent.down[on&1]
			parent.down[on&1] = top.max
			nodes[birth].death = top.max

			inner, outer := &tallies[birth>>1], &tallies[low>>1]
			leaves := max(inner.leaves, 1)
			outer.trail[on&1]++
			outer.height = max(outer.height, inner.height+1)
			outer.leaves += leaves
			sums.leafDepths += int(leaves)
			sums.addTrails(inner.trail[on&1], inner.trail[on&1^1])
			stack = stack[:len(stack)-1]
		}

		if last {
			nodes[o].birth, nodes[low].death = low, ref(o)
			root := tallies[low>>1]
			sums.addTrails(root.trail[left], root.trail[right])
			sums.leaves, sums.maxDepth = int(root.leaves), int(root.height)
			f.stack = stack
			return sums.shape()
		}
		stack = append(stack, frame{highKey, lowKey, next + 1, low})
	}
}
