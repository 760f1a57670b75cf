package cycles

import "math"

// A plan is what the first stage hands to the second.
type plan struct {
	candidate                 // that was chosen
	shortest, longest float64 // the range of the periods
	stiffness         float64

	clearest trial // whose marks give the period
	marked   trial // whose marks are the result; peaks are preferred to slightly clearer troughs

	rivalry float64 // near 1 if another period is as likely
}

// A candidate is a period that the series may have. The zero candidate is none.
type candidate struct {
	period   float64
	strength float64 // of the evidence, from 0 as for noise to 1
	swing    float64 // how far the series moves in a cycle, in levels
	isWhole  bool    // the period is a whole number of samples, and holds from end to end

	sharpness float64 // from 0 to 1; see [finder.sharpness]. It is 0 unless the cycles are events.
}

// weight compares candidates. It prefers a large swing to a faint hum, and a period to its
// multiples, which have the same swing.
func (c candidate) weight() float64 {
	if c.period == 0 {
		return 0
	}
	return c.strength * c.swing / math.Sqrt(math.Sqrt(c.period))
}

// agrees reports whether two candidates are estimates of the same period.
func (c candidate) agrees(other candidate) bool {
	const minLikeness = 0.8
	return c.period > 0 && likeness(c.period, other.period) > minLikeness
}

// explainingStrength is the strength at which a period leaves little of a series unexplained.
const explainingStrength = 0.85

// explains reports whether c accounts for the series so well that it replaces a heavier
// candidate with a longer period.
func (c candidate) explains(heavier candidate) bool {
	const (
		minSwingShare = 0.6 // Samples can miss the extremes of a short cycle.

		// Two cycles of 8.5 samples make a season of 17. The parts of a real season, such as
		// half-years, are whole numbers, so a period that is not needs less strength.
		fractionStrength = 0.7
	)
	if c.period == 0 || c.period >= heavier.period || c.agrees(heavier) {
		return false
	}
	needed := explainingStrength
	if heavier.isWhole && math.Mod(heavier.period, math.Round(heavier.period/c.period)) != 0 {
		needed = fractionStrength
	}
	return c.strength > needed && c.swing > minSwingShare*heavier.swing
}

// makePlan is the first stage. It returns false if the series has no period. If the range
// of the periods is given, it plans for the likeliest period in it, however weak that is.
func (f *finder) makePlan() (plan, bool) {
	const (
		paceRange = 4   // the factor by which the period may change, unless its range is given
		minSteady = 0.5 // the strength at which a repeat is a better guide than the given range
	)
	trials := f.survey()
	candidates := f.candidatesOf(trials)
	byMarks := heaviest(candidates)
	p := plan{candidate: choosePeriod(byMarks, f.byRepeats(), f.bySeason()), stiffness: loose}
	if p.period == 0 && !f.opt.hasRange() {
		return plan{}, false
	}
	p.rivalry = rivalry(p.candidate, candidates)

	// If no marks show the period by themselves, they may have to be held to it.
	isSteady := !p.agrees(byMarks)
	isWeak := p.strength < minSteady && !p.isWhole
	if isSteady && isWeak && f.opt.hasRange() {
		p.candidate = candidate{period: f.likeliestPeriod(trials)}
		isSteady = false
	}
	p.clearest, p.marked = f.chooseViews(p.period, loose)
	if isSteady {
		if clearest, marked := f.chooseViews(p.period, stiff); needsStiffness(p.clearest, clearest) {
			p.clearest, p.marked = clearest, marked
			p.stiffness = stiff
		}
	}

	p.shortest, p.longest = p.period/paceRange, p.period*paceRange
	if f.opt.hasRange() {
		p.shortest, p.longest = f.opt.MinPeriod, f.opt.MaxPeriod
	}
	return p, true
}

// needsStiffness compares trials with loose and with stiff marks. Loose marks follow a
// changing pace better, so they are kept if they are fairly clear, and about as clear.
func needsStiffness(looseMarks, stiffMarks trial) bool {
	const minClarity, margin = 0.35, 0.05
	return looseMarks.clarity < max(minClarity, stiffMarks.clarity-margin)
}

// rivalry returns the weight of the heaviest candidate with another period ÷ the weight of
// the chosen period. A period that explains the series has no rival.
func rivalry(chosen candidate, candidates []candidate) float64 {
	if chosen.period == 0 || chosen.strength > explainingStrength {
		return 0
	}
	own, other := chosen.weight(), 0.0
	for _, c := range candidates {
		if c.agrees(chosen) {
			own = max(own, c.weight())
		} else {
			other = max(other, c.weight())
		}
	}
	return other / max(own, math.SmallestNonzeroFloat64)
}

// candidatesOf returns a candidate for each trial that is significant.
func (f *finder) candidatesOf(trials []trial) []candidate {
	// Events may be unevenly spaced, which lowers their strength, and the swing misses most
	// of a spike. Without these factors, a wandering baseline outweighs an irregular heartbeat.
	const eventFavour, spikeFavour = 1.5, 2
	var all []candidate
	for _, t := range trials {
		if !t.isSignificant() || !f.opt.allowsPeriod(t.length) {
			continue
		}
		c := candidate{period: t.length, strength: t.strength(), swing: f.swing(t.length)}
		if t.mark == Events {
			c.sharpness = min(f.sharpness(t), 1)
			c.swing *= eventFavour + float64(spikeFavour*c.sharpness)
		}
		all = append(all, c)
	}
	return all
}

// heaviest returns the best of candidates that are ordered from short views to long ones.
func heaviest(candidates []candidate) candidate {
	// Every second or third event is often more regular than all of them, so a longer
	// period must be this much heavier than a period of sharp events.
	const eventLead = 2
	var best candidate
	for _, c := range candidates {
		toBeat := best.weight()
		if best.sharpness > minSharpness && c.period > best.period && !c.agrees(best) {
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
	confirmsSeason := best.isWhole && best.agrees(byMarks)
	if byMarks.weight() > best.weight() && !confirmsSeason {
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
