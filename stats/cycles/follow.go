package cycles

import (
	"math"
	"slices"
)

// follow marks the whole signal, a stretch at a time, and returns the marks at their own samples.
func (f *finder) follow(v view, stiffness float64) (all []peak) {
	const cyclesEach, margin, rounds = 1024, 32, 3
	for _, e := range f.excerpts(int(cyclesEach*v.period), math.MaxInt) {
		extra := int(margin * v.period)
		marks, _ := f.mark(v, stretch{max(e.from-extra, 0), min(e.to+extra, f.len())}, stiffness, rounds)
		for _, m := range marks {
			if m.at >= e.from && m.at < e.to {
				all = append(all, m)
			}
		}
	}
	return f.sharpen(f.withoutPauses(all), v)
}

// withoutPauses drops the marks that are both faint and unlike their neighbours. Faint
// ones that are alike are cycles at a lower amplitude.
func (f *finder) withoutPauses(marks []peak) []peak {
	if len(marks) < 8 {
		return marks
	}
	periods := runningMedian(lengthsOf(marks), 4)
	alike := make([]float64, len(periods))
	for i := range alike {
		alike[i] = f.resemblance(marks[i].at, float64(marks[i+1].at-marks[i].at), periods[i])
		if i+2 < len(marks) { // two kinds of cycle may take turns
			alike[i] = max(alike[i], f.resemblance(marks[i].at, float64(marks[i+2].at-marks[i].at), periods[i]))
		}
	}
	alike = runningMedian(alike, 4)
	alike = append(alike, alike[len(alike)-1])
	usual := quantile(slices.Clone(alike), 0.9)
	var heights []float64
	for i, m := range marks {
		if alike[i] >= min(usual, 0.9*usual) {
			heights = append(heights, m.persistence)
		}
	}
	faint := 0.3 * quantile(heights, 0.5)
	kept := marks[:0]
	for i, m := range marks {
		if m.persistence >= faint || alike[i] >= 0.65*usual {
			kept = append(kept, m)
		}
	}
	return kept
}

// sharpen moves each mark to the extreme sample near it. In noise that would only scatter
// them, so it takes the extreme of the narrowest mean that keeps their spacing as even.
func (f *finder) sharpen(marks []peak, v view) []peak {
	sign, reach := v.sign, max(1, int(v.period/5))
	if v.isEvents() {
		reach = max(1, int(v.period/10))
		var skew float64
		for i := 0; i < len(marks); i += 1 + len(marks)/256 {
			m := marks[i]
			up, down := f.extreme(m.at, reach, 0, 1), f.extreme(m.at, reach, 0, -1)
			skew += f.mean(up, 0) + f.mean(down, 0) - float64(2*f.mean(m.at, 2*reach))
		}
		sign = math.Copysign(1, skew)
	}
	allowed := float64(1.25*unevenness(marks)) + 0.5 + v.period/200
	for radius := 0; radius < reach; radius = 3*radius + 1 {
		moved := slices.Clone(marks)
		for i := range moved {
			moved[i].at = f.extreme(moved[i].at, reach, radius, sign)
		}
		if unevenness(moved) <= allowed {
			marks = moved
			break
		}
	}
	slices.SortStableFunc(marks, func(a, b peak) int { return a.at - b.at })
	return slices.CompactFunc(marks, func(a, b peak) bool { return a.at == b.at })
}

// extreme returns the sample within reach of another at which the mean, times a sign, is highest.
func (s *signal) extreme(around, reach, radius int, sign float64) (at int) {
	highest := math.Inf(-1)
	for i := max(around-reach, 0); i <= min(around+reach, s.len()-1); i++ {
		if h := sign * s.mean(i, radius); h > highest {
			at, highest = i, h
		}
	}
	return at
}

// unevenness is the mean difference in length between a cycle and the next.
func unevenness(marks []peak) float64 {
	var sum int
	for i := 2; i < len(marks); i++ {
		change := marks[i].at - 2*marks[i-1].at + marks[i-2].at
		sum += max(change, -change)
	}
	return float64(sum) / float64(max(len(marks)-2, 1))
}
