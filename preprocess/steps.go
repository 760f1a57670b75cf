package preprocess

import (
	"math/bits"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// blockSize is the number of samples whose steps fit in a word.
const blockSize = 64

type sample interface{ int32 | float32 | float64 }

// A marker is the integer that stands for a missing sample, if one is set.
type marker[T sample] struct {
	value T
	set   bool
}

// missing reports whether v is missing. Zero times v is NaN if v is not finite.
func (m marker[T]) missing(v T) bool { return v*0 != 0 || (m.set && v == m.value) }

// possible reports whether any sample can be missing. Floats need no marker for that.
func (m marker[T]) possible() bool { return m.set || isFloat[T]() }

// isFloat reports whether T is a floating-point type, in which 1/2 is not rounded to 0.
func isFloat[T sample]() bool { return T(1)/2 != 0 }

// steps compares each sample of a block with the last sample before it that is not
// missing, and keeps that sample in previous. Bit i of up is set if sample i is the
// higher, and bit i of down if it is the lower. Neither is set if it is equal or missing.
func steps[T sample](block []T, previous *T, m marker[T]) (up, down uint64, missing int) {
	last := *previous
	for _, v := range block {
		if m.missing(v) {
			missing++
			v = last
		}
		// Shifting the bits in from the right, and reversing them once, is the faster way.
		up = 2*up + uint64(numeric.Bit(v > last))
		down = 2*down + uint64(numeric.Bit(v < last))
		last = v
	}
	*previous = last
	unused := blockSize - len(block)
	return bits.Reverse64(up) >> unused, bits.Reverse64(down) >> unused, missing
}

// A vectorSteps does the work of [steps] on a full block, which it is given
// together with the sample before. It reports a block as suspect if the block holds
// an integer that equals the marker, or a float that is not finite.
type vectorSteps[T sample] func(block *[blockSize + 1]T, marker T) (up, down uint64, suspect bool)

// positionsPlain writes base plus the position of each set bit of mask to the start of to.
// Its vector twin may also overwrite the rest of to.
func positionsPlain(to *[blockSize]int32, base int32, mask uint64) {
	for k := 0; mask != 0; k, mask = k+1, mask&(mask-1) {
		to[k%blockSize] = base + int32(bits.TrailingZeros64(mask))
	}
}
