package cycles

import "math"

// A guess is a period that the signal may have. The zero guess is none.
type guess struct {
	period    float64
	strength  float64 // from 0, as for noise, to 1
	stiffness float64 // that its marks need
	exact     bool    // the period is a whole number, and holds from end to end
	view      view    // that showed it, if peaks did
}

// weigh sets a guess against those of other periods. It prefers a large swing to a faint
// hum, a period to its multiples, and events, whose spacing may well be uneven, to waves.
func (s *signal) weigh(g guess) float64 {
	if g.period == 0 {
		return 0
	}
	weight := g.strength * s.swing(g.period) / fourthRoot(g.period)
	if g.view.isEvents() {
		return 2 * weight
	}
	return weight
}

func fourthRoot(x float64) float64 { return math.Sqrt(math.Sqrt(x)) }

func (g guess) agrees(other guess) bool {
	return g.period > 0 && likeness(g.period, other.period) > 0.8
}

// guess returns the best of the three guesses.
func (f *finder) guess() guess {
	if f.signal == nil {
		return guess{}
	}
	peaks, other := f.byPeaks(), f.byRepeats()
	if season := f.bySeason(); f.prefersSeason(season, other) {
		other = season
	}
	if other.agrees(peaks) && !other.exact || !other.agrees(peaks) && f.weigh(peaks) > f.weigh(other) {
		return peaks
	}
	return other
}

// prefersSeason favours the season, whose test is the sharper, unless the repeat shows that
// the true period is not a whole number or drifts.
func (s *signal) prefersSeason(season, repeat guess) bool {
	const favour = 3
	if season.period == 0 || repeat.period == 0 {
		return season.period > 0
	}
	// Two cycles of 4.5 samples make a season of 9.
	if times := math.Round(season.period / repeat.period); times > 1 && math.Mod(season.period, times) != 0 {
		return repeat.strength < 0.85*season.strength && favour*s.weigh(season) > s.weigh(repeat)
	}
	if season.agrees(repeat) && season.strength > 0.5 { // then the repeat is precise, too
		return math.Abs(season.period-repeat.period) < 0.1 || repeat.strength < season.strength
	}
	return favour*s.weigh(season) > s.weigh(repeat)
}
