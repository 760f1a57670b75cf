package experiment

import "fmt"

func planQuasiPeriodic(opt Options) []task {
	return opt.sweep(opt.maxLength(maxShapeLength), func(t *trial) {
		t.recordShape()
		if t.input.Items <= maxTimedLength {
			t.setAnywhere(-5, 5, -5, 5, -5, 5, -5, 5, -5, 5)
			cutInHalf(t)
		}
	}, quasiPeriodics(0.02, 0.1, 0.5, 1, 5))
}

func presentQuasiPeriodic(r rows) section {
	shapes := r.withOperation("")
	short, long := shapes.nearest(10_000), shapes.nearest(maxShapeLength)

	times := timingTable("Changing a value at σ = 1")
	times.addTiming("δ = ±5", 264, null, 1, r.withOperation(opSet).with(noise, 1))
	times.Note += " The paper prints only one figure, which is the length at which an update breaks even."

	longest := r.withOperation(opSet).nearest(maxTimedLength).typical(length)
	speedUps := textTable{
		Title: "Speed-up over our rebuild", Note: "Medians at n = " + numberText(longest) + ".",
		Head: []string{"", "Change by δ = ±5", "Cut in half", "Concatenate halves"},
	}
	for sigma, group := range r.with(length, longest).by(noise) {
		cells := []string{"σ = " + numberText(sigma)}
		for _, operation := range []string{opSet, opCut, opConcat} {
			cells = append(cells, numberText(group.withOperation(operation).typical(speedUp)))
		}
		speedUps.Rows = append(speedUps.Rows, cells)
	}

	return section{
		Intro: "Walks whose steps have the standard deviation σ and a mean that follows five periods of a sine. " +
			"The figures of structure are means over up-trees, and the speed-ups are medians.",
		Comparisons: compareQuasiPeriodic(shapes),
		Tables:      []textTable{times, speedUps},
		charts: []chart{{
			title: "Critical items", source: "Section 4.2", caption: lengthCaption(long),
			x: noise, curves: []curve{bandedCurve(long, criticalFraction)},
			published: points{{X: 0.02, Y: 0.01}, {X: 0.5, Y: 0.21}, {X: 1, Y: 0.37}},
		}, {
			title: "Maximum depth and noise", source: "Section 4.2", caption: lengthCaption(long),
			x: noise, curves: []curve{bandedCurve(long, maxDepth)},
		}, {
			title: "Maximum depth and length", source: "Section 4.2",
			x: length, curves: curvesBy(shapes, noise, maxDepth),
		}, {
			title: "Depth of the leaves", source: "Section 4.2",
			x: length, curves: curvesBy(shapes, noise, leafDepth),
		}, {
			title: "Mean trails", source: "Figure 6, left", caption: "All lengths.",
			x: noise, curves: trailCurves(shapes, inTrail, midTrail),
		}, {
			title: "Longest trails of short series", source: "Figure 6, middle", caption: lengthCaption(short),
			x: noise, curves: trailCurves(short, onInTrail, onMidTrail),
		}, {
			title: "Longest trails of long series", source: "Figure 6, right", caption: lengthCaption(long),
			x: noise, curves: trailCurves(long, onInTrail, onMidTrail),
		}, {
			title: "Change a value", source: "Figure 15a", caption: "δ = ±5.",
			x: length, curves: curvesBy(r.withOperation(opSet), noise, speedUp),
		}, {
			title: "Cut in half", source: "Figure 15b",
			x: length, curves: curvesBy(r.withOperation(opCut), noise, speedUp),
		}, {
			title: "Concatenate halves", source: "Figure 15c",
			x: length, curves: curvesBy(r.withOperation(opConcat), noise, speedUp),
		}},
	}
}

func compareQuasiPeriodic(shapes rows) []comparison {
	const source = "Section 4.2"
	long := shapes.nearest(maxShapeLength)
	in, mid := shapes.typical(inTrail), shapes.typical(midTrail)
	depths := shapes.sample(leafDepth)
	return []comparison{
		compareMean("Critical items, σ = 1", "Appendix B.3", "37.4%", long.with(noise, 1).sample(criticalFraction)),
		compareMean("Critical items, σ = 0.5", source, "21%", long.with(noise, 0.5).sample(criticalFraction)),
		compareMean("Critical items, σ = 0.02", source, "1%", long.with(noise, 0.02).sample(criticalFraction)),
		compareClaim("In-trails are shorter than mid-trails", source, "yes", fmt.Sprintf("%.2f and %.2f", in, mid), in < mid),
		{
			What:      "Mean depth of the leaf bananas",
			Source:    source,
			Published: "2.4, from 2 to 4.7",
			Ours:      fmt.Sprintf("%.1f, from %.1f to %.1f", depths.mean(), depths.minimum(), depths.maximum()),
			Verdict:   notComparable,
			Remark:    "The paper does not list the σ and n that it averages over.",
		},
	}
}
