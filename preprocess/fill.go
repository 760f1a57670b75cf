package preprocess

import "math"

// A filler writes the keys and values of critical items whose samples fit in a level. A
// vector routine does as many items as it can, and its plain twin in this file does the rest.
type filler struct {
	index        []int32
	keys, values []float64
	noise        noise

	// The level of an integer is the integer with the bits of flip inverted.
	flip           uint32
	baseline, gain float64
}

// fill writes the keys and values of a run, whose items are among the samples.
func (s *Survey) fill(run *Run, samples *Samples) {
	run.Keys = resize(run.Keys, len(run.index))
	run.Values = resize(run.Values, len(run.index))
	f := filler{index: run.index, keys: run.Keys, values: run.Values, noise: s.noise.from(run.First)}
	switch {
	case samples.Int32 != nil:
		f.baseline, f.gain = samples.Baseline, samples.Divisor()
		f.flip = signBit32 // orders signed integers as unsigned levels
		if samples.Gain < 0 {
			f.flip = ^f.flip // reverses the order
		}
		fillIntegers(&f, samples.Int32, vectorFillInt32(&f, samples.Int32))
	case samples.Float32 != nil:
		fillFloats(&f, samples.Float32, vectorFillFloat32(&f, samples.Float32))
	case s.valuesAreKeys:
		for k, i := range run.index {
			f.keys[k], f.values[k] = samples.Float64[i], samples.Float64[i]
		}
	default:
		fillFloats(&f, samples.Float64, vectorFillFloat64(&f, samples.Float64))
	}
}

const signBit32 = 1 << 31

// fillIntegers writes the keys and values of the items from done on.
func fillIntegers(f *filler, samples []int32, done int) {
	keys := f.keys[:len(f.index)]
	values := f.values[:len(f.index)]
	noise := f.noise
	for k := done; k < len(keys); k++ {
		d := samples[f.index[k]]
		keys[k] = noise.key(k, uint32(d)^f.flip)
		values[k] = (float64(d) - f.baseline) / f.gain
	}
}

// fillFloats is like fillIntegers, for samples that stay distinct as float32.
func fillFloats[T float](f *filler, samples []T, done int) {
	keys := f.keys[:len(f.index)]
	values := f.values[:len(f.index)]
	noise := f.noise
	for k := done; k < len(keys); k++ {
		v := samples[f.index[k]]
		keys[k] = noise.key(k, levelOf(float32(v)))
		values[k] = float64(v)
	}
}

// levelOf returns an integer that is ordered as v is, and is the same for both zeros.
func levelOf(v float32) uint32 {
	b := int32(math.Float32bits(v))
	sign := b >> 31
	signedMagnitude := (b&math.MaxInt32 ^ sign) - sign
	return uint32(signedMagnitude) ^ signBit32
}
