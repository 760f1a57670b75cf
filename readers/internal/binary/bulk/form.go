package bulk

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/readers/recording"
)

// A Type says which slice of [recording.Samples] holds a channel.
type Type int

// These are the types of samples.
const (
	Int32 Type = iota
	Float32
	Float64
)

// size returns the bytes per sample.
func (t Type) size() int64 {
	if t == Float64 {
		return 8
	}
	return 4
}

// A Form describes how a channel's samples are held in memory. Gain, Baseline,
// Invalid and HasInvalid have the same meaning as in [recording.Samples].
type Form struct {
	Type           Type
	Gain, Baseline float64
	Invalid        int32
	HasInvalid     bool

	Factor float64 // if it is not 0, each decoded Float64 is multiplied by it

	markers []float64 // the user's markers of missing samples; for Int32, as stored integers
}

// Allocate returns n samples of this form, with undefined content. It reuses memory
// from spares, which may be nil.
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

// markerTolerance is how far a marker may be from an integer sample, in steps of
// that integer. The user may have rounded the physical value.
const markerTolerance = 0.1

// withMarkers returns a copy of f in which the given physical values mark missing samples.
func (f Form) withMarkers(values []float64) Form {
	for _, v := range values {
		if f.Type != Int32 {
			f.markers = append(f.markers, v)
			continue
		}
		exact := float64(v*f.Gain) + f.Baseline
		d := math.Round(exact)
		canOccur := math.Abs(d-exact) <= markerTolerance && d >= math.MinInt32 && d <= math.MaxInt32
		if !canOccur {
			continue
		}
		f.markers = append(f.markers, d)
		if !f.HasInvalid {
			f.Invalid, f.HasInvalid = int32(d), true
		}
	}
	return f
}

// IsMarker reports whether the stored integer d is one of the user's markers of
// missing samples.
func (f *Form) IsMarker(d int32) bool { return slices.Contains(f.markers, float64(d)) }

// Finish completes samples that were just decoded. It multiplies them by Factor, and
// replaces the user's markers with missing samples.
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
