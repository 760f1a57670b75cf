package bulk

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// A Type says which slice of [recording.Samples] holds a channel.
type Type int

// The types of samples.
const (
	Int32 Type = iota
	Float32
	Float64
)

func (t Type) size() int64 {
	if t == Float64 {
		return 8
	}
	return 4
}

// A Form is how a channel's samples are held. Gain, Baseline, Invalid and
// HasInvalid are as in [recording.Samples].
type Form struct {
	Type           Type
	Gain, Baseline float64
	Invalid        int32
	HasInvalid     bool

	Factor float64 // unless 0, what each decoded Float64 is multiplied by

	markers []float64 // the samples, as they are held, that the user calls missing
}

// Allocate returns room for n samples, of undefined content. The spares may be nil.
func (f *Form) Allocate(spares *sampleio.Spares, n int64) recording.Samples {
	s := recording.Samples{Gain: 1}
	switch f.Type {
	case Int32:
		s = recording.Samples{Gain: f.Gain, Baseline: f.Baseline, Invalid: f.Invalid, HasInvalid: f.HasInvalid}
		s.Int32 = sampleio.Array[int32](spares, n)
	case Float32:
		s.Float32 = sampleio.Array[float32](spares, n)
	case Float64:
		s.Float64 = sampleio.Array[float64](spares, n)
	}
	return s
}

// withMarkers returns the form in which the given physical values are missing.
func (f Form) withMarkers(values []float64) Form {
	for _, v := range values {
		if f.Type != Int32 {
			f.markers = append(f.markers, v)
			continue
		}
		// The user may have rounded the value, but not by much of a step.
		exact := v*f.Gain + f.Baseline
		if d := math.Round(exact); math.Abs(d-exact) <= 0.1 && d >= math.MinInt32 && d <= math.MaxInt32 {
			f.markers = append(f.markers, d)
			if !f.HasInvalid {
				f.Invalid, f.HasInvalid = int32(d), true
			}
		}
	}
	return f
}

// IsMarker reports whether the user calls the integer d missing.
func (f *Form) IsMarker(d int32) bool { return slices.Contains(f.markers, float64(d)) }

// Finish scales samples that were just decoded, and makes the markers missing.
func (f *Form) Finish(s *recording.Samples) {
	if f.Factor != 0 {
		for i := range s.Float64 {
			s.Float64[i] *= f.Factor
		}
	}
	for _, marker := range f.markers {
		replace(s.Int32, int32(marker), f.Invalid)
		replace(s.Float32, float32(marker), float32(math.NaN()))
		replace(s.Float64, marker, math.NaN())
	}
}

func replace[T comparable](samples []T, old, with T) {
	for i, v := range samples {
		if v == old {
			samples[i] = with
		}
	}
}
