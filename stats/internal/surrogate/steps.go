package surrogate

import "math"

// steps is the model of a walk whose steps are the steps of the series, in any order. It
// holds them in units of the smallest gap. It leaves out the steps of 0, since a repeated
// sample changes no tree.
type steps []float64

func newSteps(s *Series) steps {
	gap := min(s.SmallestGap, math.MaxFloat64)
	m := make(steps, 0, s.Items-1)
	for i := 1; i < len(s.Values); i++ {
		if step := s.Values[i] - s.Values[i-1]; step != 0 {
			m = append(m, math.Copysign(stepSize(math.Abs(step)/gap), step))
		}
	}
	return m
}

// stepSize corrects the size of a step for the errors of floats. A digitized series steps
// by whole multiples of its gap, and the sums of its steps must tie exactly, as its samples do.
func stepSize(size float64) float64 {
	const (
		tolerance = 0.05    // This is enough for 16-bit samples that were stored as float32.
		maxSize   = 0x1p900 // No sum of such steps overflows.
	)
	if whole := math.Round(size); math.Abs(size-whole) < tolerance {
		size = whole
	}
	return min(max(size, 1), maxSize)
}

func (m steps) draw(w *worker) []float64 {
	values := w.buffer(len(m) + 1)
	values[0] = 0
	// This form of the Fisher-Yates shuffle copies the steps as it goes.
	shuffled := values[1:]
	for i, step := range m {
		j := w.random.below(i + 1)
		shuffled[i] = shuffled[j]
		shuffled[j] = step
	}
	return accumulate(values)
}

func (steps) hasTies() bool      { return true }
func (steps) workerBytes() int64 { return walkWorkerBytes }

// accumulate replaces each value by the sum of the values up to it, and returns values.
func accumulate(values []float64) []float64 {
	var sum float64
	for i, v := range values {
		sum += v
		values[i] = sum
	}
	return values
}
