package cycles

import "math"

// A trial is what the marks of a view are like in some excerpts.
type trial struct {
	view
	stiffness float64

	cycles  float64 // that the excerpts have room for
	median  float64 // of the marks' spacings
	clarity float64 // from 0 to 1
	brevity float64 // of events: near 1 if little happens between them
}

// try judges how well marks stand out from the other peaks, and how alike neighbours are
// in height and spacing. Each cycle counts for the time that it covers.
func (f *finder) try(v view, stiffness float64, excerpts int) trial {
	const cyclesEach, nearEnough = 32, 0.59
	var clarity, room, shapes, brevity float64
	var all []float64
	for _, e := range f.excerpts(int(cyclesEach*v.period), excerpts) {
		marks, peaks := f.mark(v, e, stiffness, 1)
		if room += max(float64(e.to-e.from)-float64(2*v.period), v.period); len(marks) < 3 {
			continue
		}
		lengths, rejected := lengthsOf(marks), runnersUp(peaks, marks)
		for i := 1; i < len(lengths); i++ {
			if a, b := marks[i].persistence, marks[i+1].persistence; likeness(lengths[i], v.period) > nearEnough {
				standsOut, even := max(0, 1-rejected[i]/min(a, b)), likeness(lengths[i], lengths[i-1])
				clarity += float64(lengths[i] * standsOut * math.Sqrt(likeness(a, b)) * even * even)
			}
		}
		if all = append(all, lengths...); v.isEvents() {
			background := f.background()
			for i, length := range lengths {
				brevity += marks[i].persistence / (marks[i].persistence + background)
				shapes += f.resemblance(marks[i].at, length, length)
			}
		}
	}
	count := float64(len(all))
	if count < 3 {
		return trial{view: v, stiffness: stiffness}
	}
	// An envelope cannot tell a rise from a fall. Where its marks are each other's opposites,
	// as the two edges of a square wave are, they are not cycles.
	sameWay := max(0, min(1, 1+1.5*shapes/count))
	return trial{v, stiffness, room / v.period, quantile(all, 0.5), min(clarity/room, 1) * sameWay, brevity / count}
}

// guess puts the clarity on a scale from the most that filtered noise has to 1. It returns
// none if so few cycles could be as clear by chance.
func (t trial) guess() guess {
	ofNoise := 0.5
	if t.isEvents() {
		ofNoise = 0.24
	}
	strength := (t.clarity - ofNoise) / (1 - ofNoise)
	if strength <= max(0.1, 1/math.Sqrt(t.cycles)) {
		return guess{}
	}
	return guess{period: t.median, strength: strength, stiffness: loose, view: t.view}
}

// byPeaks tries all views at periods from short to long.
func (f *finder) byPeaks() (best guess) {
	const excerpts = 8
	var heaviest float64
	for period := 8.0; 3*period < float64(f.len()); period *= 1.6 {
		for _, v := range viewsAt(period) {
			g, toBeat := f.try(v, loose, excerpts).guess(), heaviest
			if best.view.isEvents() && v.isEvents() && g.period > 1.3*best.period {
				toBeat *= 2 // every second or third event is often more regular than all
			}
			if weight := f.weigh(g); weight > toBeat {
				best, heaviest = g, weight
			}
		}
	}
	return best
}

// bestViews returns the clearest view for a guess, and the view of the series' own peaks.
// Of two that are as clear, the one of briefer events places its marks better.
func (f *finder) bestViews(g guess, stiffness float64) (clearest, upright trial) {
	const excerpts = 16
	fit := func(t trial) float64 {
		if t.isEvents() {
			return t.clarity + float64(0.8*(t.brevity-0.6))
		}
		return t.clarity
	}
	const slower = 1.3 // which leaves room for the pace to fall
	views := append(viewsAt(g.period), view{slower * g.period, 1, 0}, view{slower * g.period, -1, 0})
	if g.view.period > 0 {
		views = append(views, g.view)
	}
	for i, v := range views {
		t := f.try(v, stiffness, excerpts)
		if i == 0 || fit(t) > fit(clearest) {
			clearest = t
		}
		if v.sign == f.up && (upright.period == 0 || t.clarity > upright.clarity) {
			upright = t
		}
	}
	return clearest, upright
}
