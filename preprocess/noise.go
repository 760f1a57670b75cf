package preprocess

import "math"

// These are 2⁶⁴ and 2³² divided by the golden ratio: their multiples are evenly spread.
const (
	golden64 = 0x9e3779b97f4a7c15
	golden32 = golden64 >> 32
)

// noise is the random sequence of one series, with a term for each critical
// item. It is a keyed hash of the item's number, in 32 bits to suit vectors.
type noise struct {
	offset, salt uint32
	mask         uint32 // 0 if ties go by position
}

// newNoise mixes the seed with counts that a signal has whatever the format, the
// unit and the sign of the gain with which it was stored.
func newNoise(opt Options, items, criticalItems int) noise {
	if opt.ByPosition {
		return noise{}
	}
	key := splitMix(splitMix(opt.Seed) ^ uint64(items)<<32 ^ uint64(criticalItems))
	return noise{uint32(key), uint32(key >> 32), math.MaxUint32}
}

// from returns the noise whose term 0 is that of item k.
func (n noise) from(k int) noise { return noise{n.offset + uint32(k)*golden32, n.salt, n.mask} }

// of returns the noise of critical item k. It has 30 bits, so one tie in 10⁹ is left
// to position.
func (n noise) of(k int) uint32 {
	x := uint32(k)*golden32 + n.offset
	x = (x ^ x>>16) * 0x21f0aaad
	x ^= n.salt
	x = (x ^ x>>15) * 0x735a2d97
	return (x ^ x>>15) & n.mask >> 2
}

// key returns the key of critical item k. Positive floats order as their bits
// do, and the offset keeps them clear of the subnormal and the infinite.
func (n noise) key(k int, level uint32) float64 {
	return math.Float64frombits(1<<61 + uint64(level)<<30 + uint64(n.of(k)))
}

// splitMix returns the first number of the generator SplitMix64 for a seed.
func splitMix(x uint64) uint64 {
	x += golden64
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
