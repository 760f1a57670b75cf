package preprocess

import "math"

func (s *Series) resetFloat64(samples []float64, noise noise) {
	if shortDecimals(samples) {
		s.resetShortDecimals(samples, noise)
		return
	}
	sorted := sortUpTo(s, samples, math.MaxFloat64, upToFloat64)
	s.SmallestGap, s.Min, s.Max = sortedGap(sorted), floatOf(sorted[0]), floatOf(sorted[len(sorted)-1])
	distinct, distinctAsFloat32 := countDistinct(sorted)
	if distinct == distinctAsFloat32 {
		f := s.newFiller(noise)
		fillFloats(&f, samples, vectorFillFloat64(&f, samples))
		return
	}

	keys, values := s.room(len(s.Index))
	tied := noise.mask != 0 && distinct < s.Items
	if tied {
		s.keysFromRanks(samples, noise)
	}
	for k, i := range s.Index {
		values[k] = samples[i]
	}
	if !tied {
		copy(keys, values)
	}
}

func countDistinct(sorted []uint64) (distinct, asFloat32 int) {
	previous, previousNarrow := sorted[0], float32(floatOf(sorted[0]))
	for _, o := range sorted {
		narrow := float32(floatOf(o))
		distinct += bit(o != previous)
		asFloat32 += bit(narrow > previousNarrow)
		previous, previousNarrow = o, narrow
	}
	return distinct + 1, asFloat32 + 1
}

// keysFromRanks takes each critical item's rank for its level. It sorts words
// that have half of an ordinal above the item's number: first the upper halves,
// and then the lower halves where the upper ones are equal.
func (s *Series) keysFromRanks(samples []float64, noise noise) {
	const itemBits = math.MaxUint32
	ordinalOf := func(word uint64) uint64 { return ordinal(samples[s.Index[word&itemBits]]) }
	order := s.sortRoom(len(s.Index))
	for k, i := range s.Index {
		order[k] = ordinal(samples[i])&^itemBits | uint64(k)
	}
	order = s.sorted(order)
	for start, end := 0, 1; start < len(order); start, end = end, end+1 {
		for end < len(order) && order[end]^order[start] <= itemBits {
			end++
		}
		if group := order[start:end]; len(group) > 1 {
			for j, word := range group {
				group[j] = ordinalOf(word)<<32 | word&itemBits
			}
			sortInPlace(group, asWords(s.Keys))
		}
	}
	var rank uint32
	var previous uint64
	for _, word := range order {
		o, k := ordinalOf(word), int(word&itemBits)
		rank += uint32(bit(o != previous))
		s.Keys[k], previous = noise.key(k, rank), o
	}
}
