package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/run"
)

func newInspectCommand() *cobra.Command {
	var input inputFlags
	cmd := &cobra.Command{
		Use:   "inspect PATH...",
		Short: "Show how each input would be read, and write nothing",
		Long: `Show how each input would be read: its format and series, with their lengths,
units and rates; what is left out, and why; and the flags that would change that.

Of a large file, only the header or the first megabytes are read. The exit code is 1 if
something could not be read.`,
		Example: `  analyze inspect export.csv
  analyze inspect GunPoint_TRAIN.tsv --series-in rows --label 0`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := input.check(paths); err != nil {
				return usageError(cmd, err)
			}
			return inspect(cmd, &input)
		},
	}
	input.registerAllBut(cmd.Flags(), "seed", "ties")
	return cmd
}

// registerAllBut defines the flags for a subcommand, but for some that it has no use for.
func (a *inputFlags) registerAllBut(flags *pflag.FlagSet, unwanted ...string) {
	all := pflag.NewFlagSet("", pflag.ContinueOnError)
	all.SortFlags, flags.SortFlags = false, false
	a.register(all)
	all.VisitAll(func(f *pflag.Flag) {
		if !slices.Contains(unwanted, f.Name) {
			flags.AddFlag(f)
		}
	})
	a.flags = flags
}

func inspect(cmd *cobra.Command, input *inputFlags) error {
	console := newConsole(cmd.ErrOrStderr(), false)
	plan, done, err := input.plan(cmd, console)
	defer done()
	if console.finish(); err != nil {
		return err
	}
	gap := ""
	for in := range plan.Inspect(cmd.Context(), run.Options{}) {
		if _, printErr := io.WriteString(cmd.OutOrStdout(), gap+describe(in)); printErr != nil {
			return printErr
		}
		if gap = "\n"; in.Failed {
			err = errSomeFailed
		}
	}
	return cmp.Or(cmd.Context().Err(), err)
}

func describe(in *run.Inspection) string {
	const mostLines = 64
	var text strings.Builder
	line := func(format string, args ...any) { fmt.Fprintln(&text, plain.Line(fmt.Sprintf(format, args...))) }
	line("%s: %s", in.Path, cmp.Or(in.Format, "not read"))
	if in.GroupCount > 0 {
		line("  %s: %s", plain.Noun(in.GroupCount, "record", "records"), strings.Join(in.Groups, ", "))
	}
	if len(in.Labels) > 0 {
		line("  labels: %s", strings.Join(in.Labels, ", "))
	}

	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	if len(in.Channels) > 0 {
		fmt.Fprintln(table, "  channel\tname\tunit\tsamples\trate")
	}
	rest := in.Channels
	for lines := 0; len(rest) > 0 && lines < mostLines; lines++ {
		n := 1 // channels in a row that differ in nothing but their index
		for n < len(rest) && rest[n].Index == rest[0].Index+n && describeChannel(rest[n]) == describeChannel(rest[0]) {
			n++
		}
		fmt.Fprintf(table, "  %s\t%s\n", between(fmt.Sprint(rest[0].Index), fmt.Sprint(rest[n-1].Index)), describeChannel(rest[0]))
		rest = rest[n:]
	}
	if table.Flush(); len(rest) > 0 {
		line("  and %s", plain.Noun(len(rest), "more channel", "more channels"))
	}
	for _, e := range in.Remarks {
		kind := map[string]string{plain.Note: "skipped", plain.Warning: "warning", plain.Failure: "error"}[e.Kind]
		line("  %s: %s", kind, strings.TrimPrefix(e.Subject+": ", ": ")+plain.WithFlags(e.Err))
	}
	return text.String()
}

func describeChannel(c run.Survey) string {
	return strings.Join([]string{
		cmp.Or(plain.Shorten(c.Name, 40), "-"), cmp.Or(plain.Shorten(c.Unit, 16), "-"),
		between(plain.Count(c.Shortest), plain.Count(c.Longest)), describeRates(c.Rates[0], c.Rates[1]),
	}, "\t")
}

func between(least, most string) string {
	if least == most {
		return least
	}
	return least + " to " + most
}

func describeRates(least, most float64) string {
	if least > 0 && most < 1 { // these are told by their steps, from the shortest
		least, most = most, least
	}
	return between(describeRate(least), describeRate(most))
}

func describeRate(hertz float64) string {
	switch step := 1 / hertz; {
	case hertz == 0:
		return "unknown"
	case hertz >= 1:
		return fmt.Sprintf("%.10g Hz", math.Round(hertz*1e4)/1e4)
	case step >= 2*86400:
		return fmt.Sprintf("one in %.6g days", step/86400)
	case step >= 3600:
		return fmt.Sprintf("one in %.6g h", step/3600)
	case step >= 60:
		return fmt.Sprintf("one in %.6g min", step/60)
	default:
		return fmt.Sprintf("one in %.6g s", step)
	}
}
