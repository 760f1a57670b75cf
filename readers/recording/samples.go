package recording

import (
	"cmp"
	"math"
)

// Samples holds a channel's samples in the type in which they were recorded, which
// saves memory and keeps them exact. At most one of the three slices is set. Use
// [Samples.Len] and [Samples.At] to read physical values whatever the type is.
//
// A float is a physical value, and is missing if it is NaN or infinite. An integer
// d stands for the physical value (d − Baseline) / Gain.
type Samples struct {
	Int32   []int32
	Float32 []float32
	Float64 []float64

	Gain     float64 // integer steps per physical unit; finite, may be negative, and 0 counts as 1
	Baseline float64 // the integer value that stands for a physical 0

	Invalid    int32 // the integer that marks a missing sample, if HasInvalid is true
	HasInvalid bool
}

// Len returns the number of samples, the missing ones included.
func (s *Samples) Len() int {
	return len(s.Int32) + len(s.Float32) + len(s.Float64)
}

// Bytes returns the size of the samples in memory.
func (s *Samples) Bytes() int64 { return int64(4*(len(s.Int32)+len(s.Float32)) + 8*len(s.Float64)) }

// At returns the physical value of sample i, or NaN if it is missing.
func (s *Samples) At(i int) float64 {
	var v float64
	switch {
	case s.Int32 != nil:
		if s.HasInvalid && s.Int32[i] == s.Invalid {
			return math.NaN()
		}
		return s.Physical(s.Int32[i])
	case s.Float32 != nil:
		v = float64(s.Float32[i])
	default:
		v = s.Float64[i]
	}
	if math.IsInf(v, 0) {
		return math.NaN()
	}
	return v
}

// Physical returns the value that the integer d stands for.
func (s *Samples) Physical(d int32) float64 {
	return (float64(d) - s.Baseline) / s.Divisor()
}

// Divisor returns Gain, or 1 if Gain is 0.
func (s *Samples) Divisor() float64 { return cmp.Or(s.Gain, 1) }

// Slice returns the samples [from, to), which share the memory of s.
func (s *Samples) Slice(from, to int) Samples {
	part := *s
	switch {
	case s.Int32 != nil:
		part.Int32 = s.Int32[from:to]
	case s.Float32 != nil:
		part.Float32 = s.Float32[from:to]
	default:
		part.Float64 = s.Float64[from:to]
	}
	return part
}
