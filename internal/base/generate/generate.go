// Package generate makes the synthetic series of the paper's experiments.
package generate

import (
	"math"
	"math/rand/v2"
	"slices"
)

// Walk returns a Gaussian random walk of n items that starts at 0 and whose
// steps have mean mu and standard deviation sigma.
func Walk(rng *rand.Rand, n int, mu, sigma float64) []float64 {
	return FillWalk(rng, make([]float64, n), mu, sigma)
}

// FillWalk is [Walk] in the caller's memory. It returns values.
func FillWalk(rng *rand.Rand, values []float64, mu, sigma float64) []float64 {
	return walk(rng, values, sigma, func(int) float64 { return mu })
}

// How many periods the two kinds of periodic series have.
const (
	QuasiPeriods    = 5
	DriftingPeriods = 20
)

// QuasiPeriodic returns a walk whose drift is a sine of five periods.
func QuasiPeriodic(rng *rand.Rand, n int, sigma float64) []float64 {
	return walk(rng, make([]float64, n), sigma, func(i int) float64 {
		return math.Sin(2 * math.Pi * QuasiPeriods * float64(i) / float64(n))
	})
}

// Drifting returns a sine of twenty periods, plus white noise. Its frequency falls evenly
// from 1.2 to 0.8 times the mean.
func Drifting(rng *rand.Rand, n int, sigma float64) []float64 {
	values := WhiteNoise(rng, n)
	for i, noise := range values {
		t := float64(i) / float64(n)
		values[i] = math.Sin(2*math.Pi*DriftingPeriods*t*(1.2-0.2*t)) + sigma*noise
	}
	return values
}

func walk(rng *rand.Rand, values []float64, sigma float64, drift func(i int) float64) []float64 {
	var r float64
	for i := range values {
		if i > 0 {
			// The conversion keeps a processor from fusing the product into the sum.
			r += drift(i) + float64(sigma*rng.NormFloat64())
		}
		values[i] = r
	}
	return values
}

// WhiteNoise returns n independent standard normal values.
func WhiteNoise(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = rng.NormFloat64()
	}
	return values
}

// LocalWorstItem is the item of [LocalWorstCase] that passes every maximum when
// it is raised above the first.
const LocalWorstItem = 2

// LocalWorstCase returns a widening zigzag in which each banana is nested in the
// next. The paper defines it for even n of at least 6; n must be at least 4.
func LocalWorstCase(n int) []float64 {
	values := make([]float64, n)
	for i := LocalWorstItem + 1; i < n-1; i++ {
		values[i] = alternate(i, (i-1)/2)
	}
	values[0], values[1], values[LocalWorstItem], values[n-1] = float64(n), 0.5, -0.5, -float64(n)
	return values
}

// CutWorstCase returns a zigzag that narrows to the middle and widens again, so
// that a cut there parts every pair. The paper takes n to be a multiple of 4.
func CutWorstCase(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		if j := i - n/2; j >= 0 {
			values[i] = alternate(j, j/2+1) - 0.1
		} else {
			values[i] = alternate(j, (-j-1)/2+1)
		}
	}
	return values
}

// alternate returns size for even i, and −size for odd i.
func alternate(i, size int) float64 { return float64(size * (1 - 2*(i&1))) }

// Blend moves values, in place, toward an unbiased walk scaled by their maximum:
// not at all for lambda 0, and all the way for lambda 1. It returns values.
func Blend(rng *rand.Rand, values []float64, lambda float64) []float64 {
	scale := lambda * slices.Max(values)
	for i, r := range Walk(rng, len(values), 0, 1) {
		values[i] = float64((1-lambda)*values[i]) + float64(scale*r)
	}
	return values
}
