package preprocess

import (
	"math"
	"math/bits"
)

// shortRun is the length up to which insertion beats counting.
const shortRun = 48

// sort orders values, which are finite, in linear time. It overwrites as much of spare.
//
// Three counting passes order the values by the leading bits in which they
// differ. That leaves few neighbours undecided, and those are sorted in turn.
func (s *Series) sort(values, spare []float64) {
	if len(values) <= shortRun {
		insertionSort(values)
		return
	}
	spare = spare[:len(values)]
	low, high := uint64(math.MaxUint64), uint64(0)
	for i, v := range values {
		spare[i] = v
		low, high = min(low, ordinal(v)), max(high, ordinal(v))
	}
	width := min(bits.Len(uint(len(values)))-1, 11)
	shift := max(bits.Len64(high-low)-3*width, 0)

	from, to := spare, values
	for pass := range 3 {
		s.counts = resize(s.counts, 1<<width)
		countingSort(to, from, s.counts, low, shift+pass*width)
		from, to = to, from
	}

	for i := 1; i < len(values); i++ {
		if values[i] >= values[i-1] {
			continue
		}
		leading := (ordinal(values[i]) - low) >> shift
		start := i - 1
		for start > 0 && (ordinal(values[start-1])-low)>>shift == leading {
			start--
		}
		for i+1 < len(values) && (ordinal(values[i+1])-low)>>shift == leading {
			i++
		}
		s.sort(values[start:i+1], spare)
	}
}

// countingSort copies from to to, ordered by one digit of each ordinal's distance from low.
func countingSort(to, from []float64, counts []uint32, low uint64, shift int) {
	mask := uint64(len(counts) - 1)
	clear(counts)
	for _, v := range from {
		counts[(ordinal(v)-low)>>(shift&63)&mask]++
	}
	var sum uint32
	for digit, count := range counts {
		counts[digit], sum = sum, sum+count
	}
	for _, v := range from {
		next := &counts[(ordinal(v)-low)>>(shift&63)&mask]
		to[*next] = v
		*next++
	}
}

func insertionSort(values []float64) {
	for i, v := range values {
		for ; i > 0 && values[i-1] > v; i-- {
			values[i] = values[i-1]
		}
		values[i] = v
	}
}

// ordinal returns an integer that orders as v does, and is the same for both zeros.
func ordinal(v float64) uint64 {
	b := int64(math.Float64bits(v))
	sign := b >> 63
	return uint64((b&math.MaxInt64^sign)-sign) ^ 1<<63
}
