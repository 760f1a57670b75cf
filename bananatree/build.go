package bananatree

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

	sweeps [2]sweep
	copies []ref // of the nodes, in the store that they are installed in
}

// stride is how many items or nodes one step of a build takes, so that the next
// step finds them in the processor's cache.
const stride = 2048

// build makes both trees of values, which are finite.
func (f *layout) build(values []float64) {
	f.values = resize(f.values, len(values))
	if len(values) < 2 {
		copy(f.values, values)
		return
	}
	f.findCritical(values)
	f.links = resize(f.links, len(f.index))
	first, index := f.hooks[left]+1, f.index[f.hooks[left]+1:f.hooks[right]]
	for o := range f.sweeps {
		w := &f.sweeps[o]
		if w.nodes = f.links; first.orientation() == orientation(o) {
			w.start(orientation(o), f.hooks[left], orientation(o).hookKey(), 0)
		} else {
			w.start(orientation(o), first, values[0], 0)
		}
	}
	for from := 0; from < len(index); from += stride {
		part := index[from:min(from+stride, len(index))]
		for o := range f.sweeps {
			w := &f.sweeps[o]
			opened := bit(from == 0 && w.first == first)
			w.add(part[opened:], values, values)
		}
	}
	for root := range f.sweeps {
		all, shape := f.sweeps[root].finish()
		f.links[root].birth, f.shapes[root], f.sweeps[root].nodes = all.low, shape, nil
		all.close(ref(root), &f.links[all.low])
	}
}

// findCritical copies the values, and gives a node to each critical item and hook.
func (f *layout) findCritical(values []float64) {
	last := len(values) - 1
	hook := 3 - int(bit(values[0] <= values[1]))
	index := resize(f.index, len(values)+5)
	index[hook], index[hook+1] = -1, 0
	n := hook + 2
	for from := 0; from < last; from += stride {
		part := values[from:min(from+stride+2, len(values))]
		copy(f.values[from:], part)
		n += findTurnsFast(index[n:], part, from)
	}
	index[n], index[n+1] = int32(last), int32(last+1)
	f.index, f.hooks = index[:n+2], [2]ref{ref(hook), ref(n + 1)}
}

// findTurns lists the positions, counted from first, at which values turns from
// rising to falling or back. It needs room in index for all but the outer two
// values, and returns how many it listed.
func findTurns(index []int32, values []float64, first int) (n int) {
	for i := 1; i < len(values)-1; i++ {
		// Whether an item is critical is a coin toss, so write it down either
		// way, and move on only if it is.
		index[n] = int32(first + i)
		n += int(bit(values[i-1] <= values[i]) ^ bit(values[i] <= values[i+1]))
	}
	return n
}

// countFinite returns how many values come before the first that is not finite.
func countFinite(values []float64) int {
	for i, v := range values {
		if !finite(v) {
			return i
		}
	}
	return len(values)
}
