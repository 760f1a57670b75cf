package features

import (
	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// A summary has the measures of one view.
type summary struct {
	lowest          pair
	highestPosition float64
	longest         [2]pair
	highest         float64
	pairs, total    float64
	entropy         float64
	level, position float64
	rising          float64

	births, deaths, lifetimes, betti [3]float64
}

type pair struct{ lifetime, birth, position, width float64 }

// measures are the columns of each view.
var measures = [...]struct {
	name, definition string
	of               func(*summary) *float64
}{
	{"min", "Lowest value", func(s *summary) *float64 { return &s.lowest.birth }},
	{"max", "Highest value", func(s *summary) *float64 { return &s.highest }},
	{"min_position", "Place of the lowest value, from 0 at the start to 1 at the end", func(s *summary) *float64 { return &s.lowest.position }},
	{"max_position", "Place of the highest value", func(s *summary) *float64 { return &s.highestPosition }},
	{"pair_rate", "Ordinary pairs a sample", func(s *summary) *float64 { return &s.pairs }},
	{"persistence_rate", "Sum of their lifetimes, a sample", func(s *summary) *float64 { return &s.total }},
	{"entropy", "Persistence entropy; 0 with no pairs", func(s *summary) *float64 { return &s.entropy }},
	{"lifetime_p25", "25th percentile of the lifetimes, as the nearest rank below", func(s *summary) *float64 { return &s.lifetimes[0] }},
	{"lifetime_p50", "Their median, likewise", func(s *summary) *float64 { return &s.lifetimes[1] }},
	{"lifetime_p90", "Their 90th percentile", func(s *summary) *float64 { return &s.lifetimes[2] }},
	{"birth_p10", "10th percentile of the births", func(s *summary) *float64 { return &s.births[0] }},
	{"birth_p50", "Their median", func(s *summary) *float64 { return &s.births[1] }},
	{"birth_p90", "Their 90th percentile", func(s *summary) *float64 { return &s.births[2] }},
	{"death_p10", "10th percentile of the deaths", func(s *summary) *float64 { return &s.deaths[0] }},
	{"death_p50", "Their median", func(s *summary) *float64 { return &s.deaths[1] }},
	{"death_p90", "Their 90th percentile", func(s *summary) *float64 { return &s.deaths[2] }},
	{"mean_level", "Mean of the pairs' midpoints, weighted by lifetime", func(s *summary) *float64 { return &s.level }},
	{"mean_position", "Mean of the places halfway between their ends, weighted likewise", func(s *summary) *float64 { return &s.position }},
	{"rising_share", "Share of the lifetimes in pairs whose maximum comes after their minimum", func(s *summary) *float64 { return &s.rising }},
	{"first_lifetime", "Lifetime of the longest ordinary pair", func(s *summary) *float64 { return &s.longest[0].lifetime }},
	{"first_birth", "Its birth", func(s *summary) *float64 { return &s.longest[0].birth }},
	{"first_position", "Place of its birth", func(s *summary) *float64 { return &s.longest[0].position }},
	{"first_width", "Place of its death, less that of its birth", func(s *summary) *float64 { return &s.longest[0].width }},
	{"second_lifetime", "Lifetime of the second longest", func(s *summary) *float64 { return &s.longest[1].lifetime }},
	{"second_birth", "Its birth", func(s *summary) *float64 { return &s.longest[1].birth }},
	{"second_position", "Place of its birth", func(s *summary) *float64 { return &s.longest[1].position }},
	{"second_width", "Place of its death, less that of its birth", func(s *summary) *float64 { return &s.longest[1].width }},
	{"betti_low", "Pairs alive at a quarter of the way from the lowest value to the highest", func(s *summary) *float64 { return &s.betti[0] }},
	{"betti_middle", "Pairs alive halfway", func(s *summary) *float64 { return &s.betti[1] }},
	{"betti_high", "Pairs alive at three quarters", func(s *summary) *float64 { return &s.betti[2] }},
}

// summarize measures the view whose trees are built. Its values are so many samples apart,
// and a lifetime of up to rounding is none. A pair that the view lacks counts as one of no
// lifetime at its lowest value, so that a model meets no nulls.
func (e *Extractor) summarize(values []float64, step int, rounding float64) *summary {
	s, last := &e.summary, float64(len(values)-1)
	for low, high := range e.trees.Intervals(bananatree.Essential) {
		*s = summary{lowest: pair{0, values[low], float64(low) / last, 0}, highest: values[high], highestPosition: float64(high) / last}
	}
	s.longest = [2]pair{s.lowest, s.lowest}
	births, deaths, lifetimes := e.births[:0], e.deaths[:0], e.lifetimes[:0]
	var total, level, position, rising float64
	for b, d := range e.trees.Intervals(bananatree.Ordinary) {
		birth, death := values[b], values[d]
		lifetime := death - birth
		if lifetime <= rounding {
			continue
		}
		births, deaths, lifetimes = append(births, birth), append(deaths, death), append(lifetimes, lifetime)
		total, rising = total+lifetime, rising+float64(lifetime*float64(bit(d > b)))
		level, position = level+float64(lifetime*(birth+death)), position+float64(lifetime*float64(b+d))
		if lifetime > s.longest[1].lifetime {
			if s.longest[1] = (pair{lifetime, birth, float64(b) / last, float64(d-b) / last}); lifetime > s.longest[0].lifetime {
				s.longest[0], s.longest[1] = s.longest[1], s.longest[0]
			}
		}
	}
	e.births, e.deaths, e.lifetimes = births, deaths, lifetimes
	if low := s.lowest.birth; len(births) == 0 {
		s.level, s.position, s.births, s.deaths = low, s.lowest.position, [3]float64{low, low, low}, [3]float64{low, low, low}
		return s
	}

	samples := float64(len(values) * step)
	s.pairs, s.total = float64(len(births))/samples, total/samples
	s.level, s.position, s.rising = level/total/2, position/total/last/2, rising/total
	for _, lifetime := range lifetimes {
		share := lifetime / total
		s.entropy -= float64(share * exact.Log(share))
	}
	for k := range s.betti {
		at, alive := s.lowest.birth+float64((s.highest-s.lowest.birth)*float64(k+1)/4), 0
		for i, birth := range births {
			alive += bit(birth <= at) - bit(deaths[i] <= at)
		}
		s.betti[k] = float64(alive)
	}
	s.births, s.deaths, s.lifetimes = percentiles(births, 10), percentiles(deaths, 10), percentiles(lifetimes, 25)
	return s
}

func bit(b bool) int {
	if b {
		return 1
	}
	return 0
}

// percentiles returns a low one, the median and the 90th. It reorders the values.
func percentiles(values []float64, low int) [3]float64 {
	rank := func(percent int) int { return (len(values) - 1) * percent / 100 }
	middle := rank(50)
	median := nth(values, middle)
	return [3]float64{nth(values[:middle+1], rank(low)), median, nth(values[middle:], rank(90)-middle)}
}

// nth moves the value of a rank to that place, with none larger before it and none smaller after.
func nth(values []float64, rank int) float64 {
	for random := uint32(len(values)); len(values) > 1; {
		random = random*1664525 + 1013904223 // a fixed place would make sorted values slow
		last := len(values) - 1
		at := int(uint64(random) * uint64(len(values)) >> 32)
		pivot := values[at]
		values[at], values[last] = values[last], pivot

		// Every value is swapped, but only a smaller one is passed: so there is no branch to mispredict.
		less := 0
		for i, v := range values[:last] {
			values[i], values[less] = values[less], v
			less += bit(v < pivot)
		}
		values[last], values[less] = values[less], pivot
		if rank < less {
			values = values[:less]
			continue
		}
		equal := less + 1
		for i := equal; i < len(values) && less == 0; i++ { // or many ties would make it slow
			v := values[i]
			values[i], values[equal] = values[equal], v
			equal += bit(v <= pivot)
		}
		if rank < equal {
			return pivot
		}
		values, rank = values[equal:], rank-equal
	}
	return values[0]
}
