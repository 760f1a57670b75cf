package experiment

import "github.com/banana-tda/banana/internal/base/generate"

var lambdas = []float64{0, 0.0001, 0.01, 1}

// smallRaise lifts the marked item of the local worst case just above its left
// neighbour, which makes a banana that is nested in all others.
const smallRaise = 1.1

func planWorstCase(opt Options) []task {
	return append(
		opt.sweep(opt.upTo(longestTimed), raiseMarkedItem, worstCases(localWorstCase, lambdas...)),
		opt.sweep(opt.upTo(longestTimed), cutInHalf, worstCases(cutWorstCase, lambdas...))...)
}

func raiseMarkedItem(t *trial) {
	t.set(generate.LocalWorstItem, smallRaise)
	t.set(generate.LocalWorstItem, float64(t.input.Items)+smallRaise) // past every maximum
}

func cutInHalf(t *trial) { t.cutAndConcat(t.input.Items / 2) }

func presentWorstCase(r rows) section {
	small := r.with(change, smallRaise)
	large := r.where(func(row *Row) bool { return row.Delta > smallRaise })
	cuts, concats := r.doing(opCut), r.doing(opConcat)

	pure := timings("The pure worst cases, λ = 0")
	pure.time("Large change", 100, 3.4e-6, 0.05, large.with(blend, 0))
	pure.time("Large change", 1e6, 4.7e-3, 0.02, large.with(blend, 0))
	pure.time("Cut", 100, 10e-6, 0.06, cuts.with(blend, 0))
	pure.time("Cut", 1e6, 72e-3, 0.09, cuts.with(blend, 0))
	pure.time("Concatenate", 100, 7e-6, 0.40, concats.with(blend, 0))
	pure.time("Concatenate", 1e6, 48e-3, 0.46, concats.with(blend, 0))
	pure.Note += " The published times are means."

	return section{
		Intro: "Two zigzags on which one update changes nearly the whole diagram: raising a marked item of the first, " +
			"and cutting the second in half. Each is blended with an unbiased walk, from not at all (λ = 0) to wholly (λ = 1).",
		Comparisons: []comparison{
			slower("large change", 0.02, large), slower("cut", 0.09, cuts), slower("concatenation", 0.46, concats),
			fragile("cut", 54.7, cuts), fragile("concatenation", 255, concats),
		},
		Grids: []grid{
			pure,
			blended("Table 2: cut", cuts, [3][4]float64{{0.06, 0.06, 0.04, 0.35}, {0.04, 0.03, 5.81, 11.2}, {0.09, 4.71, 54.7, 111}}),
			blended("Table 2: concatenate", concats, [3][4]float64{{0.40, 0.44, 0.68, 2.38}, {0.46, 0.83, 33.6, 41.4}, {0.46, 81, 255, 397}}),
		},
		charts: []chart{{
			title: "Small change", source: "Appendix B.2.1", caption: "The item rises just above its neighbour. Medians.",
			x: length, curves: split(small, blend, speedUp),
		}, {
			title: "Large change", source: "Figure 13a", caption: "The item rises by more than n. Medians.",
			x: length, curves: split(large, blend, speedUp),
		}, {
			title: "Cut", source: "Figure 13b", caption: "Medians.",
			x: length, curves: split(cuts, blend, speedUp),
		}, {
			title: "Concatenate", source: "Figure 13c", caption: "Medians.",
			x: length, curves: split(concats, blend, speedUp),
		}},
	}
}

// slower tests the paper's finding that a pure worst case loses to recomputing.
func slower(what string, published float64, r rows) comparison {
	return speedClaim("At λ = 0, a "+what+" is slower than recomputing", published, r.with(blend, 0),
		func(ours float64) bool { return ours < 1 })
}

// fragile tests its finding that a little noise undoes a worst case.
func fragile(what string, published float64, r rows) comparison {
	return speedClaim("At λ = 0.01, a "+what+" is over 10 times as fast", published, r.with(blend, 0.01),
		func(ours float64) bool { return ours > 10 })
}

func speedClaim(what string, published float64, r rows, holds func(speedUp float64) bool) comparison {
	r = r.nearest(longestTimed)
	ours := r.typical(speedUp)
	return claim(what, "Section 4.1", number(published)+" × GUDHI", number(ours)+" × our rebuild"+atOtherLength(r, longestTimed), holds(ours)).
		because("Both the programs and the baselines differ.")
}

// blended sets our speed-ups below the published ones, which are by length and λ.
func blended(title string, r rows, published [3][4]float64) grid {
	g := grid{
		Title: title,
		Note:  "Median speed-ups: the published ones over GUDHI, ours over our own rebuild. Below 1 is a slowdown.",
		Head:  []string{""},
	}
	for _, lambda := range lambdas {
		g.Head = append(g.Head, "Published, λ\u00a0=\u00a0"+number(lambda), "Ours")
	}
	for i, n := range []float64{100, 1e4, 1e6} {
		cells := []string{"n = " + number(n)}
		for j, lambda := range lambdas {
			cells = append(cells, number(published[i][j]), number(r.with(length, n).with(blend, lambda).typical(speedUp)))
		}
		g.Rows = append(g.Rows, cells)
	}
	return g
}
