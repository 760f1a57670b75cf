package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/banana-tda/banana/internal/base/plain"
)

// spectrum is the model of a Gaussian process that has the power spectrum of the series.
//
// A Fourier transform joins the end of a series to its start. The jump between the two
// would spread over all frequencies, and make the surrogates rougher than the series. So
// the model transforms the series followed by its mirror image, whose ends match. That is
// the cosine transform. The phases of a mirrored series are 0 or π, so a surrogate gives
// each coefficient a random sign. The coefficients of a Gaussian walk are independent, and
// those of a stationary Gaussian process nearly so.
type spectrum struct {
	samples      int
	coefficients []float64
}

func newSpectrum(s *Series, w *worker) (spectrum, error) {
	samples := len(s.Values)
	length, found := fastLength(samples)
	if !found {
		return spectrum{}, plain.Errorf("%s samples are too many for {surrogates spectrum}; take a stretch with {from} and {to}", plain.Count(samples))
	}
	padded := make([]float64, length)
	normalize(padded, s.Values)
	removeClearDrift(padded[:samples])
	for i := samples; i < length; i++ { // The padding is the start of the mirror image.
		padded[i] = padded[2*samples-1-i]
	}
	// Gonum names the two directions as FFTPACK does: CosSequence is the DCT-II, and
	// CosCoefficients is its inverse.
	coefficients := w.transform(length).CosSequence(padded, padded)
	coefficients[0] = 0 // The mean changes no tree.
	return spectrum{samples, coefficients}, nil
}

// normalize copies values to dst, scaled and shifted to start at 0 and stay within ±2. Then
// no sum overflows, and a large offset costs no precision.
func normalize(dst, values []float64) {
	_, exponent := math.Frexp(max(slices.Max(values), -slices.Min(values)))
	first := math.Ldexp(values[0], -exponent)
	for i, v := range values {
		dst[i] = math.Ldexp(v, -exponent) - first
	}
}

// removeClearDrift subtracts the line between the ends of values, if the ends are further
// apart than steps of those sizes take a walk by chance. The model has no drift, but the
// transform would pass a drift on to the surrogates as a slow wave. Subtracting the line
// from every series would make the surrogates of a true walk wander too little.
func removeClearDrift(values []float64) {
	const maxDeviations = 3 // One walk in 370 ends further from its start.
	last := len(values) - 1
	var squares float64
	for i := range last {
		step := values[i+1] - values[i]
		squares += float64(step * step)
	}
	rise := values[last] - values[0]
	if math.Abs(rise) <= maxDeviations*math.Sqrt(squares) {
		return
	}
	slope := rise / float64(last)
	for i := range values {
		values[i] -= float64(slope * float64(i))
	}
}

// maxFactors is the number of factors of a length for which Gonum's transform has room.
const maxFactors = 13

// fastLength returns the shortest length of at least n that is a product of the numbers
// from 2 to 5. Gonum's transform takes n log n time at those lengths, but quadratic time
// at a prime length. There is such a length for every n up to 5¹³, which is above 10⁹.
func fastLength(n int) (length int, found bool) {
	shortest := int64(math.MaxInt32)
	var search func(product, smallestFactor int64, factors int)
	search = func(product, smallestFactor int64, factors int) {
		if product >= int64(n) {
			shortest = min(shortest, product)
			return
		}
		for factor := smallestFactor; factor <= 5 && factors < maxFactors; factor++ {
			search(product*factor, factor, factors+1)
		}
	}
	search(1, 2, 0)
	return int(shortest), shortest < math.MaxInt32
}

// transform returns the worker's cosine transform. It has working memory, so workers cannot share it.
func (w *worker) transform(length int) *fourier.QuarterWaveFFT {
	if w.fft == nil {
		w.fft = fourier.NewQuarterWaveFFT(length)
	}
	return w.fft
}

func (m spectrum) draw(w *worker) []float64 {
	const (
		signsPerDraw = 64
		signBit      = 1 << 63
	)
	values := w.buffer(len(m.coefficients))
	var signs uint64
	for i, c := range m.coefficients {
		if i%signsPerDraw == 0 {
			signs = w.random.Uint64()
		}
		values[i] = math.Float64frombits(math.Float64bits(c) ^ signs&signBit)
		signs <<= 1
	}
	return w.transform(len(values)).CosCoefficients(values, values)[:m.samples]
}

func (spectrum) hasTies() bool      { return false }
func (spectrum) workerBytes() int64 { return spectrumWorkerBytes }
