package bananatree

import (
	"errors"
	"fmt"
	"math"
)

// maxLen leaves a ref for every item and for the few nodes that are none.
const maxLen = math.MaxInt32 - 16

// The errors of this package wrap these, for use with [errors.Is].
var (
	ErrNotFinite = errors.New("value is not finite")
	ErrTooLong   = errors.New("series is too long")
)

// A Series is a list of values with its up-tree and down-tree. Of two equal
// values the earlier counts as lower. The zero Series is empty and ready for
// use. A Series must not be copied.
type Series struct {
	store *store
	roots [2]ref // by orientation
	hooks [2]ref // by side
	fresh layout
}

type store struct{ links []links }

// New builds both trees of values, in linear time. It does not keep the slice.
func New(values []float64) (*Series, error) {
	s := new(Series)
	if err := s.Reset(values); err != nil {
		return nil, err
	}
	return s, nil
}

// Reset makes s the series of values, as [New] does, reusing its memory.
func (s *Series) Reset(values []float64) error {
	if err := checkValues(values); err != nil {
		return err
	}
	if s.store == nil {
		s.store = new(store)
	}
	s.fresh.values = append(s.fresh.values[:0], values...)
	if len(values) >= 2 {
		s.build()
	}
	return nil
}

// Len returns the number of items.
func (s *Series) Len() int { return len(s.fresh.values) }

// At returns the value of item i. Like a slice, it panics if i is out of range.
func (s *Series) At(i int) float64 { return s.fresh.values[i] }

// indexOf returns the position of a node's item.
func (s *Series) indexOf(n ref) int { return int(s.fresh.index[n]) }

func (s *Series) isHook(n ref) bool { return n == s.hooks[left] || n == s.hooks[right] }

func checkValues(values []float64) error {
	if len(values) > maxLen {
		return fmt.Errorf("bananatree: %d items: %w", len(values), ErrTooLong)
	}
	for i, v := range values {
		if !finite(v) {
			return notFinite(i, v)
		}
	}
	return nil
}

func finite(v float64) bool { return math.Float64bits(v)<<1 < 0x7ff<<53 }

func notFinite(i int, v float64) error {
	return fmt.Errorf("bananatree: item %d is %v: %w", i, v, ErrNotFinite)
}
