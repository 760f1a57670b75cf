package diagram

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A sorter sorts masses by position. It rounds each position down to a level of two digits, and
// sorts by level with a radix sort. Only the masses of one level then need to be compared.
//
// Package preprocess has a radix sort for arbitrary floats. A sorter knows the range of the
// positions and moves the masses themselves, which makes a distance 10% to 20% faster.
type sorter struct {
	spare  []mass                      // a buffer
	starts [2][1 << maxDigitBits]int32 // for each digit and each of its values, where the next mass goes
}

// maxDigitBits keeps the counters of both digits within the processor's first cache.
const maxDigitBits = 11

func byPosition(a, b mass) int { return cmp.Compare(a.position, b.position) }

// maxInserted is the number of nearly sorted masses up to which insertion is the faster sort.
const maxInserted = 90

func insertionSort(masses []mass) {
	for i, m := range masses {
		for ; i > 0 && masses[i-1].position > m.position; i-- {
			masses[i] = masses[i-1]
		}
		masses[i] = m
	}
}

// sort sorts masses whose positions lie between 0 and maxPosition.
func (s *sorter) sort(masses []mass, maxPosition float64) {
	if len(masses) <= maxInserted {
		insertionSort(masses)
		return
	}
	digitBits := min(uint(bits.Len(uint(len(masses)))), maxDigitBits)
	maxLevel := int(1)<<(2*digitBits) - 1
	scale := float64(maxLevel) / maxPosition
	canScale := 0 < scale && scale < math.MaxFloat64
	if !canScale {
		slices.SortFunc(masses, byPosition)
		return
	}
	mask := 1<<digitBits - 1
	level := func(m mass) int { return int(m.position * scale) }

	lower, upper := s.starts[0][:mask+1], s.starts[1][:mask+1]
	clear(lower)
	clear(upper)
	for _, m := range masses {
		lower[level(m)&mask]++
		upper[level(m)>>digitBits&mask]++
	}
	var lowerSum, upperSum int32
	for digit := range lower {
		lower[digit], lowerSum = lowerSum, lowerSum+lower[digit]
		upper[digit], upperSum = upperSum, upperSum+upper[digit]
	}
	distribute := func(to, from []mass, starts []int32, shift uint) {
		for _, m := range from {
			next := &starts[level(m)>>shift&mask]
			to[*next] = m
			*next++
		}
	}
	s.spare = slices.Grow(s.spare[:0], len(masses))[:len(masses)]
	distribute(s.spare, masses, lower, 0)
	distribute(masses, s.spare, upper, digitBits)

	// Two masses that are still out of order have the same level. Sort all masses of that level.
	for i := 1; i < len(masses); i++ {
		if masses[i].position >= masses[i-1].position {
			continue
		}
		first, shared := i-1, level(masses[i])
		for first > 0 && level(masses[first-1]) == shared {
			first--
		}
		for i+1 < len(masses) && level(masses[i+1]) == shared {
			i++
		}
		slices.SortFunc(masses[first:i+1], byPosition)
	}
}
