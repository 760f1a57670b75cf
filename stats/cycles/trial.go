package cycles

import "math"

// excerptCycles is the length of an excerpt in periods. It is long enough for the running
// medians to settle.
const excerptCycles = 32

// A trial describes the marks of a view in some excerpts.
type trial struct {
	view
	marks   []peak
	length  float64 // the median length of the cycles; 0 if there are too few to judge
	room    float64 // how many cycles the excerpts have room for
	clarity float64 // from 0 to 1; see cycleClarity

	// contrast is the mean share of the marks' height that lies above the background of the
	// envelope. It is 0 for peaks and troughs.
	contrast float64
}

// try marks up to so many excerpts of a view, and judges the marks. Each cycle adds to the
// clarity for the time that it covers.
func (f *finder) try(v view, stiffness float64, maxExcerpts int) trial {
	t := trial{view: v}
	var allLengths []float64
	var duration, clearTime, contrast, resemblance float64
	for _, e := range f.excerpts(int(excerptCycles*v.period), maxExcerpts) {
		// The first two cycles of an excerpt have too few cycles before them to be judged.
		duration += max(float64(e.to-e.from)-float64(2*v.period), v.period)
		marks, peaks := f.firstMarks(v, e, stiffness)
		if len(marks) < 3 {
			continue
		}
		lengths, others := lengthsOf(marks), runnersUp(marks, peaks)
		for i := 1; i < len(lengths); i++ {
			clearTime += float64(lengths[i] * cycleClarity(v, marks[i], marks[i+1], others[i], lengths[:i+1]))
		}
		if v.mark == Events {
			background := f.background()
			for i, length := range lengths {
				contrast += marks[i].persistence / (marks[i].persistence + background)
				resemblance += f.resemblance(marks[i].at, length, length)
			}
		}
		t.marks = append(t.marks, marks...)
		allLengths = append(allLengths, lengths...)
	}
	if len(allLengths) == 0 {
		return t
	}

	count := float64(len(allLengths))
	t.length = median(allLengths)
	t.room = duration / max(v.period, t.length)
	t.contrast = contrast / count
	// An envelope cannot tell a rise from a fall. Where its marks are each other's opposites,
	// as the two edges of a square wave are, they are not cycles.
	const opposite = -2.0 / 3
	t.clarity = min(clearTime/duration, 1) * ramp(resemblance/count, opposite, 0)
	return t
}

// cycleClarity judges the cycle between two marks, from 0 to 1. It is high if the marks
// stand out from the runner-up between them, if they are equally high, and if the cycle
// is as long as the one before. The lengths end with this cycle's.
func cycleClarity(v view, from, to peak, runnerUp float64, lengths []float64) float64 {
	// A view does not suit cycles whose likeness to its period is below these.
	const minWaveFit, minEventFit = 0.59, 0.45

	last := len(lengths) - 1
	fit := likeness(lengths[last], v.period)
	evenness := likeness(lengths[last], lengths[last-1])
	switch {
	case v.mark != Events && fit > minWaveFit:
		evenness *= evenness // Smoothed noise has fairly even peaks, so more is asked of waves.
	case v.mark == Events && fit > minEventFit:
		if last > 1 { // Early and late events may take turns.
			evenness = max(evenness, likeness(lengths[last], lengths[last-2]))
		}
	default:
		return 0
	}
	standsOut := max(0, 1-runnerUp/min(from.persistence, to.persistence))
	return standsOut * math.Sqrt(likeness(from.persistence, to.persistence)) * evenness
}

// strength puts the clarity on a scale from 0, which filtered noise seldom exceeds, to 1.
func (t trial) strength() float64 {
	const (
		waveNoise, eventNoise = 0.5, 0.15 // the clarity of noise
		noContrast            = 0.3       // the envelope of a steady tone has less
		fullContrast          = 0.8       // the marks are five times as high as the background
	)
	if t.mark != Events {
		return (t.clarity - waveNoise) / (1 - waveNoise)
	}
	clarity := float64(t.clarity * ramp(t.contrast, noContrast, fullContrast))
	return (clarity - eventNoise) / (1 - eventNoise)
}

// isSignificant reports whether the marks are clearer than so few cycles can be by chance.
func (t trial) isSignificant() bool {
	const (
		chance      = 0.85 // Under 1% of noises and walks reach this ÷ √cycles in some view.
		minStrength = 0.1  // however long the series is
	)
	return t.length > 0 && t.strength() > max(minStrength, chance/math.Sqrt(t.room))
}

// survey tries views at periods from short to long.
func (f *finder) survey() []trial {
	const (
		maxExcerpts = 8
		firstPeriod = 8 // shorter cycles have too few samples for a clear shape
		minCycles   = 3
		wideRatio   = 1.6 // of successive periods; a view suits cycles that differ by as much
		narrowRatio = 1.3 // for a given range, which leaves time for a closer look
	)
	from, to := float64(firstPeriod), float64(f.len())/minCycles
	ratio := wideRatio
	if f.opt.hasRange() {
		ratio = narrowRatio
		to = min(f.opt.MaxPeriod, float64(f.len()))
		from = max(minPeriod, min(narrowRatio*f.opt.MinPeriod, (f.opt.MinPeriod+to)/2))
	}
	var trials []trial
	for period := from; period <= to; period *= ratio {
		for _, v := range f.surveyViews(period) {
			trials = append(trials, f.try(v, loose, maxExcerpts))
		}
	}
	return trials
}
