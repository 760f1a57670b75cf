package preprocess

import "math"

// A filler writes the keys and values of the critical items whose samples fit a
// level. A vector routine does as many as it can, and its plain twin here the rest.
type filler struct {
	index        []int32
	keys, values []float64
	noise        noise
	low, high    uint32 // of the levels so far

	// An integer's level is its bits with these flipped.
	flip           uint32
	baseline, gain float64
}

func (s *Series) newFiller(noise noise) filler {
	keys, values := s.room(len(s.Index))
	return filler{index: s.Index, keys: keys, values: values, noise: noise, low: math.MaxUint32}
}

func fillIntegers(f *filler, samples []int32, done int) {
	for k := done; k < len(f.index); k++ {
		d := samples[f.index[k]]
		f.put(k, uint32(d)^f.flip, (float64(d)-f.baseline)/f.gain)
	}
}

// fillFloats takes samples that stay distinct as float32.
func fillFloats[T float](f *filler, samples []T, done int) {
	for k := done; k < len(f.index); k++ {
		v := samples[f.index[k]]
		f.put(k, levelOf(float32(v)), float64(v))
	}
}

func (f *filler) put(k int, level uint32, value float64) {
	f.keys[k], f.values[k] = f.noise.key(k, level), value
	f.low, f.high = min(f.low, level), max(f.high, level)
}

// levelOf returns an integer that orders as v does, and is the same for both zeros.
func levelOf(v float32) uint32 {
	b := int32(math.Float32bits(v))
	sign := b >> 31
	return uint32((b&math.MaxInt32^sign)-sign) ^ 1<<31
}

// valueOf undoes [levelOf].
func valueOf(level uint32) float32 {
	if level < 1<<31 {
		return -math.Float32frombits(1<<31 - level)
	}
	return math.Float32frombits(level - 1<<31)
}
