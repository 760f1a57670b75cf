package preprocess

import (
	"math"
	"math/bits"
)

func (s *Series) resetFloat32(samples []float32, noise noise) {
	s.SmallestGap = s.float32Gap(samples)
	f := s.newFiller(noise)
	f.fillFloat32(samples, vectorFillFloat32(&f, samples))
	s.Min, s.Max = float64(valueOf(f.low)), float64(valueOf(f.high))
}

// float32Gap sorts only the samples near zero. Floats lie further apart the
// larger they are, and none beyond 2²⁵ gaps from zero can have a smaller gap.
func (s *Series) float32Gap(samples []float32) float64 {
	return gapByPrefixes(len(samples),
		func(n int, toBeat float64) float64 {
			limit := float32(math.Inf(1))
			if reach := toBeat * (1 << 25); reach <= math.MaxFloat32 {
				limit = float32(reach)
			}
			ordinals := s.sortRoom(n)[:0]
			for i := 0; i < n; i += 64 {
				block := samples[i:min(i+64, n)]
				for near := below(block, limit); near != 0; near &= near - 1 {
					ordinals = append(ordinals, ordinal(float64(block[bits.TrailingZeros64(near)])))
				}
			}
			return sortedGap(s.sorted(ordinals))
		},
		func(step float64) bool {
			return 0x1p-126 <= step && step <= 1 && wholeWhenScaled(samples, float32(1/step))
		},
	)
}

// belowPlain has a bit for each of up to 64 samples, set if its magnitude is below limit.
func belowPlain(block []float32, limit float32) (mask uint64) {
	for i, v := range block {
		mask |= uint64(bit(math.Float32bits(v)<<1 < math.Float32bits(limit)<<1)) << (i % 64)
	}
	return mask
}

// wholeWhenScaledPlain reports whether no sample has a fractional part once it
// is multiplied by scale, a power of two.
func wholeWhenScaledPlain(samples []float32, scale float32) bool {
	for _, v := range samples {
		if x := float64(v * scale); math.Floor(x) < x {
			return false
		}
	}
	return true
}
