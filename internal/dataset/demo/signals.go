package demo

import (
	"math"
	"math/rand/v2"
)

const (
	ecgRate, ecgSeconds       = 500, 40
	audioRate, audioSeconds   = 16000, 3
	motionRate, motionSeconds = 100, 30
)

// noise returns a source of normal noise in which each value keeps the given
// share of the one before.
func noise(rng *rand.Rand, size, memory float64) func() float64 {
	var v float64
	return func() float64 {
		v = memory*v + size*rng.NormFloat64()
		return v
	}
}

// heartbeats returns three leads in millivolts: five bumps a beat, on a
// wandering baseline.
func heartbeats(rng *rand.Rand, beatsPerMinute float64) [][]float64 {
	bumps := []struct{ phase, width, height float64 }{
		{0.20, 0.030, 0.15}, {0.37, 0.010, -0.12}, {0.40, 0.012, 1.1}, {0.43, 0.010, -0.25}, {0.68, 0.055, 0.3},
	}
	beat := make([]float64, ecgRate*ecgSeconds)
	phase, pace := 0.0, noise(rng, 0.002, 0.999)
	for i := range beat {
		phase = math.Mod(phase+(1+pace())*beatsPerMinute/60/ecgRate, 1)
		for _, b := range bumps {
			x := (phase - b.phase) / b.width
			beat[i] += b.height * math.Exp(-x*x/2)
		}
	}
	var leads [][]float64
	for _, projection := range []float64{0.7, 1, -0.5} {
		lead := make([]float64, len(beat))
		wander, tremor := noise(rng, 0.002, 0.999), noise(rng, 0.004, 0.8)
		for i := range lead {
			lead[i] = projection*beat[i] + wander() + tremor()
		}
		leads = append(leads, lead)
	}
	return leads
}

// voice returns syllables of a gliding tone with overtones, within [-1, 1].
func voice(rng *rand.Rand, hertz float64) []float64 {
	samples := make([]float64, audioRate*audioSeconds)
	phase, glide, hiss := 0.0, noise(rng, 0.001, 0.9999), noise(rng, 0.002, 0.7)
	for i := range samples {
		phase += 2 * math.Pi * hertz * (1 + glide()) / audioRate
		loudness := max(0, math.Sin(2*math.Pi*2.5*float64(i)/audioRate))
		for overtone := 1.0; overtone <= 5; overtone++ {
			samples[i] += 0.3 * loudness * math.Sin(overtone*phase) / overtone
		}
		samples[i] += hiss()
	}
	return samples
}

// stride returns a source of one sensor's readings on a steady walk.
func stride(rng *rand.Rand, size float64) func(seconds float64) float64 {
	level, lag, shake := size*rng.NormFloat64(), 2*math.Pi*rng.Float64(), noise(rng, size/15, 0.8)
	return func(seconds float64) float64 {
		phase := 2*math.Pi*0.9*seconds + lag
		return level + size*(math.Sin(phase)+0.4*math.Sin(2*phase)) + shake()
	}
}
