package experiment

var topologicalBiases = []float64{0, 0.04, 0.08, 0.2, 1}

func planTopological(opt Options) []task {
	return opt.sweep(opt.upTo(longestTimed), cutInFivePlaces, walks(topologicalBiases...))
}

func cutInFivePlaces(t *trial) {
	for _, k := range t.rng.Perm(5) { // so that no place is always the first
		t.cutAndConcat(t.input.Items * (2*k + 1) / 10)
	}
}

func presentTopological(r rows) section {
	cuts, concats := r.doing(opCut).with(place, 0.5), r.doing(opConcat).with(place, 0.5)
	longest := r.nearest(longestTimed)

	times := timings("Table 1: halves of a walk")
	for i, p := range [][2]float64{{93e-6, 105}, {1417e-6, 7.24}, {2807e-6, 3.54}, {5350e-6, 1.68}, {1683e-6, 2.15}} {
		times.time("Cut, μ = "+number(topologicalBiases[i]), 1e6, p[0], p[1], cuts.with(bias, topologicalBiases[i]))
	}
	for i, p := range [][2]float64{{90e-6, 105}, {1809e-6, 5.31}, {3041e-6, 3.12}, {5138e-6, 1.74}, {1228e-6, 3.22}} {
		times.time("Concatenate, μ = "+number(topologicalBiases[i]), 1e6, p[0], p[1], concats.with(bias, topologicalBiases[i]))
	}
	times.Note += " The published times are means."

	const noLowLinks = "A bias puts most maxima on one trail, and the paper's program rewrites a link in each. Our trees have no such link."
	unbiasedCuts := r.doing(opCut).with(bias, 0)
	return section{
		Intro: "A random walk is cut after the fraction c of its items, and the parts are concatenated again. " +
			"A cut is compared with rebuilding both parts, and a concatenation with rebuilding the whole.",
		Comparisons: []comparison{
			trend("Time to cut, μ = 0.2 over μ = 0", "Table 1", 5350.0/93, 1e6, cuts.with(bias, 0.2), cuts.with(bias, 0)).because(noLowLinks),
			trend("Time to concatenate, μ = 0.2 over μ = 0", "Table 1", 5138.0/90, 1e6, concats.with(bias, 0.2), concats.with(bias, 0)).because(noLowLinks),
			trend("Time to cut over time to concatenate, μ = 0", "Table 1", 93.0/90, 1e6, cuts.with(bias, 0), concats.with(bias, 0)),
			trend("Time to cut, c = 0.5 over c = 0.1 or 0.9", "Section 3.4", 1.07, 1e6, cuts.with(bias, 0), unbiasedCuts.with(place, 0.1, 0.9)),
		},
		Grids: []grid{times},
		charts: []chart{{
			title: "Cut in half", source: "Figure 4, middle", caption: "Medians.",
			x: length, curves: split(cuts, bias, speedUp),
		}, {
			title: "Concatenate halves", source: "Figure 4, right", caption: "Medians.",
			x: length, curves: split(concats, bias, speedUp),
		}, {
			title: "Cut elsewhere", source: "Section 3.4", caption: lengthOf(longest),
			x: place, curves: split(longest.doing(opCut), bias, speedUp),
		}, {
			title: "Concatenate unequal parts", source: "Section 3.4", caption: lengthOf(longest),
			x: place, curves: split(longest.doing(opConcat), bias, speedUp),
		}},
	}
}
