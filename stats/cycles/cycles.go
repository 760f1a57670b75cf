package cycles

import (
	"math"

	"github.com/banana-tda/banana/internal/base/numeric"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats/internal/prominence"
)

// A Mark is the kind of sample that marks a cycle.
type Mark string

// The kinds of mark.
const (
	Peaks   Mark = "peak"   // a local maximum of the series
	Troughs Mark = "trough" // a local minimum of the series
	Events  Mark = "event"  // a brief burst of either sign, such as a heartbeat in an ECG
)

// minPeriod is the shortest period, in samples, that a sampled series can show.
const minPeriod = 2

// Options say what is known about the cycles. What they leave zero is detected.
type Options struct {
	// MinPeriod and MaxPeriod are the range of the cycles' lengths, in samples. No cycle is
	// shorter or longer, and a longer stretch without a mark is a pause. Give both or neither.
	MinPeriod, MaxPeriod float64

	Mark Mark
}

func (o Options) hasRange() bool { return o.MinPeriod != 0 || o.MaxPeriod != 0 }

// allowsPeriod reports whether a cycle may be so many samples long.
func (o Options) allowsPeriod(period float64) bool {
	return !o.hasRange() || (o.MinPeriod <= period && period <= o.MaxPeriod)
}

// allowsMark reports whether cycles may have that kind of mark.
func (o Options) allowsMark(mark Mark) bool { return o.Mark == "" || o.Mark == mark }

// Validate returns an error if the mark is unknown, or if no cycle could fit the range.
func (o Options) Validate() error {
	switch o.Mark {
	case "", Peaks, Troughs, Events:
	default:
		return plain.Errorf("{mark} is %q, but must be peak, trough or event", string(o.Mark))
	}
	var fault string
	switch {
	case !o.hasRange():
		return nil
	case !isPositive(o.MinPeriod) || !isPositive(o.MaxPeriod):
		fault = "both ends must be positive and finite"
	case o.MinPeriod > o.MaxPeriod:
		fault = "the shortest period must come first"
	case o.MinPeriod == o.MaxPeriod || math.Ceil(o.MinPeriod) > o.MaxPeriod:
		fault = "that range is empty; leave room on both sides of the period"
	case o.MaxPeriod < minPeriod:
		fault = "a cycle has at least 2 samples"
	default:
		return nil
	}
	return plain.Errorf("{period} is from %.6g to %.6g samples, but %s", o.MinPeriod, o.MaxPeriod, fault)
}

func isPositive(x float64) bool { return x > 0 && numeric.IsFinite(x) }

// A Result describes the cycles of a series.
type Result struct {
	// Period is the typical length of a cycle in samples, and NaN if the series is not periodic.
	Period float64

	// Periodicity is the correlation of the series' slopes with the slopes one period later:
	// 0 if there is no period, and 1 if the series is exactly periodic.
	Periodicity float64

	// Variation is the standard deviation of the lengths ÷ their mean; NaN for fewer than two.
	Variation float64

	Cycles []Cycle // in order; none if there is no period, or if a trend hides the peaks
	Mark   Mark    // what marks the cycles; empty if there are none

	// Confidence says how far the marks can be trusted, from 0 to 1. It is 0 if there are none.
	Confidence float64
}

// minConfidence is the confidence below which a result is in doubt.
const minConfidence = 0.5

// InDoubt reports whether the confidence is below 0.5. The marks may then be wrong or
// absent, and should be checked.
func (r Result) InDoubt() bool { return r.Confidence < minConfidence }

// A Cycle is marked by one sample.
type Cycle struct {
	Peak        int     // the index of that sample, whichever kind of mark it is
	Length      int     // samples to the next mark; 0 for the last, and across a pause or a gap
	Persistence float64 // of the mark's peak in the filtered series, in the unit of the values
}

// Find returns the cycles of a series, in which NaN and the infinities are missing samples.
// The marks do not depend on the unit or the offset, nor the period on the sign. It takes
// linear time.
func Find(values []float64) Result { return find(values, Options{}) }

// FindWith is like [Find], but keeps to the range of periods and the kind of mark that the
// options give. Its only errors are those of [Options.Validate].
func FindWith(values []float64, opt Options) (Result, error) {
	if err := opt.Validate(); err != nil {
		return Result{}, err
	}
	return find(values, opt), nil
}

// A finder holds a series, and the memory that one view of it leaves to the next.
type finder struct {
	*signal
	opt Options

	heights []float64 // of the latest view
	totals  []float64 // for blur
	maxima  prominence.Finder
}

func find(values []float64, opt Options) Result {
	none := Result{Period: math.NaN(), Variation: math.NaN()}
	f := &finder{signal: newSignal(values), opt: opt}
	if f.signal == nil {
		return none
	}

	p, ok := f.makePlan()
	if !ok {
		return none
	}

	// The period is measured on the clearest view, so that it does not depend on the sign.
	marks := f.follow(p, p.clearest.view)
	period, ok := f.periodOf(p, marks)
	if !ok {
		return none
	}
	r := Result{Period: period, Periodicity: f.periodicity(marks, period), Mark: p.marked.mark}
	if p.marked.view != p.clearest.view {
		marks = f.follow(p, p.marked.view)
	}
	r.Confidence = f.confidence(p, marks)
	r.Cycles = f.cyclesOf(marks, p.marked.view, period)
	r.Variation = variation(r.Cycles)
	if len(r.Cycles) == 0 {
		r.Mark, r.Confidence = "", 0
	}
	return r
}
