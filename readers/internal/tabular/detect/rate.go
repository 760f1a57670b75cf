package detect

import (
	"math"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
)

// A step is usual if it is between these multiples of the typical step. A step of three is
// usual among steps of two, since rounding gives such a mix.
const minUsual, maxUsual = 0.49, 1.51

// A pace says how evenly a time runs.
type pace struct {
	step   float64 // the mean of the usual steps
	spread float64 // the range of the usual steps, unless rounding explains it
	doubt  float64 // the share by which step may be off

	usual   int     // the number of usual steps
	gaps    int     // the number of longer steps
	gapTime float64 // their sum
	longest float64 // the longest of them
	shorter int     // the number of shorter steps, including those that stand still or go back
	ties    int     // the number of steps that stand still
}

// isSteady reports whether the smallest and the largest step are so close that all are usual.
func isSteady(smallest, largest float64) bool {
	const maxSpread = 1.25
	return smallest > 0 && largest <= maxSpread*smallest
}

// paceOf measures at least two times. The unit is in seconds, or 0 if it is not known.
func paceOf(times []float64, unit float64) pace {
	smallest, largest := stepRange(times)
	if isSteady(smallest, largest) && firstMissing(times) < 0 {
		return paceOverSpan(times, largest-smallest)
	}
	p := paceOfSteps(times)
	// Gaps and ties may be the marks of rounding. Rare long gaps are not, nor are weekends.
	const maxRoundedStep, maxResolution = 2.1, 1.001 // in usual steps, and in seconds
	mayBeRounded := !p.isRegular() || p.ties > 0 || largest <= maxRoundedStep*p.step
	if mayBeRounded && smallest >= 0 && largest*unit <= maxResolution && isRounded(times, smallest, largest) {
		return paceOverSpan(betweenTicks(times), largest-smallest)
	}
	return p
}

// paceOverSpan returns the pace of times that are regular to within a resolution: the span
// over the number of steps.
func paceOverSpan(times []float64, resolution float64) pace {
	return pace{step: meanStep(times), usual: len(times) - 1, doubt: resolution / (times[len(times)-1] - times[0])}
}

// paceOfSteps sorts the steps into usual ones, gaps and shorter ones.
func paceOfSteps(times []float64) (p pace) {
	typical := typicalStep(times)
	smallest, largest := typical, typical
	usualTime := 0.0
	for i := 1; i < len(times); i++ {
		switch step := times[i] - times[i-1]; {
		case step == 0:
			p.shorter++
			p.ties++
		case step > 0 && step > maxUsual*typical:
			p.gaps++
			p.gapTime += step
			p.longest = max(p.longest, step)
		case step > 0 && step >= minUsual*typical:
			p.usual++
			usualTime += step
			smallest, largest = min(smallest, step), max(largest, step)
		case !math.IsNaN(step):
			p.shorter++
		}
	}
	p.step = usualTime / float64(max(p.usual, 1))
	stretches := 1 + p.gaps + p.shorter
	p.spread = largest - smallest
	p.doubt = p.spread * float64(stretches) / usualTime
	return p
}

// isRounded reports whether the times are those of a regular clock, written with too few digits.
// The longer steps then come again and again, and the times stay close to a straight line.
func isRounded(times []float64, smallest, largest float64) bool {
	const (
		minLongSteps = 3
		maxDrift     = 0.005 // of the span, for a device that stamps several samples alike
	)
	resolution, long := largest-smallest, 0
	for i := 1; i < len(times); i++ {
		long += numeric.Bit(times[i]-times[i-1] > smallest+resolution/2)
	}
	allowed := resolution
	if smallest == 0 {
		allowed += float64(maxDrift * (times[len(times)-1] - times[0]))
	}
	return len(times) >= minPatternRows && long >= minLongSteps && distanceFromLine(times) <= allowed
}

// betweenTicks returns the times from their first change to their last. The first and the last
// value of a coarse clock may have only some of their rows.
func betweenTicks(times []float64) []float64 {
	from, to := 1, len(times)-1
	for times[from] == times[0] {
		from++
	}
	for times[to-1] == times[to] {
		to--
	}
	return times[from : to+1]
}

// isRegular allows one odd step in ten, and one odd step in a short table.
func (p pace) isRegular() bool {
	odd := p.gaps + p.shorter
	return p.usual > 1 && (odd <= p.usual/9 || (odd == 1 && p.usual > 3))
}

// hertz returns the roundest rate that the times allow. A rate is round if it has few digits
// itself, or if its step has few digits in seconds or in minutes.
func (p pace) hertz(unit float64) float64 {
	const maxDoubt, floatError, maxDigits = 0.002, 1e-12, 11
	rate := 1 / (p.step * unit)
	tolerance := min(p.doubt+floatError, maxDoubt) * rate
	for digits := 1; digits <= maxDigits; digits++ {
		near := []float64{roundTo(rate, digits), 1 / roundTo(1/rate, digits)}
		if minutes := roundTo(1/rate/stamp.Minute, digits); minutes > 1 {
			near = slices.Insert(near, 0, 1/minutes/stamp.Minute)
		}
		for _, round := range near {
			if math.Abs(round-rate) <= tolerance {
				return round
			}
		}
	}
	return rate
}

// roundTo rounds v to so many significant digits.
func roundTo(v float64, digits int) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64) // It reads its own output.
	return v
}

// areEqualRates allows for a clock that drifts, and for a rate that was rounded.
func areEqualRates(a, b float64) bool {
	const tolerance = 0.02
	return math.Abs(a-b) <= tolerance*b
}

// rateOf returns the samples a second of times in their final order, or 0. A rate that the file
// states holds, unless a regular time contradicts it.
func (l *Layout) rateOf(t Timeline) (rate float64, f Findings) {
	stated := l.table.Rate
	if len(t.Times) < 2 {
		return stated, nil
	}
	p := paceOf(t.Times, l.Clock.seconds)
	unit, isGuess := l.unitOf(t, p)
	f = l.checkPace(t, p, unit)
	if p.isRegular() && unit == 0 && t.doubt != stamp.Certain {
		f.Notef("the dates may have the day or the month first, so they give no sample rate")
	}
	if !p.isRegular() || unit == 0 {
		return stated, f
	}
	rate = p.hertz(unit)
	switch {
	case !numeric.IsFinite(rate), rate <= 0, areEqualRates(stated, rate):
		return stated, f
	case stated > 0 && isGuess:
		return stated, f
	case stated > 0 && l.Clock.basis == dates && rate < stated: // A logger may store less often than it samples.
		f.Notef("the file states %g Hz, but its dates give %.6g Hz, which is taken", stated, rate)
	case stated > 0:
		f.Warnf("the file states %g Hz, but its times give %.6g Hz, which is taken; {time none} takes the stated rate", stated, rate)
	case isGuess && l.opt.SampleRate > 0:
		return 0, f
	case isGuess:
		f.Warnf("%s has no unit, and the guess that it counts %s gives %.6g Hz; if that is wrong, pass {sample-rate}",
			l.clockLabel(), unitNames[unit], rate)
	}
	return rate, f
}

var unitNames = map[float64]string{1: "seconds", 1e-3: "milliseconds", 1e-6: "microseconds", 1e-9: "nanoseconds"}

// unitOf returns the unit of the times in seconds, or 0, and says whether it is a guess.
func (l *Layout) unitOf(t Timeline, p pace) (unit float64, isGuess bool) {
	const maxFraction = 0.9 // Steps of one or more may only count the rows.
	clock := l.Clock
	switch {
	case t.vague, t.doubt != stamp.Certain && p.step >= stamp.Day:
		return 0, false
	case clock.bySize:
		return clock.seconds, clock.name == unrelatedName || !isCustomary(p.step*clock.seconds)
	case clock.seconds > 0, l.table.Rate > 0:
		return clock.seconds, false
	case clock.chosen:
		return 1, false
	case clock.name == namedTime && p.step < maxFraction && !all(t.Times, looksLikeYear):
		return 1, true
	}
	return 0, false
}

// isCustomary reports whether people would choose a step of so many seconds: up to a minute,
// or whole minutes, hours or days. A time that is read in the wrong unit seldom has such a step.
func isCustomary(step float64) bool {
	const tolerance = 0.03
	for _, unit := range []float64{stamp.Day, stamp.Hour, stamp.Minute} {
		if step >= (1-tolerance)*unit {
			return math.Abs(math.Remainder(step, unit)) <= tolerance*unit
		}
	}
	return true
}

// checkPace says what is odd about the steps. Uneven times are common and harmless, but long
// gaps distort durations, and repeated times may belong to different series.
func (l *Layout) checkPace(t Timeline, p pace, unit float64) (f Findings) {
	const (
		maxGapShare   = 0.1  // of the samples that are there
		maxEvenSpread = 0.25 // of a step
	)
	smallest, largest := 0.0, 0.0
	if !p.isRegular() {
		smallest, largest = stepRange(t.Times)
	}
	switch {
	case p.isRegular() && p.gaps > 0:
		f.Notef("the time has %s, the longest of %s where a step is %s",
			plain.Noun(p.gaps, "gap", "gaps"), duration(p.longest, unit), duration(p.step, unit))
		if lost := p.gapTime/p.step - float64(p.gaps); lost > maxGapShare*float64(p.usual) {
			f.Warnf("the time has long gaps, and the samples on both sides of a gap are taken as neighbours")
		}
	case p.isRegular() && p.shorter > 0:
		f.Notef("the time has %s of less than half the usual %s", plain.Noun(p.shorter, "step", "steps"), duration(p.step, unit))
	case p.isRegular() && p.spread > maxEvenSpread*p.step && unit > 0:
		f.Notef("the steps of the time differ by up to %s, and the sample rate is that of their mean", duration(p.spread, unit))
	case p.isRegular(), smallest < 0, l.idsDoubt, l.table.Rate > 0, p.usual+p.gaps == 0:
	case l.repeatsCoarsely(t, p, unit):
		f.Warnf("the time repeats in %s, which may belong to different series; the file's order is kept", plain.Noun(p.ties, "row", "rows"))
	case p.gaps+p.shorter > 0:
		f.Notef("the time is uneven, with steps from %s to %s, so it gives no sample rate", duration(smallest, unit), duration(largest, unit))
	}
	return f
}

// repeatsCoarsely reports whether many rows share their time, and rounding to a second or to a
// fraction does not explain that. It is false if the user has said how the rows are grouped.
func (l *Layout) repeatsCoarsely(t Timeline, p pace, unit float64) bool {
	const minTies = 0.25 // of the steps
	if l.opt.Reading.GroupBy == noneWord || float64(p.ties) < minTies*float64(len(t.Times)-1) {
		return false
	}
	if unit == 0 {
		return all(t.Times, isWhole)
	}
	return typicalStep(slices.Compact(slices.Clone(t.Times)))*unit > 1
}

// duration spells a stretch of time. The unit is in seconds, or 0 if it is not known.
func duration(v, unit float64) string {
	round := func(v float64) string { return strconv.FormatFloat(v, 'g', 4, 64) }
	switch seconds := v * unit; {
	case unit == 0:
		return round(v)
	case seconds == stamp.Day:
		return "1 day"
	case seconds > stamp.Day:
		return round(seconds/stamp.Day) + " days"
	case seconds >= stamp.Hour:
		return round(seconds/stamp.Hour) + " h"
	case seconds >= stamp.Minute:
		return round(seconds/stamp.Minute) + " min"
	default:
		return round(seconds) + " s"
	}
}
