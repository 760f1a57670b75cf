package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/run"
)

// newMergeCommand returns the command "analyze merge".
func newMergeCommand() *cobra.Command {
	var (
		options run.Options
		quiet   bool
	)
	cmd := &cobra.Command{
		Use:   "merge DIR... --out DIR",
		Short: "Join shards, or the results of several datasets",
		Long: `Join result folders into what one run would have written.

The folders are all the shards of a run, or results with no record in common.
Nothing is written, and the exit code is 2, if a shard is missing, repeated or
unfinished, or if the settings differ. The exit code is 1 if the joined result
has inputs that failed.`,
		Example: `  analyze merge results/night/shards/* --out results/night
  analyze merge results/ecg results/speech --out results/both`,
		RunE: func(cmd *cobra.Command, dirs []string) error {
			if len(dirs) == 0 || options.Out == "" {
				return usageError(cmd, errors.New("give the result folders to join, and --out for the new one"))
			}
			options.Listener = newConsole(cmd.ErrOrStderr(), quiet).report
			results, err := run.Merge(cmd.Context(), expandPatterns(dirs), options)
			if err != nil {
				return err
			}
			return printResults(cmd, results, quiet)
		},
	}
	cmd.Flags().StringVarP(&options.Out, "out", "o", "", "write the joined result to `DIR`")
	cmd.Flags().BoolVar(&options.NoReport, "no-report", false, noReportUsage)
	cmd.Flags().BoolVarP(&quiet, "quiet", "q", false, "write only errors to standard error")
	return cmd
}
