package main

import (
	"errors"
	"fmt"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/reports"
)

// newReportCommand returns the command "analyze report".
func newReportCommand() *cobra.Command {
	var quiet bool
	cmd := &cobra.Command{
		Use:   "report DIR",
		Short: "Write the reports of a result folder again",
		Long: `Write report.html, its figures, summary.md and summary.tex again, and print the
summary. The command reads only the result folder, and not the recordings.`,
		Example: `  analyze --dataset demo --no-report
  analyze report results/demo`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("name one result folder, as in `analyze report results/demo`")
			}
			return nil
		},
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: func(cmd *cobra.Command, args []string) error {
			results, err := run.Report(args[0])
			if err != nil {
				return err
			}
			if err := reports.WriteSummary(cmd.OutOrStdout(), results); err != nil {
				return err
			}
			if !quiet {
				fmt.Fprintln(cmd.ErrOrStderr(), "Wrote", plain.Line(filepath.Join(results.Dir, "report.html")))
			}
			return nil
		},
	}
	cmd.Flags().BoolVarP(&quiet, "quiet", "q", false, "print only the summary")
	return cmd
}
