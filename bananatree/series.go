package bananatree

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"sync/atomic"
)

// maxLen is the greatest length of a series. It leaves a ref for every item, and for
// the hooks, special roots and temporary nodes.
const maxLen = math.MaxInt32 - 64

// The errors of this package wrap these errors, for use with [errors.Is].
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

	compact    compactForm // the series until its first update
	editable   *piece      // the series from its first update on; nil before
	spareStore *store      // an empty store that Reset has kept for the next first update
	journal    *journal    // nil unless the series is watched

	// nestings caches, in the compact form, the table that PairOf needs.
	nestings atomic.Pointer[[]nesting]

	version   uint64 // counts the changes, so that an iterator notices a change
	inWatcher bool   // whether the watcher is running
	steps     int    // counts the work of all builds and updates, for the tests of their cost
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
// shared memory with other series, it leaves that memory to them and stops sharing.
func (s *Series) Reset(values []float64) error {
	if len(values) > maxLen {
		return tooLong(len(values))
	}
	if i := countFiniteFast(values); i < len(values) {
		return notFinite(i, values[i])
	}
	s.beginChange()
	s.steps += len(values)
	s.leaveStore()
	s.compact.build(values)
	return nil
}

// Len returns the number of items.
func (s *Series) Len() int {
	if s.editable == nil {
		return len(s.compact.values)
	}
	return s.editable.len()
}

// At returns the value of item i. Like a slice, it panics if i is out of range.
func (s *Series) At(i int) float64 {
	if i < 0 || i >= s.Len() {
		panic(s.badIndex(i))
	}
	if s.editable == nil {
		return s.compact.values[i]
	}
	return s.editable.at(i)
}

// Values yields the value of each item in order, in constant time for each. It
// panics if the loop changes the series and continues.
func (s *Series) Values() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		version := s.version
		for i := 0; i < s.Len(); {
			for _, v := range s.valuesFrom(i) {
				if !yield(v) {
					return
				}
				s.checkVersion(version)
				i++
			}
		}
	}
}

// valuesFrom returns the value of item i and the values that follow it in memory.
func (s *Series) valuesFrom(i int) []float64 {
	p := s.editable
	if p == nil {
		return s.compact.values[i:]
	}
	leaf, offset := p.locate(p.rope, i)
	return p.chunk(leaf).values[offset:p.size(leaf)]
}

var (
	errChangedInLoop    = errors.New("bananatree: the series was changed while it was being iterated over")
	errChangedInWatcher = errors.New("bananatree: the series was changed by its own watcher")
)

// beginChange must be called before every change of s. It invalidates iterators and
// caches, and panics if the caller is the watcher of s.
func (s *Series) beginChange() {
	if s.inWatcher {
		panic(errChangedInWatcher)
	}
	s.version++
	if s.nestings.Load() != nil {
		s.nestings.Store(nil)
	}
}

// checkVersion panics if s has changed since it had the given version.
func (s *Series) checkVersion(version uint64) {
	if s.version != version {
		panic(errChangedInLoop)
	}
}

// The next four methods read the series in either of its two forms.

func (s *Series) links(n ref) *links {
	if s.editable == nil {
		return &s.compact.links[n]
	}
	return &s.editable.nodes[n].links
}

func (s *Series) root(o orientation) ref {
	if s.editable == nil {
		return ref(o)
	}
	return s.editable.roots[o]
}

func (s *Series) isHook(n ref) bool {
	if s.editable == nil {
		return n == s.compact.hooks[left] || n == s.compact.hooks[right]
	}
	return s.editable.nodes[n].role == hookRole
}

// indexOf returns the index of a node's item. The index of a hook is −1 or Len().
func (s *Series) indexOf(n ref) int {
	switch {
	case s.editable == nil:
		return int(s.compact.index[n])
	case n == s.editable.hooks[left]:
		return -1
	case n == s.editable.hooks[right]:
		return s.Len()
	}
	return s.editable.indexOf(n)
}

func notFinite(i int, v float64) error {
	return fmt.Errorf("bananatree: item %d is %v: %w", i, v, ErrNotFinite)
}

func tooLong(n int) error {
	return fmt.Errorf("bananatree: %d items: %w", n, ErrTooLong)
}

func (s *Series) badIndex(i int) error {
	return fmt.Errorf("bananatree: index %d in %d items: %w", i, s.Len(), ErrIndex)
}
