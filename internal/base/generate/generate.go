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

// FillWalk is like [Walk], but writes the walk into values. It returns values.
func FillWalk(rng *rand.Rand, values []float64, mu, sigma float64) []float64 {
	return walk(rng, values, sigma, func(int) float64 { return mu })
}

// These are the numbers of periods in a [QuasiPeriodic] and in a [Drifting] series.
const (
	QuasiPeriods    = 5
	DriftingPeriods = 20
)

// QuasiPeriodic returns a random walk of n items whose drift is a sine of [QuasiPeriods]
// periods, and whose steps have standard deviation sigma.
func QuasiPeriodic(rng *rand.Rand, n int, sigma float64) []float64 {
	return walk(rng, make([]float64, n), sigma, func(i int) float64 {
		return math.Sin(2 * math.Pi * QuasiPeriods * float64(i) / float64(n))
	})
}

// Drifting returns n samples of a sine of [DriftingPeriods] periods, plus white noise of
// standard deviation sigma. The frequency falls linearly from 1.2 to 0.8 times its mean.
func Drifting(rng *rand.Rand, n int, sigma float64) []float64 {
	values := WhiteNoise(rng, n)
	for i, noise := range values {
		t := float64(i) / float64(n)
		// The derivative of t(1.2 − 0.2t) falls from 1.2 to 0.8 as t goes from 0 to 1.
		phase := 2 * math.Pi * DriftingPeriods * t * (1.2 - 0.2*t)
		values[i] = math.Sin(phase) + sigma*noise
	}
	return values
}

// walk fills values with a walk from 0 in which the step to item i has mean drift(i).
func walk(rng *rand.Rand, values []float64, sigma float64, drift func(i int) float64) []float64 {
	var position float64
	for i := range values {
		if i > 0 {
			// The conversion keeps the compiler from fusing the product into the sum.
			position += drift(i) + float64(sigma*rng.NormFloat64())
		}
		values[i] = position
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

// LocalWorstItem is the index of the item that makes [LocalWorstCase] a worst case:
// raising this item above the first item moves it past every maximum.
const LocalWorstItem = 2

// LocalWorstCase returns a widening zigzag in which each banana is nested in the
// next. The paper defines it for even n of at least 6; n must be at least 4.
func LocalWorstCase(n int) []float64 {
	values := make([]float64, n)
	for i := LocalWorstItem + 1; i < n-1; i++ {
		values[i] = alternate(i, (i-1)/2)
	}
	values[0] = float64(n)
	values[1] = 0.5
	values[LocalWorstItem] = -0.5
	values[n-1] = -float64(n)
	return values
}

// CutWorstCase returns a zigzag that narrows toward the middle and then widens again, so
// that a cut in the middle separates the two items of every pair. The paper takes n to be
// a multiple of 4.
func CutWorstCase(n int) []float64 {
	values := make([]float64, n)
	for i := range values {
		if j := i - n/2; j >= 0 {
			values[i] = alternate(j, j/2+1) - 0.1 // The shift avoids ties with the left half.
		} else {
			values[i] = alternate(j, (-j-1)/2+1)
		}
	}
	return values
}

// alternate returns size for even i, and −size for odd i.
func alternate(i, size int) float64 {
	if i%2 != 0 {
		return float64(-size)
	}
	return float64(size)
}

// Blend interpolates, in place, between values and an unbiased random walk that is scaled
// by their maximum. A lambda of 0 keeps the values, and a lambda of 1 gives the walk.
// It returns values.
func Blend(rng *rand.Rand, values []float64, lambda float64) []float64 {
	scale := lambda * slices.Max(values)
	for i, r := range Walk(rng, len(values), 0, 1) {
		values[i] = float64((1-lambda)*values[i]) + float64(scale*r)
	}
	return values
}
