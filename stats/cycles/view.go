package cycles

import (
	"math"
	"slices"
)

// A view is a filtered signal, which has one clear peak a cycle if it suits the series.
type view struct {
	mark   Mark
	period float64 // that the view is made for
	detail float64 // in samples; anything briefer is smoothed away
}

// sign returns the factor that turns the marks of a view into maxima.
func (v view) sign() float64 {
	if v.mark == Troughs {
		return -1
	}
	return 1
}

// A peak is a local maximum of a view.
type peak struct {
	at          int     // the nearest sample at which the view was computed
	time        float64 // in samples, with the fraction that a parabola gives
	persistence float64 // in levels
}

// peaks returns the peaks of a stretch of a view, in order. It leaves the view in f.heights.
func (f *finder) peaks(v view, e stretch) []peak {
	filter := f.waves
	if v.mark == Events {
		filter = f.envelope
	}
	step := filter(v, e)

	maxima := f.maxima.Find(f.heights)
	peaks := make([]peak, 0, len(maxima))
	for _, m := range maxima {
		top := f.heights[m.Index]
		if top-m.Base <= roundingError {
			continue
		}
		at := e.from + m.Index*step
		shift := vertex(f.heights[m.Index-1], top, f.heights[m.Index+1])
		peaks = append(peaks, peak{at: at, time: float64(at) + float64(shift*float64(step)), persistence: top - m.Base})
	}
	return peaks
}

// waves sets f.heights to the smoothed signal less its trend, and returns how many samples
// apart the heights are.
func (f *finder) waves(v view, e stretch) (step int) {
	const (
		pointsPerCycle = 24 // enough to place a peak, and to keep cycles at a quarter of the period

		// The radius of the trend, in periods. Subtracting this mean raises a wave of the period
		// by a fifth, which smoothing takes away again, and lowers all waves that are much longer.
		trendRadius = 0.75
	)
	step = max(1, int(v.period/pointsPerCycle))
	short, long := int(v.detail/2), int(trendRadius*v.period)
	sign := v.sign()
	f.heights = f.heights[:0]
	for i := e.from; i < e.to; i += step {
		f.heights = append(f.heights, sign*(f.mean(i, short)-f.trend(i, long)))
	}
	f.blur(f.heights, short/step) // A second mean removes the ripple that the first leaves.
	return step
}

// eventRadius is how far an event may reach on each side of its middle, in periods.
const eventRadius = 1.0 / 16

// envelope sets f.heights to the root mean square of the detail, and returns how many
// samples apart the heights are. The detail is the difference of two means, of which one
// is three times as wide as the other.
func (f *finder) envelope(v view, e stretch) (step int) {
	short, long := int(v.detail/2), max(1, int(3*v.detail/2))
	step = max(1, short)
	f.heights = f.heights[:0]
	for i := e.from; i < e.to; i += step {
		detail := f.mean(i, short) - f.mean(i, long)
		f.heights = append(f.heights, detail*detail)
	}
	// Two means merge the swings of one event into a single peak.
	radius := max(1, int(eventRadius*v.period)/step)
	f.blur(f.heights, radius)
	f.blur(f.heights, radius)
	for i, energy := range f.heights {
		f.heights[i] = math.Sqrt(energy)
	}
	return step
}

// background returns about the median height of the latest view.
func (f *finder) background() float64 {
	const maxPoints = 64
	var some []float64
	for i := 0; i < len(f.heights); i += 1 + len(f.heights)/maxPoints {
		some = append(some, f.heights[i])
	}
	return median(some)
}

// blur replaces each value with the mean of the values within a radius.
func (f *finder) blur(values []float64, radius int) {
	if radius == 0 {
		return
	}
	f.totals = slices.Grow(f.totals[:0], len(values)+1)
	totals := f.totals[:len(values)+1]
	var sum float64
	for i, v := range values {
		sum += v
		totals[i+1] = sum
	}
	for i := range values {
		from, to := max(i-radius, 0), min(i+radius+1, len(values))
		values[i] = (totals[to] - totals[from]) / float64(to-from)
	}
}
