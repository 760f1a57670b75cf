package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/run"
)

const rootAbout = `Analyze builds the banana trees of time series, and writes their structure and
persistence as Parquet tables. It compares each series with random walks of the
same length.`

const rootUsage = `Usage:
  analyze PATH...                    files or folders of any format; - is standard input
  analyze --dataset NAME[,NAME...]   named datasets, which are downloaded if necessary
  analyze --dataset NAME DIR         your own copy of a dataset, or a part of it
  analyze COMMAND

Examples:
  analyze --dataset demo                          synthetic data, with no download
  analyze recordings/ --out results/night         WFDB, WAV, EDF, CSV, Excel, MATLAB and more
  analyze inspect export.csv                      how a file would be read
  analyze ecg.hea --channels II --diagrams        the pairs of one lead, with positions
  analyze ecg.hea --cycles                        the period, and a mark for each cycle
  analyze log.csv --window 10s --sample-rate 100  persistence along the recording
  printf '3 9 5 7 1 8 4' | analyze -              a list of numbers
`

const rootFooter = `
"analyze help columns" defines every column of the tables.

Exit codes:
  0    done; series that a rule skips are not failures
  1    done and written, but some inputs failed; skipped.parquet names them
  2    no results: wrong usage, no input, output not writable, or a --strict stop
  130  interrupted; the same command resumes
`

// newRootCommand returns the main command, with all its subcommands.
func newRootCommand() *cobra.Command {
	var a analysisFlags
	root := &cobra.Command{
		Use:     "analyze",
		Long:    rootAbout,
		Version: run.Version(),
		Args:    cobra.ArbitraryArgs,
		RunE:    a.run,

		SilenceErrors:              true,
		SilenceUsage:               true,
		SuggestionsMinimumDistance: maxTypos,
	}
	groups := a.register(root.Flags())
	root.SetVersionTemplate("analyze {{.Version}}\n")
	root.SetFlagErrorFunc(usageError)
	root.AddCommand(
		newColumnsTopic(),
		newDatasetsCommand(),
		newDistancesCommand(),
		newExperimentCommand(),
		newFetchCommand(),
		newInspectCommand(),
		newMergeCommand(),
		newReportCommand(),
		newSlurmCommand(),
		newStreamCommand(),
		newVectorizeCommand(),
		newVersionCommand(),
		newWorkerCommand(),
	)
	setRootHelp(root, groups)
	addCompletions(root, &a.request)
	return root
}

// usageError adds a pointer to the command's help to an error in the command line.
func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nsee `%s --help`", err, cmd.CommandPath())
}

// refuseUnknownTopics makes the commands "help" and "completion" fail on an unknown
// argument. By default, cobra would print a page of help and exit with code 0.
func refuseUnknownTopics(root *cobra.Command) {
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, sub := range root.Commands() {
		switch sub.Name() {
		case "help":
			sub.Args = func(_ *cobra.Command, words []string) error {
				if topic, _, _ := root.Find(words); len(words) > 0 && topic == root {
					return usageError(root, fmt.Errorf("there is no help on %q", words[0]))
				}
				return nil
			}
		case "completion":
			sub.Short = "Print a completion script for bash, zsh, fish or powershell"
			sub.Args = cobra.ArbitraryArgs
			sub.RunE = func(cmd *cobra.Command, _ []string) error {
				return usageError(cmd, errors.New("name the shell: bash, zsh, fish or powershell"))
			}
		}
	}
}

// setRootHelp makes the help of the main command list its many flags in groups.
// The subcommands keep cobra's default help.
func setRootHelp(root *cobra.Command, groups []flagGroup) {
	defaultUsage := root.UsageFunc()
	root.SetUsageFunc(func(cmd *cobra.Command) error {
		if cmd != root {
			return defaultUsage(cmd)
		}
		out := cmd.OutOrStderr()
		fmt.Fprint(out, rootUsage, "\nCommands:\n")
		for _, sub := range root.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(out, "  %-12s%s\n", sub.Name(), sub.Short)
			}
		}
		for _, group := range groups {
			fmt.Fprintf(out, "\n%s:\n%s", group.title, group.flags.FlagUsagesWrapped(helpWidth))
		}
		_, err := fmt.Fprint(out, rootFooter)
		return err
	})
}

// wrapAllFlagValues applies [wrapFlagValues] to a command and all its subcommands.
func wrapAllFlagValues(cmd *cobra.Command) {
	cmd.InitDefaultHelpFlag()
	wrapFlagValues(cmd.Flags())
	for _, sub := range cmd.Commands() {
		wrapAllFlagValues(sub)
	}
}
