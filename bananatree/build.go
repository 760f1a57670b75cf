package bananatree

import "github.com/banana-tda/banana/internal/base/numeric"

// A compactForm is the result of a build. It describes its series until the first update.
//
// Its nodes are the two special roots, the left hook, the critical items from
// left to right, and the right hook. The left hook is node 2 or 3, whichever
// gives it the right orientation.
type compactForm struct {
	values []float64
	links  []links  // by node
	index  []int32  // the index of each node's item
	hooks  [2]ref   // by side
	shapes [2]Shape // by orientation

	// These are working memory, which the next build or installation reuses.
	sweeps [2]sweep
	copies []ref // for each node, its copy in the store
}

const (
	// batchSize is how many items or nodes one stage of a build takes at a time, so
	// that the next stage finds them in the processor's cache.
	batchSize = 2048

	lastLeftHook = 3                // the higher of the two refs that the left hook can have
	extraNodes   = lastLeftHook + 2 // the most refs that do not belong to an item
)

// build makes both trees of values, which must be finite.
func (f *compactForm) build(values []float64) {
	f.values = resize(f.values, len(values))
	if len(values) < 2 {
		copy(f.values, values)
		return
	}
	f.findCritical(values)
	f.links = resize(f.links, len(f.index))

	// Each sweep starts at a minimum of its tree: the first item or the left hook.
	first := f.hooks[left] + 1
	for o := upward; o <= downward; o++ {
		w := &f.sweeps[o]
		w.nodes = f.links
		if first.orientation() == o {
			w.start(o, f.hooks[left], o.hookKey(), 0)
		} else {
			w.start(o, first, values[0], 0)
		}
	}

	index := f.index[first:f.hooks[right]]
	for from := 0; from < len(index); from += batchSize {
		batch := index[from:min(from+batchSize, len(index))]
		for o := range f.sweeps {
			w := &f.sweeps[o]
			alreadyTaken := numeric.Bit(from == 0 && w.first == first)
			w.add(batch[alreadyTaken:], values, values)
		}
	}

	for root := range f.sweeps { // the ref of a special root equals its orientation
		w := &f.sweeps[root]
		all, shape := w.finish()
		w.nodes = nil
		f.shapes[root] = shape
		f.links[root].birth = all.low
		all.linkFloor(ref(root), &f.links[all.low])
	}
}

// findCritical copies the values, and gives a node to each critical item and hook.
func (f *compactForm) findCritical(values []float64) {
	last := len(values) - 1
	hook := lastLeftHook - numeric.Bit(values[0] <= values[1])
	index := resize(f.index, len(values)+extraNodes)
	index[hook], index[hook+1] = -1, 0
	n := hook + 2
	for from := 0; from < last; from += batchSize {
		part := values[from:min(from+batchSize+2, len(values))]
		copy(f.values[from:], part)
		n += findTurnsFast(index[n:], part, from)
	}
	index[n], index[n+1] = int32(last), int32(last+1)
	f.index = index[:n+2]
	f.hooks = [2]ref{ref(hook), ref(n + 1)}
}

// findTurns writes to index the positions at which values turns from rising to falling
// or back, where values[0] has the position first. It returns their number. index must
// have room for len(values) − 2 positions.
func findTurns(index []int32, values []float64, first int) (n int) {
	for i := 1; i < len(values)-1; i++ {
		// A branch on whether an item is critical would be unpredictable. So every
		// item is written, and the next item overwrites it unless it is critical.
		index[n] = int32(first + i)
		n += numeric.Bit(values[i-1] <= values[i]) ^ numeric.Bit(values[i] <= values[i+1])
	}
	return n
}

// countFinite returns how many values come before the first value that is not finite.
func countFinite(values []float64) int {
	for i, v := range values {
		if !numeric.IsFinite(v) {
			return i
		}
	}
	return len(values)
}
