package cycles

import (
	"math"
	"slices"
)

// A plan is what the first stage hands to the second.
type plan struct {
	candidate                 // that was chosen
	shortest, longest float64 // the range of the periods
	stiffness         float64

	clearest trial // whose marks give the period
	marked   trial // whose marks are the result; peaks are preferred to slightly clearer troughs

	// rivalry is the weight of the heaviest trial with another period ÷ the chosen weight.
	rivalry float64
}

// A candidate is a period that the series may have. The zero candidate is none.
type candidate struct {
	period   float64
	strength float64 // of the evidence, from 0 as for noise to 1
	swing    float64 // how far the series moves in a cycle, in levels
	mark     Mark    // of the trial that found the period; empty for the other tests
	isWhole  bool    // the period is a whole number of samples, and holds from end to end
}

// weight compares candidates. It prefers a large swing to a faint hum, and a period to its
// multiples, which have the same swing.
func (c candidate) weight() float64 {
	const eventFavour = 2 // Events may be unevenly spaced, and their brief peaks add little swing.
	if c.period == 0 {
		return 0
	}
	weight := c.strength * c.swing / math.Sqrt(math.Sqrt(c.period))
	if c.mark == Events {
		return eventFavour * weight
	}
	return weight
}

// agrees reports whether two candidates are estimates of the same period.
func (c candidate) agrees(other candidate) bool {
	const minLikeness = 0.8
	return c.period > 0 && likeness(c.period, other.period) > minLikeness
}

// explains reports whether c accounts for the series so well that it replaces a heavier
// candidate, whose period is a multiple of c's or a rounded form of it.
func (c candidate) explains(heavier candidate) bool {
	const (
		minStrength   = 0.85
		minSwingShare = 0.6   // Samples can miss the extremes of a short cycle.
		maxRounding   = 0.05  // the most by which rounding shortens a period, as a share of it
		samePeriod    = 0.005 // a smaller difference is within the error of the estimate
	)
	excess := c.period/heavier.period - 1
	isOtherPeriod := excess < maxRounding && math.Abs(excess) > samePeriod
	return isOtherPeriod && c.strength > minStrength && c.swing > minSwingShare*heavier.swing
}

// makePlan is the first stage. It returns false if the series has no period. If the range
// of the periods is given, it plans for the likeliest period in it, however weak that is.
func (f *finder) makePlan() (plan, bool) {
	const (
		paceRange = 4   // the factor by which the period may change, unless its range is given
		minSteady = 0.5 // the strength at which stiff marks do better than the given range alone
	)
	trials := f.survey()
	candidates := f.candidatesOf(trials)
	byMarks := heaviest(candidates)
	p := plan{candidate: choosePeriod(byMarks, f.byRepeats(), f.bySeason()), stiffness: loose}
	if p.period == 0 && !f.opt.hasRange() {
		return plan{}, false
	}
	for _, c := range candidates {
		if !c.agrees(p.candidate) {
			p.rivalry = max(p.rivalry, c.weight()/p.weight())
		}
	}

	// If no marks show the period by themselves, they must be held to it.
	switch {
	case p.agrees(byMarks):
	case f.opt.hasRange() && p.strength < minSteady && !p.isWhole:
		p.candidate = candidate{period: f.likeliestPeriod(trials)}
	default:
		p.stiffness = stiff
	}

	p.shortest, p.longest = p.period/paceRange, p.period*paceRange
	if f.opt.hasRange() {
		p.shortest, p.longest = f.opt.MinPeriod, f.opt.MaxPeriod
	}
	p.clearest, p.marked = f.chooseViews(p.period, p.stiffness)
	return p, true
}

// candidatesOf returns a candidate for each trial that is significant.
func (f *finder) candidatesOf(trials []trial) []candidate {
	var all []candidate
	for _, t := range trials {
		if t.isSignificant() && f.opt.allowsPeriod(t.length) {
			all = append(all, candidate{period: t.length, strength: t.strength(), swing: f.swing(t.length), mark: t.mark})
		}
	}
	return all
}

// heaviest returns the best of candidates that are ordered from short views to long ones.
func heaviest(candidates []candidate) candidate {
	// Every second or third event is often more regular than all of them, so a longer
	// period must be this much heavier than a period of events.
	const eventLead = 2
	var best candidate
	for _, c := range candidates {
		toBeat := best.weight()
		if best.mark == Events && c.period > best.period && !c.agrees(best) {
			toBeat *= eventLead
		}
		if c.weight() > toBeat {
			best = c
		}
	}
	return best
}

// choosePeriod decides among the candidates of the three tests.
func choosePeriod(byMarks, repeat, season candidate) candidate {
	const seasonFavour = 3 // A season is tested more sharply than a repeat, and its swing has no noise.
	best := repeat
	if seasonFavour*season.weight() > repeat.weight() {
		best = season
	}
	if byMarks.weight() > best.weight() && !(best.isWhole && best.agrees(byMarks)) {
		best = byMarks
	}
	for _, c := range []candidate{byMarks, repeat, season} {
		if c.explains(best) {
			best = c
		}
	}
	return best
}

// likeliestPeriod returns the period of the strongest trial, within the given range.
func (f *finder) likeliestPeriod(trials []trial) float64 {
	longest := min(f.opt.MaxPeriod, float64(f.len()))
	period := math.Sqrt(f.opt.MinPeriod * longest) // for a series too short for any trial
	strongest := math.Inf(-1)
	for _, t := range trials {
		if t.length > 0 && t.strength() > strongest {
			period, strongest = t.length, t.strength()
		}
	}
	return clamp(period, max(f.opt.MinPeriod, minPeriod), max(longest, minPeriod))
}

// The details of views, in periods.
const (
	fineWave   = 1.0 / 8   // keeps cycles that are far shorter than the period
	usualWave  = 1.0 / 4   // keeps four fifths of a sine, and little of its third harmonic
	coarseWave = 1.0 / 2.5 // merges the several peaks that one cycle may have

	// A heartbeat of an ECG is seen best at about a thirtieth of the period.
	fineEvent   = 1.0 / 48
	usualEvent  = 1.0 / 24
	coarseEvent = 1.0 / 12
)

// surveyViews returns the few views that are enough to notice a period.
func (f *finder) surveyViews(period float64) []view {
	return slices.Concat(
		f.views(Peaks, period, usualWave),
		f.views(Troughs, period, usualWave),
		f.views(Events, period, usualEvent, fineEvent),
	)
}

// views returns a view for each of the details, if the options allow the mark. Events need
// a detail of a sample or more, so short periods have none unless they were asked for.
func (f *finder) views(mark Mark, period float64, details ...float64) []view {
	if !f.opt.allowsMark(mark) {
		return nil
	}
	var all []view
	for _, share := range details {
		if mark != Events || share*period >= 1 {
			all = append(all, view{mark: mark, period: period, detail: share * period})
		}
	}
	if len(all) == 0 && f.opt.Mark == Events {
		return []view{{mark: Events, period: period, detail: 1}}
	}
	return all
}

// closeExcerpts is how many excerpts decide among the views of the chosen period.
const closeExcerpts = 16

// chooseViews returns the clearest view at a period, and the view to mark.
func (f *finder) chooseViews(period, stiffness float64) (clearest, marked trial) {
	peaks := f.clearestWave(Peaks, period, stiffness)
	troughs := f.clearestWave(Troughs, period, stiffness)
	events := f.clearestEvents(period, stiffness)
	switch f.opt.Mark {
	case Peaks:
		return peaks, peaks
	case Troughs:
		return troughs, troughs
	case Events:
		return events, events
	}

	switch {
	case f.prefersEvents(events, max(peaks.clarity, troughs.clarity)):
		return events, events
	case peaks.clarity >= troughs.clarity:
		return peaks, peaks
	case isFarClearer(troughs, peaks):
		return troughs, troughs
	default:
		return troughs, peaks // People expect marks on peaks.
	}
}

// isFarClearer reports whether b falls short of perfect clarity by far more than a does.
func isFarClearer(a, b trial) bool {
	const factor, margin = 1.5, 0.15 // The margin decides if both are nearly perfect.
	return 1-b.clarity > float64(factor*(1-a.clarity))+margin
}

// clearestWave returns the best trial of peaks or of troughs at a period.
func (f *finder) clearestWave(mark Mark, period, stiffness float64) trial {
	// Smoothing makes any marks look clearer, so each coarser view must be better by this much.
	const handicap = 0.05
	var best trial
	bestScore := math.Inf(-1)
	for i, v := range f.views(mark, period, fineWave, usualWave, coarseWave) {
		t := f.try(v, stiffness, closeExcerpts)
		if score := t.clarity - float64(handicap*float64(i)); score > bestScore {
			best, bestScore = t, score
		}
	}
	return best
}

// clearestEvents returns the best trial of events at a period. A cycle may have several
// bursts, as a heartbeat has its QRS complex and its T wave. The briefest that is fairly
// clear is the event, and a coarser view is taken only if it marks the same events.
func (f *finder) clearestEvents(period, stiffness float64) trial {
	const (
		fairlyClear  = 0.3  // of the highest strength
		minAgreement = 0.75 // marking every second event gives 0.67
	)
	var trials []trial
	var strongest float64
	for _, v := range f.views(Events, period, fineEvent, usualEvent, coarseEvent) {
		t := f.try(v, stiffness, closeExcerpts)
		trials = append(trials, t)
		strongest = max(strongest, t.strength())
	}
	first := slices.IndexFunc(trials, func(t trial) bool { return t.strength() >= fairlyClear*strongest })

	var best trial
	for i, t := range trials {
		isSame := first < 0 || i == first || agreement(t.marks, trials[first].marks, t.view) > minAgreement
		if isSame && (best.mark == "" || t.clarity > best.clarity) {
			best = t
		}
	}
	return best
}

// prefersEvents decides between a trial of events and waves of some clarity. Clarity alone
// would not do, since the upstroke of a pulse wave is as clear in an envelope as a heartbeat.
func (f *finder) prefersEvents(events trial, waveClarity float64) bool {
	const (
		minContrast     = 0.6 // the envelope of noise has about 0.5
		evenSharpness   = 0.2 // pulse waves have under 0.15, and nearly all ECGs over 0.3
		sharpnessWeight = 2   // so a sharpness of 0.7 outweighs any difference in clarity
	)
	if events.contrast < minContrast {
		return false
	}
	return events.clarity+float64(sharpnessWeight*(f.sharpness(events)-evenSharpness)) > waveClarity
}

// sharpness returns how far the usual event stands above or below the signal on both of its
// sides, as a share of the swing. An edge has none, and a spike has 1 or more.
func (f *finder) sharpness(events trial) float64 {
	reach := max(1, int(eventRadius*events.period))
	radius := int(events.detail / 4)
	heights := make([]float64, len(events.marks))
	for i, m := range events.marks {
		for _, sign := range []float64{1, -1} {
			at := f.extreme(m.at, reach, radius, sign)
			sides := f.around(at, reach)
			higherSide := max(sign*f.mean(sides.from, radius), sign*f.mean(sides.to-1, radius))
			heights[i] = max(heights[i], float64(sign*f.mean(at, radius))-higherSide)
		}
	}
	return median(heights) / max(f.swing(events.period), roundingError)
}
