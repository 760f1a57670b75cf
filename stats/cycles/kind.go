package cycles

import (
	"math"
	"slices"
)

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
	const minSmoothing = 0.6 // of a given shortest period; it removes the ripple within such a cycle
	if !f.opt.allowsMark(mark) {
		return nil
	}
	var all []view
	for _, share := range details {
		v := view{mark: mark, period: period, detail: share * period}
		if mark != Events {
			v.detail = max(v.detail, min(minSmoothing*f.opt.MinPeriod, coarseWave*period))
		}
		if (mark != Events || v.detail >= 1) && !slices.Contains(all, v) {
			all = append(all, v)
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

	clearest = peaks
	if troughs.clarity > peaks.clarity {
		clearest = troughs
	}
	switch {
	case f.prefersEvents(events, clearest.clarity):
		return events, events
	case f.prefersTroughs(period, stiffness):
		return clearest, troughs
	default:
		return clearest, peaks
	}
}

// prefersTroughs reports whether troughs are clear, and far clearer than peaks, which people
// expect otherwise. It compares fine views, since smoothing gives any cycle a clear peak.
func (f *finder) prefersTroughs(period, stiffness float64) bool {
	const minClarity, minLead = 0.8, 0.18 // The troughs of noisy sines and of pulses lead by less.
	clarity := func(mark Mark) float64 {
		return f.try(view{mark: mark, period: period, detail: fineWave * period}, stiffness, closeExcerpts).clarity
	}
	troughs := clarity(Troughs)
	return troughs > minClarity && troughs > clarity(Peaks)+minLead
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

// minSharpness separates events from the edges of waves. Pulse waves have a sharpness
// under 0.15, and nearly all ECGs have over 0.3.
const minSharpness = 0.2

// prefersEvents decides between a trial of events and waves of some clarity. Clarity alone
// would not do, since the upstroke of a pulse wave is as clear in an envelope as a heartbeat.
func (f *finder) prefersEvents(events trial, waveClarity float64) bool {
	const (
		minContrast     = 0.6 // the envelope of noise has about 0.5
		sharpnessWeight = 2   // so a sharpness of 0.7 outweighs any difference in clarity
	)
	if events.contrast < minContrast {
		return false
	}
	return events.clarity+float64(sharpnessWeight*(f.sharpness(events)-minSharpness)) > waveClarity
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
