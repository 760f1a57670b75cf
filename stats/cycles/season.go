package cycles

import (
	"math"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// bySeason looks for a short period of a whole number of samples that never slips, as in
// a calendar. It asks whether the steps are predicted better by their place in the cycle
// and the step before than by the step before alone.
func (f *finder) bySeason() candidate {
	const (
		maxSeason     = 60   // the minutes of an hour; the other tests see longer periods well
		excerptLength = 2048 // bounds the time
		minCycles     = 3
		placeCost     = 2.5  // of each mean that is fitted; it keeps a multiple of the season from winning
		exactFit      = 1e-6 // of the error; all fits that are better than this count as equal
	)
	e := f.excerpts(excerptLength, 1)[0]
	rawSteps := f.slopes(e, 1, 1)
	steps := f.evenedOut(rawSteps)
	errorWithout := predictionError(steps)
	if errorWithout <= 0 {
		return candidate{}
	}

	var best candidate
	var bestScore float64
	n := float64(len(steps))
	rest := make([]float64, len(steps))
	for period := minPeriod; period <= min(maxSeason, len(steps)/minCycles); period++ {
		if !f.opt.allowsPeriod(float64(period)) {
			continue
		}
		for place := range period {
			mean := meanAt(steps, place, period)
			for i := place; i < len(steps); i += period {
				rest[i] = steps[i] - mean
			}
		}
		// The gain is the statistic of a likelihood-ratio test, with a correction for short series.
		freedom := float64(period - 1)
		errorWith := predictionError(rest) + float64(exactFit*errorWithout)
		gain := float64((n - float64(freedom/2) - 3) * exact.Log(errorWithout/errorWith))
		explained := 1 - dot(rest, rest)/dot(steps, steps)*n/(n-freedom)
		score := gain - float64(placeCost*freedom)
		if score > bestScore && improvesOn(best, period, explained) && isSeason(period, gain, explained) {
			best = candidate{period: float64(period), strength: explained, isWhole: e.to == f.len()}
			bestScore = score
		}
	}
	best.swing = seasonalSwing(rawSteps, int(best.period))
	return best
}

// improvesOn reports whether a period may replace the best season so far. A multiple of a
// season always fits a little better, and now and then by more than its cost, so it must
// also explain a part of what the season leaves.
func improvesOn(best candidate, period int, explained float64) bool {
	const minShare = 0.015 // In a long series, chance explains under 1%.
	if best.period == 0 || period%int(best.period) != 0 {
		return true
	}
	return explained-best.strength > minShare*(1-best.strength)
}

// isSeason reports whether a gain is beyond chance, and the share of the steps' variance
// that the season explains is worth reporting.
func isSeason(period int, gain, explained float64) bool {
	// By chance the gain is about χ², with a degree of freedom for each place but one. More
	// is asked of a long period, since there are more of those to try. With these three
	// terms, under 1% of noises and walks pass at any period.
	const perFreedom, deviations, margin = 1.6, 3, 7
	const minExplained = 0.04
	const minAlternation = 0.25 // Noise that tends to alternate comes near a period of 2.

	if explained <= minExplained || (period == 2 && explained <= minAlternation) {
		return false
	}
	freedom := float64(period - 1)
	return gain > float64(perFreedom*freedom)+float64(deviations*math.Sqrt(2*freedom))+margin
}

// meanAt returns the mean of the steps at one place in the cycle.
func meanAt(steps []float64, place, period int) float64 {
	var sum, count float64
	for i := place; i < len(steps); i += period {
		sum += steps[i]
		count++
	}
	return sum / count
}

// seasonalSwing returns the range of the mean cycle.
func seasonalSwing(steps []float64, period int) float64 {
	var height, low, high float64
	for place := range period {
		height += meanAt(steps, place, period)
		low, high = min(low, height), max(high, height)
	}
	return high - low
}

// evenedOut returns the steps divided by their usual size nearby, with the largest cut
// down. A series that grows, or has outliers, then counts equally everywhere.
func (f *finder) evenedOut(steps []float64) []float64 {
	const (
		radius  = 16  // in samples; more than a year of months
		maxSize = 2.5 // two standard deviations of Gaussian steps
	)
	sizes := make([]float64, len(steps))
	for i, step := range steps {
		sizes[i] = math.Abs(step)
	}
	f.blur(sizes, radius)
	f.blur(sizes, radius)
	even := make([]float64, len(steps))
	for i, step := range steps {
		even[i] = clamp(step/(sizes[i]+roundingError), -maxSize, maxSize)
	}
	return even
}

// predictionError returns the energy that is left once each value is predicted from the one before.
func predictionError(values []float64) float64 {
	energy, product := dot(values, values), dot(values, values[1:])
	return energy - product*product/max(energy, math.SmallestNonzeroFloat64)
}
