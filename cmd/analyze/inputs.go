package main

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spf13/pflag"

	"github.com/banana-tda/banana/internal/pipeline"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

// inputFlags choose series, and say how to read them.
type inputFlags struct {
	flags *pflag.FlagSet

	datasets   []string
	paths      []string
	data       dataFlags
	channels   string
	minSamples int64
	limit      int
	settings   stats.Settings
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
	s := &a.settings
	f := addGroup(&groups, "What to analyze")
	f.StringSliceVar(&a.datasets, "dataset", nil, "take the dataset `NAME`, or several between commas; \"analyze datasets\" lists them")
	f.StringVar(&a.channels, "channels", "", "take all, first, or a `LIST` of names or of indices from 0 (default: the dataset's, else all)")
	f.Int64Var(&a.minSamples, "min-samples", 0, "skip series shorter than `N` samples (default: the dataset's, else 0)")
	f.IntVar(&a.limit, "limit", 0, "take only the first `N` selected records of each dataset, in path order")
	f.Float64Var(&s.SampleRate, "sample-rate", 0, "assume `HZ` samples a second where a file gives no rate")
	f.StringVar(&s.Ties, "ties", "noise", "break ties between equal values by `RULE`: noise or position")
	f.Uint64Var(&s.Seed, "seed", 1, "draw the noise from seed `N`")

	a.data.register(addGroup(&groups, "Datasets"))

	f = addGroup(&groups, "Text tables (detected unless given)")
	f.StringVar(&s.Separator, "separator", "", "split columns at `MARK`: comma, semicolon, tab, space or bar")
	f.StringVar(&s.Decimal, "decimal", "", "read decimals after `MARK`: point or comma")
	f.StringVar(&s.Header, "header", "", "say by `yes|no` whether the first row names the columns")
	f.StringVar(&s.Encoding, "encoding", "", "decode the text as `NAME`: utf-8, utf-16le, utf-16be or windows-1252")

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
	a.paths = paths
	s, given := &a.settings, a.flags.Changed
	_, channelsErr := pipeline.ParseChannels(a.channels)
	return cmp.Or(
		checkNoneEmpty(a.flags),
		firstBroken([]usageRule{
			{len(a.datasets) == 0 && len(paths) == 0, "nothing to analyze: give files or folders, or try --dataset demo"},
			{len(a.datasets) > 0 && len(paths) > 1, "--dataset takes one folder at most; separate datasets by commas"},
			{slices.Contains(paths, ""), "a path is empty"},
			{given("channels") && channelsErr != nil, fmt.Sprintf("--%v", channelsErr)},
			{a.minSamples < 0, "--min-samples cannot be negative"},
			{given("limit") && a.limit < 1, "--limit must be 1 or more"},
			{s.Ties != "noise" && s.Ties != "position", fmt.Sprintf("--ties %q: want noise or position", s.Ties)},
			{given("sample-rate") && !(s.SampleRate > 0 && s.SampleRate <= math.MaxFloat64), "--sample-rate must be a positive number"},
		}),
		readers.CheckText(readers.TextOptions{Separator: s.Separator, Decimal: s.Decimal, Header: s.Header, Encoding: s.Encoding}),
	)
}
