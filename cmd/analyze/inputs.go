package main

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/stats"
)

// inputFlags holds the flags that select series and say how to read them. Several
// commands share these flags.
type inputFlags struct {
	flags *pflag.FlagSet // all flags of the command, to look up which flags were given

	request    dataset.Request
	minSamples int64
	sampleRate float64
	ties       string
	seed       uint64
	quiet      bool
	verbose    bool
}

// A flagGroup is a set of flags that the help lists under one title.
type flagGroup struct {
	title string
	flags *pflag.FlagSet
}

// addGroup appends an empty group to groups, and returns the group's flag set.
func addGroup(groups *[]flagGroup, title string) *pflag.FlagSet {
	flags := pflag.NewFlagSet(title, pflag.ContinueOnError)
	flags.SortFlags = false
	*groups = append(*groups, flagGroup{title, flags})
	return flags
}

// register adds the flags to all, and returns them grouped for the help.
func (a *inputFlags) register(all *pflag.FlagSet) (groups []flagGroup) {
	r := &a.request
	f := addGroup(&groups, "What to analyze")
	f.StringSliceVar(&r.Datasets, "dataset", nil, "analyze the dataset `NAME`, or several names separated by commas; \"analyze datasets\" lists them")
	f.StringVar(&r.Channels, "channels", "", "analyze the channels in `LIST`: all, first, or names or indices from 0 (default: the dataset's, else all)")
	f.Int64Var(&a.minSamples, "min-samples", 0, "skip series shorter than `N` samples (default: the dataset's, else 0)")
	f.IntVar(&r.Limit, "limit", 0, "take only the first `N` selected files of each dataset, in path order")
	f.Float64Var(&a.sampleRate, "sample-rate", 0, "use the sample rate `HZ` for tables, and for other files that give no rate")
	f.Var((*listValue)(&r.Reading.Missing), "missing", "treat the numbers or words in `LIST` as missing samples; COL=VALUE applies to one column; may be repeated")
	f.BoolVar(&r.Reading.Salvage, "salvage", false, "read the intact part of a truncated file, with a warning")
	f.BoolVarP(&a.verbose, "verbose", "v", false, "print the notes on how each input is read, as well as the warnings")
	f.StringVar(&a.ties, "ties", "noise", "break ties between equal values by `RULE`: noise or position")
	f.Uint64Var(&a.seed, "seed", 1, "draw the noise and the surrogates from seed `N`")

	f = addGroup(&groups, "Tables (detected unless given; a column is a name, or an index from 0)")
	f.StringVar(&r.Reading.GroupBy, "group-by", "", "make a record of each group of rows with the same values in `COLS`; none turns grouping off")
	f.StringVar(&r.Reading.SeriesIn, "series-in", "", "read the series in `LAYOUT`: columns, rows (each row is a series), or grid (all cells form one series)")
	f.StringVar(&r.Reading.Label, "label", "", "take the label of each row or group from `COL`, which may be the word last, or from a WFDB comment such as Dx")
	f.StringVar(&r.Reading.Time, "time", "", "order the rows by `COL`, which also gives the rate; none keeps the file's order")
	f.StringVar(&r.Reading.Lines, "lines", "", "read only the lines `A:B`, counted from 1; either end may be left out")
	f.IntVar(&r.Reading.HeaderLine, "header-line", 0, "take the columns' names from line `N`")
	f.StringVar(&r.Reading.StrayCells, "stray-cells", "", "treat other text in a numeric column by `RULE`: fail (the default) or missing")
	f.StringVar(&r.Text.Header, "header", "", "say whether the first row names the columns: `ANSWER` is yes or no")
	f.StringVar(&r.Text.Separator, "separator", "", "split columns at `MARK`: comma, semicolon, tab, space or bar")
	f.StringVar(&r.Text.Decimal, "decimal", "", "use the decimal separator `MARK`: point or comma")
	f.StringVar(&r.Text.Encoding, "encoding", "", "decode the text as `NAME`: utf-8, utf-16le, utf-16be or windows-1252")

	registerDownloadFlags(addGroup(&groups, "Datasets"), r)

	for _, g := range groups {
		all.AddFlagSet(g.flags)
	}
	a.flags = all
	return groups
}

// registerExcept adds the flags to a subcommand's flag set, except for the unwanted flags.
func (a *inputFlags) registerExcept(flags *pflag.FlagSet, unwanted ...string) {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	all.SortFlags = false
	a.register(all)

	flags.SortFlags = false
	all.VisitAll(func(f *pflag.Flag) {
		if !slices.Contains(unwanted, f.Name) {
			flags.AddFlag(f)
		}
	})
	a.flags = flags
}

// checkNoneEmpty returns an error if a flag was given an empty value. The usual cause
// is a shell variable that was not set.
func checkNoneEmpty(flags *pflag.FlagSet) (err error) {
	flags.Visit(func(f *pflag.Flag) {
		if isEmpty(f.Value) {
			err = fmt.Errorf("--%s is empty", f.Name)
		}
	})
	return err
}

// isEmpty reports whether the value of a flag is an empty text or an empty list.
func isEmpty(value pflag.Value) bool {
	if list, ok := value.(pflag.SliceValue); ok {
		return len(list.GetSlice()) == 0
	}
	return value.String() == ""
}

// check completes the request with the command's paths, and validates the flags.
func (a *inputFlags) check(paths []string) error {
	a.request.Paths = expandPatterns(paths)
	if a.flags.Changed("min-samples") {
		a.request.MinSamples = &a.minSamples
	}
	if err := checkNoneEmpty(a.flags); err != nil {
		return err
	}
	if err := checkNoneZero(a.flags, "limit", "sample-rate", "header-line", "workers", "surrogate-count"); err != nil {
		return err
	}
	if err := a.request.Check(); err != nil {
		return err
	}
	_, err := selection.Parse(cmp.Or(a.request.Channels, "all"))
	return err
}

// checkNoneZero returns an error if one of the named flags was given the value 0,
// which the library would silently replace by its default.
func checkNoneZero(flags *pflag.FlagSet, names ...string) error {
	for _, name := range names {
		if flags.Changed(name) && flags.Lookup(name).Value.String() == "0" {
			return fmt.Errorf("--%s must be more than 0", name)
		}
	}
	return nil
}

// newConsole returns a console that prints as much as the flags ask for.
func (a *inputFlags) newConsole(cmd *cobra.Command) *console {
	c := newConsole(cmd.ErrOrStderr(), a.quiet)
	c.verbose = a.verbose
	return c
}

// plan lists the records that the command line selects, for a command that writes no
// result folder. The caller must call done after the last read, even if err is not nil.
func (a *inputFlags) plan(cmd *cobra.Command, c *console) (plan *run.Plan, done func(), err error) {
	sources, done, err := connectRequest(cmd, a.request, c).Sources(cmd.Context())
	if err != nil {
		return nil, done, suggestForMissingPath(cmd, err)
	}
	plan, err = run.NewPlan(cmd.Context(), stats.Settings{SampleRate: a.sampleRate}, nil, sources)
	return plan, done, err
}
