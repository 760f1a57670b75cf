package cycles

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// The stiffness says how much the spacing of marks counts against their persistence.
const (
	loose = 1  // a clear peak is marked wherever it stands
	stiff = 10 // a peak is marked only where one is due
)

// pauseLength is the length, in periods, beyond which a stretch without a mark is a pause.
// It lies between one missing cycle and two.
const pauseLength = 2.5

// An expectation says what marks are like, from some sample up to the next expectation.
type expectation struct {
	from      int
	period    float64
	threshold float64 // the persistence at which a peak is as likely to be a mark as not
	stiffness float64
}

// expectSteady returns what to expect before any mark is known: the given period, and
// peaks like the most persistent ones nearby. There must be a peak.
func expectSteady(peaks []peak, period, stiffness float64) []expectation {
	const (
		cellLength     = 1.5  // in periods, so that nearly every cell holds a mark
		thresholdShare = 0.35 // of the highest peaks; most secondary peaks of a cycle are lower
	)
	cell := int(cellLength * period)
	var all []expectation
	var highest []float64
	for i, p := range peaks {
		if i == 0 || p.at/cell != peaks[i-1].at/cell {
			all = append(all, expectation{from: p.at, period: period, stiffness: stiffness})
			highest = append(highest, 0)
		}
		last := len(highest) - 1
		highest[last] = max(highest[last], p.persistence)
	}
	for i, usual := range runningMedian(highest) {
		all[i].threshold = thresholdShare * usual
	}
	return all
}

// expectLike returns the expectations that follow from earlier marks, of which there must
// be two or more. The period stays within the plan's range.
func expectLike(marks, peaks []peak, p plan) []expectation {
	// The threshold lies this far on the way from the runners-up to the marks. It is low,
	// since the spacing rejects most of the false peaks that pass it.
	const thresholdShare = 0.22

	heights := make([]float64, len(marks)-1)
	for i := range heights {
		heights[i] = min(marks[i].persistence, marks[i+1].persistence)
	}
	heights = runningMedian(heights)
	periods := runningMedian(lengthsOf(marks))
	others := runningMedian(runnersUp(marks, peaks))

	all := make([]expectation, len(heights))
	for i, height := range heights {
		// Where other peaks are nearly as high as the marks, only the spacing tells them apart.
		clutter := min(others[i]/height, 1)
		all[i] = expectation{
			from:      marks[i].at,
			period:    clamp(periods[i], p.shortest, p.longest),
			threshold: height * (clutter + float64(thresholdShare*(1-clutter))),
			stiffness: max(p.stiffness, loose+float64((stiff-loose)*clutter*clutter)),
		}
	}
	return all
}

// cost returns what it counts against the marks that two of them are so many samples apart.
// The cost of a long cycle is bounded, since it may be a pause. The cost of a very short
// one is not, since that is more likely a second peak of the same cycle.
func (e expectation) cost(length float64) float64 {
	const (
		maxMisfit = 0.3  // reached at 0.58 and 1.73 periods
		tooShort  = -0.8 // the logarithm of 0.45 periods
		shortCost = 4    // at 0.35 periods, it cancels the highest gain of a mark
	)
	logRatio := exact.Log(length / e.period)
	misfit := min(logRatio*logRatio, maxMisfit)
	return float64(e.stiffness*misfit) + float64(shortCost*max(tooShort-logRatio, 0))
}

// A choice is a peak, with the best marks that end at it.
type choice struct {
	peak
	score  float64 // of those marks
	before int     // the choice of the mark before; 0 for none
}

// choose returns the peaks that together fit the expectations best, by dynamic programming.
// A mark gains by its persistence, and a cycle costs by how far its length is from the
// period. No two marks are less than minLength samples apart.
func choose(peaks []peak, expected []expectation, minLength float64) []peak {
	const (
		hopeless = 0.3 // of the threshold; leaving out lower peaks saves most of the time
		maxGain  = 1   // so that one tall artefact cannot displace several marks
	)
	choices := make([]choice, 1, len(peaks)+1) // Choice 0 stands for no mark.
	recent := 1                                // the first choice that is less than a pause ago
	bestOld := 0                               // the best choice before that
	for _, p := range peaks {
		for len(expected) > 1 && expected[1].from <= p.at {
			expected = expected[1:]
		}
		e := expected[0]
		if p.persistence < hopeless*e.threshold {
			continue
		}
		since := func(k int) float64 { return float64(p.at - choices[k].at) }
		pause := max(pauseLength*e.period, minLength)
		for ; recent < len(choices) && since(recent) > pause; recent++ {
			if choices[recent].score > choices[bestOld].score {
				bestOld = recent
			}
		}

		// The peak may follow a pause, be the first mark, or follow a recent peak.
		c := choice{peak: p, score: choices[bestOld].score - e.cost(pause), before: bestOld}
		if len(choices) == 1 || since(1) < e.period {
			c.score, c.before = 0, 0
		}
		for k := recent; k < len(choices) && since(k) >= minLength; k++ {
			if choices[k].score <= c.score {
				continue
			}
			if score := choices[k].score - e.cost(since(k)); score > c.score {
				c.score, c.before = score, k
			}
		}
		c.score += min(exact.Log(p.persistence/e.threshold), maxGain)
		choices = append(choices, c)
	}
	return bestMarks(choices, expected[0])
}

// bestMarks returns the marks of the best choice. Stopping more than a period before the
// last choice costs as much as a cycle of that length.
func bestMarks(choices []choice, e expectation) []peak {
	end := choices[len(choices)-1].at
	last, best := 0, math.Inf(-1)
	for k, c := range choices {
		if c.score <= best {
			continue
		}
		if score := c.score - e.cost(max(e.period, float64(end-c.at))); score > best {
			last, best = k, score
		}
	}
	var marks []peak
	for ; last > 0; last = choices[last].before {
		marks = append(marks, choices[last].peak)
	}
	slices.Reverse(marks)
	return marks
}

// firstMarks returns the marks of a stretch of a view at a steady period, and all its peaks.
func (f *finder) firstMarks(v view, e stretch, stiffness float64) (marks, peaks []peak) {
	peaks = f.peaks(v, e)
	if len(peaks) == 0 {
		return nil, nil
	}
	return choose(peaks, expectSteady(peaks, v.period, stiffness), f.opt.MinPeriod), peaks
}

// runnersUp returns the highest persistence of the other peaks between each mark and the next.
func runnersUp(marks, peaks []peak) []float64 {
	highest := make([]float64, len(marks)-1)
	next := 0 // the first mark that has not been passed
	for _, p := range peaks {
		switch {
		case next == len(marks):
			return highest
		case p.at == marks[next].at:
			next++
		case next > 0:
			highest[next-1] = max(highest[next-1], p.persistence)
		}
	}
	return highest
}

// lengthsOf returns the time from each mark to the next, in samples.
func lengthsOf(marks []peak) []float64 {
	lengths := make([]float64, max(len(marks)-1, 0))
	for i := range lengths {
		lengths[i] = marks[i+1].time - marks[i].time
	}
	return lengths
}

// agreement returns the share of the marks of a and b that have a partner in the other
// list, which is their F1 score. Partners are no further apart than two peaks of one event
// or one crest of the view can be.
func agreement(a, b []peak, v view) float64 {
	const crestRadius = 1.0 / 3 // in periods
	tolerance := crestRadius * v.period
	if v.mark == Events {
		tolerance = 2 * eventRadius * v.period
	}
	total, matched := len(a)+len(b), 0
	for len(a) > 0 && len(b) > 0 {
		switch lead := float64(a[0].at - b[0].at); {
		case lead < -tolerance:
			a = a[1:]
		case lead > tolerance:
			b = b[1:]
		default:
			matched += 2
			a, b = a[1:], b[1:]
		}
	}
	return float64(matched) / float64(max(total, 1))
}
