package experiment

import "github.com/banana-tda/banana/bananatree"

func planConstruction(opt Options) []task {
	return opt.sweep(opt.maxLength(maxTimedLength), construct, walks(-1, -0.2, 0, 0.2, 1), quasiPeriodics(0.02, 0.1, 0.5, 1))
}

// construct times a rebuild, a build in new memory, and the first update after a
// build.
func construct(t *trial) {
	var s *bananatree.Series
	t.record(opRebuild, t.rebuildSeconds, t.rebuildSeconds)
	build := t.time(func() (err error) {
		s, err = bananatree.New(t.values)
		return err
	})
	t.record(opBuild, build, t.rebuildSeconds)
	if t.err == nil {
		t.record(opFirstUpdate, t.time(func() error { return firstUpdate(s) }), t.rebuildSeconds)
	}
}

func presentConstruction(r rows) section {
	walks, periodic := r.fromGenerator(walk), r.fromGenerator(quasiPeriodic)
	stages := func(r rows) []curve {
		return []curve{
			{label: "Rebuild", rows: r.withOperation(opRebuild), y: perItem},
			{label: "Build", rows: r.withOperation(opBuild), y: perItem},
			{label: "First update", rows: r.withOperation(opFirstUpdate), y: perItem},
		}
	}
	times := textTable{
		Title: "Nanoseconds per item",
		Note: "Medians over all lengths. The paper gives only how many times slower than GUDHI " +
			"its own program builds; the benchmarks in bench/ measure that for ours.",
		Head: []string{"", "Published slowdown from GUDHI", "Our rebuild", "Our build", "Our first update"},
	}
	add := func(what, published string, r rows) {
		cells := mapSlice(stages(r), func(c curve) string { return numberText(c.rows.typical(c.y)) })
		times.Rows = append(times.Rows, append([]string{what, published}, cells...))
	}
	add("Walk, μ = 0", "15.4 to 28.3", walks.with(bias, 0))
	add("Walk, μ = −1", "60", walks.with(bias, -1))
	add("Walk, μ = 1", "54", walks.with(bias, 1))
	add("Quasi-periodic, σ = 1", "17.5 to 54.1", periodic.with(noise, 1))
	add("Quasi-periodic, σ = 0.02", "154", periodic.with(noise, 0.02))

	return section{
		Intro: "The median time to make both trees. A build takes new memory and a rebuild reuses it. " +
			"The first update of a series also sets up what only updates need; the other experiments leave that out.",
		Tables: []textTable{times},
		charts: []chart{{
			title: "Walks by length", source: "Figure 11a", caption: "μ = 0.",
			x: length, curves: stages(walks.with(bias, 0)),
		}, {
			title: "Walks by bias", source: "Figure 11c", caption: "All lengths.",
			x: bias, curves: stages(walks),
		}, {
			title: "Quasi-periodic series by length", source: "Figure 14a", caption: "σ = 1.",
			x: length, curves: stages(periodic.with(noise, 1)),
		}, {
			title: "Quasi-periodic series by noise", source: "Figure 14b", caption: "All lengths.",
			x: noise, curves: stages(periodic),
		}},
	}
}
