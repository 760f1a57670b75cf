package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/run"
)

// An analysis is the main command's command line.
type analysis struct {
	inputFlags
	own banana.Options // those that the input flags do not set

	memoryText, shardText string // which are parsed into own
}

// register defines the flags, and returns them in groups.
func (a *analysis) register(all *pflag.FlagSet) (groups []flagGroup) {
	groups = a.inputFlags.register(all)
	var own []flagGroup
	s := &a.own

	f := groups[0].flags
	f.StringVar(&s.From, "from", "", "start at sample `X`, or at a time such as 90s; indices still count from the recording's start")
	f.StringVar(&s.To, "to", "", "stop before sample `Y`, or at a time")
	all.AddFlagSet(f)

	f = addGroup(&own, "What to write")
	f.StringVarP(&s.Out, "out", "o", "", "write the results to `DIR` (default: results/<dataset, or the first path's name>)")
	f.BoolVar(&s.Diagrams, "diagrams", false, "also write pairs.parquet, the persistence diagrams with positions")
	f.Float64Var(&s.MinPersistence, "min-persistence", 0, "keep in pairs.parquet only the pairs of persistence above `X`")
	f.StringVar(&s.Window, "window", "", "also write windows.parquet, for windows of `N` samples or of a duration such as 10s")
	f.StringVar(&s.Step, "step", "", stepUsage)
	f.BoolVar(&s.WindowStructure, "window-structure", false, windowStructureUsage)
	f.StringVar(&s.WindowStrategy, "window-strategy", "auto", "auto, maintain or rebuild; the rows are the same")
	f.Lookup("window-strategy").Hidden = true
	f.BoolVar(&s.Cycles, "cycles", false, "find the period of each series, and write cycles.parquet with a mark for each cycle")
	f.BoolVar(&s.Features, "features", false, "also write features.parquet, a fixed set of columns for a classifier")
	f.BoolVar(&s.Quantiles, "quantiles", false, "fill the quartile columns of series.parquet, which take a sort")
	f.BoolVar(&s.NoReport, "no-report", false, noReportUsage)

	f = addGroup(&own, "How to run")
	f.IntVar(&s.Workers, "workers", 0, workersUsage)
	f.StringVar(&a.memoryText, "memory", "", "let the series in work take `SIZE` together, such as 2GiB (default: half of what the process may use)")
	f.StringVar(&a.shardText, "shard", "", "do only part `I/N`, counting I from 0; \"analyze merge\" joins the parts")
	f.BoolVar(&s.Fresh, "fresh", false, "discard an interrupted run in --out instead of resuming it")
	f.BoolVar(&s.Strict, "strict", false, "stop at the first input that fails")
	f.BoolVarP(&a.quiet, "quiet", "q", false, quietUsage)

	for _, g := range own {
		all.AddFlagSet(g.flags)
	}
	makePlain(all)
	return slices.Insert(groups, 1, own...)
}

// The help of flags that several commands have.
const (
	noReportUsage        = "do not write report.html and its figures"
	workersUsage         = "use `N` processors (default: all that are usable)"
	quietUsage           = "show no progress and no closing remarks; warnings and errors remain"
	stepUsage            = "move each window on by `M` samples, or by a duration (default: its length)"
	windowStructureUsage = "add the shape of both trees to each window"
)

// check finds what is wrong with the command line before anything is read or
// written.
func (a *analysis) check(paths []string) error {
	s := &a.own
	s.Window, s.Step, s.From, s.To = plainSpan(s.Window), plainSpan(s.Step), plainSpan(s.From), plainSpan(s.To)
	if a.flags.Changed("min-persistence") && !s.Diagrams { // even for 0
		return errors.New("--min-persistence thins pairs.parquet, and needs --diagrams")
	}
	var memoryErr error
	s.Memory, memoryErr = parseMemory(a.memoryText)
	if err := cmp.Or(a.inputFlags.check(paths), memoryErr, a.parseShard()); err != nil {
		return err
	}
	return a.options(&a.request).Check()
}

// options returns the command line as the library takes it.
func (a *analysis) options(r *dataset.Request) banana.Options {
	o := a.own
	o.Paths, o.Datasets, o.Stdin, o.Channels, o.MinSamples, o.Limit = r.Paths, r.Datasets, r.Stdin, r.Channels, r.MinSamples, r.Limit
	o.Config, o.DataDir, o.Offline, o.Yes, o.Ask = r.Config, r.DataDir, r.Offline, r.Yes, r.Ask
	o.GroupBy, o.SeriesIn, o.Label, o.Time = r.Reading.GroupBy, r.Reading.SeriesIn, r.Reading.Label, r.Reading.Time
	o.Missing, o.Lines, o.HeaderLine, o.Salvage = r.Reading.Missing, r.Reading.Lines, r.Reading.HeaderLine, r.Reading.Salvage
	o.Separator, o.Decimal, o.Header, o.Encoding = r.Text.Separator, r.Text.Decimal, r.Text.Header, r.Text.Encoding
	o.SampleRate, o.Ties, o.Seed = a.sampleRate, a.ties, &a.seed
	return o
}

// plainSpan spells a number of samples in one way, and leaves a duration as it is.
func plainSpan(text string) string {
	digits, _ := wholeNumber(text)
	return cmp.Or(digits, text)
}

// parseMemory returns the default budget for an empty text.
func parseMemory(text string) (int64, error) {
	if text == "" {
		return run.Options{}.Budget(), nil
	}
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 {
		return 0, fmt.Errorf("--memory %q: want a size such as 500MB or 2GiB", text)
	}
	return int64(min(bytes, 1<<60)), nil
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
	a.own.Shard, a.own.Shards = index, count
	return nil
}
