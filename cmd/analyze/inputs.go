package main

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/stats"
)

// inputFlags choose series, and say how to read them.
type inputFlags struct {
	flags *pflag.FlagSet

	request    dataset.Request
	minSamples int64
	sampleRate float64
	ties       string
	seed       uint64
	quiet      bool
}

// A flagGroup is a section of the help.
type flagGroup struct {
	title string
	flags *pflag.FlagSet
}

func addGroup(groups *[]flagGroup, title string) *pflag.FlagSet {
	flags := pflag.NewFlagSet(title, pflag.ContinueOnError)
	flags.SortFlags = false
	*groups = append(*groups, flagGroup{title, flags})
	return flags
}

// register defines the flags, and returns them in groups.
func (a *inputFlags) register(all *pflag.FlagSet) (groups []flagGroup) {
	r := &a.request
	f := addGroup(&groups, "What to analyze")
	f.StringSliceVar(&r.Datasets, "dataset", nil, "take the dataset `NAME`, or several between commas; \"analyze datasets\" lists them")
	f.StringVar(&r.Channels, "channels", "", "take all, first, or a `LIST` of names or of indices from 0 (default: the dataset's, else all)")
	f.Int64Var(&a.minSamples, "min-samples", 0, "skip series shorter than `N` samples (default: the dataset's, else 0)")
	f.IntVar(&r.Limit, "limit", 0, "take only the first `N` selected files of each dataset, in path order")
	f.Float64Var(&a.sampleRate, "sample-rate", 0, "take `HZ` samples a second for tables, and for files that give no rate")
	f.StringVar(&r.Reading.Missing, "missing", "", "take the numbers or words in `LIST` for missing samples; COL=VALUE holds for one column")
	f.BoolVar(&r.Reading.Salvage, "salvage", false, "read the whole part of a truncated file, with a warning")
	f.StringVar(&a.ties, "ties", "noise", "break ties between equal values by `RULE`: noise or position")
	f.Uint64Var(&a.seed, "seed", 1, "draw the noise from seed `N`")

	f = addGroup(&groups, "Tables (detected unless given; a column is a name, or an index from 0)")
	f.StringVar(&r.Reading.GroupBy, "group-by", "", "make a record of each group of rows that agree in `COLS`, or none")
	f.StringVar(&r.Reading.SeriesIn, "series-in", "", "find the series in `LAYOUT`: columns, or rows for one a row")
	f.StringVar(&r.Reading.Label, "label", "", "take the class of each row or group from `COL`, which may be last")
	f.StringVar(&r.Reading.Time, "time", "", "order the rows by `COL`, which also gives the rate; none keeps the file's order")
	f.StringVar(&r.Reading.Lines, "lines", "", "read only the lines `A:B`, counted from 1; either end may be left out")
	f.IntVar(&r.Reading.HeaderLine, "header-line", 0, "take the columns' names from line `N`")
	f.StringVar(&r.Text.Header, "header", "", "whether the first row names the columns: `ANSWER` is yes or no")
	f.StringVar(&r.Text.Separator, "separator", "", "split columns at `MARK`: comma, semicolon, tab, space or bar")
	f.StringVar(&r.Text.Decimal, "decimal", "", "read decimals after `MARK`: point or comma")
	f.StringVar(&r.Text.Encoding, "encoding", "", "decode the text as `NAME`: utf-8, utf-16le, utf-16be or windows-1252")

	registerData(addGroup(&groups, "Datasets"), r)

	for _, g := range groups {
		all.AddFlagSet(g.flags)
	}
	a.flags = all
	return groups
}

// A usageRule is something that a command line must not do.
type usageRule struct {
	broken  bool
	message string
}

func firstBroken(rules []usageRule) error {
	for _, rule := range rules {
		if rule.broken {
			return errors.New(rule.message)
		}
	}
	return nil
}

// checkNoneEmpty catches a flag whose value is a shell variable that was not set.
func checkNoneEmpty(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(f *pflag.Flag) {
		list, isList := f.Value.(pflag.SliceValue)
		if f.Value.String() == "" || isList && len(list.GetSlice()) == 0 {
			err = fmt.Errorf("--%s is empty", f.Name)
		}
	})
	return err
}

// check takes the command's paths, and finds what is wrong with the flags.
func (a *inputFlags) check(paths []string) error {
	r, given := &a.request, a.flags.Changed
	if r.Paths = expand(paths); given("min-samples") {
		r.MinSamples = &a.minSamples
	}
	_, channelsErr := selection.Parse(cmp.Or(r.Channels, "all"))
	return cmp.Or(checkNoneEmpty(a.flags), checkNoneZero(a.flags, "limit", "sample-rate", "header-line", "workers"), r.Check(), channelsErr)
}

// checkNoneZero refuses the value that the library would take for its default.
func checkNoneZero(flags *pflag.FlagSet, names ...string) error {
	for _, name := range names {
		if flags.Changed(name) && flags.Lookup(name).Value.String() == "0" {
			return fmt.Errorf("--%s must be more than 0", name)
		}
	}
	return nil
}

// plan lists the records that the command line selects, for a command that writes
// no result folder. The caller calls done after the last read, also on an error.
func (a *inputFlags) plan(cmd *cobra.Command, c *console) (plan *run.Plan, done func(), err error) {
	sources, done, err := attach(cmd, a.request, c).Sources(cmd.Context())
	if err != nil {
		return nil, done, guessMeaning(cmd, err)
	}
	plan, err = run.NewPlan(cmd.Context(), stats.Settings{SampleRate: a.sampleRate}, nil, sources)
	return plan, done, err
}
