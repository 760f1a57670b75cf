package cycles

import (
	"math"
	"sort"
)

// follow is the second stage. It marks a view from end to end, a stretch at a time so that
// the memory is bounded, and leaves the pauses empty.
func (f *finder) follow(p plan, v view) []peak {
	const stretchCycles = 1024
	var all []peak
	for _, e := range f.excerpts(int(stretchCycles*v.period), math.MaxInt) {
		all = append(all, f.markStretch(p, v, e)...)
	}
	return f.withoutPauses(all)
}

// markStretch returns the marks of a stretch of a view. It marks the stretch several times,
// and each time expects the periods and the heights that it found the time before.
func (f *finder) markStretch(p plan, v view, e stretch) []peak {
	const (
		marginCycles = 16 // on each side, so that the marks of adjacent stretches fit together
		refinements  = 2  // further rounds change next to nothing
	)
	margin := int(marginCycles * v.period)
	marks, peaks := f.firstMarks(v, stretch{max(e.from-margin, 0), min(e.to+margin, f.len())}, p.stiffness)
	for range refinements {
		if len(marks) > 2 {
			marks = choose(peaks, expectLike(marks, peaks, p), f.opt.MinPeriod)
		}
	}
	return within(marks, e)
}

// within returns the marks that lie in a stretch.
func within(marks []peak, e stretch) []peak {
	return marks[firstFrom(marks, e.from):firstFrom(marks, e.to)]
}

// firstFrom returns the index of the first mark at or after a sample.
func firstFrom(marks []peak, sample int) int {
	return sort.Search(len(marks), func(i int) bool { return marks[i].at >= sample })
}

// withoutPauses drops the marks that are both faint and unlike their neighbours, as marks
// on the noise of a pause are. Faint marks that are alike are cycles at a lower amplitude.
func (f *finder) withoutPauses(marks []peak) []peak {
	const (
		bestQuantile = 0.99 // of the regularity, so that cycles count even if most of the series is a pause

		// These are shares of the best regularity.
		regular       = 0.9
		fairlyRegular = 0.65 // Noise that is aligned at its peaks reaches about this.

		// These are shares of the usual persistence of regular marks.
		faint     = 0.3
		veryFaint = 0.1
	)
	if len(marks) < 2*neighbours {
		return marks
	}
	regularity := f.regularity(marks)
	best := quantile(regularity, bestQuantile)
	var heights []float64
	for i, m := range marks {
		if regularity[i] >= regular*best {
			heights = append(heights, m.persistence)
		}
	}
	usual := median(heights)

	kept := marks[:0]
	for i, m := range marks {
		var needed float64
		switch {
		case m.persistence >= faint*usual:
		case m.persistence >= veryFaint*usual:
			needed = fairlyRegular * best
		default:
			needed = regular * best
		}
		if regularity[i] >= needed {
			kept = append(kept, m)
		}
	}
	return kept
}

// regularity returns how much the cycles around each mark resemble each other, from 0 to 1.
// A cycle is compared with the next two, since two kinds of cycle may take turns.
func (f *finder) regularity(marks []peak) []float64 {
	periods := runningMedian(lengthsOf(marks))
	alike := make([]float64, len(periods))
	for i, period := range periods {
		for _, later := range marks[i+1 : min(i+3, len(marks))] {
			alike[i] = max(alike[i], f.resemblance(marks[i].at, float64(later.at-marks[i].at), period))
		}
	}
	return runningMedian(append(alike, alike[len(alike)-1]))
}
