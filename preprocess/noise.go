package preprocess

import "math"

// These are 2⁶⁴ and 2³² divided by the golden ratio: their multiples are evenly spread.
const (
	golden64 = 0x9e3779b97f4a7c15
	golden32 = golden64 >> 32
)

// noiseBits is how many bits of a key are noise. One tie in 10⁹ survives them, and is
// broken by position.
const noiseBits = 30

// noise is the random sequence of one series, with a term for each critical item. A term
// is a keyed hash of the item's index, computed in 32 bits to suit vector instructions.
type noise struct {
	offset, salt uint32
	mask         uint32 // 0 if ties are broken by position
}

// newNoise returns the noise of a series. It mixes the seed with two counts that do not
// depend on the format, the unit or the sign of the gain with which the signal was stored.
func newNoise(opt Options, items, criticalItems int) noise {
	if opt.ByPosition {
		return noise{}
	}
	key := splitMix(splitMix(opt.Seed) ^ uint64(items)<<32 ^ uint64(criticalItems))
	return noise{uint32(key), uint32(key >> 32), math.MaxUint32}
}

// from returns the sequence that starts at the term of critical item k.
func (n noise) from(k int) noise { return noise{n.offset + uint32(k)*golden32, n.salt, n.mask} }

// of returns the noise of critical item k. The shifts and multipliers form an integer hash.
// They decide how ties fall, so changing them changes results; fill_amd64.s has the same.
func (n noise) of(k int) uint32 {
	x := uint32(k)*golden32 + n.offset
	x = (x ^ x>>16) * 0x21f0aaad
	x ^= n.salt
	x = (x ^ x>>15) * 0x735a2d97
	x ^= x >> 15
	return (x & n.mask) >> (32 - noiseBits)
}

// key returns the key of critical item k. Positive floats are ordered as their bits are.
func (n noise) key(k int, level uint32) float64 {
	const base = 1 << 61 // keeps every key clear of the subnormal and the infinite floats
	return math.Float64frombits(base + uint64(level)<<noiseBits + uint64(n.of(k)))
}

// splitMix returns the first number of the generator SplitMix64 for a seed.
func splitMix(x uint64) uint64 {
	x += golden64
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
