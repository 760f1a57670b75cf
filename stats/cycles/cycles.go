package cycles

import (
	"math"
	"slices"
)

// A Result describes the cycles of a series.
type Result struct {
	// Period is the typical length of a cycle in samples, and NaN if the series is not periodic.
	Period float64

	// Periodicity is the correlation of the series' slopes with those one period later:
	// 0 if there is no period, and 1 if it is exactly periodic.
	Periodicity float64

	// Variation is the standard deviation of the lengths ÷ their mean; NaN for fewer than two.
	Variation float64

	Cycles []Cycle // in order; none if there is no period
}

// A Cycle is marked by one sample.
type Cycle struct {
	Peak        int     // the sample's index
	Length      int     // samples to the next mark; 0 for the last, and across a gap
	Persistence float64 // of its peak in the filtered series, in the unit of the values
}

// Find returns the cycles of a series, in which NaN and the infinities are missing samples.
// The marks do not depend on the unit or the offset, nor the period on the sign. It takes
// linear time.
func Find(values []float64) Result {
	f := finder{signal: newSignal(values)}
	g := f.guess()
	none := Result{Period: math.NaN(), Variation: math.NaN()}
	if g.period == 0 {
		return none
	}
	clearest, upright := f.bestViews(g, g.stiffness)
	if g.stiffness != loose { // marks that are as clear left to themselves can follow more change
		if c, u := f.bestViews(g, loose); c.clarity > max(0.35, clearest.clarity-0.05) {
			clearest, upright = c, u
		}
	}
	marks := f.follow(clearest.view, clearest.stiffness)
	const few = 12
	if len(marks) < few && 4*float64(len(marks))*g.period < float64(len(values)) {
		return none // a few steps that happen to be evenly spaced
	}
	r := Result{Period: g.period}
	if len(marks) > 2 && clearest.stiffness == loose && !g.exact {
		r.Period = typical(lengthsOf(marks))
	}
	r.Periodicity = f.periodicity(marks, r.Period)

	// So far the sign has not mattered. But people expect marks on peaks, so troughs keep
	// them only if they are far clearer.
	if clearest.sign == -f.up && 1-upright.clarity < 0.15+float64(1.5*(1-clearest.clarity)) {
		marks = f.follow(upright.view, upright.stiffness)
	}
	r.Cycles = cyclesOf(marks, values, r.Period, f.unit)
	r.Variation = variation(r.Cycles)
	return r
}

// typical returns the median, with the fraction that the mean of the lengths near it gives.
func typical(lengths []float64) float64 {
	median := quantile(lengths, 0.5)
	var sum, count float64
	for _, length := range lengths {
		if math.Abs(length-median) <= max(1, median/4) {
			sum, count = sum+length, count+1
		}
	}
	if count == 0 {
		return median
	}
	leeway := max(0.5, median/50)
	return min(max(sum/count, median-leeway), median+leeway)
}

// periodicity compares each cycle with what comes a period later. That is the period of
// the cycles around it or, if it does better, that of the whole.
func (f *finder) periodicity(marks []peak, period float64) float64 {
	var local, steady float64
	periods := runningMedian(lengthsOf(marks), 3)
	for i, p := range periods {
		at := marks[i].at
		local, steady = local+f.resemblance(at, p, p), steady+f.resemblance(at, period, period)
	}
	return min(max(local, steady, 0)/float64(max(len(periods), 1)), 1)
}

// cyclesOf leaves out the marks that fall on a missing sample. A gap is a run of missing
// samples that could hide a mark.
func cyclesOf(marks []peak, values []float64, period, unit float64) []Cycle {
	marks = slices.DeleteFunc(marks, func(m peak) bool { return isMissing(values[m.at]) })
	cycles := make([]Cycle, len(marks))
	for i, m := range marks {
		cycles[i] = Cycle{Peak: m.at, Persistence: m.persistence * unit}
		if i+1 < len(marks) && float64(longestMissing(values[m.at:marks[i+1].at])) < period/10 {
			cycles[i].Length = marks[i+1].at - m.at
		}
	}
	return cycles
}

func longestMissing(values []float64) (longest int) {
	run := 0
	for _, v := range values {
		if run++; !isMissing(v) {
			run = 0
		}
		longest = max(longest, run)
	}
	return longest
}

func variation(cycles []Cycle) float64 {
	var count, sum, squares float64
	for _, c := range cycles {
		if c.Length > 0 {
			count, sum = count+1, sum+float64(c.Length)
		}
	}
	if count < 2 {
		return math.NaN()
	}
	for _, c := range cycles {
		if off := float64(c.Length) - sum/count; c.Length > 0 {
			squares += float64(off * off)
		}
	}
	return math.Sqrt(squares/count) / (sum / count)
}
