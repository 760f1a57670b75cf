// Package experiment reruns the study of Ost, Cultrera di Montesano and
// Edelsbrunner, "Banana Trees for the Persistence in Time Series Experimentally".
//
// Each [Experiment] has a file of its own, with two halves. The first half plans the
// trials. A trial makes one series and measures it, which gives rows. [Run] carries out
// the trials and saves the rows as a table. The second half presents the rows as a
// section of a page, with charts and with the paper's figures beside ours. A [Page]
// has a section for each table in a folder.
//
// Trials run one at a time, so that they do not disturb each other's timing. Each trial
// has its own random numbers, which depend only on the seed and on the trial's input.
package experiment

import (
	"context"
	"fmt"
	"slices"
	"strings"
)

// An Experiment is one part of the study.
type Experiment struct {
	Name    string
	Summary string

	// OnRecordings is set if the experiment measures [Options.Recordings].
	OnRecordings bool

	plan    func(Options) []task
	present func(rows) section
}

// All returns the experiments, in the order of the page.
func All() []Experiment {
	return []Experiment{
		{"structure", "Critical fraction, nesting depth and trail lengths of random walks", false, planStructure, presentStructure},
		{"construction", "Time to build the trees", false, planConstruction, presentConstruction},
		{"local", "Changing the value of one item", false, planLocal, presentLocal},
		{"topological", "Cutting and concatenating", false, planTopological, presentTopological},
		{"worst-case", "Inputs on which one update changes the whole diagram", false, planWorstCase, presentWorstCase},
		{"quasi-periodic", "Structure and updates of walks with a periodic drift", false, planQuasiPeriodic, presentQuasiPeriodic},
		{"periods", "The period and the periodicity of quasi-periodic and drifting series", false, planPeriods, presentPeriods},
		{"real-updates", "Set, slide, cut and concatenate on recordings", true, planRealUpdates, presentRealUpdates},
	}
}

// Select returns the experiment of the given name, or every one for "all".
func Select(name string) ([]Experiment, error) {
	if name == "all" {
		return All(), nil
	}
	var names []string
	for _, e := range All() {
		if e.Name == name {
			return []Experiment{e}, nil
		}
		names = append(names, e.Name)
	}
	return nil, fmt.Errorf("experiment %q: want %s or all", name, strings.Join(names, ", "))
}

// Options are the settings of a run.
type Options struct {
	Quick      bool // shorter series, and few repeats
	Seed       uint64
	Version    string // the version of the program
	Recordings []Recording

	// Progress, unless nil, is told how much of an experiment's work is done,
	// before its first trial and after each.
	Progress func(experiment string, done, total int64)

	lengthLimit int // lets tests shorten the synthetic series; 0 for no limit
}

// A task is a piece of an experiment, with its cost relative to the others.
type task struct {
	cost int64
	run  func(context.Context, *lab)
}

// measure runs the experiment's tasks in order, and returns their rows.
func (e Experiment) measure(ctx context.Context, opt Options) (rows, error) {
	tasks := e.plan(opt)
	var done, total int64
	for _, t := range tasks {
		total += t.cost
	}
	report := func() {
		if opt.Progress != nil {
			opt.Progress(e.Name, done, total)
		}
	}

	l := &lab{seed: opt.Seed}
	unlock := lockThread()
	defer unlock()
	report()
	for _, t := range tasks {
		t.run(ctx, l)
		l.check(ctx.Err())
		if l.err != nil {
			return nil, l.err
		}
		done += t.cost
		report()
	}
	if len(l.rows) == 0 {
		return nil, ErrNoSeries
	}
	return l.rows, nil
}

// lengths holds the lengths of the synthetic series, which span the paper's lengths.
// They are multiples of 4, as the worst cases require.
var lengths = []int{100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000, 2_000_000}

const (
	// A full run has the paper's sizes.
	maxShapeLength = 2_000_000 // the longest series whose structure is measured
	maxTimedLength = 1_000_000 // the longest series whose updates are timed
	fullRepeats    = 100       // the number of series of each kind and length

	// A quick run takes seconds. It draws about quickItems items of each kind and length.
	maxQuickLength                   = 100_000
	quickItems                       = 50_000
	minQuickRepeats, maxQuickRepeats = 3, 20
)

// maxLength returns the length of the longest series, given that length in a full
// run.
func (opt Options) maxLength(inFullRun int) int {
	if opt.Quick {
		return maxQuickLength
	}
	return inFullRun
}

// repeats returns how many series of n items to draw.
func (opt Options) repeats(n int) int {
	if opt.Quick {
		return min(max(quickItems/n, minQuickRepeats), maxQuickRepeats)
	}
	return fullRepeats
}

// sweep plans the repeats of a trial for each kind of input, at each length up to
// longest.
func (opt Options) sweep(longest int, measure func(*trial), kinds ...[]Input) []task {
	var tasks []task
	for _, in := range slices.Concat(kinds...) {
		for _, n := range lengths {
			if n > longest || (opt.lengthLimit > 0 && n > opt.lengthLimit) {
				break
			}
			for repeat := range opt.repeats(n) {
				in := in
				in.Items, in.Repeat = n, repeat
				run := func(_ context.Context, l *lab) { l.runSynthetic(in, measure) }
				tasks = append(tasks, task{cost: int64(n), run: run})
			}
		}
	}
	return tasks
}
