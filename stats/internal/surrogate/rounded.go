package surrogate

import (
	"math"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// rounded is the model of a Gaussian walk that is seen through a coarse instrument.
//
// Each surrogate is rounded at a scale of its own, at which it repeats as many samples as
// the series does. One scale for all would treat as known what is only estimated, and a
// coarsely rounded walk would reject the model nearly twice as often as it should.
type rounded struct {
	samples, repeats int
	typicalScale     float64 // The scale of the grid on which a walk has that many repeats on average.
}

func newRounded(s *Series) rounded {
	samples := len(s.Values)
	repeats := samples - s.Items
	return rounded{samples, repeats, 1 / resolutionFor(float64(repeats)/float64(samples-1))}
}

// repeatShare returns the expected share of samples that repeat the sample before, in a
// walk with standard normal steps that is rounded to multiples of resolution. A step of
// size z stays at its level with probability 1 − |z| ÷ resolution, or 0 if that is negative.
func repeatShare(resolution float64) float64 {
	smallSteps := math.Erf(resolution / math.Sqrt2)
	crossings := -math.Sqrt2 / math.SqrtPi * math.Expm1(-resolution*resolution/2) / resolution
	return smallSteps - crossings
}

// resolutionFor is the inverse of repeatShare. It bisects on a logarithmic scale, and stops
// at six digits, so that the last bits of repeatShare do not show in its result.
func resolutionFor(share float64) float64 {
	const halvings = 26
	low, high := 0x1p-40, 0x1p40 // This covers one repeat, or one change, in the longest series.
	for range halvings {
		middle := math.Sqrt(low * high)
		if repeatShare(middle) < share {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

func (m rounded) draw(w *worker) []float64 {
	walk := w.buffer(m.samples)
	w.random.fillNormal(walk)
	accumulate(walk)
	if !m.hasTies() {
		return walk
	}
	g := m.fitGrid(walk, &w.random)
	for i, v := range walk {
		walk[i] = g.level(v)
	}
	return walk
}

// fitGrid returns a grid on which the walk has about m.repeats repeats.
//
// The odds against a repeat are nearly proportional to the scale, so one correction finds
// the scale. The further tries only shift the grid. If they changed the scale too, they
// would favor the typical scales, and the surrogates would vary too little.
func (m rounded) fitGrid(walk []float64, r *random) grid {
	const maxTries = 6
	g := grid{m.typicalScale, r.uniform()}
	best, bestMiss := g, math.Inf(1)
	for try := 0; try < maxTries && bestMiss > m.tolerance(); try++ {
		repeats := g.countRepeats(walk)
		if miss := math.Abs(float64(repeats - m.repeats)); miss < bestMiss {
			best, bestMiss = g, miss
		}
		if try == 0 {
			g.scale *= m.odds(m.repeats) / m.odds(repeats)
		} else {
			g.offset = r.uniform()
		}
	}
	return best
}

// odds returns the odds against a repeat, given the number of repeats. They are never 0 or infinite.
func (m rounded) odds(repeats int) float64 { return float64(m.samples-repeats) / float64(repeats+1) }

// tolerance returns by how many repeats a surrogate may miss the series. That is about one
// standard deviation of the number of repeats, or of changes if there are fewer of those.
func (m rounded) tolerance() float64 {
	return math.Sqrt(float64(min(m.repeats, m.samples-m.repeats)))
}

func (m rounded) hasTies() bool    { return m.repeats > 0 }
func (rounded) workerBytes() int64 { return walkWorkerBytes }

// A grid rounds values to whole levels.
type grid struct {
	scale  float64 // The number of levels in one unit.
	offset float64 // The place of the value 0 between two levels, from 0 to 1.
}

func (g grid) level(value float64) float64 { return math.Floor(float64(value*g.scale) + g.offset) }

// countRepeats returns how many values have the same level as the value before them.
func (g grid) countRepeats(values []float64) (repeats int) {
	previous := math.NaN()
	for _, v := range values {
		level := g.level(v)
		repeats += numeric.Bit(level == previous)
		previous = level
	}
	return repeats
}
