package bananatree

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"unsafe"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// A Stream finds the pairs and the shape of one tree, for a series of any length
// that passes through it once. It takes at most 16 MiB of memory, which it reuses for
// the next series. The zero Stream is ready for [Stream.Start].
//
// A long trend, or swings that keep narrowing, leave more and more items unpaired. Beyond
// some tens of thousands, the unpaired items wait in a temporary file.
type Stream struct {
	sweep   sweep
	items   int // the number of items so far
	hooks   int // the number of hooks whose pairs have yet to be dropped
	receive func([]Interval)
	ties    func(item int) uint32

	file        *os.File // holds the bottom of the sweep's stack
	spilled     int      // the number of valleys in the file
	maxUnpaired int
	err         error // the first error of the file
}

// An Interval is a pair that a [Stream] has found.
type Interval struct {
	// BirthItem and DeathItem are the indices of the pair's two items among all the
	// items that were passed to [Stream.Add].
	BirthItem, DeathItem int32

	// Birth and Death are the values of those two items.
	Birth, Death float64
}

// spillSize is how many valleys go to the file, or come back from it, at a time. It
// sets the bound on a stream's memory, and is a variable so that tests can lower it.
var spillSize = 1 << 15

// Start begins a series, which [Stream.Finish] must end. The kind is Ordinary for the
// up-tree, and Relative for the down-tree.
//
// The stream passes the pairs to receive in batches, in an order that depends only on
// the series. A batch is valid only during the call. Of two items with equal keys, the
// lower is the item for which ties returns less, or else the earlier item. Either
// function may be nil, and the stream is faster if ties is nil.
func (s *Stream) Start(kind Kind, receive func([]Interval), ties func(item int) uint32) {
	*s = Stream{sweep: s.sweep, receive: receive, ties: ties}
	s.sweep.tree = orientation(kind & 1)
	s.sweep.stream = s
}

// Add takes the next critical items, in which minima and maxima must alternate. The
// keys order the items, and the values are only copied to the intervals. Both must be
// finite, and they may be the same slice.
func (s *Stream) Add(keys, values []float64) {
	w := &s.sweep
	if s.items == 0 && len(keys) > 0 {
		// The first item waits, since only the second shows whether it is a minimum.
		w.keys[0], w.values[0] = keys[0], values[0]
		s.items = 1
		keys, values = keys[1:], values[1:]
	}
	if s.items == 1 && len(keys) > 0 {
		s.startSweep(keys[0])
	}
	s.items += len(keys)
	for len(keys) > 0 {
		n := min(len(keys), batchSize)
		w.add(consecutive[:n], keys[:n], values[:n])
		s.report()
		s.spill()
		keys, values = keys[n:], values[n:]
	}
}

// startSweep starts the sweep at the first item if that is a minimum of the tree, and
// otherwise at the left hook.
func (s *Stream) startSweep(secondKey float64) {
	w := &s.sweep
	rises := w.keys[0] <= secondKey
	if rises == (w.tree == upward) {
		w.start(w.tree, 0, w.keys[0], w.values[0])
		return
	}
	const leftHook = -1 // in a stream, the ref of a node is the index of its item
	w.start(w.tree, leftHook, w.tree.hookKey(), w.tree.hookKey())
	w.isWaiting = true
	s.hooks = 1
}

// consecutive holds the numbers 0, 1, 2 and so on. They are the places of a stream's
// items in a batch, where every item is critical.
var consecutive = func() (places [batchSize]int32) {
	for i := range places {
		places[i] = int32(i)
	}
	return places
}()

// Finish ends the series. It returns the shape of the tree, and the largest number of
// minima that were unpaired at one time. Only the temporary file can cause an error.
func (s *Stream) Finish() (shape Shape, unpaired int, err error) {
	if s.items >= 2 {
		if s.sweep.isWaiting { // the last item is a maximum, and gets the right hook
			s.hooks++
		}
		_, shape = s.sweep.finish()
		s.report()
	}
	s.receive, s.ties = nil, nil
	if s.file != nil {
		s.err = cmp.Or(s.err, s.file.Close())
		_ = os.Remove(s.file.Name()) // on most systems createFile has removed it already
	}
	if s.err != nil {
		return Shape{}, 0, fmt.Errorf("bananatree: keeping unpaired items in the temporary folder (TMPDIR): %w", s.err)
	}
	return shape, s.maxUnpaired, nil
}

// report passes the pairs found so far to the receiver, except for the pairs of hooks.
func (s *Stream) report() {
	w := &s.sweep
	for i := 0; s.hooks > 0 && i < len(w.pairs); {
		if numeric.IsFinite(w.pairs[i].Birth) { // Only a hook has an infinite birth value.
			i++
			continue
		}
		w.pairs = slices.Delete(w.pairs, i, i+1)
		s.hooks--
	}
	if len(w.pairs) > 0 && s.receive != nil {
		s.receive(w.pairs)
	}
	w.pairs = w.pairs[:0]
}

// allowsFastPath reports whether the items with these keys need neither the
// function for ties nor the valleys in the file.
func (s *Stream) allowsFastPath(keys []float64) bool {
	if s.ties != nil {
		return false
	}
	if s.spilled == 0 {
		return true
	}
	w := &s.sweep
	floodsAll := func(key float64) bool { return w.tree.rank(key) >= w.stack[1].ridge }
	return w.hasRidge() && !slices.ContainsFunc(keys, floodsAll)
}

// hasRidge reports whether the stack holds more than the sentinel and the open valley.
func (w *sweep) hasRidge() bool { return len(w.stack) > 2 }

// flood merges the valleys beside each ridge that is lower than the next maximum, which
// has the given rank. It is the slow path, which breaks ties and reads the file.
func (s *Stream) flood(rank int64) {
	w := &s.sweep
	// isLower reports whether an item is lower in this tree than a later item, given
	// how their keys compare in this tree.
	isLower := func(less, equal bool, item, later ref) bool {
		if !equal {
			return less
		}
		isLowerInSeries := s.ties == nil || s.ties(int(item)) <= s.ties(int(later))
		return isLowerInSeries == (w.tree == upward)
	}
	for {
		if !w.hasRidge() && s.spilled > 0 {
			s.unspill()
		}
		a, b := &w.stack[len(w.stack)-2], &w.stack[len(w.stack)-1]
		if !isLower(a.ridge < rank, a.ridge == rank, a.high, w.next) {
			return
		}
		floorIsLess := (a.floor < b.floor) == (w.tree == upward)
		floorIsLower := isLower(floorIsLess, a.floor == b.floor, a.low, b.low)
		w.merge(a, b, side(numeric.Bit(floorIsLower)))
		w.stack = w.stack[:len(w.stack)-1]
	}
}

const valleyBytes = int64(unsafe.Sizeof(valley{}))

// bytesOf returns the memory of valleys, which must not be empty, without copying it.
func bytesOf(valleys []valley) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&valleys[0])), int64(len(valleys))*valleyBytes)
}

// spill moves the bottom of a deep stack to the file. At least spillSize closed valleys
// stay in memory, so that the same valleys do not keep going back and forth.
func (s *Stream) spill() {
	w := &s.sweep
	s.maxUnpaired = max(s.maxUnpaired, s.spilled+len(w.stack)-1)
	for len(w.stack) > 2*spillSize+2 {
		if s.file == nil && s.err == nil {
			s.createFile()
		}
		if s.err == nil {
			_, s.err = s.file.WriteAt(bytesOf(w.stack[1:1+spillSize]), int64(s.spilled)*valleyBytes)
		}
		w.stack = slices.Delete(w.stack, 1, 1+spillSize)
		s.spilled += spillSize
	}
}

// createFile creates the temporary file. Where the system allows, it removes the file's
// name at once, so that a killed process leaves nothing behind.
func (s *Stream) createFile() {
	s.file, s.err = os.CreateTemp("", "banana-valleys-")
	if s.err == nil {
		_ = os.Remove(s.file.Name()) // Finish tries again
	}
}

// unspill reads valleys back from the file, and puts them under the open valley, which
// is the only valley in memory. After an error the results are discarded, so the sweep
// only has to come to an end.
func (s *Stream) unspill() {
	w := &s.sweep
	s.report()
	w.makeRoom(spillSize + batchSize)
	open := w.stack[1]
	fetched := w.stack[1 : 1+spillSize]
	s.spilled -= spillSize
	if s.err == nil {
		_, s.err = s.file.ReadAt(bytesOf(fetched), int64(s.spilled)*valleyBytes)
	}
	if s.err != nil {
		s.spilled, fetched = 0, nil
	}
	w.stack = append(w.stack[:1+len(fetched)], open)
}
