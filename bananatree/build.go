package bananatree

import "math"

// A layout is a fresh build. It describes its series until the first update.
//
// Its nodes are the two special roots, the left hook, the critical items from
// left to right, and the right hook. The left hook is node 2 or 3, whichever
// gives it the right orientation.
type layout struct {
	values []float64
	links  []links
	index  []int32 // of each node's item
	hooks  [2]ref  // by side
	shapes [2]Shape

	stack   []frame
	tallies []tally
	copies  []ref // of the nodes, in the store that they are installed in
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

// build makes both trees of values.
func (f *layout) build(values []float64) {
	f.values = append(f.values[:0], values...)
	if len(values) < 2 {
		return
	}
	f.findCritical()
	f.links = resize(f.links, len(f.index))
	f.tallies = resize(f.tallies, len(f.index)/2+1)
	for _, o := range [...]orientation{upward, downward} {
		f.shapes[o] = f.buildTree(o)
	}
}

// findCritical gives a node to each critical item and hook.
func (f *layout) findCritical() {
	values := f.values
	previous := values[1]
	rising := bit(values[0] <= previous)
	hook := 3 - int(rising)
	index := resize(f.index, len(values)+5)
	index[hook], index[hook+1] = -1, 0
	n := hook + 2
	for i, v := range values[2:] {
		// Whether an item is critical is a coin toss, so write it down either
		// way, and move on only if it is.
		next := bit(previous <= v)
		index[n] = int32(i + 1)
		n += int(rising ^ next)
		previous, rising = v, next
	}
	index[n], index[n+1] = int32(len(values)-1), int32(len(values))
	f.index, f.hooks = index[:n+2], [2]ref{ref(hook), ref(n + 1)}
}

// key returns an integer that orders as v does if flip is 0, and as −v if it is −1.
func key(v float64, flip int64) int64 {
	b := int64(math.Float64bits(v))
	sign := b>>63 ^ flip
	return (b&math.MaxInt64 ^ sign) - sign
}

// buildTree links one tree in a single pass, and measures it on the way.
func (f *layout) buildTree(o orientation) Shape {
	const infinity = math.MaxInt64 - 1
	values, nodes, index, tallies := f.values, f.links, f.index, f.tallies
	leftHook, rightHook := f.hooks[left], f.hooks[right]
	flip := -int64(o)
	later := 1 + flip // added to the later of two keys, it breaks their tie

	var sums shapeSums
	stack := append(f.stack[:0], frame{maxKey: math.MaxInt64})
	for next := leftHook + ref(bit(leftHook.orientation() == o)); ; next += 2 {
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
