package experiment

import "slices"

// The share of changes with no effect is measured on unbiased walks of one length,
// because each check reads the whole diagram. Longer walks give the same share.
const probedLength = 10_000

// On each walk of that length, every change is probed this many times. The sizes for
// which the paper gives a figure get more repeats, so that our figure is more precise.
const (
	deltaRepeats     = 5
	publishedRepeats = 50
)

// publishedSizes holds the sizes of change for which the paper gives the share with
// no effect.
var publishedSizes = []float64{0.26, 0.79, 3.4}

// deltas returns the paper's changes ±jΔ/10, for j from 1 to 10 and for Δ = 5 and 50.
func deltas() []float64 {
	var all []float64
	for j := 1.0; j <= 10; j++ {
		all = append(all, j/2, -j/2, 5*j, -5*j)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func planLocal(opt Options) []task {
	return opt.sweep(opt.maxLength(maxTimedLength), changeValues, walks(-1, -0.2, 0, 0.2, 1))
}

// changeValues times each of the paper's changes at a random item.
func changeValues(t *trial) {
	// The order is random, because the first changes meet a colder cache.
	all := deltas()
	t.rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	t.setAnywhere(all...)
	if t.input.Items == probedLength && t.input.Mu == 0 {
		negated := mapSlice(publishedSizes, func(size float64) float64 { return -size })
		published := slices.Concat(negated, publishedSizes)
		t.probeEffects(slices.Repeat(all, deltaRepeats))
		t.probeEffects(slices.Repeat(published, publishedRepeats))
	}
}

func presentLocal(r rows) section {
	probed := r.where(func(row *Row) bool { return row.Unchanged != nil })
	r = r.where(func(row *Row) bool { return row.Unchanged == nil })
	unbiased := r.with(bias, 0)
	five, longest := r.with(changeSize, 5), r.nearest(maxTimedLength)
	upTo := func(r rows, size float64) rows {
		return r.where(func(row *Row) bool { return changeSize.of(row) <= size })
	}

	times := timingTable("Changing a value")
	times.addTiming("δ = ±5, μ = 0", 144, null, 1, five.with(bias, 0))
	times.addTiming("δ = ±5, μ = 0", 1059, null, 6.0, five.with(bias, 0))
	times.addTiming("δ = ±5, μ = 1", 1059, null, 2.9, five.with(bias, 1))
	times.addTiming("δ = ±5, μ = 0", 1e6, null, 612, five.with(bias, 0))
	times.addTiming("δ = ±5, μ = 1", 1e6, null, 258, five.with(bias, 1))
	times.addTiming("δ = ±50, μ = 0", 1e4, null, 10, unbiased.with(changeSize, 50))
	times.addTiming("δ = ±50, μ = 0", 1e6, null, 100, unbiased.with(changeSize, 50))
	times.Note += " The paper's first figure is the length at which an update breaks even, and its last two are lower bounds."

	return section{
		Intro: "One item of a random walk, drawn at random, has its value changed by δ. A change has no effect if the " +
			"same items are paired afterwards, and nested alike; that is checked on unbiased walks of 10,000 items.",
		Comparisons: compareEffects(probed),
		Tables:      []textTable{times},
		charts: []chart{{
			title: "Speed-up by length", source: "Figure 4, left", caption: "δ = ±5, μ = 0. The line is the median, and the band covers all measurements.",
			x: length, curves: []curve{bandedCurve(five.with(bias, 0), speedUp)},
		}, {
			title: "Speed-up by bias", source: "Section 3.3", caption: lengthCaption(longest),
			x: bias, curves: curvesBy(longest.with(changeSize, 0.5, 5, 50), changeSize, speedUp),
		}, {
			title: "Time by length", source: "Section 3.3", caption: "μ = 0.",
			x: length, curves: curvesBy(unbiased.with(changeSize, 0.5, 5, 50), changeSize, microseconds),
		}, {
			title: "Small changes", source: "Section 3.3", caption: "Δ = 5. " + lengthCaption(longest),
			x: change, curves: curvesBy(upTo(longest.with(bias, 0, 0.2, 1), 5), bias, microseconds),
		}, {
			title: "Large changes", source: "Section 3.3", caption: "Δ = 50. " + lengthCaption(longest),
			x: change, curves: curvesBy(longest.with(bias, 0, 0.2, 1).with(changeSize, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50), bias, microseconds),
		}, {
			title: "Changes with no effect", source: "Section 3.3", caption: "Unbiased walks.",
			x: changeSize, curves: []curve{{label: "Ours", rows: upTo(probed, 5), y: unchanged}},
			published: points{{X: 0.26, Y: 0.70}, {X: 0.79, Y: 0.36}, {X: 3.4, Y: 0.01}},
		}},
	}
}

// compareEffects compares the shares of changes with no effect with the paper's
// shares.
func compareEffects(probed rows) []comparison {
	effect := func(size float64, printed string) comparison {
		return compareMean("Changes with no effect, δ = ±"+numberText(size), "Section 3.3", printed, probed.with(changeSize, size).sample(unchanged))
	}
	return []comparison{
		effect(publishedSizes[0], "70%").because("The paper says “about 70%”. Its own program gives 72% to 73%."),
		effect(publishedSizes[1], "36%"),
		effect(publishedSizes[2], "1%"),
	}
}
