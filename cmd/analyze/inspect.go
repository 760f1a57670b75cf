package main

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/sampleio"
	"github.com/banana-tda/banana/internal/run"
)

// These limits keep the description of a file with many or long channel names readable.
const (
	maxChannelLines = 64
	maxNameWidth    = 40
	maxUnitWidth    = 16
	maxEventLabels  = 20
)

// remarkPrefixes gives the word that introduces each kind of remark about an input.
var remarkPrefixes = map[string]string{run.Skipped: "skipped", plain.Note: "note", plain.Warning: "warning", plain.Failure: "error"}

// newInspectCommand returns the command "analyze inspect".
func newInspectCommand() *cobra.Command {
	var input inputFlags
	cmd := &cobra.Command{
		Use:   "inspect PATH...",
		Short: "Show how each input would be read, and write nothing",
		Long: `Show how each input would be read. The output gives the format, the length, unit
and rate of each series, the events, and what is left out and why. For a table it
also gives the detected layout, and the flags that set this layout explicitly.

Only the header or the first megabytes of a large file are read. The exit code is
1 if something could not be read.`,
		Example: `  analyze inspect export.csv
  analyze inspect GunPoint_TRAIN.tsv --series-in rows --label 0`,
		RunE: func(cmd *cobra.Command, paths []string) error {
			if err := input.check(paths); err != nil {
				return usageError(cmd, err)
			}
			return inspect(cmd, &input)
		},
	}
	input.registerExcept(cmd.Flags(), "seed", "ties", "verbose")
	return cmd
}

// inspect prints a description of each input. It returns errSomeFailed if an input
// could not be read.
func inspect(cmd *cobra.Command, input *inputFlags) error {
	console := newConsole(cmd.ErrOrStderr(), false)
	plan, done, err := input.plan(cmd, console)
	defer done()
	console.finish()
	if err != nil {
		return err
	}
	gap := "" // An empty line separates the inputs.
	for in := range plan.Inspect(cmd.Context(), run.Options{}) {
		if _, printErr := io.WriteString(cmd.OutOrStdout(), gap+describe(in)); printErr != nil {
			return printErr
		}
		gap = "\n"
		if in.Failed {
			err = errSomeFailed
		}
	}
	return cmp.Or(cmd.Context().Err(), err)
}

// describe returns the text that the command prints for one input.
func describe(in *run.Inspection) string {
	var text strings.Builder
	line := func(format string, args ...any) {
		fmt.Fprintln(&text, plain.Line(fmt.Sprintf(format, args...)))
	}
	line("%s: %s", in.Path, cmp.Or(in.Format, "not read"))
	bound := ""
	if in.IsPartial {
		bound = "at least "
	}
	if in.GroupCount > 0 {
		line("  %s%s: %s", bound, plain.Noun(in.GroupCount, "record", "records"), strings.Join(in.Groups, ", "))
	}
	if len(in.Labels) > 0 {
		line("  labels: %s", strings.Join(in.Labels, ", "))
	}

	if omitted := writeChannels(&text, in.Channels, bound); omitted > 0 {
		line("  and %s", plain.Noun(omitted, "more channel", "more channels"))
	}
	if list := listEvents(in.Events, func(e run.EventCount) int { return e.Stretches }); list != "" {
		line("  stretches for --events annotations: %s", list)
	}
	if list := listEvents(in.Events, func(e run.EventCount) int { return e.Points }); list != "" {
		line("  points for --events annotations --around A:B: %s", list)
	}
	for _, c := range in.Layout {
		line("  %s: %s (%s)", c.Topic, c.Outcome, c.Reason)
	}
	if flags := pinningFlags(in.Layout); flags != "" {
		line("  flags for this layout:%s", flags)
	}
	for _, e := range in.Remarks {
		line("  %s: %s", remarkPrefixes[e.Kind], withSubject(e.Subject, plain.WithFlags(e.Err)))
	}
	return text.String()
}

// pinningFlags returns the flags that would make the same choices, each after a space.
func pinningFlags(layout []sampleio.Choice) string {
	var flags strings.Builder
	for _, c := range layout {
		if c.Setting != "" {
			fmt.Fprintf(&flags, " --%s %s", c.Setting, c.Value)
		}
	}
	return flags.String()
}

// listEvents returns the first few labels for which count is not 0, each with its count.
func listEvents(events []run.EventCount, count func(run.EventCount) int) string {
	var words []string
	for _, e := range events {
		if n := count(e); n > 0 {
			words = append(words, fmt.Sprintf("%s (%s)", cmp.Or(plain.Shorten(e.Label, maxNameWidth), "no label"), plain.Count(n)))
		}
	}
	if more := len(words) - maxEventLabels; more > 0 {
		words = append(words[:maxEventLabels], "and "+plain.Noun(more, "more label", "more labels"))
	}
	return strings.Join(words, ", ")
}

// writeChannels writes a table of the channels, in which consecutive channels that
// look alike share a line. It returns the number of channels that did not fit. The
// bound comes before each number of samples.
func writeChannels(text *strings.Builder, channels []run.Survey, bound string) (omitted int) {
	if len(channels) == 0 {
		return 0
	}
	table := tabwriter.NewWriter(text, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "  channel\tname\tunit\tsamples\trate")
	for lines := 0; len(channels) > 0 && lines < maxChannelLines; lines++ {
		n := countAlike(channels)
		first, last := channels[0], channels[n-1]
		indices := describeRange(fmt.Sprint(first.Index), fmt.Sprint(last.Index))
		fmt.Fprintf(table, "  %s\t%s\n", indices, describeChannel(first, bound))
		channels = channels[n:]
	}
	table.Flush()
	return len(channels)
}

// countAlike returns how many channels at the start of the list have consecutive
// indices and the same description.
func countAlike(channels []run.Survey) int {
	description := describeChannel(channels[0], "")
	for i, c := range channels {
		if c.Index != channels[0].Index+i || describeChannel(c, "") != description {
			return i
		}
	}
	return len(channels)
}

// describeChannel returns the name, unit, length and rate of a channel, separated by tabs.
func describeChannel(c run.Survey, bound string) string {
	return strings.Join([]string{
		cmp.Or(plain.Shorten(c.Name, maxNameWidth), "-"),
		cmp.Or(plain.Shorten(c.Unit, maxUnitWidth), "-"),
		bound + describeRange(plain.Count(c.Shortest), plain.Count(c.Longest)),
		describeRates(c.Rates[0], c.Rates[1]),
	}, "\t")
}

// describeRange returns a text such as "3 to 8", or a single value if both ends are equal.
func describeRange(from, to string) string {
	if from == to {
		return from
	}
	return from + " to " + to
}

// describeRates describes a range of sample rates, which are given in hertz.
func describeRates(lowest, highest float64) string {
	if lowest > 0 && highest < 1 {
		// Both rates are shown as intervals, and the shorter interval comes first.
		return describeRange(describeRate(highest), describeRate(lowest))
	}
	return describeRange(describeRate(lowest), describeRate(highest))
}

// describeRate shows a sample rate in hertz or, below 1 Hz, as the interval between samples.
func describeRate(hertz float64) string {
	const (
		minute = 60 // seconds
		hour   = 60 * minute
		day    = 24 * hour
	)
	interval := 1 / hertz
	switch {
	case hertz == 0:
		return "unknown"
	case hertz >= 1:
		return fmt.Sprintf("%.10g Hz", math.Round(hertz*1e4)/1e4) // at most four decimals
	case interval >= 2*day:
		return fmt.Sprintf("one in %.6g days", interval/day)
	case interval >= hour:
		return fmt.Sprintf("one in %.6g h", interval/hour)
	case interval >= minute:
		return fmt.Sprintf("one in %.6g min", interval/minute)
	default:
		return fmt.Sprintf("one in %.6g s", interval)
	}
}
