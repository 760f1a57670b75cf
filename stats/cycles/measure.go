package cycles

import (
	"math"
	"slices"
)

// fewMarks is a number of marks below which they can be evenly spaced by chance.
const fewMarks = 12

// periodOf returns the typical length of the marks' cycles. It returns false if the marks
// do not bear out the plan.
func (f *finder) periodOf(p plan, marks []peak) (float64, bool) {
	const minCover = 0.25 // of the series, by few marks, unless the range of the periods is given

	cover := float64(len(marks)) * p.period / float64(f.len())
	if len(marks) < fewMarks && cover < minCover && !f.opt.hasRange() {
		return 0, false
	}
	lengths := slices.DeleteFunc(lengthsOf(marks), func(length float64) bool { return f.isPause(p, length) })
	if len(lengths) == 0 {
		return 0, false
	}
	period := typicalLength(lengths, p.stiffness)
	if p.isWhole && !slipsAgainst(p.period, period, lengths) {
		return p.period, true
	}
	return clamp(period, p.shortest, p.longest), true
}

// slipsAgainst reports whether the lengths show that a season is only a rounded period.
// They must be regular, since a season is a better estimate than scattered marks give.
func slipsAgainst(season, period float64, lengths []float64) bool {
	const (
		minSlip    = 0.004 // of the season; less is within the error of twenty cycles
		maxScatter = 0.05  // of the period, beyond the one sample that rounding adds
		most       = 0.85  // of the lengths; the filter distorts the first and the last
	)
	deviations := make([]float64, len(lengths))
	for i, length := range lengths {
		deviations[i] = math.Abs(length - period)
	}
	isRegular := quantile(deviations, most) <= 1+float64(maxScatter*period)
	return isRegular && math.Abs(period-season) > minSlip*season
}

// isPause reports whether a stretch between two marks of a view is too long for the plan.
// The marks of a view may be a sample further apart than the marks of the series.
func (f *finder) isPause(p plan, length float64) bool { return length > p.longest+1 }

// typicalLength returns the median of the lengths, made more precise by the mean of the
// lengths near it. The weights make that mean the slope of a line fitted to the marks.
func typicalLength(lengths []float64, stiffness float64) float64 {
	const (
		near      = 0.25 // of the median, but at least a sample
		maxChange = 0.02 // of the median, but at least half a sample
	)
	middle := median(lengths)
	var sum, weights float64
	for i, length := range lengths {
		if math.Abs(length-middle) <= max(1, near*middle) {
			weight := float64(float64(i+1) * float64(len(lengths)-i))
			sum += float64(weight * length)
			weights += weight
		}
	}
	if weights == 0 {
		return middle
	}
	if stiffness == stiff { // Noise scatters the marks, and with them the median.
		return sum / weights
	}
	leeway := max(0.5, maxChange*middle)
	return clamp(sum/weights, middle-leeway, middle+leeway)
}

// periodicity compares each cycle with what comes a period later. That is the period of
// the cycles around it or, if it does better, the period of the whole series.
func (f *finder) periodicity(marks []peak, period float64) float64 {
	var local, steady float64
	periods := runningMedian(lengthsOf(marks))
	for i, p := range periods {
		local += f.resemblance(marks[i].at, p, p)
		steady += f.resemblance(marks[i].at, period, period)
	}
	return clamp(max(local, steady)/float64(len(periods)), 0, 1)
}

// confidence returns the lowest of three scores, each of which is 0.5 where marks that
// were compared with annotated recordings start to go wrong.
func (f *finder) confidence(p plan, marks []peak) float64 {
	const (
		noAgreement, fullAgreement = 0.88, 1.0
		noClarity, fullClarity     = 0.2, 0.8
		fullRivalry, noRivalry     = 1.1, 0.3
	)
	clarity := p.marked.clarity
	if p.stiffness == stiff && len(marks) >= fewMarks { // The period places such marks, so its evidence counts too.
		clarity = max(clarity, p.strength)
	}
	return min(
		ramp(f.agreementWithFaster(p, marks), noAgreement, fullAgreement),
		ramp(clarity, noClarity, fullClarity),
		ramp(p.rivalry, fullRivalry, noRivalry),
	)
}

// agreementWithFaster marks some excerpts again in a view for a shorter period, and returns
// how well the two markings agree. Real cycles are found in both views, while marks that
// only fill the expected spacing are not. Pauses are left out.
func (f *finder) agreementWithFaster(p plan, marks []peak) float64 {
	const faster = 1.5
	v := p.marked.view
	other := view{mark: v.mark, period: v.period, detail: v.detail / faster}
	if p.stiffness == loose {
		other.period = max(v.period/faster, minPeriod)
	}
	isInPause := func(m peak) bool {
		from, to := 0, f.len()
		next := firstFrom(marks, m.at)
		if next > 0 {
			from = marks[next-1].at
		}
		if next < len(marks) {
			to = marks[next].at
		}
		return float64(min(m.at-from, to-m.at)) > v.period/2 && float64(to-from) > pauseLength*v.period
	}

	var ours, theirs []peak
	for _, e := range f.excerpts(int(excerptCycles*v.period), closeExcerpts) {
		ours = append(ours, within(marks, e)...)
		theirs = append(theirs, f.markStretch(p, other, e)...)
	}
	return agreement(ours, slices.DeleteFunc(theirs, isInPause), v)
}

// variation returns the standard deviation of the cycles' lengths ÷ their mean.
func variation(cycles []Cycle) float64 {
	var count, sum float64
	for _, c := range cycles {
		if c.Length > 0 {
			count++
			sum += float64(c.Length)
		}
	}
	if count < 2 {
		return math.NaN()
	}
	mean := sum / count
	var squares float64
	for _, c := range cycles {
		if c.Length > 0 {
			deviation := float64(c.Length) - mean
			squares += float64(deviation * deviation)
		}
	}
	return math.Sqrt(squares/count) / mean
}
