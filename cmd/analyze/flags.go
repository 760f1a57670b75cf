package main

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana/internal/pipeline"
	"github.com/banana-tda/banana/internal/window"
	"github.com/banana-tda/banana/stats"
)

// maxWorkers is far beyond any machine, and stops a slip of the finger.
const maxWorkers = 4096

// An analysis is the main command's command line.
type analysis struct {
	inputFlags

	out      string
	noReport bool
	fresh    bool
	options  pipeline.Options
	shard    *stats.Shard

	// These are parsed into the fields above.
	memoryText, shardText, strategyText string
}

// register defines the flags, and returns them in groups.
func (a *analysis) register(all *pflag.FlagSet) (groups []flagGroup) {
	groups = a.inputFlags.register(all)
	var own []flagGroup
	s := &a.settings

	f := addGroup(&own, "What to write")
	f.StringVarP(&a.out, "out", "o", "", "write the results to `DIR` (default: results/<dataset, or the first path's name>)")
	f.BoolVar(&s.Diagrams, "diagrams", false, "also write pairs.parquet, the persistence diagrams with positions")
	f.Float64Var(&s.MinPersistence, "min-persistence", 0, "keep in pairs.parquet only the pairs of persistence above `X`")
	f.StringVar(&s.Window, "window", "", "also write windows.parquet, for windows of `N` samples or of a duration such as 10s")
	f.StringVar(&s.Step, "step", "", "move each window on by `M` samples, or by a duration (default: its length)")
	f.BoolVar(&s.WindowStructure, "window-structure", false, "add the shape of both trees to each window")
	f.StringVar(&a.strategyText, "window-strategy", "auto", "auto, maintain or rebuild; the rows are the same")
	f.Lookup("window-strategy").Hidden = true
	f.BoolVar(&s.Quantiles, "quantiles", false, "fill the quartile columns of series.parquet, which take a sort")
	f.BoolVar(&a.noReport, "no-report", false, noReportUsage)

	f = addGroup(&own, "How to run")
	f.IntVar(&a.options.Workers, "workers", 0, "work on `N` series at once (default: the usable CPUs)")
	f.StringVar(&a.memoryText, "memory", "", "let the series in work take `SIZE` together, such as 2GiB (default: half of what the process may use)")
	f.StringVar(&a.shardText, "shard", "", "do only part `I/N`, counting I from 0; \"analyze merge\" joins the parts")
	f.BoolVar(&a.fresh, "fresh", false, "discard an interrupted run in --out instead of resuming it")
	f.BoolVar(&a.options.Strict, "strict", false, "stop at the first input that fails")
	f.BoolVarP(&a.quiet, "quiet", "q", false, "show no progress and no closing remarks; warnings and errors remain")

	for _, g := range own {
		all.AddFlagSet(g.flags)
	}
	readNumbersPlainly(all)
	return slices.Insert(groups, 1, own...)
}

const noReportUsage = "do not write report.html and its figures"

// check finds what is wrong with the command line before anything is read or
// written, and fills in the defaults.
func (a *analysis) check(paths []string) error {
	if err := a.inputFlags.check(paths); err != nil {
		return err
	}
	s, given := &a.settings, a.flags.Changed
	if !given("workers") {
		a.options.Workers = runtime.GOMAXPROCS(0)
	}
	err := firstBroken([]usageRule{
		{a.options.Workers < 1 || a.options.Workers > maxWorkers, fmt.Sprintf("--workers must be from 1 to %d", maxWorkers)},
		{!(s.MinPersistence >= 0 && s.MinPersistence <= math.MaxFloat64), "--min-persistence must be a number, 0 or more"},
		{given("min-persistence") && !s.Diagrams, "--min-persistence thins pairs.parquet, and needs --diagrams"},
		{given("step") && s.Window == "", "--step needs --window"},
		{s.WindowStructure && s.Window == "", "--window-structure needs --window"},
	})
	s.Window, s.Step = plainSpan(s.Window), plainSpan(cmp.Or(s.Step, s.Window))
	_, windowsErr := pipeline.ParseWindows(s.Window, s.Step)
	if err := cmp.Or(err, windowsErr, a.parseMemory(), a.parseShard(), a.parseStrategy()); err != nil {
		return err
	}
	if a.out == "" {
		a.out = defaultOut(a.datasets, paths)
		if a.shard != nil { // or the shards would replace one another
			a.out = filepath.Join(a.out, "shards", strconv.Itoa(a.shard.Index))
		}
	}
	return nil
}

// plainSpan spells a number of samples in one way, and leaves a duration as it is.
func plainSpan(text string) string {
	digits, _ := wholeNumber(text)
	return cmp.Or(digits, text)
}

func (a *analysis) parseMemory() error {
	if !a.flags.Changed("memory") {
		a.options.Memory = usableMemory() / 2
		return nil
	}
	bytes, err := humanize.ParseBytes(a.memoryText)
	if err != nil || bytes == 0 {
		return fmt.Errorf("--memory %q: want a size such as 500MB or 2GiB", a.memoryText)
	}
	a.options.Memory = int64(min(bytes, 1<<60))
	return nil
}

func (a *analysis) parseShard() error {
	if !a.flags.Changed("shard") {
		return nil
	}
	before, after, _ := strings.Cut(a.shardText, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 0 || index >= count {
		return fmt.Errorf("--shard %q: want I/N with I from 0 to N−1, such as 0/4", a.shardText)
	}
	a.shard = &stats.Shard{Index: index, Count: count}
	return nil
}

func (a *analysis) parseStrategy() error {
	strategies := map[string]window.Strategy{"auto": window.Auto, "maintain": window.Maintain, "rebuild": window.Rebuild}
	var known bool
	if a.options.Strategy, known = strategies[a.strategyText]; !known {
		return fmt.Errorf("--window-strategy %q: want auto, maintain or rebuild", a.strategyText)
	}
	return nil
}

// defaultOut returns the result folder for the given --dataset or, without one,
// the given paths.
func defaultOut(datasets, paths []string) string {
	name := strings.Join(slices.Compact(slices.Clone(datasets)), "+")
	switch {
	case name != "":
	case paths[0] == "-":
		name = "stdin"
	default:
		path, err := filepath.Abs(paths[0]) // gives "." a name
		if name = filepath.Base(path); err != nil || name == string(filepath.Separator) {
			name = localDataset
		}
	}
	return filepath.Join("results", name)
}
