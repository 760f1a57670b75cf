package cycles

import (
	"math"
	"slices"

	"github.com/banana-tda/banana/stats/internal/exact"
)

// A pattern is what marks are expected to be like at each place.
type pattern struct {
	period    track
	threshold track   // the persistence at which a peak is as likely a mark as not
	stiffness float64 // how much the period counts against persistence
}

// At these stiffnesses a clear peak is marked wherever it stands, or only where one is due.
const loose, stiff = 1, 8

// firstPattern goes by the most persistent peak in each stretch of a period and a half.
func firstPattern(peaks []peak, period, stiffness float64) pattern {
	var highest track
	for i, p := range peaks {
		if cell := int(1.5 * period); i == 0 || p.at/cell != peaks[i-1].at/cell {
			highest.starts, highest.values = append(highest.starts, p.at/cell*cell), append(highest.values, 0)
		}
		last := &highest.values[len(highest.values)-1]
		*last = max(*last, 0.35*p.persistence)
	}
	return pattern{constant(period), track{highest.starts[1:], runningMedian(highest.values, 3)}, stiffness}
}

// A choice is a peak, with the best marks that end at it.
type choice struct {
	peak
	total  float64
	before int // the choice of the mark before; 0 for none
}

// pause is the length, in periods, beyond which a cycle costs no more.
const pause = 2.5

// choose returns the peaks that together fit a pattern best. Each adds more the higher
// it is above the threshold, and each cycle costs more the further it is from the period.
func (p pattern) choose(peaks []peak) (marks []peak) {
	const hopeless = 0.3 // of the threshold
	choices := []choice{{}}
	near, far := 1, 0 // the first choice that is less than a pause away, and the best before it
	pauseCost, period := p.cost(pause), 0.0
	for _, candidate := range peaks {
		height := candidate.persistence / p.threshold.at(candidate.at)
		if period = p.period.at(candidate.at); height < hopeless {
			continue
		}
		periodsSince := func(k int) float64 { return float64(candidate.at-choices[k].at) / period }
		for ; near < len(choices) && periodsSince(near) > pause; near++ {
			if choices[near].total > choices[far].total {
				far = near
			}
		}
		c := choice{candidate, choices[far].total - pauseCost, far}
		if len(choices) == 1 || periodsSince(1) < 1 { // it can be the first mark
			c.total = 0
		}
		for k := near; k < len(choices); k++ {
			if choices[k].total > c.total {
				if total := choices[k].total - p.cost(periodsSince(k)); total > c.total {
					c.total, c.before = total, k
				}
			}
		}
		c.total += min(exact.Log(height), 1)
		choices = append(choices, c)
	}

	last, best, end := 0, math.Inf(-1), choices[len(choices)-1].at
	for k, c := range choices {
		if total := c.total - p.cost(max(1, min(pause, float64(end-c.at)/period))); total > best {
			last, best = k, total
		}
	}
	for ; last > 0; last = choices[last].before {
		marks = append(marks, choices[last].peak)
	}
	slices.Reverse(marks)
	return marks
}

// cost is that of a cycle of so many periods. It is bounded for a long one, but not for
// one of less than 0.45 periods, which is more likely a second peak of the same cycle.
func (p pattern) cost(length float64) float64 {
	off := exact.Log(length)
	return float64(p.stiffness*min(off*off, 0.3)) + float64(4*max(-0.8-off, 0))
}

// runnersUp returns the highest persistence of the other peaks between each mark and the next.
func runnersUp(peaks, marks []peak) []float64 {
	highest, k := make([]float64, len(marks)-1), -1
	for _, p := range peaks {
		if k+1 < len(marks) && p.at == marks[k+1].at {
			k++
		} else if 0 <= k && k < len(highest) {
			highest[k] = max(highest[k], p.persistence)
		}
	}
	return highest
}

func lengthsOf(marks []peak) (lengths []float64) {
	for i := 1; i < len(marks); i++ {
		lengths = append(lengths, float64(marks[i].at-marks[i-1].at))
	}
	return lengths
}

// refit returns the pattern that three marks or more show.
func (p pattern) refit(peaks, marks []peak, typical float64) pattern {
	const radius = 4
	lengths := lengthsOf(marks)
	var starts []int
	var heights []float64
	for i, m := range marks[1:] {
		starts, heights = append(starts, m.at), append(heights, min(m.persistence, marks[i].persistence))
	}
	periods, rejected := runningMedian(lengths, radius), runningMedian(runnersUp(peaks, marks), radius)
	thresholds := runningMedian(heights, radius)
	for i := range periods {
		periods[i] = min(max(periods[i], typical/4), 4*typical)
		thresholds[i] = float64(0.3*thresholds[i]) + float64(0.5*min(rejected[i], thresholds[i]))
	}
	starts = starts[:len(starts)-1]
	return pattern{track{starts, periods}, track{starts, thresholds}, p.stiffness}
}

// mark returns the peaks of a view that mark cycles, and all its peaks. Each round after
// the first follows the period and the heights that the one before has found.
func (f *finder) mark(v view, e stretch, stiffness float64, rounds int) (marks, peaks []peak) {
	if peaks = f.peaks(v, e, constant(v.period)); len(peaks) == 0 {
		return nil, nil
	}
	p := firstPattern(peaks, v.period, stiffness)
	for marks = p.choose(peaks); rounds > 1 && len(marks) > 2; rounds-- {
		if p = p.refit(peaks, marks, v.period); !v.isEvents() && stiffness == loose {
			peaks = f.peaks(v, e, p.period)
		}
		marks = p.choose(peaks)
	}
	return marks, peaks
}
