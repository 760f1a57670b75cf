package preprocess

import (
	"math"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// keysFromRanks writes the keys of values, with the rank of each value as its level.
//
// To need only one word for each value, it sorts words that hold half of the value's
// ordinal above the value's index: first the upper halves, and then the lower halves
// wherever the upper halves are equal.
func keysFromRanks(keys, values []float64, noise noise) {
	const indexMask = math.MaxUint32
	ordinalOf := func(word uint64) uint64 { return ordinal(values[word&indexMask]) }
	order, spare := make([]uint64, len(values)), asWords(keys)
	for k, v := range values {
		spare[k] = ordinal(v)&^indexMask | uint64(k)
	}
	radixSort(order, spare)
	for start, end := 0, 1; start < len(order); start, end = end, end+1 {
		for end < len(order) && order[end]^order[start] <= indexMask {
			end++
		}
		if group := order[start:end]; len(group) > 1 {
			for j, word := range group {
				group[j] = ordinalOf(word)<<32 | word&indexMask
			}
			sortInPlace(group, spare)
		}
	}
	var rank uint32
	var previous uint64
	for _, word := range order {
		o := ordinalOf(word)
		k := int(word & indexMask)
		rank += uint32(numeric.Bit(o != previous))
		keys[k] = noise.key(k, rank)
		previous = o
	}
}
