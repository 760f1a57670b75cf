// Package preprocess turns the samples of a recording into the input of a banana
// tree. It drops missing samples, merges each run of equal samples into one item,
// finds the smallest gap between values, and breaks the ties that remain.
//
// Only the critical items are returned: the endpoints and the local extrema. The
// other items have no place in a banana tree, and noise cannot make them critical.
//
// Ties are broken by noise far below the smallest gap, which changes no other
// comparison. A float cannot always hold the sum of a value and such noise, so the
// trees are built from keys instead. The upper bits of a key are its level, an
// integer that is ordered as the values are. The lower 30 bits are the noise.
//
// A [Series] holds the result in memory. A [Survey] gives the same result for a
// channel of any length, which it reads several times.
package preprocess

import "github.com/banana-tda/banana/readers/recording"

// Samples holds a channel as it was recorded, in one of its slices Int32, Float32
// and Float64. It is the type that package readers returns.
//
// Floats are physical values, and are missing if they are NaN or infinite. An
// integer d stands for (d − Baseline) / Gain, where a Gain of 0 counts as 1, and
// is missing if HasInvalid is set and d equals Invalid.
type Samples = recording.Samples

// Options say how ties are broken.
type Options struct {
	ByPosition bool   // the earlier of two equal values is the lower, and there is no noise
	Seed       uint64 // the seed of the noise
}

// A Series is a preprocessed channel. The zero Series is ready for [Series.Reset].
type Series struct {
	Samples int // the number of samples, including the missing samples
	Missing int // the number of missing samples
	Items   int // the number of runs of equal samples; with fewer than two there are no trees

	// SmallestGap is the least difference between two unequal values anywhere in the
	// channel, or +Inf if a float cannot hold it. It is 0 if there are fewer than two
	// items. Min and Max are the extreme values, and are 0 if there are no items.
	SmallestGap, Min, Max float64

	// These slices have an element for each critical item, and are empty if there are no trees.
	Keys   []float64 // ordered as value plus noise is; they have no other meaning
	Values []float64 // the physical values, without noise
	Index  []int32   // the index of the first sample of the item's run

	survey Survey // kept so that its memory is reused
}

// Reset preprocesses samples into s, reusing its memory, in linear time.
func (s *Series) Reset(samples *Samples, opt Options) {
	// Only reading blocks can fail, and these samples are in memory.
	_ = s.survey.Reset(Channel{Length: samples.Len(), Samples: samples}, opt)
	_ = s.survey.Fill(s, 0, s.survey.CriticalItems)
	s.survey.channel = Channel{}
}

// resize returns s with length n and undefined content, reusing its memory if it
// can. A slice that has to grow gains at least a quarter, because the next series
// may be a little longer still.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, max(n, cap(s)+cap(s)/4))
	}
	return s[:n]
}
