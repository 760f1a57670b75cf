package features

import (
	"github.com/banana-tda/banana/bananatree"
	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/stats/internal/exact"
)

// A summary holds the measures of one view. Births and deaths are values, and a position runs
// from 0 at the start of the view to 1 at its end.
type summary struct {
	lowest                   pair // a pair of no lifetime at the global minimum
	highest, highestPosition float64
	longest                  [2]pair // the two ordinary pairs with the longest lifetimes

	pairRate, persistenceRate float64 // per sample of the series
	entropy                   float64

	// These are means over the pairs, weighted by lifetime.
	meanLevel, meanPosition, risingShare float64

	births, deaths, lifetimes [3]float64 // three percentiles of each
	betti                     [3]float64 // at each quarter of the range of values
}

// A pair describes one ordinary pair.
type pair struct {
	lifetime float64
	birth    float64 // the value of its minimum
	position float64 // the position of its minimum
	width    float64 // the position of its maximum minus the position of its minimum
}

// measures lists the columns of each view.
var measures = [...]struct {
	name, definition string
	of               func(*summary) float64
}{
	{"min", "Lowest value", func(s *summary) float64 { return s.lowest.birth }},
	{"max", "Highest value", func(s *summary) float64 { return s.highest }},
	{"min_position", "Position of the lowest value, from 0 at the start to 1 at the end", func(s *summary) float64 { return s.lowest.position }},
	{"max_position", "Position of the highest value, from 0 to 1", func(s *summary) float64 { return s.highestPosition }},
	{"pair_rate", "Number of ordinary pairs per sample", func(s *summary) float64 { return s.pairRate }},
	{"persistence_rate", "Sum of the lifetimes of the ordinary pairs, per sample", func(s *summary) float64 { return s.persistenceRate }},
	{"entropy", "Persistence entropy; 0 with no pairs", func(s *summary) float64 { return s.entropy }},
	{"lifetime_p25", "25th percentile of the lifetimes, as the nearest rank below", func(s *summary) float64 { return s.lifetimes[0] }},
	{"lifetime_p50", "Median of the lifetimes, as the nearest rank below", func(s *summary) float64 { return s.lifetimes[1] }},
	{"lifetime_p90", "90th percentile of the lifetimes", func(s *summary) float64 { return s.lifetimes[2] }},
	{"birth_p10", "10th percentile of the birth values", func(s *summary) float64 { return s.births[0] }},
	{"birth_p50", "Median of the birth values", func(s *summary) float64 { return s.births[1] }},
	{"birth_p90", "90th percentile of the birth values", func(s *summary) float64 { return s.births[2] }},
	{"death_p10", "10th percentile of the death values", func(s *summary) float64 { return s.deaths[0] }},
	{"death_p50", "Median of the death values", func(s *summary) float64 { return s.deaths[1] }},
	{"death_p90", "90th percentile of the death values", func(s *summary) float64 { return s.deaths[2] }},
	{"mean_level", "Mean of the pairs' midpoints, weighted by lifetime", func(s *summary) float64 { return s.meanLevel }},
	{"mean_position", "Mean of the pairs' middle positions, weighted by lifetime", func(s *summary) float64 { return s.meanPosition }},
	{"rising_share", "Share of the total lifetime that is in pairs whose maximum comes after their minimum", func(s *summary) float64 { return s.risingShare }},
	{"first_lifetime", "Lifetime of the longest ordinary pair", func(s *summary) float64 { return s.longest[0].lifetime }},
	{"first_birth", "Birth value of the longest ordinary pair", func(s *summary) float64 { return s.longest[0].birth }},
	{"first_position", "Position at which the longest ordinary pair is born", func(s *summary) float64 { return s.longest[0].position }},
	{"first_width", "Death position minus birth position of the longest ordinary pair", func(s *summary) float64 { return s.longest[0].width }},
	{"second_lifetime", "Lifetime of the second longest ordinary pair", func(s *summary) float64 { return s.longest[1].lifetime }},
	{"second_birth", "Birth value of the second longest pair", func(s *summary) float64 { return s.longest[1].birth }},
	{"second_position", "Position at which the second longest pair is born", func(s *summary) float64 { return s.longest[1].position }},
	{"second_width", "Death position minus birth position of the second longest pair", func(s *summary) float64 { return s.longest[1].width }},
	{"betti_low", "Number of pairs alive a quarter of the way from the lowest value to the highest", func(s *summary) float64 { return s.betti[0] }},
	{"betti_middle", "Number of pairs alive halfway from the lowest value to the highest", func(s *summary) float64 { return s.betti[1] }},
	{"betti_high", "Number of pairs alive three quarters of the way up", func(s *summary) float64 { return s.betti[2] }},
}

// The percentiles of a summary are a low percentile, the median and highPercent.
const (
	lowValuePercent    = 10 // for the birth values and the death values
	lowLifetimePercent = 25
	highPercent        = 90
)

// summarize measures a view, whose trees must be in e.trees. The view's values are step samples
// apart. A pair counts only if its lifetime exceeds minLifetime. Where the view has too few
// pairs, a pair of no lifetime at its lowest value stands in, so that a model meets no nulls.
func (e *Extractor) summarize(values []float64, step int, minLifetime float64) *summary {
	s := &e.summary
	last := float64(len(values) - 1)
	for minIndex, maxIndex := range e.trees.Intervals(bananatree.Essential) {
		*s = summary{
			lowest:          pair{birth: values[minIndex], position: float64(minIndex) / last},
			highest:         values[maxIndex],
			highestPosition: float64(maxIndex) / last,
		}
	}
	s.longest = [2]pair{s.lowest, s.lowest}

	births, deaths := e.births[:0], e.deaths[:0]
	lifetimes := e.lifetimes[:0]
	var total, levelSum, indexSum, risingSum float64 // the last three are weighted by lifetime
	for birthIndex, deathIndex := range e.trees.Intervals(bananatree.Ordinary) {
		birth, death := values[birthIndex], values[deathIndex]
		lifetime := death - birth
		if lifetime <= minLifetime {
			continue
		}
		births = append(births, birth)
		deaths = append(deaths, death)
		lifetimes = append(lifetimes, lifetime)
		total += lifetime
		risingSum += float64(lifetime * float64(numeric.Bit(deathIndex > birthIndex)))
		levelSum += float64(lifetime * (birth + death))
		indexSum += float64(lifetime * float64(birthIndex+deathIndex))
		if lifetime > s.longest[1].lifetime {
			s.addLongest(pair{
				lifetime: lifetime,
				birth:    birth,
				position: float64(birthIndex) / last,
				width:    float64(deathIndex-birthIndex) / last,
			})
		}
	}
	e.births, e.deaths = births, deaths
	e.lifetimes = lifetimes

	if len(births) == 0 {
		low := s.lowest.birth
		s.meanLevel, s.meanPosition = low, s.lowest.position
		s.births = [3]float64{low, low, low}
		s.deaths = s.births
		return s
	}
	samples := float64(len(values) * step)
	s.pairRate = float64(len(births)) / samples
	s.persistenceRate = total / samples
	s.meanLevel = levelSum / total / 2
	s.meanPosition = indexSum / total / last / 2
	s.risingShare = risingSum / total
	s.entropy = entropy(lifetimes, total)
	for k := range s.betti {
		aboveLowest := float64((s.highest - s.lowest.birth) * float64(k+1) / 4)
		s.betti[k] = float64(countAlive(births, deaths, s.lowest.birth+aboveLowest))
	}

	// These calls come last, since they reorder the slices.
	s.births = percentiles(births, lowValuePercent)
	s.deaths = percentiles(deaths, lowValuePercent)
	s.lifetimes = percentiles(lifetimes, lowLifetimePercent)
	return s
}

// addLongest puts p among the two longest pairs, in place of the shorter of them.
func (s *summary) addLongest(p pair) {
	s.longest[1] = p
	if p.lifetime > s.longest[0].lifetime {
		s.longest[0], s.longest[1] = p, s.longest[0]
	}
}

// entropy returns the persistence entropy of lifetimes whose sum is total.
func entropy(lifetimes []float64, total float64) (sum float64) {
	for _, lifetime := range lifetimes {
		share := lifetime / total
		sum -= float64(share * exact.Log(share))
	}
	return sum
}

// countAlive returns how many pairs have a birth value at most level and a death value above it.
func countAlive(births, deaths []float64, level float64) (alive int) {
	for i, birth := range births {
		alive += numeric.Bit(birth <= level) - numeric.Bit(deaths[i] <= level)
	}
	return alive
}

// percentiles returns the percentile lowPercent, the median and the percentile highPercent of
// values, each as the nearest rank below. It reorders values.
func percentiles(values []float64, lowPercent int) [3]float64 {
	rank := func(percent int) int { return (len(values) - 1) * percent / 100 }
	middle := rank(50)
	median := nth(values, middle)
	low := nth(values[:middle+1], rank(lowPercent))
	high := nth(values[middle:], rank(highPercent)-middle)
	return [3]float64{low, median, high}
}

// nth returns the value that a sort would put at the index rank, and moves it there, with no
// larger value before it and no smaller value after it. The algorithm is quickselect.
func nth(values []float64, rank int) float64 {
	// The pivots come from a linear congruential generator, because a pivot at a fixed place
	// would make sorted values slow.
	const multiplier, increment = 1664525, 1013904223
	random := uint32(len(values))
	for len(values) > 1 {
		random = random*multiplier + increment
		last := len(values) - 1
		at := int(uint64(random) * uint64(len(values)) >> 32) // scales random to an index
		pivot := values[at]
		values[at], values[last] = values[last], pivot

		// Every value is swapped, but less moves on only past a smaller value. So the loop
		// has no branch to mispredict.
		less := 0
		for i, v := range values[:last] {
			values[i], values[less] = values[less], v
			less += numeric.Bit(v < pivot)
		}
		values[last], values[less] = values[less], pivot
		if rank < less {
			values = values[:less]
			continue
		}

		// If the pivot is the least value, set aside all its equals at once. Otherwise many
		// ties would make the selection slow.
		equalEnd := less + 1
		if less == 0 {
			for i := equalEnd; i < len(values); i++ {
				v := values[i]
				values[i], values[equalEnd] = values[equalEnd], v
				equalEnd += numeric.Bit(v <= pivot)
			}
		}
		if rank < equalEnd {
			return pivot
		}
		values, rank = values[equalEnd:], rank-equalEnd
	}
	return values[0]
}
