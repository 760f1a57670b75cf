package sampleio

import (
	"context"
	"unsafe"

	"github.com/banana-tda/banana/readers/recording"
)

// Spares holds arrays of samples that their owner no longer needs. Reading the next
// record into them saves clearing new memory and collecting the old memory. The
// zero Spares is empty, and so is a nil *Spares. It is not safe for concurrent use.
type Spares struct{ arrays []any }

type sparesKey struct{}

// WithSpares returns a context with which a record's Read uses the arrays in s.
func WithSpares(ctx context.Context, s *Spares) context.Context {
	return context.WithValue(ctx, sparesKey{}, s)
}

// SparesOf returns the spares that [WithSpares] has put in ctx, or nil.
func SparesOf(ctx context.Context) *Spares {
	s, _ := ctx.Value(sparesKey{}).(*Spares)
	return s
}

// Keep replaces the contents of s by the arrays of the given series. If the arrays take
// more than limit bytes, s is left empty.
func (s *Spares) Keep(series []recording.Series, limit int64) {
	s.arrays = nil
	var bytes int64
	for i := range series {
		samples := &series[i].Samples
		bytes += keep(s, samples.Int32) + keep(s, samples.Float32) + keep(s, samples.Float64)
	}
	if bytes > limit {
		s.arrays = nil
	}
}

type sample interface{ int32 | float32 | float64 }

// keep adds an array to s unless it is empty, and returns its capacity in bytes.
func keep[T sample](s *Spares, array []T) (bytes int64) {
	if cap(array) > 0 {
		s.arrays = append(s.arrays, array)
	}
	return int64(cap(array)) * int64(unsafe.Sizeof(T(0)))
}

// Array returns a slice of n samples whose content is undefined. It takes the last
// array out of s, and uses that array if it has the right type and enough room.
func Array[T sample](s *Spares, n int64) []T {
	if s == nil || len(s.arrays) == 0 {
		return make([]T, n)
	}
	last := len(s.arrays) - 1
	array, _ := s.arrays[last].([]T)
	s.arrays[last] = nil
	s.arrays = s.arrays[:last]
	if array == nil || int64(cap(array)) < n {
		return make([]T, n)
	}
	return array[:n]
}
