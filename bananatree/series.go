package bananatree

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"sync/atomic"
)

// maxLen leaves a ref for every item and for the few nodes that are none.
const maxLen = math.MaxInt32 - 64

// The errors of this package wrap these, for use with [errors.Is].
var (
	ErrNotFinite = errors.New("value is not finite")
	ErrIndex     = errors.New("index is out of range")
	ErrOperand   = errors.New("the other series is nil or the series itself")
	ErrTooLong   = errors.New("series is too long")
)

// A Series is a list of values with its up-tree and down-tree. Of two equal
// values the earlier counts as lower. The zero Series is empty and ready for
// use. A Series must not be copied, and go vet reports a copy.
type Series struct {
	_ noCopy

	fresh   layout   // the series, until it is first updated
	live    *piece   // the series from then on; nil before
	spare   *store   // what Reset has kept for the next first update
	journal *journal // nil unless the series is watched

	nestings atomic.Pointer[[]nesting] // of a fresh series, once PairOf has needed them

	version   uint64 // counts the changes, so that an iterator notices one
	inWatcher bool
	steps     int // of all builds and updates; the tests of their cost read it
}

// noCopy looks like a lock to go vet.
type noCopy struct{}

func (*noCopy) Lock()   {}
func (*noCopy) Unlock() {}

// New builds both trees of values, in linear time. It does not keep the slice.
func New(values []float64) (*Series, error) {
	s := new(Series)
	if err := s.Reset(values); err != nil {
		return nil, err
	}
	return s, nil
}

// Reset makes s the series of values, as [New] does, reusing its memory. If s
// shared memory with other series, it leaves its part to them and shares no more.
func (s *Series) Reset(values []float64) error {
	if len(values) > maxLen {
		return tooLong(len(values))
	}
	if i := countFiniteFast(values); i < len(values) {
		return notFinite(i, values[i])
	}
	s.change()
	s.steps += len(values)
	s.leaveStore()
	s.fresh.build(values)
	return nil
}

// Len returns the number of items.
func (s *Series) Len() int {
	if s.live == nil {
		return len(s.fresh.values)
	}
	return s.live.len()
}

// At returns the value of item i. Like a slice, it panics if i is out of range.
func (s *Series) At(i int) float64 {
	if i < 0 || i >= s.Len() {
		panic(s.badIndex(i))
	}
	if s.live == nil {
		return s.fresh.values[i]
	}
	return s.live.at(i)
}

// Values yields the value of each item, in order and in constant time each. It
// panics if the loop changes the series and goes on.
func (s *Series) Values() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		version := s.version
		for i := 0; i < s.Len(); {
			for _, v := range s.valuesFrom(i) {
				if !yield(v) {
					return
				}
				s.mustBeAt(version)
				i++
			}
		}
	}
}

// valuesFrom returns the value of item i, and those that follow it in memory.
func (s *Series) valuesFrom(i int) []float64 {
	p := s.live
	if p == nil {
		return s.fresh.values[i:]
	}
	leaf, offset := p.locate(p.rope, i)
	return p.chunk(leaf).values[offset:p.size(leaf)]
}

var (
	errChangedInLoop    = errors.New("bananatree: the series was changed while it was being iterated over")
	errChangedInWatcher = errors.New("bananatree: the series was changed by its own watcher")
)

// change comes before every change of s.
func (s *Series) change() {
	if s.inWatcher {
		panic(errChangedInWatcher)
	}
	s.version++
	if s.nestings.Load() != nil {
		s.nestings.Store(nil)
	}
}

// mustBeAt panics if s has changed since it had a version.
func (s *Series) mustBeAt(version uint64) {
	if s.version != version {
		panic(errChangedInLoop)
	}
}

// The next four let a reader take either form of the series.

func (s *Series) links(n ref) *links {
	if s.live == nil {
		return &s.fresh.links[n]
	}
	return &s.live.nodes[n].links
}

func (s *Series) root(o orientation) ref {
	if s.live == nil {
		return ref(o)
	}
	return s.live.roots[o]
}

func (s *Series) isHook(n ref) bool {
	if s.live == nil {
		return n == s.fresh.hooks[left] || n == s.fresh.hooks[right]
	}
	return s.live.nodes[n].role == hookRole
}

// indexOf returns the position of a node's item; a hook's is just outside the series.
func (s *Series) indexOf(n ref) int {
	switch {
	case s.live == nil:
		return int(s.fresh.index[n])
	case n == s.live.hooks[left]:
		return -1
	case n == s.live.hooks[right]:
		return s.Len()
	}
	return s.live.indexOf(n)
}

func finite(v float64) bool { return math.Float64bits(v)<<1 < 0x7ff<<53 }

func notFinite(i int, v float64) error {
	return fmt.Errorf("bananatree: item %d is %v: %w", i, v, ErrNotFinite)
}

func tooLong(n int) error {
	return fmt.Errorf("bananatree: %d items: %w", n, ErrTooLong)
}

func (s *Series) badIndex(i int) error {
	return fmt.Errorf("bananatree: index %d in %d items: %w", i, s.Len(), ErrIndex)
}
