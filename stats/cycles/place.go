package cycles

import "math"

// cyclesOf moves the marks of a view to samples of the series, and returns their cycles.
// It leaves out a mark that finds no fitting sample, and the cycle before it has no length.
func (f *finder) cyclesOf(marks []peak, v view, period float64) []Cycle {
	const maxGap = 0.1 // in periods; a longer run of missing samples could hide a mark

	samples := f.extremes(marks, v)
	pauses := f.pauses(marks)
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
			isWhole := !isBroken && float64(f.longestGap(stretch{last.Peak, at})) < maxGap*period
			if isWhole && f.opt.allowsPeriod(float64(length)) {
				last.Length = length
			}
		}
		cycles = append(cycles, Cycle{Peak: at, Persistence: m.persistence * f.unit})
		isBroken = false
	}
	return cycles
}

// pauses reports for each mark but the last whether a pause follows it. That is decided by
// the given range of periods, or else by the cycles nearby.
func (f *finder) pauses(marks []peak) []bool {
	lengths := lengthsOf(marks)
	pauses := make([]bool, len(lengths))
	if f.opt.hasRange() {
		return pauses
	}
	for i, usual := range runningMedian(lengths) {
		pauses[i] = lengths[i] > pauseLength*usual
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
	sign, reach := v.sign(), max(1, int(waveReach*v.period))
	if v.mark == Events {
		reach = max(1, int(eventReach*v.period))
		sign = f.polarity(marks, reach)
	}
	samples := make([]int, len(marks))
	moveAll := func(reach, radius int) {
		for i, m := range marks {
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

// polarity returns 1 if most events reach further up than down, and −1 otherwise.
func (s *signal) polarity(marks []peak, reach int) float64 {
	const maxVotes = 256
	var votes float64
	for i := 0; i < len(marks); i += 1 + len(marks)/maxVotes {
		at := marks[i].at
		up, down := s.extreme(at, reach, 0, 1), s.extreme(at, reach, 0, -1)
		sides := s.around(at, reach)
		skew := s.mean(up, 0) + s.mean(down, 0) - s.mean(sides.from, 0) - s.mean(sides.to-1, 0)
		votes += math.Copysign(1, skew)
	}
	return math.Copysign(1, votes)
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
