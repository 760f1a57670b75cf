package experiment

import (
	"fmt"
	"math"
)

func planStructure(opt Options) []task {
	// Even a quick run has the lengths at which the paper gives figures.
	published := opt.sweep(maxShapeLength, (*trial).recordShape, walks(-1, 0, 1))
	between := walks(-0.5, -0.2, -0.08, -0.04, 0.04, 0.08, 0.2, 0.5)
	return append(published, opt.sweep(opt.maxLength(maxShapeLength), (*trial).recordShape, between)...)
}

func presentStructure(r rows) section {
	unbiased := r.with(bias, 0)
	// The charts by bias need a length that every bias has, even in a quick run.
	commonLength := r.with(bias, 0.5).nearest(1e6).typical(length)
	long := r.with(length, commonLength)
	var depthsAtOne points
	if long.typical(length) == 1e6 {
		depthsAtOne = points{{X: -1, Y: 4}, {X: 1, Y: 4}}
	}
	return section{
		Intro: "Gaussian random walks with steps of mean μ and standard deviation 1. The figures describe the up-tree; " +
			"a line is the mean, and a band reaches from the least value seen to the greatest.",
		Comparisons: compareStructure(r),
		charts: []chart{{
			title: "Critical items", source: "Figure 2, left", caption: lengthCaption(long),
			x: bias, curves: []curve{bandedCurve(long, criticalFraction)},
			published: points{{X: -1, Y: 0.27}, {X: 0, Y: 0.5}, {X: 1, Y: 0.27}},
		}, {
			title: "Depth of the leaves", source: "Figure 2, middle", caption: "Unbiased walks.",
			x: length, curves: []curve{bandedCurve(unbiased, leafDepth)},
		}, {
			title: "Maximum depth and bias", source: "Figures 2, right, and 12b", caption: lengthCaption(long),
			x: bias, curves: []curve{bandedCurve(long, maxDepth)},
			published: depthsAtOne,
		}, {
			title: "Maximum depth and length", source: "Figure 12a", caption: "Unbiased walks.",
			x: length, curves: []curve{bandedCurve(unbiased, maxDepth)},
			published: points{{X: 2e6, Y: 13}},
		}, {
			title: "Mean trails", source: "Figure 3, left", caption: "All lengths.",
			x: bias, curves: trailCurves(r, inTrail, midTrail),
		}, {
			title: "Longest trails", source: "Figure 3, right", caption: "All lengths.",
			x: bias, curves: trailCurves(r, onInTrail, onMidTrail),
			published: points{{X: -1, Y: 0.95}, {X: 1, Y: 0.95}},
		}},
	}
}

func compareStructure(r rows) []comparison {
	const source = "Section 3.2"
	const aboutTheSame = 0.1 // the relative difference that the paper's words are taken to allow
	unbiased, biased := r.with(bias, 0), r.with(bias, -1, 1)
	longest := unbiased.nearest(maxShapeLength)
	up, down := r.typical(maxDepth), r.typical(downMaxDepth)
	million := unbiased.with(length, 1e6)
	return []comparison{
		compareMean("Critical items, μ = 0", source, "50%", longest.sample(criticalFraction)),
		compareMean("Critical items, μ = ±1", source, "27%", biased.nearest(maxShapeLength).sample(criticalFraction)),
		compareMean("Maximum depth, μ = 0, n = 2,000,000", source, "13", unbiased.with(length, 2e6).sample(maxDepth)),
		compareMean("Maximum depth, μ = ±1, n = 1,000,000", source, "4", biased.with(length, 1e6).sample(maxDepth)),
		compareClaim("Maximum depth of the up-tree and the down-tree", source, "about the same",
			fmt.Sprintf("%.2f and %.2f", up, down), math.Abs(up/down-1) < aboutTheSame),
		compareMean("Mean in-trail, μ = 0", "Section 3.4", "0.5", unbiased.sample(inTrail)),
		compareMean("Mean mid-trail, μ = 0", "Section 3.4", "0.5", unbiased.sample(midTrail)),
		compareMean("Maxima on the longest mid-trail, μ = 1", source, "95%", r.with(bias, 1).sample(onMidTrail)),
		compareMean("Maxima on the longest in-trail, μ = −1", source, "95%", r.with(bias, -1).sample(onInTrail)),
		compareMean("Maxima on the longest in-trail, μ = 0, taking n = 1,000,000", "Section 4.3", "0.3%", million.sample(onInTrail)),
		compareMean("Maxima on the longest mid-trail, μ = 0, taking n = 1,000,000", "Section 4.3", "0.4%", million.sample(onMidTrail)),
	}
}
