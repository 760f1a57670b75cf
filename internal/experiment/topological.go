package experiment

// topologicalBiases holds the biases μ of the paper's Table 1.
var topologicalBiases = []float64{0, 0.04, 0.08, 0.2, 1}

// A publishedTiming is an entry of Table 1.
type publishedTiming struct{ seconds, speedUp float64 }

// These are the entries of Table 1, in the order of topologicalBiases.
var (
	publishedCuts    = []publishedTiming{{93e-6, 105}, {1417e-6, 7.24}, {2807e-6, 3.54}, {5350e-6, 1.68}, {1683e-6, 2.15}}
	publishedConcats = []publishedTiming{{90e-6, 105}, {1809e-6, 5.31}, {3041e-6, 3.12}, {5138e-6, 1.74}, {1228e-6, 3.22}}
)

func planTopological(opt Options) []task {
	return opt.sweep(opt.maxLength(maxTimedLength), cutInFivePlaces, walks(topologicalBiases...))
}

// cutInFivePlaces cuts a series after 10%, 30%, 50%, 70% and 90% of its items. The order
// is random, so that no position is always the first.
func cutInFivePlaces(t *trial) {
	percentages := []int{10, 30, 50, 70, 90}
	for _, k := range t.rng.Perm(len(percentages)) {
		t.cutAndConcat(t.input.Items * percentages[k] / 100)
	}
}

func presentTopological(r rows) section {
	cuts, concats := r.withOperation(opCut).with(place, 0.5), r.withOperation(opConcat).with(place, 0.5)
	longest := r.nearest(maxTimedLength)

	times := timingTable("Table 1: halves of a walk")
	addRows := func(operation string, published []publishedTiming, ours rows) {
		for i, mu := range topologicalBiases {
			what := operation + ", μ = " + numberText(mu)
			times.addTiming(what, 1e6, published[i].seconds, published[i].speedUp, ours.with(bias, mu))
		}
	}
	addRows("Cut", publishedCuts, cuts)
	addRows("Concatenate", publishedConcats, concats)
	times.Note += " The published times are means."

	const noLowLinks = "A bias puts most maxima on one trail, and the paper's program rewrites a link in each. Our trees have no such link."
	unbiasedCuts := r.withOperation(opCut).with(bias, 0)
	return section{
		Intro: "A random walk is cut after the fraction c of its items, and the parts are concatenated again. " +
			"A cut is compared with rebuilding both parts, and a concatenation with rebuilding the whole.",
		Comparisons: []comparison{
			compareRatio("Time to cut, μ = 0.2 over μ = 0", "Table 1", 5350.0/93, 1e6, cuts.with(bias, 0.2), cuts.with(bias, 0)).because(noLowLinks),
			compareRatio("Time to concatenate, μ = 0.2 over μ = 0", "Table 1", 5138.0/90, 1e6, concats.with(bias, 0.2), concats.with(bias, 0)).because(noLowLinks),
			compareRatio("Time to cut over time to concatenate, μ = 0", "Table 1", 93.0/90, 1e6, cuts.with(bias, 0), concats.with(bias, 0)),
			compareRatio("Time to cut, c = 0.5 over c = 0.1 or 0.9", "Section 3.4", 1.07, 1e6, cuts.with(bias, 0), unbiasedCuts.with(place, 0.1, 0.9)),
		},
		Tables: []textTable{times},
		charts: []chart{{
			title: "Cut in half", source: "Figure 4, middle", caption: "Medians.",
			x: length, curves: curvesBy(cuts, bias, speedUp),
		}, {
			title: "Concatenate halves", source: "Figure 4, right", caption: "Medians.",
			x: length, curves: curvesBy(concats, bias, speedUp),
		}, {
			title: "Cut elsewhere", source: "Section 3.4", caption: lengthCaption(longest),
			x: place, curves: curvesBy(longest.withOperation(opCut), bias, speedUp),
		}, {
			title: "Concatenate unequal parts", source: "Section 3.4", caption: lengthCaption(longest),
			x: place, curves: curvesBy(longest.withOperation(opConcat), bias, speedUp),
		}},
	}
}
