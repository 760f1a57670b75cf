package experiment

import "github.com/banana-tda/banana/internal/base/generate"

// lambdas holds the blends λ of the paper's Table 2.
var lambdas = []float64{0, 0.0001, 0.01, 1}

// smallRaise lifts the marked item of the local worst case just above its left
// neighbour, which makes a banana that is nested in all the other bananas.
const smallRaise = 1.1

func planWorstCase(opt Options) []task {
	longest := opt.maxLength(maxTimedLength)
	raises := opt.sweep(longest, raiseMarkedItem, worstCases(localWorstCase, lambdas...))
	cuts := opt.sweep(longest, cutInHalf, worstCases(cutWorstCase, lambdas...))
	return append(raises, cuts...)
}

// raiseMarkedItem times a small raise of the marked item, and a raise past every
// maximum.
func raiseMarkedItem(t *trial) {
	t.set(generate.LocalWorstItem, smallRaise)
	t.set(generate.LocalWorstItem, float64(t.input.Items)+smallRaise)
}

func cutInHalf(t *trial) { t.cutAndConcat(t.input.Items / 2) }

func presentWorstCase(r rows) section {
	small := r.with(change, smallRaise)
	large := r.where(func(row *Row) bool { return row.Delta > smallRaise })
	cuts, concats := r.withOperation(opCut), r.withOperation(opConcat)

	pure := timingTable("The pure worst cases, λ = 0")
	pure.addTiming("Large change", 100, 3.4e-6, 0.05, large.with(blend, 0))
	pure.addTiming("Large change", 1e6, 4.7e-3, 0.02, large.with(blend, 0))
	pure.addTiming("Cut", 100, 10e-6, 0.06, cuts.with(blend, 0))
	pure.addTiming("Cut", 1e6, 72e-3, 0.09, cuts.with(blend, 0))
	pure.addTiming("Concatenate", 100, 7e-6, 0.40, concats.with(blend, 0))
	pure.addTiming("Concatenate", 1e6, 48e-3, 0.46, concats.with(blend, 0))
	pure.Note += " The published times are means."

	return section{
		Intro: "Two zigzags on which one update changes nearly the whole diagram: raising a marked item of the first, " +
			"and cutting the second in half. Each is blended with an unbiased walk, from not at all (λ = 0) to wholly (λ = 1).",
		Comparisons: []comparison{
			compareSlower("large change", 0.02, large), compareSlower("cut", 0.09, cuts), compareSlower("concatenation", 0.46, concats),
			compareWithNoise("cut", 54.7, cuts), compareWithNoise("concatenation", 255, concats),
		},
		Tables: []textTable{
			pure,
			blendTable("Table 2: cut", cuts, [3][4]float64{{0.06, 0.06, 0.04, 0.35}, {0.04, 0.03, 5.81, 11.2}, {0.09, 4.71, 54.7, 111}}),
			blendTable("Table 2: concatenate", concats, [3][4]float64{{0.40, 0.44, 0.68, 2.38}, {0.46, 0.83, 33.6, 41.4}, {0.46, 81, 255, 397}}),
		},
		charts: []chart{{
			title: "Small change", source: "Appendix B.2.1", caption: "The item rises just above its neighbour. Medians.",
			x: length, curves: curvesBy(small, blend, speedUp),
		}, {
			title: "Large change", source: "Figure 13a", caption: "The item rises by more than n. Medians.",
			x: length, curves: curvesBy(large, blend, speedUp),
		}, {
			title: "Cut", source: "Figure 13b", caption: "Medians.",
			x: length, curves: curvesBy(cuts, blend, speedUp),
		}, {
			title: "Concatenate", source: "Figure 13c", caption: "Medians.",
			x: length, curves: curvesBy(concats, blend, speedUp),
		}},
	}
}

// compareSlower tests the paper's finding that an update of a pure worst case is
// slower than a rebuild.
func compareSlower(what string, published float64, r rows) comparison {
	return speedClaim("At λ = 0, a "+what+" is slower than recomputing", published, r.with(blend, 0),
		func(ours float64) bool { return ours < 1 })
}

// compareWithNoise tests the paper's finding that a little noise undoes a worst case.
func compareWithNoise(what string, published float64, r rows) comparison {
	return speedClaim("At λ = 0.01, a "+what+" is over 10 times as fast", published, r.with(blend, 0.01),
		func(ours float64) bool { return ours > 10 })
}

// speedClaim compares a claim about the speed-up on the longest series with our
// results.
func speedClaim(what string, published float64, r rows, holds func(speedUp float64) bool) comparison {
	r = r.nearest(maxTimedLength)
	ours := r.typical(speedUp)
	oursText := numberText(ours) + " × our rebuild" + atOtherLength(r, maxTimedLength)
	c := compareClaim(what, "Section 4.1", numberText(published)+" × GUDHI", oursText, holds(ours))
	return c.because("Both the programs and the baselines differ.")
}

// blendTable sets our speed-ups beside the published speed-ups, which are given by
// length and then by λ.
func blendTable(title string, r rows, published [3][4]float64) textTable {
	g := textTable{
		Title: title,
		Note:  "Median speed-ups: the published ones over GUDHI, ours over our own rebuild. Below 1 is a slowdown.",
		Head:  []string{""},
	}
	for _, lambda := range lambdas {
		g.Head = append(g.Head, "Published, λ\u00a0=\u00a0"+numberText(lambda), "Ours")
	}
	for i, n := range []float64{100, 1e4, 1e6} {
		cells := []string{"n = " + numberText(n)}
		for j, lambda := range lambdas {
			ours := r.with(length, n).with(blend, lambda).typical(speedUp)
			cells = append(cells, numberText(published[i][j]), numberText(ours))
		}
		g.Rows = append(g.Rows, cells)
	}
	return g
}
