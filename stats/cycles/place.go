package cycles

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// cyclesOf moves the marks of a view to samples of the series, and returns their cycles.
// It leaves out a mark that finds no fitting sample, and the cycle before it has no length.
func (f *finder) cyclesOf(marks []peak, v view, period float64) []Cycle {
	const maxGap = 0.1 // in periods; a longer run of missing samples could hide a mark

	samples := f.extremes(marks, v)
	pauses := f.pauses(marks, period)
	cycles := make([]Cycle, 0, len(marks))
	isBroken := false // since the last cycle, by a pause or by a mark that was left out
	for i, m := range marks {
		isBroken = isBroken || (i > 0 && pauses[i-1])
		at, ok := f.settle(samples[i], v)
		if !ok {
			isBroken = true
			continue
		}
		if len(cycles) > 0 {
			last := &cycles[len(cycles)-1]
			length := at - last.Peak
			if float64(length) < max(f.opt.MinPeriod, 1) {
				continue
			}
			isIntact := !isBroken && float64(f.longestGap(stretch{last.Peak, at})) < maxGap*period
			if isIntact && f.opt.allowsPeriod(float64(length)) {
				last.Length = length
			}
		}
		cycles = append(cycles, Cycle{Peak: at, Persistence: m.persistence * f.unit})
		isBroken = false
	}
	return cycles
}

// pauses reports for each mark whether the cycle after it is far longer than both the
// period and its neighbours. A given range of periods takes the place of that test.
func (f *finder) pauses(marks []peak, period float64) []bool {
	pauses := make([]bool, len(marks))
	if f.opt.hasRange() {
		return pauses
	}
	lengths := lengthsOf(marks)
	for i, usual := range runningMedian(lengths) {
		pauses[i] = lengths[i] > pauseLength*max(usual, period)
	}
	return pauses
}

// longestGap returns the length of the longest run of missing samples in a stretch.
func (s *signal) longestGap(e stretch) int {
	longest, run := 0, 0
	for i := e.from; i < e.to; i++ {
		if s.isMissing(i) {
			run++
			longest = max(longest, run)
		} else {
			run = 0
		}
	}
	return longest
}

// extremes returns the extreme sample near each mark. In noise that would only scatter the
// marks, so it takes the extremes of the narrowest mean that keeps their spacing nearly as even.
func (f *finder) extremes(marks []peak, v view) []int {
	const (
		waveReach  = 0.2 // in periods; smoothing moves the peak of a lopsided wave by up to this
		eventReach = 0.1

		// The unevenness may grow by a factor, and by what whole samples add to perfect spacing.
		growth, slackSamples, slackPeriods = 1.25, 0.5, 0.005
	)
	reach := max(1, int(waveReach*v.period))
	isDown := slices.Repeat([]bool{v.mark == Troughs}, len(marks))
	if v.mark == Events {
		reach = max(1, int(eventReach*v.period))
		isDown = f.pointDown(marks, reach, v.period)
	}
	samples := make([]int, len(marks))
	moveAll := func(reach, radius int) {
		for i, m := range marks {
			sign := 1.0
			if isDown[i] {
				sign = -1
			}
			samples[i] = f.extreme(m.at, reach, radius, sign)
		}
	}

	moveAll(0, 0)
	allowed := float64(growth*unevenness(samples)) + slackSamples + float64(slackPeriods*v.period)
	for radius := 0; radius < reach; radius = 3*radius + 1 { // Each mean is three times as wide.
		moveAll(reach, radius)
		if unevenness(samples) <= allowed {
			return samples
		}
	}
	moveAll(0, 0)
	return samples
}

// pointDown reports for each event whether it is marked at its lowest sample. An event goes
// with the majority unless it reaches much further the other way, so that the marks of
// events with two equal lobes do not jump between them.
func (s *signal) pointDown(marks []peak, reach int, period float64) []bool {
	const muchFurther = 1.5
	ups, downs := make([]float64, len(marks)), make([]float64, len(marks))
	var downward int
	for i, m := range marks {
		baseline := s.mean(m.at, int(period/2))
		ups[i] = s.mean(s.extreme(m.at, reach, 0, 1), 0) - baseline
		downs[i] = baseline - s.mean(s.extreme(m.at, reach, 0, -1), 0)
		downward += numeric.Bit(downs[i] > ups[i])
	}
	bias := muchFurther // in favour of up
	if 2*downward > len(marks) {
		bias = 1 / muchFurther
	}
	isDown := make([]bool, len(marks))
	for i := range isDown {
		isDown[i] = downs[i] > bias*ups[i]
	}
	return isDown
}

// extreme returns the sample within reach of another at which the mean over a radius,
// times a sign, is highest. It returns a missing sample only if all in reach are missing.
func (s *signal) extreme(near, reach, radius int, sign float64) int {
	at, highest := near, math.Inf(-1)
	e := s.around(near, reach)
	for i := e.from; i < e.to; i++ {
		if height := sign * s.mean(i, radius); height > highest && !s.isMissing(i) {
			at, highest = i, height
		}
	}
	return at
}

// unevenness returns the mean difference in length between a cycle and the next.
func unevenness(samples []int) float64 {
	var sum int
	for i := 2; i < len(samples); i++ {
		change := samples[i] - 2*samples[i-1] + samples[i-2]
		sum += max(change, -change)
	}
	return float64(sum) / float64(max(len(samples)-2, 1))
}

// settle returns the sample that a mark near sample i stands on. For a peak or a trough,
// it climbs to a local extreme of the series itself, as package peaks defines one. It
// returns false if there is none within a period.
func (s *signal) settle(i int, v view) (int, bool) {
	if s.isMissing(i) {
		return 0, false
	}
	if v.mark == Events {
		return i, true
	}
	bounds := s.around(i, int(v.period)+1)
	height := func(k int) float64 { return v.sign() * s.values[k] }
	for {
		first, left := s.endOfRun(i, -1, bounds)
		last, right := s.endOfRun(i, +1, bounds)
		if left < 0 || right < 0 {
			return 0, false
		}
		higher := left
		if height(right) > height(left) {
			higher = right
		}
		if height(higher) < height(i) {
			return s.middleOfRun(first, last), true
		}
		i = higher
	}
}

// endOfRun goes from sample i in one direction, skipping missing samples. It returns the
// last sample that is equal to sample i, and the first that is not, or −1 for the latter
// if the run reaches the bounds.
func (s *signal) endOfRun(i, direction int, bounds stretch) (last, beyond int) {
	last = i
	for k := i + direction; bounds.from <= k && k < bounds.to; k += direction {
		switch {
		case s.values[k] == s.values[i]:
			last = k
		case !s.isMissing(k):
			return last, k
		}
	}
	return last, -1
}

// middleOfRun returns the sample halfway between two that are not missing, or the nearest
// before it that is not missing either.
func (s *signal) middleOfRun(first, last int) int {
	middle := (first + last) / 2
	for s.isMissing(middle) {
		middle--
	}
	return middle
}
