package demo

import (
	"math"
	"math/rand/v2"
)

// These are the sample rates, in hertz, and the lengths of the recordings. The other
// numbers in this file are chosen only to make the signals look plausible.
const (
	ecgRate, ecgSeconds       = 500, 40
	audioRate, audioSeconds   = 16000, 3
	motionRate, motionSeconds = 100, 30
)

// noise returns a source of autoregressive noise. Each value is the previous value
// times memory, plus a normal step with the standard deviation size.
func noise(rng *rand.Rand, size, memory float64) func() float64 {
	var v float64
	return func() float64 {
		v = memory*v + size*rng.NormFloat64()
		return v
	}
}

// heartbeats returns three leads in millivolts. Each beat has five bumps, for the P,
// Q, R, S and T waves, on a wandering baseline.
func heartbeats(rng *rand.Rand, beatsPerMinute float64) [][]float64 {
	bumps := []struct{ phase, width, height float64 }{
		{0.20, 0.030, 0.15}, {0.37, 0.010, -0.12}, {0.40, 0.012, 1.1}, {0.43, 0.010, -0.25}, {0.68, 0.055, 0.3},
	}
	beat := make([]float64, ecgRate*ecgSeconds)
	pace := noise(rng, 0.002, 0.999)
	var phase float64 // the fraction of the current beat that has passed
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
	const syllablesPerSecond, overtones = 2.5, 5
	samples := make([]float64, audioRate*audioSeconds)
	glide := noise(rng, 0.001, 0.9999)
	hiss := noise(rng, 0.002, 0.7)
	var phase float64
	for i := range samples {
		phase += 2 * math.Pi * hertz * (1 + glide()) / audioRate
		loudness := max(0, math.Sin(2*math.Pi*syllablesPerSecond*float64(i)/audioRate))
		for overtone := 1.0; overtone <= overtones; overtone++ {
			samples[i] += 0.3 * loudness * math.Sin(overtone*phase) / overtone
		}
		samples[i] += hiss()
	}
	return samples
}

// A sensor returns its next reading, given the time in seconds.
type sensor func(seconds float64) float64

// sensorUnit returns a thermometer, and then the three axes each of two
// accelerometers, a gyroscope and a magnetometer.
func sensorUnit(rng *rand.Rand) []sensor {
	const skinCelsius, stepsPerDegree = 32, 16
	warmth := noise(rng, 0.01, 0.999)
	thermometer := func(float64) float64 {
		return skinCelsius + math.Round(stepsPerDegree*warmth())/stepsPerDegree
	}
	unit := []sensor{thermometer}
	for _, amplitude := range []float64{3, 3, 3, 3, 3, 3, 1, 1, 1, 15, 15, 15} {
		unit = append(unit, walkingSensor(rng, amplitude))
	}
	return unit
}

// walkingSensor returns one axis of a sensor on a person who walks steadily.
func walkingSensor(rng *rand.Rand, amplitude float64) sensor {
	const stridesPerSecond = 0.9
	level := amplitude * rng.NormFloat64()
	lag := 2 * math.Pi * rng.Float64()
	shake := noise(rng, amplitude/15, 0.8)
	return func(seconds float64) float64 {
		phase := 2*math.Pi*stridesPerSecond*seconds + lag
		return level + amplitude*(math.Sin(phase)+0.4*math.Sin(2*phase)) + shake()
	}
}
