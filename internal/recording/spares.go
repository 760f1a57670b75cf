package recording

import "unsafe"

// Spares are the arrays of samples that their owner is done with. Reading the
// next record into them saves clearing new memory, and collecting the old. The
// zero Spares has none. They serve one goroutine.
type Spares struct{ arrays []any }

// Lend returns options with which a reader draws on s.
func (s *Spares) Lend(opt Options) Options {
	opt.spares = s
	return opt
}

// Keep makes the arrays of series the spares, if they take at most limit bytes.
func (s *Spares) Keep(series []Series, limit int64) {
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

func keep[T sample](s *Spares, array []T) (bytes int64) {
	if cap(array) > 0 {
		s.arrays = append(s.arrays, array)
	}
	return int64(cap(array)) * int64(unsafe.Sizeof(T(0)))
}

// Array returns room for n samples, of undefined content.
func Array[T sample](opt Options, n int64) []T {
	if s := opt.spares; s != nil && len(s.arrays) > 0 {
		last := len(s.arrays) - 1
		array, _ := s.arrays[last].([]T)
		s.arrays[last], s.arrays = nil, s.arrays[:last]
		if array != nil && int64(cap(array)) >= n {
			return array[:n]
		}
	}
	return make([]T, n)
}
