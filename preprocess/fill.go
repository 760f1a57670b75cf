package preprocess

import "math"

// A filler writes the keys and values of the critical items whose samples fit a
// level. A vector routine does as many as it can, and its plain twin here the rest.
type filler struct {
	index        []int32
	keys, values []float64
	noise        noise

	// An integer's level is its bits with these flipped.
	flip           uint32
	baseline, gain float64
}

// fill writes the keys and values of a run, whose items are among the samples.
func (s *Survey) fill(run *Run, samples *Samples) {
	run.Keys, run.Values = resize(run.Keys, len(run.index)), resize(run.Values, len(run.index))
	f := filler{index: run.index, keys: run.Keys, values: run.Values, noise: s.noise.from(run.First)}
	switch {
	case samples.Int32 != nil:
		if f.baseline, f.gain, f.flip = samples.Baseline, samples.Divisor(), 1<<31; samples.Gain < 0 {
			f.flip = ^f.flip
		}
		fillIntegers(&f, samples.Int32, vectorFillInt32(&f, samples.Int32))
	case samples.Float32 != nil:
		fillFloats(&f, samples.Float32, vectorFillFloat32(&f, samples.Float32))
	case s.wide:
		for k, i := range run.index {
			f.keys[k], f.values[k] = samples.Float64[i], samples.Float64[i]
		}
	default:
		fillFloats(&f, samples.Float64, vectorFillFloat64(&f, samples.Float64))
	}
}

func fillIntegers(f *filler, samples []int32, done int) {
	keys, values, noise := f.keys[:len(f.index)], f.values[:len(f.index)], f.noise
	for k := done; k < len(keys); k++ {
		d := samples[f.index[k]]
		keys[k], values[k] = noise.key(k, uint32(d)^f.flip), (float64(d)-f.baseline)/f.gain
	}
}

// fillFloats takes samples that stay distinct as float32.
func fillFloats[T float](f *filler, samples []T, done int) {
	keys, values, noise := f.keys[:len(f.index)], f.values[:len(f.index)], f.noise
	for k := done; k < len(keys); k++ {
		v := samples[f.index[k]]
		keys[k], values[k] = noise.key(k, levelOf(float32(v))), float64(v)
	}
}

// levelOf returns an integer that orders as v does, and is the same for both zeros.
func levelOf(v float32) uint32 {
	b := int32(math.Float32bits(v))
	sign := b >> 31
	return uint32((b&math.MaxInt32^sign)-sign) ^ 1<<31
}
