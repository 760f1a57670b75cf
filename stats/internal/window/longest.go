package window

import "iter"

// keptLifetimes is how many lifetimes lie above a new floor. With so few, nearly every change
// is below the floor, and yet they seldom all leave a window before others have come.
const keptLifetimes = 16

// A longest finds the longest lifetime of a multiset that changes.
//
// Nearly all changes concern short lifetimes, so it ignores every lifetime below a floor. It
// keeps the others in a heap. A removed lifetime waits in a second heap until it is at the top
// of both. If too many wait, it starts again from the whole multiset, with a new floor. If no
// lifetime is left above the floor, it starts again without a floor. So the multiset is read at
// most twice while half of it is removed, and a change takes amortized logarithmic time.
type longest struct {
	floor          float64
	added, removed maxHeap
}

// reset starts again from the given lifetimes, and keeps all of them.
func (l *longest) reset(lifetimes iter.Seq[float64]) {
	l.floor = 0
	l.added, l.removed = l.added[:0], l.removed[:0]
	for lifetime := range lifetimes {
		l.add(lifetime)
	}
}

// raiseFloor drops all but the longest lifetimes. It must follow a reset.
func (l *longest) raiseFloor() {
	if len(l.added) <= keptLifetimes {
		return
	}
	all, kept := l.added, l.removed
	for len(all) > 0 && (len(kept) < keptLifetimes || all[0] == l.floor) {
		l.floor = all.pop()
		kept.push(l.floor)
	}
	l.added, l.removed = kept, all[:0]
}

func (l *longest) add(lifetime float64) {
	if lifetime >= l.floor {
		l.added.push(lifetime)
	}
}

func (l *longest) remove(lifetime float64) {
	if lifetime >= l.floor {
		l.removed.push(lifetime)
	}
}

// find returns the longest lifetime, or 0 if there is none. The multiset has count
// lifetimes, which find reads from the sequence if it has to start again.
func (l *longest) find(count int, lifetimes iter.Seq[float64]) float64 {
	for len(l.removed) > 0 && l.removed[0] == l.added[0] {
		l.added.pop()
		l.removed.pop()
	}
	switch {
	case len(l.removed) > count/2+keptLifetimes:
		l.reset(lifetimes)
		l.raiseFloor()
	case len(l.added) == 0 && l.floor > 0:
		// The signal may be dying down, and would then soon sink below a new floor as well.
		l.reset(lifetimes)
	}
	if len(l.added) == 0 {
		return 0
	}
	return l.added[0]
}

// A maxHeap is a binary heap whose first element is its largest. Package container/heap
// would allocate for each element that it pushes or pops.
type maxHeap []float64

func (h *maxHeap) push(x float64) {
	heap := append(*h, x)
	at := len(heap) - 1
	for at > 0 && heap[(at-1)/2] < x {
		heap[at] = heap[(at-1)/2]
		at = (at - 1) / 2
	}
	heap[at] = x
	*h = heap
}

// pop removes and returns the largest element.
func (h *maxHeap) pop() float64 {
	heap, last := *h, len(*h)-1
	top, x := heap[0], heap[last]
	at := 0
	for child := 1; child < last; child = 2*at + 1 {
		if child+1 < last && heap[child+1] > heap[child] {
			child++
		}
		if heap[child] <= x {
			break
		}
		heap[at] = heap[child]
		at = child
	}
	heap[at] = x
	*h = heap[:last]
	return top
}
