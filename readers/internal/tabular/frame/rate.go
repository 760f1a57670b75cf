package frame

import (
	"math"
	"slices"
	"strconv"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers/internal/tabular/role"
	"github.com/banana-tda/banana/readers/internal/tabular/stamp"
)

// stepRange returns the least and the greatest step.
func stepRange(times []float64) (least, most float64) {
	least, most = math.Inf(1), math.Inf(-1)
	for i := 1; i < len(times); i++ {
		step := times[i] - times[i-1]
		if step < least {
			least = step
		}
		if step > most {
			most = step
		}
	}
	return least, most
}

// typicalStep returns the median of some of the steps, or 0.
func typicalStep(times []float64) float64 {
	const most = 1001
	var steps []float64
	// The stride varies, lest it keep meeting the same step of a cycle.
	for i, stride := 1, len(times)/most; i < len(times); i += 1 + stride*(len(steps)%3) {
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

// A pace is how evenly a time runs.
type pace struct {
	step        float64 // the mean of the usual steps
	usual       int     // steps within half of the typical one
	least, most float64 // of those
	gaps        int     // longer steps
	longest     float64
	others      int // shorter steps
	ties        int // those of them that are none
}

func paceOf(times []float64) (p pace) {
	p.least, p.most = stepRange(times)
	if p.least > 0 && p.most <= 1.25*p.least && !slices.ContainsFunc(times, math.IsNaN) {
		p.usual = len(times) - 1
		p.step = (times[p.usual] - times[0]) / float64(p.usual)
		return p
	}
	typical := typicalStep(times)
	p.least, p.most = typical, typical
	for i := 1; i < len(times); i++ {
		switch step := times[i] - times[i-1]; {
		case step == 0:
			p.others, p.ties = p.others+1, p.ties+1
		case step > 1.51*typical:
			p.gaps, p.longest = p.gaps+1, max(p.longest, step)
		case step >= 0.49*typical:
			p.step, p.usual, p.least, p.most = p.step+step, p.usual+1, min(p.least, step), max(p.most, step)
		case !math.IsNaN(step):
			p.others++
		}
	}
	p.step /= float64(max(p.usual, 1))
	return p
}

// isRegular allows a tenth of odd steps, and in a short table one.
func (p pace) isRegular() bool {
	odd := p.gaps + p.others
	return p.usual > 1 && (odd <= p.usual/9 || odd == 1 && p.usual > 3)
}

// hertz returns the roundest rate, or rate of a round step, that the times allow.
func (p pace) hertz(seconds float64) float64 {
	rate := 1 / (p.step * seconds)
	doubt := (p.most-p.least)*float64(1+p.gaps+p.others)/(p.step*float64(p.usual)) + 1e-12
	round := func(v float64, digits int) float64 {
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'e', digits-1, 64), 64)
		return v
	}
	for digits := 1; digits < 12; digits++ {
		for _, near := range []float64{1 / round(1/rate/60, digits) / 60, round(rate, digits), 1 / round(1/rate, digits)} {
			if (near < 1.0/60 || near == round(near, digits) || near == 1/round(1/near, digits)) && math.Abs(near-rate) <= min(doubt, 0.002)*rate {
				return near
			}
		}
	}
	return rate
}

// rate returns the group's samples a second, or 0, and notes what is odd about its
// steps. A rate that the file states holds, unless a regular time contradicts it.
func (g *group) rate(inOrder bool) float64 {
	p, seconds := paceOf(g.times), g.clock.seconds
	column := &g.Columns[g.clock.parts[0].column]
	assumed := seconds == 0 && g.Rate == 0 && g.mayBeSeconds(column, p)
	switch {
	case assumed:
		seconds = 1
	case g.vague, g.doubt != stamp.Certain && p.step >= stamp.Day:
		seconds = 0
	}
	switch regular := p.isRegular(); {
	case regular && p.gaps > 0:
		g.notef("the time has %s, the longest of %s where a step is %s; the samples on both sides are taken as neighbours",
			plain.Noun(p.gaps, "gap", "gaps"), span(p.longest, seconds), span(p.step, seconds))
	case !inOrder || g.Rate > 0 || p.usual+p.gaps == 0:
	case p.ties > 0 && (!regular || g.name == "" && len(g.suspects) > 0 && p.ties > 1):
		g.notef("the time stands still in %s, and the file's order is kept; if the rows belong to several series, {group-by} parts them",
			plain.Noun(p.ties, "row", "rows"))
	case !regular && p.gaps+p.others > 0:
		least, most := stepRange(g.times)
		g.notef("the time is uneven, with steps from %s to %s, so it gives no sample rate", span(least, seconds), span(most, seconds))
	case p.others > 0:
		g.notef("the time has %s of less than half the usual %s", plain.Noun(p.others, "step", "steps"), span(p.step, seconds))
	case p.most-p.least > p.step/4 && seconds > 0:
		g.notef("the time is uneven, with steps from %s to %s; the sample rate is that of their mean", span(p.least, seconds), span(p.most, seconds))
	}
	if !p.isRegular() || seconds == 0 {
		return g.Rate
	}
	rate := p.hertz(seconds)
	switch {
	case math.IsInf(rate, 0) || !(rate > 0), math.Abs(rate-g.Rate) < 0.02*rate:
		return g.Rate
	case g.Rate > 0:
		g.notef("the file states %g Hz, but its times give %.6g Hz, which is taken; {time none} takes the stated rate", g.Rate, rate)
	case assumed && !g.clock.chosen && g.opt.SampleRate == 0:
		g.notef("%s has no unit and is taken for seconds, which gives %.6g Hz; if that is wrong, pass {sample-rate} or {time none}", Label(column.Channel), rate)
	}
	return rate
}

// mayBeSeconds reports whether a time without a unit is likely in seconds. Whole
// steps may only count the rows, and 2001.792 is a year.
func (g *group) mayBeSeconds(column *Column, p pace) bool {
	isYear := func(v float64) bool { return v > 1500 && v < 2200 }
	return g.clock.chosen || p.step < 0.9 && role.IsTime(column.Name) && !all(g.times, isYear) && !role.IsDate(column.Name)
}

// span spells a stretch of time, whose unit may be unknown.
func span(v, seconds float64) string {
	round := func(v float64) string { return strconv.FormatFloat(v, 'g', 4, 64) }
	switch s := v * seconds; {
	case seconds == 0:
		return round(v)
	case s == stamp.Day:
		return "1 day"
	case s > stamp.Day:
		return round(s/stamp.Day) + " days"
	case s >= 3600:
		return round(s/3600) + " h"
	case s >= 60:
		return round(s/60) + " min"
	default:
		return round(s) + " s"
	}
}
