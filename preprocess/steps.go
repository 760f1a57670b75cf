package preprocess

import "math/bits"

// blockSize is the number of samples whose steps fit in a word.
const blockSize = 64

type sample interface{ int32 | float32 | float64 }

// A marker is the integer that stands for a missing sample, if one is set.
type marker[T sample] struct {
	value T
	set   bool
}

func (m marker[T]) missing(v T) bool { return v*0 != 0 || m.set && v == m.value }

// possible reports whether any sample can be missing. Floats need no marker for that.
func (m marker[T]) possible() bool {
	return m.set || T(1)/2 != 0
}

// steps compares each sample of a block with the last one before it that is not
// missing, which it keeps in previous. Bit i of up or down is set if sample i is
// the higher or the lower, and neither if it is equal or missing.
func steps[T sample](block []T, previous *T, m marker[T]) (up, down uint64, missing int) {
	last := *previous
	for _, v := range block { // the bits come in from the right, which is quicker
		if m.missing(v) {
			missing, v = missing+1, last
		}
		up, down, last = 2*up+uint64(bit(v > last)), 2*down+uint64(bit(v < last)), v
	}
	*previous = last
	return bits.Reverse64(up) >> (blockSize - len(block)), bits.Reverse64(down) >> (blockSize - len(block)), missing
}

// A vectorSteps does the work of [steps] on a full block, which it is given
// together with the sample before. It reports as suspect a block that holds the
// marker, if of integers, or a float that is not finite.
type vectorSteps[T sample] func(block *[blockSize + 1]T, marker T) (up, down uint64, suspect bool)

// positionsPlain lists base plus the position of each set bit of mask. What its
// vector twin leaves in the rest of to is undefined.
func positionsPlain(to *[blockSize]int32, base int32, mask uint64) {
	for k := 0; mask != 0; k, mask = k+1, mask&(mask-1) {
		to[k%blockSize] = base + int32(bits.TrailingZeros64(mask))
	}
}
