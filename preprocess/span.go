package preprocess

// A span is the range of some samples as they were recorded, that is, without their scale.
type span struct {
	low, high float64
	isSet     bool
}

// widen extends s to include the samples at the given indices. index must not be empty.
func (s *span) widen(samples *Samples, index []int32) {
	switch {
	case samples.Int32 != nil:
		widen(s, samples.Int32, index)
	case samples.Float32 != nil:
		widen(s, samples.Float32, index)
	default:
		widen(s, samples.Float64, index)
	}
}

func widen[T sample](s *span, samples []T, index []int32) {
	low, high := samples[index[0]], samples[index[0]]
	for _, i := range index {
		if v := samples[i]; v < low {
			low = v
		} else if v > high {
			high = v
		}
	}
	if !s.isSet {
		*s = span{float64(low), float64(high), true}
	}
	s.low, s.high = min(s.low, float64(low)), max(s.high, float64(high))
}

// physical returns the lowest and the highest physical value, given the type and scale of
// form. Adding 0 turns −0 into 0.
func (s span) physical(form *Samples) (low, high float64) {
	if form.Int32 == nil {
		return s.low + 0, s.high + 0
	}
	a, b := form.Physical(int32(s.low)), form.Physical(int32(s.high))
	return min(a, b) + 0, max(a, b) + 0
}
