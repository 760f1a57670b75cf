package diagram

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A sorter rounds the places of masses down to levels of two digits, and sorts by those
// with a radix sort. That leaves few to compare.
//
// Package preprocess has a radix sort for any floats. This one knows the range and moves
// the masses themselves; with that one, a distance takes a tenth to a fifth longer.
type sorter struct {
	spare  []mass
	starts [2][1 << mostBits]int32 // by digit
}

const mostBits = 11

func byPlace(a, b mass) int { return cmp.Compare(a.place, b.place) }

// sort takes masses whose places lie from 0 to farthest.
func (s *sorter) sort(masses []mass, farthest float64) {
	width := min(uint(bits.Len(uint(len(masses)))), mostBits) // of a digit
	scale := float64(int(1)<<(2*width)-1) / farthest
	if !(0 < scale && scale < math.MaxFloat64) { // the places are too small or too large
		slices.SortFunc(masses, byPlace)
		return
	}
	mask := 1<<width - 1
	level := func(m mass) int { return int(m.place * scale) }

	lower, upper := s.starts[0][:mask+1], s.starts[1][:mask+1]
	clear(lower)
	clear(upper)
	for _, m := range masses {
		lower[level(m)&mask]++
		upper[level(m)>>width&mask]++
	}
	var lowerSum, upperSum int32
	for d := range lower {
		lower[d], lowerSum = lowerSum, lowerSum+lower[d]
		upper[d], upperSum = upperSum, upperSum+upper[d]
	}
	deal := func(to, from []mass, starts []int32, shift uint) {
		for _, m := range from {
			next := &starts[level(m)>>shift&mask]
			to[*next] = m
			*next++
		}
	}
	deal(s.spare, masses, lower, 0)
	deal(masses, s.spare, upper, width)

	for i := 1; i < len(masses); i++ {
		if masses[i].place < masses[i-1].place { // so both are of one level
			from, same := i-1, level(masses[i])
			for from > 0 && level(masses[from-1]) == same {
				from--
			}
			for i+1 < len(masses) && level(masses[i+1]) == same {
				i++
			}
			slices.SortFunc(masses[from:i+1], byPlace)
		}
	}
}
