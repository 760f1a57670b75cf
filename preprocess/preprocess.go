// Package preprocess turns the samples of a recording into the items of a
// generic series: it drops missing samples, merges runs of equal ones, finds the
// smallest gap between values, and breaks the ties that remain.
//
// Only the critical items come out. The others have no place in a banana tree,
// and noise cannot make them critical.
//
// Noise far below the smallest gap decides ties and nothing else, but a float
// cannot always hold its sum with a value. So the trees are built from keys: a
// key has a level, which orders as the value does, above 30 bits of noise.
//
// A [Series] holds all that in memory. A [Survey] gives the same for a channel of
// any length, which it reads several times.
package preprocess

import "github.com/banana-tda/banana/readers/recording"

// Samples holds a channel as it was recorded, in one of its slices Int32, Float32
// and Float64. It is the type that package readers returns.
//
// Floats are physical values, and are missing where they are NaN or infinite. An
// integer d stands for (d − Baseline) / Gain, where a Gain of 0 counts as 1, and
// is missing if HasInvalid is set and d equals Invalid.
type Samples = recording.Samples

// Options say how ties are broken.
type Options struct {
	ByPosition bool   // the earlier of two equal values is lower; no noise
	Seed       uint64 // of the noise
}

// A Series is a preprocessed channel. The zero Series is ready for [Series.Reset].
type Series struct {
	Samples int // the missing ones included
	Missing int
	Items   int // runs of equal samples; with fewer than two there are no trees

	// SmallestGap is the least difference between two unequal values, wherever
	// they are, or +Inf if a float cannot hold it. It is 0 with fewer than two
	// items, as Min and Max are with none.
	SmallestGap, Min, Max float64

	// These have an element for each critical item, and are empty if there are
	// no trees. Keys are ordered as value plus noise is, and mean nothing else.
	Keys   []float64
	Values []float64 // physical, without noise
	Index  []int32   // of the first sample of the item's run

	survey Survey // for its memory
}

// Reset preprocesses samples into s, reusing its memory, in linear time.
func (s *Series) Reset(samples *Samples, opt Options) {
	// Nothing can fail where all samples are at hand.
	_ = s.survey.Reset(Channel{Length: samples.Len(), Samples: samples}, opt)
	_ = s.survey.Fill(s, 0, s.survey.CriticalItems)
	s.survey.channel = Channel{}
}

// resize returns s with length n and undefined content, reusing its memory if it
// can. A slice that has to grow gets some slack, for the next series may be a
// little longer still.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, max(n, cap(s)+cap(s)/4))
	}
	return s[:n]
}

// bit turns a condition into a number, which the compiler does without a branch.
func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}
