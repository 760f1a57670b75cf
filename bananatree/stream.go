package bananatree

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"unsafe"
)

// A Stream finds the pairs and the shape of one tree, for a series of any length
// that passes through it once. It takes 16 MiB of memory at most, and
// keeps those between series. The zero Stream is ready for [Stream.Start].
//
// A long trend, or swings that keep narrowing, leave ever more items unpaired. Beyond
// some tens of thousands, those wait in a temporary file.
type Stream struct {
	sweep   sweep
	items   int
	hooks   int // whose pairs are yet to be dropped
	receive func([]Interval)
	ties    func(item int) uint32

	file     *os.File
	stored   int // valleys, from the bottom of the stack
	unpaired int
	err      error
}

// An Interval is a pair of a [Stream], by the numbers of its items and their values.
type Interval struct {
	BirthItem, DeathItem int32
	Birth, Death         float64
}

// storeValleys is how many valleys go to the file, or come back, at a time. It is a
// variable for the tests.
var storeValleys = 1 << 15

// Start begins a series, which [Stream.Finish] must end. The kind is Ordinary for the
// up-tree, and Relative for the down-tree.
//
// The pairs go to receive, some at a time and only for the call, in an order that
// depends on the series alone. Of two items with equal keys, the lower is the one to
// which ties gives less, or else the earlier. Either function may be nil, and the
// work is faster if ties is.
func (s *Stream) Start(kind Kind, receive func([]Interval), ties func(item int) uint32) {
	*s = Stream{sweep: s.sweep, receive: receive, ties: ties}
	s.sweep.tree, s.sweep.stream = orientation(kind&1), s
}

// Add takes the next critical items, in which minima and maxima must alternate. Their
// keys order them, and their values are only handed on. Both must be finite, and may
// be the same slice.
func (s *Stream) Add(keys, values []float64) {
	w := &s.sweep
	if s.items == 0 && len(keys) > 0 { // only the second shows what the first is
		w.keys[0], w.values[0], s.items = keys[0], values[0], 1
		keys, values = keys[1:], values[1:]
	}
	if s.items == 1 && len(keys) > 0 {
		if isMinimum := (w.keys[0] <= keys[0]) == (w.tree == upward); isMinimum {
			w.start(w.tree, 0, w.keys[0], w.values[0])
		} else {
			w.start(w.tree, -1, w.tree.hookKey(), w.tree.hookKey())
			w.isWaiting, s.hooks = true, 1
		}
	}
	for s.items += len(keys); len(keys) > 0; {
		n := min(len(keys), stride)
		w.add(inOrder[:n], keys[:n], values[:n])
		s.report()
		s.storeBottom()
		keys, values = keys[n:], values[n:]
	}
}

// inOrder has each place at its own.
var inOrder = func() (places [stride]int32) {
	for i := range places {
		places[i] = int32(i)
	}
	return places
}()

// Finish ends the series, and returns the shape of its tree and the most minima that
// were unpaired at one time. Only the temporary file can cause an error.
func (s *Stream) Finish() (shape Shape, unpaired int, err error) {
	if s.items >= 2 {
		s.hooks += int(bit(s.sweep.isWaiting))
		_, shape = s.sweep.finish()
		s.report()
	}
	if s.receive, s.ties = nil, nil; s.file != nil {
		s.err = cmp.Or(s.err, s.file.Close())
		os.Remove(s.file.Name())
	}
	if s.err != nil {
		return Shape{}, 0, fmt.Errorf("bananatree: keeping unpaired items in a temporary file: %w", s.err)
	}
	return shape, s.unpaired, nil
}

// report hands on the pairs so far, but for those of the two hooks.
func (s *Stream) report() {
	w := &s.sweep
	if s.hooks > 0 {
		all := len(w.pairs)
		w.pairs = slices.DeleteFunc(w.pairs, func(p Interval) bool { return math.IsInf(p.Birth, 0) })
		s.hooks -= all - len(w.pairs)
	}
	if len(w.pairs) > 0 && s.receive != nil {
		s.receive(w.pairs)
	}
	w.pairs = w.pairs[:0]
}

// isSimple reports whether the items with these keys need neither
// the function for ties nor what is in the file.
func (s *Stream) isSimple(keys []float64) bool {
	w := &s.sweep
	return s.ties == nil && (s.stored == 0 || len(w.stack) > 2 &&
		!slices.ContainsFunc(keys, func(key float64) bool { return w.tree.rank(key) >= w.stack[1].ridge }))
}

// flood merges the ridges that are lower than the next maximum, whatever that needs.
func (s *Stream) flood(ridge int64) {
	w := &s.sweep
	// isLower is told how an item compares with a later one in this tree.
	isLower := func(less, equal bool, item, later ref) bool {
		if !equal {
			return less
		}
		return (s.ties == nil || s.ties(int(item)) <= s.ties(int(later))) == (w.tree == upward)
	}
	for {
		if len(w.stack) == 2 && s.stored > 0 {
			s.fetchBottom()
		}
		a, b := &w.stack[len(w.stack)-2], &w.stack[len(w.stack)-1]
		if !isLower(a.ridge < ridge, a.ridge == ridge, a.high, w.next) {
			return
		}
		w.merge(a, b, side(bit(isLower(a.floor < b.floor == (w.tree == upward), a.floor == b.floor, a.low, b.low))))
		w.stack = w.stack[:len(w.stack)-1]
	}
}

const valleyBytes = int64(unsafe.Sizeof(valley{}))

func bytesOf(valleys []valley) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(&valleys[0])), int64(len(valleys))*valleyBytes)
}

// storeBottom moves the bottom of a deep stack to the file.
func (s *Stream) storeBottom() {
	w := &s.sweep
	for s.unpaired = max(s.unpaired, s.stored+len(w.stack)-1); len(w.stack) > 2*storeValleys+2; s.stored += storeValleys {
		if s.file == nil && s.err == nil {
			if s.file, s.err = os.CreateTemp("", "banana-valleys-"); s.err == nil {
				os.Remove(s.file.Name()) // so that a kill leaves nothing, where the system allows
			}
		}
		if s.err == nil {
			_, s.err = s.file.WriteAt(bytesOf(w.stack[1:1+storeValleys]), int64(s.stored)*valleyBytes)
		}
		w.stack = slices.Delete(w.stack, 1, 1+storeValleys)
	}
}

// fetchBottom brings valleys back under the open one, which is the only one left.
// After an error the result is void, and the sweep only has to end.
func (s *Stream) fetchBottom() {
	w := &s.sweep
	s.report()
	w.makeRoom(storeValleys + stride)
	open, fetched := w.stack[1], w.stack[1:1+storeValleys]
	if s.stored -= storeValleys; s.err == nil {
		_, s.err = s.file.ReadAt(bytesOf(fetched), int64(s.stored)*valleyBytes)
	}
	if s.err != nil {
		s.stored, fetched = 0, nil
	}
	w.stack = append(w.stack[:1+len(fetched)], open)
}
