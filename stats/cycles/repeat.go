package cycles

import "math"

// byRepeats looks for a lag at which the signal is like itself, beyond chance. It compares
// slopes, since the slopes of noise and of walks are not correlated positively once they do
// not overlap. Each width of slope serves some octaves of lags.
func (f *finder) byRepeats() candidate {
	const minLag = 1.9 // in widths; slopes that are closer than two widths overlap
	var best candidate
	for width := 1; minSamples*width <= f.len(); width *= 2 {
		c := f.correlogram(width)
		repeat := c.firstPeak()
		if repeat.period < minLag*float64(width) || !f.opt.allowsPeriod(repeat.period) {
			continue
		}
		// The width with the largest slopes sees a cycle best. The root keeps a slow drift,
		// whose slopes are large too, from outweighing the cycle.
		repeat.swing = math.Sqrt(c.size)
		if repeat.weight() > best.weight() {
			best = repeat
		}
	}
	if best.period > 0 {
		best.swing = f.swing(best.period)
	}
	return best
}

// slopes returns the slopes of a stretch, a step apart, less their mean.
func (s *signal) slopes(e stretch, width, step int) []float64 {
	var slopes []float64
	var sum float64
	for i := max(e.from, width); i < e.to && i+width <= s.len(); i += step {
		slope := s.slope(i, width)
		slopes = append(slopes, slope)
		sum += slope
	}
	mean := sum / float64(len(slopes))
	for i := range slopes {
		slopes[i] -= mean
		if math.Abs(slopes[i]) < roundingError { // Rounding gives a straight line a pattern.
			slopes[i] = 0
		}
	}
	return slopes
}

// A correlogram is the autocorrelation of slopes of one width, which are a step apart.
type correlogram struct {
	width, step int
	excerpts    [][]float64 // the slopes
	size        float64     // their root mean square
	curve       []float64   // by lag, in steps
}

func (s *signal) correlogram(width int) *correlogram {
	const (
		maxExcerpts, slopesEach = 8, 512 // enough to notice a correlation of 0.1
		maxLag                  = 32     // in steps; wider slopes serve the longer lags
		minRepeats              = 2.5    // how often a lag must fit into an excerpt
	)
	c := &correlogram{width: width, step: max(1, width/2)}
	var energy, count float64
	for _, e := range s.excerpts(slopesEach*c.step, maxExcerpts) {
		slopes := s.slopes(e, width, c.step)
		c.excerpts = append(c.excerpts, slopes)
		energy += dot(slopes, slopes)
		count += float64(len(slopes))
	}
	c.size = math.Sqrt(energy / count)

	lags := min(maxLag, int(float64(len(c.excerpts[0]))/minRepeats))
	c.curve = make([]float64, lags+2)
	energy *= 2 // It covers both factors of the products, and each lag takes the two ends from it.
	for lag := range c.curve {
		var product, ends float64
		for _, slopes := range c.excerpts {
			first, last := slopes[lag], slopes[len(slopes)-1-lag]
			product += dot(slopes, slopes[lag:])
			ends += float64(first*first) + float64(last*last)
		}
		c.curve[lag] = 2 * product / max(energy, 1)
		energy -= ends
	}
	return c
}

// dot returns the scalar product of b and the start of a.
func dot(a, b []float64) (sum float64) {
	for i, v := range a[:len(b)] {
		sum += float64(v * b[i])
	}
	return sum
}

// firstPeak returns the shortest lag at which the curve has a peak beyond chance, unless
// a longer one is clearly higher.
func (c *correlogram) firstPeak() candidate {
	const (
		minRise      = 0.15 // however long the series is
		minErrors    = 4.2  // standard errors; noise then passes at some lag in under 1% of series
		minLead      = 0.1  // of a longer lag over a shorter one
		leadInErrors = 1.5
		nearlyAsHigh = 0.7
		minRepeat    = 2.35 // samples; noise that tends to alternate has a peak at 2 as well
	)
	var peaks []candidate
	var first candidate
	lowest, lead := 1.0, 0.0
	for lag := 2; lag+1 < len(c.curve); lag++ {
		before, top := c.curve[lag-1], c.curve[lag]
		after := c.curve[lag+1]
		lowest = min(lowest, before)
		rise := top - max(lowest, 0) // Only the rise counts, since the curve of a smooth series falls slowly.
		if top <= before || top < after || rise < minRise {
			continue
		}
		period := (float64(lag) + vertex(before, top, after)) * float64(c.step)
		if period < minRepeat {
			continue
		}
		peak := candidate{period: period, strength: crest(before, top, after)}
		peaks = append(peaks, peak)
		standardError := c.standardError(lag)
		if rise > minErrors*standardError && peak.strength > first.strength+lead {
			first = peak
			lead = max(minLead, leadInErrors*standardError)
		}
	}
	for _, p := range peaks { // A shorter lag may have just failed the test.
		if p.period < first.period && p.strength > max(nearlyAsHigh*first.strength, first.strength-lead) {
			return p
		}
	}
	return first
}

// crest returns the amplitude of the cosine through a positive local maximum of the curve
// and its two neighbours. Whole lags can miss the crest of a short period by far, and a
// parabola would then make a multiple of the period look better.
func crest(before, top, after float64) float64 {
	const minCosine = -0.81 // of the angle from one lag to the next, at a period of 2.5
	cosine := max((before+after)/(2*top), minCosine)
	slope := (after - before) / 2
	return min(math.Sqrt(float64(top*top)+slope*slope/(1-float64(cosine*cosine))), 1)
}

// standardError returns the standard error of the correlation at a lag. It is taken from
// the data, so two large jumps that happen to be alike count for little.
func (c *correlogram) standardError(lag int) float64 {
	// Neighbouring slopes are not independent, which multiplies the variance by about this.
	const overlapOfSteps, overlapOfSlopes = 1.2, 2.0

	var scatter, energy float64
	for _, slopes := range c.excerpts {
		for i := lag; i < len(slopes); i++ {
			a, b := slopes[i-lag], slopes[i]
			both := float64(a*a) + float64(b*b)
			residual := float64(2*a*b) - float64(c.curve[lag]*both/2)
			scatter += float64(residual * residual)
			energy += both
		}
	}
	overlap := overlapOfSlopes
	if c.width == 1 {
		overlap = overlapOfSteps
	}
	return math.Sqrt(scatter*overlap) / energy
}
