package preprocess

import "math"

// keysFromRanks takes each value's rank for its level. It sorts words that have half
// of an ordinal above the value's place: first the upper halves, and then the lower
// halves where the upper ones are equal.
func keysFromRanks(keys, values []float64, noise noise) {
	const placeBits = math.MaxUint32
	ordinalOf := func(word uint64) uint64 { return ordinal(values[word&placeBits]) }
	order, spare := make([]uint64, len(values)), asWords(keys)
	for k, v := range values {
		spare[k] = ordinal(v)&^placeBits | uint64(k)
	}
	radixSort(order, spare)
	for start, end := 0, 1; start < len(order); start, end = end, end+1 {
		for end < len(order) && order[end]^order[start] <= placeBits {
			end++
		}
		if group := order[start:end]; len(group) > 1 {
			for j, word := range group {
				group[j] = ordinalOf(word)<<32 | word&placeBits
			}
			sortInPlace(group, spare)
		}
	}
	var rank uint32
	var previous uint64
	for _, word := range order {
		o, k := ordinalOf(word), int(word&placeBits)
		rank += uint32(bit(o != previous))
		keys[k], previous = noise.key(k, rank), o
	}
}
