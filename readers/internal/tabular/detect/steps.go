package detect

import (
	"math"
	"math/bits"
	"slices"

	"github.com/banana-tda/banana/internal/base/numeric"
)

// This file measures sequences of numbers. The other files draw the conclusions.

// A trend counts the steps of a sequence, except those to or from a missing value.
type trend struct{ ups, downs, ties int }

func (t *trend) add(step float64) {
	switch {
	case step > 0:
		t.ups++
	case step < 0:
		t.downs++
	case step == 0:
		t.ties++
	}
}

// addSteps counts all steps of a sequence. It runs over whole columns, so it does not branch.
func (t *trend) addSteps(values []float64) {
	var ups, downs, ties int
	for i := 1; i < len(values); i++ {
		step := values[i] - values[i-1]
		ups += numeric.Bit(step > 0)
		downs += numeric.Bit(step < 0)
		ties += numeric.Bit(step == 0)
	}
	*t = trend{t.ups + ups, t.downs + downs, t.ties + ties}
}

func trendOf(values []float64) (t trend) {
	t.addSteps(values)
	return t
}

// firstMissing returns the position of the first NaN, or −1.
func firstMissing(values []float64) int {
	for i, v := range values {
		if math.IsNaN(v) {
			return i
		}
	}
	return -1
}

func (t trend) steps() int { return t.ups + t.downs + t.ties }

// along returns the number of steps in the main direction.
func (t trend) along() int { return max(t.ups, t.downs) }

// against returns the number of steps against the main direction.
func (t trend) against() int { return min(t.ups, t.downs) }

// isStrict reports whether every step goes in the main direction.
func (t trend) isStrict() bool { return t.along() == t.steps() }

// maxFaults is the share of steps that may go astray in a time that runs one way, as
// they do when the clocks go back in autumn.
const maxFaults = 0.02

// runsOneWay reports whether nearly all steps that move go in the main direction.
func (t trend) runsOneWay() bool { return float64(t.against()) <= maxFaults*float64(t.along()) }

// isJumbled reports whether the sequence has no direction to speak of.
func (t trend) isJumbled() bool {
	const maxAgainst = 0.25 // A shuffled sequence has about 0.5.
	return t.against() > 1 && float64(t.against()) > maxAgainst*float64(t.ups+t.downs)
}

// stepRange returns the smallest and the largest step.
func stepRange(times []float64) (smallest, largest float64) {
	smallest, largest = math.Inf(1), math.Inf(-1)
	for i := 1; i < len(times); i++ {
		step := times[i] - times[i-1]
		if step < smallest { // Unlike min, this passes over NaN.
			smallest = step
		}
		if step > largest {
			largest = step
		}
	}
	return smallest, largest
}

// typicalStep returns the median of about a thousand of the steps, or 0 if there are none.
func typicalStep(times []float64) float64 {
	const sampled = 1001
	var steps []float64
	stride := len(times) / sampled
	// The stride varies, so that it does not keep meeting the same step of a cycle.
	for i := 1; i < len(times); i += 1 + stride*(len(steps)%3) {
		if step := times[i] - times[i-1]; !math.IsNaN(step) {
			steps = append(steps, step)
		}
	}
	if len(steps) == 0 {
		return 0
	}
	slices.Sort(steps)
	return steps[(len(steps)-1)/2]
}

// stepTolerance is the share by which two steps may differ and still count as equal.
// The lengths of months differ by a little less.
const stepTolerance = 0.11

func areEqualSteps(a, b float64) bool { return math.Abs(a-b) < stepTolerance*math.Abs(b) }

// evenShare returns the share of the steps that equal the typical step.
func evenShare(values []float64) float64 {
	typical, even := typicalStep(values), 0
	for i := 1; i < len(values); i++ {
		even += numeric.Bit(areEqualSteps(values[i]-values[i-1], typical))
	}
	return float64(even) / float64(max(len(values)-1, 1))
}

const (
	// minPatternRows is the number of rows from which a pattern, such as equal steps, is
	// very unlikely to be chance.
	minPatternRows = 20

	// minEvenShare is the share of equal steps in a regular time. Trading days have
	// about 0.78, and sorted random numbers have under 0.1.
	minEvenShare = 2.0 / 3
)

// hasRegularSteps reports whether values that are in order step so evenly that they can
// only be a time or an index.
func hasRegularSteps(values []float64) bool {
	const (
		minRows      = 3
		minShortRows = 10  // Below this, every step must be equal.
		minShortEven = 0.8 // of the steps in fewer than minPatternRows
	)
	share, t := evenShare(values), trendOf(values)
	switch {
	case len(values) < minRows, float64(t.ties) > maxFaults*float64(t.steps()):
		return false
	case len(values) < minShortRows:
		return share == 1
	case len(values) < minPatternRows:
		return share >= minShortEven
	}
	return share >= minEvenShare
}

// isRamp reports whether many values rise in equal steps.
func isRamp(values []float64) bool {
	return len(values) >= minPatternRows && rises(values) && hasEqualSteps(values)
}

// hasEqualSteps reports whether the steps of rising values differ by no more than rounding explains.
func hasEqualSteps(values []float64) bool {
	const tolerance = 0.01
	smallest, largest := stepRange(values)
	return largest-smallest <= tolerance*largest
}

func meanStep(values []float64) float64 {
	return (values[len(values)-1] - values[0]) / float64(len(values)-1)
}

// distanceFromLine returns how far the values stray from the straight line between the
// first and the last. It is NaN if a value is missing.
func distanceFromLine(values []float64) (distance float64) {
	step := meanStep(values)
	for i, v := range values {
		distance = max(distance, math.Abs(v-values[0]-float64(float64(i)*step)))
	}
	return distance
}

// ticks reports whether nearly all of many steps are equal and upward, as they are in a
// time that starts again now and then.
func ticks(values []float64) bool {
	const minShare = 0.9
	return len(values) >= minPatternRows && typicalStep(values) > 0 && evenShare(values) >= minShare
}

// rises reports whether there are several values, and each is greater than the one before.
func rises(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if !(values[i] > values[i-1]) {
			return false
		}
	}
	return len(values) > 1
}

// neverFalls reports whether there are several values, and no step is downward.
func neverFalls(values []float64) bool {
	for i := 1; i < len(values); i++ {
		if values[i] < values[i-1] {
			return false
		}
	}
	return len(values) > 1
}

// seldomFalls is like neverFalls, but lets a few of many steps go astray.
func seldomFalls(values []float64) bool {
	t := trendOf(values)
	return len(values) > 1 && float64(t.downs) <= maxFaults*float64(t.ups)
}

// comesInRuns reports whether a value stays for three rows or more on average.
func comesInRuns(values []float64) bool {
	t := trendOf(values)
	return t.ties > 0 && t.ties >= 2*(t.ups+t.downs)
}

// takesTurns reports whether a few different values come round in the same order, at
// least three times.
func takesTurns(values []float64) bool {
	const minRounds = 3
	if len(values) == 0 {
		return false
	}
	period := 1 + slices.Index(values[1:], values[0])
	if period < 2 || len(values) < minRounds*period {
		return false
	}
	return slices.Equal(values[period:], values[:len(values)-period])
}

// counts reports whether values go up by one, except where a few rows were lost. They may
// start again after a power of two or ten or, if anyLimit is set, after any number.
func counts(values []float64, anyLimit bool) bool {
	const (
		minRows     = 6
		rowsPerLoss = 20
	)
	if len(values) < minRows || !isWhole(values[0]) {
		return false
	}
	lost := 0
	for i := 1; i < len(values) && rowsPerLoss*lost <= len(values); i++ {
		before, v := values[i-1], values[i]
		switch {
		case v == before+1, startsAgain(before, v, anyLimit):
		case v < before && !anyLimit && lost > i/rowsPerLoss:
			return false
		default:
			lost++
		}
	}
	return rowsPerLoss*lost <= len(values)
}

// startsAgain reports whether a counter that goes from before to v has reached its limit.
func startsAgain(before, v float64, anyLimit bool) bool {
	const minBinaryLimit = 16
	if v >= before || (v != 0 && v != 1) {
		return false
	}
	limit := before + 1 - v
	isPowerOfTwo := limit >= minBinaryLimit && bits.OnesCount64(uint64(limit)) == 1
	isRound := isPowerOfTwo || limit == 1000 || limit == 10_000
	return isRound || (anyLimit && before > 2)
}

// all reports whether some value is not missing, and test holds for each such value.
func all(values []float64, test func(float64) bool) bool {
	found := false
	for _, v := range values {
		if math.IsNaN(v) {
			continue
		}
		if !test(v) {
			return false
		}
		found = true
	}
	return found
}

func isWhole(v float64) bool { return v == math.Trunc(v) }

// looksLikeYear admits the years of measurements and of forecasts.
func looksLikeYear(v float64) bool { return v > 1500 && v < 2200 }

func distinct(values []float64) int {
	return len(slices.Compact(slices.Sorted(slices.Values(values))))
}

// trueFirst orders true before false.
func trueFirst(a, b bool) int { return numeric.Bit(b) - numeric.Bit(a) }
