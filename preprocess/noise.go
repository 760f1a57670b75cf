package preprocess

import "math"

// noiseBits is what a positive float has left beside a level of 32 bits. Once in
// 2³⁰ times two equal values draw the same noise, and their positions decide.
const noiseBits = 30

// golden is 2⁶⁴ divided by the golden ratio, the stride of SplitMix64.
const golden = 0x9e3779b97f4a7c15

// noise is the random sequence of one series, with a term for each critical item.
type noise struct {
	start uint64
	mask  uint64 // 0 if ties go by position
}

// newNoise salts the seed with counts that a signal has whatever the format,
// the unit and the sign of the gain with which it was stored.
func newNoise(opt Options, items, criticalItems int) noise {
	if opt.ByPosition {
		return noise{}
	}
	salt := uint64(items)<<32 | uint64(criticalItems)
	return noise{start: mix(mix(opt.Seed+golden) ^ salt), mask: 1<<noiseBits - 1}
}

// key returns the key of critical item k. Positive floats order as their bits
// do, and the offset keeps them clear of the subnormal and the infinite.
func (n noise) key(k int, level uint32) float64 {
	draw := mix(n.start+uint64(k)*golden) & n.mask
	return math.Float64frombits(1<<61 + uint64(level)<<noiseBits + draw)
}

// mix is the output function of SplitMix64.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
