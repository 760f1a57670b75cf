package preprocess

import (
	"math"
	"math/bits"
	"unsafe"
)

const (
	shortRun  = 40 // up to this length, insertion sort is faster than counting sort
	digitBits = 11 // the widest digit whose counts stay in the processor's first cache
	digits    = 3  // the number of counting passes; it is odd, so that the result ends up in to
)

// asWords returns the memory of floats as words, so that a sort can use it as spare memory.
func asWords(floats []float64) []uint64 {
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(floats))), len(floats))
}

// sortInPlace sorts words, and overwrites as many elements of spare.
func sortInPlace(words, spare []uint64) {
	if len(words) <= shortRun {
		insertionSort(words, words)
		return
	}
	radixSort(words, spare[:copy(spare, words)])
}

// radixSort writes the words of from to to in sorted order, in linear time. It overwrites from.
//
// Three counting passes order the words by the leading bits in which they differ. Few
// neighbours share all those bits, and each such group is then sorted on its own.
func radixSort(to, from []uint64) {
	if len(from) <= shortRun {
		insertionSort(to, from)
		return
	}
	low, high := from[0], from[0]
	for _, w := range from {
		low, high = min(low, w), max(high, w)
	}
	width := min(bits.Len(uint(len(from))), digitBits)
	shift := max(bits.Len64(high-low)-digits*width, 0)
	sortByDigits(to, from, low, shift, width)

	for i := 1; i < len(to); i++ {
		if to[i] >= to[i-1] {
			continue
		}
		start, leading := i-1, (to[i]-low)>>shift
		for start > 0 && (to[start-1]-low)>>shift == leading {
			start--
		}
		for i+1 < len(to) && (to[i+1]-low)>>shift == leading {
			i++
		}
		sortInPlace(to[start:i+1], from)
	}
}

// sortByDigits sorts by the three digits, of width bits each, of (word − low) >> shift.
//
// Here and in distribute, the remainder of the mask and the & 63 of the shifts change no
// result. They let the compiler omit its checks of indices and shift counts.
func sortByDigits(to, from []uint64, low uint64, shift, width int) {
	var counts [digits][1 << digitBits]uint32
	mask := (uint64(1)<<width - 1) % (1 << digitBits)
	for _, w := range from {
		x := (w - low) >> (shift & 63)
		counts[0][x&mask]++
		x >>= width & 63
		counts[1][x&mask]++
		x >>= width & 63
		counts[2][x&mask]++
	}
	for pass := range counts {
		distribute(to, from, &counts[pass], low, shift+pass*width, mask)
		to, from = from, to
	}
}

// distribute is one pass of a counting sort.
func distribute(to, from []uint64, counts *[1 << digitBits]uint32, low uint64, shift int, mask uint64) {
	mask %= 1 << digitBits
	var sum uint32
	for digit, count := range counts[:mask+1] {
		counts[digit], sum = sum, sum+count
	}
	for _, w := range from {
		digit := (w - low) >> (shift & 63) & mask
		at := counts[digit]
		to[at], counts[digit] = w, at+1
	}
}

// insertionSort writes the words of from to to in sorted order. The two may be the same slice.
func insertionSort(to, from []uint64) {
	for i, w := range from {
		for ; i > 0 && to[i-1] > w; i-- {
			to[i] = to[i-1]
		}
		to[i] = w
	}
}

// ordinal returns an integer that is ordered as v is, and is the same for both zeros. It
// flips all bits of a negative float, and the sign bit of any other float.
func ordinal(v float64) uint64 {
	b := math.Float64bits(v + 0)
	return b ^ (uint64(int64(b)>>63) | 1<<63)
}

// floatOf undoes [ordinal].
func floatOf(o uint64) float64 {
	return math.Float64frombits(o ^ (uint64(int64(^o)>>63) | 1<<63))
}
