package experiment

import "slices"

// The share of changes with no effect is taken on unbiased walks of one length,
// as each check reads the whole diagram. Longer walks give the same share.
const (
	probedLength = 10_000
	probes       = 50 // on each walk, of each quoted change in each direction
)

// quoted are the sizes of change at which the paper gives the share with no effect.
var quoted = []float64{0.26, 0.79, 3.4}

// deltas returns the paper's changes jΔ/10, for Δ = 5 and 50.
func deltas() []float64 {
	var all []float64
	for j := 1.0; j <= 10; j++ {
		all = append(all, j/2, -j/2, 5*j, -5*j)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func planLocal(opt Options) []task {
	return opt.sweep(opt.upTo(longestTimed), changeValues, walks(-1, -0.2, 0, 0.2, 1))
}

func changeValues(t *trial) {
	// In a random order, as the first changes meet a colder cache.
	all := deltas()
	t.rng.Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	t.setAnywhere(all...)
	if t.input.Items == probedLength && t.input.Mu == 0 {
		both := append(each(quoted, func(size float64) float64 { return -size }), quoted...)
		t.probe(slices.Concat(slices.Repeat(all, 5), slices.Repeat(both, probes)))
	}
}

func presentLocal(r rows) section {
	probed := r.where(func(row *Row) bool { return row.Unchanged != nil })
	r = r.where(func(row *Row) bool { return row.Unchanged == nil })
	unbiased := r.with(bias, 0)
	five, longest := r.with(amount, 5), r.nearest(longestTimed)
	upTo := func(r rows, size float64) rows {
		return r.where(func(row *Row) bool { return amount.of(row) <= size })
	}

	times := timings("Changing a value")
	times.time("δ = ±5, μ = 0", 144, null, 1, five.with(bias, 0))
	times.time("δ = ±5, μ = 0", 1059, null, 6.0, five.with(bias, 0))
	times.time("δ = ±5, μ = 1", 1059, null, 2.9, five.with(bias, 1))
	times.time("δ = ±5, μ = 0", 1e6, null, 612, five.with(bias, 0))
	times.time("δ = ±5, μ = 1", 1e6, null, 258, five.with(bias, 1))
	times.time("δ = ±50, μ = 0", 1e4, null, 10, unbiased.with(amount, 50))
	times.time("δ = ±50, μ = 0", 1e6, null, 100, unbiased.with(amount, 50))
	times.Note += " Its first figure is where it breaks even, and its last two are lower bounds."

	return section{
		Intro: "One item of a random walk, drawn at random, has its value changed by δ. A change has no effect if the " +
			"same items are paired afterwards, and nested alike; that is checked on unbiased walks of 10,000 items.",
		Comparisons: compareEffects(probed),
		Grids:       []grid{times},
		charts: []chart{{
			title: "Speed-up by length", source: "Figure 4, left", caption: "δ = ±5, μ = 0. The median, and all that was seen.",
			x: length, curves: []curve{banded(five.with(bias, 0), speedUp)},
		}, {
			title: "Speed-up by bias", source: "Section 3.3", caption: lengthOf(longest),
			x: bias, curves: split(longest.with(amount, 0.5, 5, 50), amount, speedUp),
		}, {
			title: "Time by length", source: "Section 3.3", caption: "μ = 0.",
			x: length, curves: split(unbiased.with(amount, 0.5, 5, 50), amount, micros),
		}, {
			title: "Small changes", source: "Section 3.3", caption: "Δ = 5. " + lengthOf(longest),
			x: change, curves: split(upTo(longest.with(bias, 0, 0.2, 1), 5), bias, micros),
		}, {
			title: "Large changes", source: "Section 3.3", caption: "Δ = 50. " + lengthOf(longest),
			x: change, curves: split(longest.with(bias, 0, 0.2, 1).with(amount, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50), bias, micros),
		}, {
			title: "Changes with no effect", source: "Section 3.3", caption: "Unbiased walks.",
			x: amount, curves: []curve{{label: "Ours", rows: upTo(probed, 5), y: unchanged}},
			published: points{{X: 0.26, Y: 0.70}, {X: 0.79, Y: 0.36}, {X: 3.4, Y: 0.01}},
		}},
	}
}

func compareEffects(probed rows) []comparison {
	effect := func(size float64, printed string) comparison {
		return fact("Changes with no effect, δ = ±"+number(size), "Section 3.3", printed, probed.with(amount, size).sample(unchanged))
	}
	return []comparison{
		effect(quoted[0], "70%").because("The paper says “about 70%”. Its own program gives 72% to 73%."),
		effect(quoted[1], "36%"),
		effect(quoted[2], "1%"),
	}
}
