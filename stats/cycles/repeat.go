package cycles

import (
	"math"
)

// byRepeats looks for a lag at which the signal is like itself, beyond chance. It compares
// slopes, since those of noise and of walks are not correlated positively once they do not
// overlap. Each width of slope serves some octaves of lags.
func (f *finder) byRepeats() (best guess) {
	var heaviest float64
	for width := 1; 6*width <= f.len(); width *= 2 {
		c := f.correlogram(width)
		g := c.firstPeak()
		if g.period < 1.9*float64(width) {
			continue
		}
		// The width with the largest slopes sees a swing best.
		if weight := g.strength * math.Sqrt(c.size) / fourthRoot(g.period); weight > heaviest {
			best, heaviest = g, weight
		}
	}
	return best
}

// slopes returns those of a stretch, less their mean.
func (s *signal) slopes(e stretch, width, step int) (slopes []float64) {
	var sum float64
	for i := max(e.from, width); i < e.to && i+width <= s.len(); i += step {
		slopes = append(slopes, s.slope(i, width))
		sum += slopes[len(slopes)-1]
	}
	for i := range slopes {
		if slopes[i] -= sum / float64(len(slopes)); math.Abs(slopes[i]) < rounding {
			slopes[i] = 0
		}
	}
	return slopes
}

// A correlogram is the autocorrelation of slopes of one width, which are a step apart.
type correlogram struct {
	width, step int
	excerpts    [][]float64
	size        float64   // the root mean square
	curve       []float64 // by lag, in steps
}

func (s *signal) correlogram(width int) *correlogram {
	const mostLags, excerpts, pointsEach = 32, 8, 512
	c := &correlogram{width: width, step: max(1, width/2)}
	var energy, count float64
	for _, e := range s.excerpts(pointsEach*c.step, excerpts) {
		part := s.slopes(e, width, c.step)
		c.excerpts, energy, count = append(c.excerpts, part), energy+dot(part, part), count+float64(len(part))
	}
	c.size, c.curve = math.Sqrt(energy/count), make([]float64, min(mostLags, len(c.excerpts[0])*2/5)+2)
	energy *= 2 // of both factors of the products, from which each lag takes the two ends
	for lag := range c.curve {
		var product, ends float64
		for _, part := range c.excerpts {
			first, last := part[lag], part[len(part)-1-lag]
			product, ends = product+dot(part, part[lag:]), ends+float64(first*first)+float64(last*last)
		}
		c.curve[lag], energy = 2*product/max(energy, 1), energy-ends
	}
	return c
}

// dot takes as many of a as b has.
func dot(a, b []float64) (sum float64) {
	for i, v := range a[:len(b)] {
		sum += float64(v * b[i])
	}
	return sum
}

// firstPeak returns the shortest lag at which the curve has a peak beyond chance, unless
// a longer one is clearly higher.
func (c *correlogram) firstPeak() (first guess) {
	const leastRise, standardErrors = 0.15, 4.2
	lowest, margin := 1.0, 0.0
	var peaks []guess
	for lag := 2; lag+1 < len(c.curve); lag++ {
		before, top, after := c.curve[lag-1], c.curve[lag], c.curve[lag+1]
		lowest = min(lowest, before)
		// Only the rise counts, since the curve of a smooth series falls slowly.
		rise := top - max(lowest, 0)
		if top <= before || top < after || rise < leastRise {
			continue
		}
		// The top of the parabola through the three.
		shift := (after - before) / (2 * (top - before + top - after))
		g := guess{period: (float64(lag) + shift) * float64(c.step), strength: min(top+float64(shift*(after-before))/4, 1), stiffness: stiff}
		if g.period < 2.5 { // which noise that tends to alternate has, too
			continue
		}
		peaks = append(peaks, g)
		if doubt := c.doubt(lag); rise > standardErrors*doubt && (first.period == 0 || g.strength > first.strength+margin) {
			first, margin = g, max(0.1, 1.5*doubt)
		}
	}
	for _, g := range peaks { // a shorter one may have just failed the test
		if g.period < first.period && g.strength > 0.7*first.strength && g.strength > first.strength-margin {
			return g
		}
	}
	return first
}

// doubt returns the standard error of the correlation at a lag. It is taken from the data,
// so two large jumps that happen to be alike count for little.
func (c *correlogram) doubt(lag int) float64 {
	var scatter, energy float64
	for _, part := range c.excerpts {
		for i := lag; i < len(part); i++ {
			a, b := part[i-lag], part[i]
			both := float64(a*a) + float64(b*b)
			off := float64(2*a*b) - float64(0.5*c.curve[lag]*both)
			scatter, energy = scatter+float64(off*off), energy+both
		}
	}
	overlap := 2.0 // neighbouring slopes are not independent
	if c.width == 1 {
		overlap = 1.2
	}
	return math.Sqrt(scatter*overlap) / energy
}
