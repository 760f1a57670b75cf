package main

import (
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

// analysisFlags holds the command line of the main command.
type analysisFlags struct {
	inputFlags
	own banana.Options // the options that inputFlags does not set

	// These flags are kept as text until check parses them into own.
	memoryText, shardText string
}

// register adds the flags to all, and returns them grouped for the help.
func (a *analysisFlags) register(all *pflag.FlagSet) []flagGroup {
	groups := a.inputFlags.register(all)
	var own []flagGroup
	s := &a.own

	f := groups[0].flags // "What to analyze"
	f.StringVar(&s.From, "from", "", "start at sample `X`, or at a time such as 90s; indices still count from the recording's start")
	f.StringVar(&s.To, "to", "", "stop before sample `Y`, or at a time")
	all.AddFlagSet(f)

	f = addGroup(&own, "Epochs (each becomes a record, named PATH@N)")
	f.StringVar(&s.Epochs, "epochs", "", "cut each recording into stretches of `N` samples, or of a duration such as 30s")
	f.StringVar(&s.Events, "events", "", "take the labelled stretches of `SOURCE`: annotations, annotations:EXT, column:NAME, or a table of events")
	f.StringVar(&s.Around, "around", "", "take the stretch `A:B` around the start of each event, such as -0.2s:0.6s")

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
	f.StringVar(&s.Period, "period", "", "look for cycles whose length is within `MIN:MAX`, in samples or as durations such as 0.25s:2s; implies --cycles")
	f.StringVar(&s.Mark, "mark", "", "mark each cycle by this `KIND` of point: peak, trough, or event for a brief burst (default: detected)")
	f.BoolVar(&s.Peaks, "peaks", false, "also write peaks.parquet, with the time, prominence and width of each peak")
	f.StringVar(&s.MinProminence, "min-prominence", "", "keep only the peaks of prominence `X` or more, in the series' unit or as 0.5sd or 10%; implies --peaks")
	f.BoolVar(&s.Features, "features", false, "also write features.parquet, a fixed set of columns for a classifier")
	f.BoolVar(&s.Quantiles, "quantiles", false, "fill the quartile columns of series.parquet, which takes extra time")
	f.StringVar(&s.Surrogates, "surrogates", "", "test each series against the `MODELS` rounded, steps and spectrum, or all, and write surrogates.parquet")
	f.IntVar(&s.SurrogateCount, "surrogate-count", 0, "draw `N` surrogates for each series and model (default 99)")
	f.BoolVar(&s.NoReport, "no-report", false, noReportUsage)

	f = addGroup(&own, "How to run")
	f.IntVar(&s.Workers, "workers", 0, workersUsage)
	f.StringVar(&a.memoryText, "memory", "", "limit the memory for analyzing series to `SIZE`, such as 2GiB (default: half of what the process may use)")
	f.StringVar(&a.shardText, "shard", "", "do only part `I/N`, counting I from 0; \"analyze merge\" joins the parts")
	f.BoolVar(&s.Fresh, "fresh", false, "discard an interrupted run in --out instead of resuming it")
	f.BoolVar(&s.Strict, "strict", false, "stop at the first input that fails")
	f.BoolVarP(&a.quiet, "quiet", "q", false, quietUsage)

	for _, g := range own {
		all.AddFlagSet(g.flags)
	}
	wrapFlagValues(all)
	return slices.Insert(groups, 1, own...)
}

// These are the help texts of flags that several commands share.
const (
	noReportUsage        = "do not write report.html and its figures"
	workersUsage         = "use `N` processors (default: all that are usable)"
	quietUsage           = "show no progress and no closing remarks; warnings and errors remain"
	stepUsage            = "move each window on by `M` samples, or by a duration (default: its length)"
	windowStructureUsage = "add the shape of both trees to each window"
)

// check parses and validates the command line, before anything is read or written.
func (a *analysisFlags) check(paths []string) error {
	for _, span := range []*string{&a.own.Window, &a.own.Step, &a.own.From, &a.own.To, &a.own.Epochs} {
		*span = normalizeSpan(*span)
	}
	// The library cannot check this for a value of 0, which is its default.
	if a.flags.Changed("min-persistence") && !a.own.Diagrams {
		return errors.New("--min-persistence filters pairs.parquet, so it needs --diagrams")
	}
	if err := a.inputFlags.check(paths); err != nil {
		return err
	}
	memory, err := parseMemory(a.memoryText)
	if err != nil {
		return err
	}
	a.own.Memory = memory
	if err := a.parseShard(); err != nil {
		return err
	}
	return a.options(&a.request).Check()
}

// options combines the flags and the request r into the options of [banana.Analyze].
func (a *analysisFlags) options(r *dataset.Request) banana.Options {
	o := a.own
	o.SampleRate = a.sampleRate
	o.Ties = a.ties
	o.Seed = &a.seed
	o.Verbose = a.verbose

	o.Paths = r.Paths
	o.Datasets = r.Datasets
	o.Stdin = r.Stdin
	o.Channels = r.Channels
	o.MinSamples = r.MinSamples
	o.Limit = r.Limit

	o.Config = r.Config
	o.DataDir = r.DataDir
	o.Offline = r.Offline
	o.Yes = r.Yes
	o.Ask = r.Ask

	o.GroupBy = r.Reading.GroupBy
	o.SeriesIn = r.Reading.SeriesIn
	o.Label = r.Reading.Label
	o.Time = r.Reading.Time
	o.Missing = r.Reading.Missing
	o.Lines = r.Reading.Lines
	o.HeaderLine = r.Reading.HeaderLine
	o.StrayCells = r.Reading.StrayCells
	o.Salvage = r.Reading.Salvage

	o.Separator = r.Text.Separator
	o.Decimal = r.Text.Decimal
	o.Header = r.Text.Header
	o.Encoding = r.Text.Encoding
	return o
}

// normalizeSpan rewrites a number of samples such as 1e4 in plain digits. It returns
// any other text, such as a duration, unchanged.
func normalizeSpan(text string) string {
	if digits, ok := parseInteger(text); ok {
		return digits
	}
	return text
}

// maxMemory caps --memory, so that sums of sizes cannot overflow an int64.
const maxMemory = 1 << 60

// parseMemory returns the number of bytes in a size such as "2GiB". For an empty text
// it returns the default memory budget.
func parseMemory(text string) (int64, error) {
	if text == "" {
		return run.Options{}.Budget(), nil
	}
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes == 0 {
		return 0, fmt.Errorf("--memory %q: want a size such as 500MB or 2GiB", text)
	}
	return int64(min(bytes, maxMemory)), nil
}

// parseShard parses the value of --shard, if the flag was given, into a.own.
func (a *analysisFlags) parseShard() error {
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
