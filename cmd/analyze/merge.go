package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/exhibit"
	"github.com/banana-tda/banana/internal/format"
	"github.com/banana-tda/banana/internal/pipeline"
	"github.com/banana-tda/banana/internal/result"
	"github.com/banana-tda/banana/stats"
)

func newMergeCommand() *cobra.Command {
	var (
		out             string
		noReport, quiet bool
	)
	cmd := &cobra.Command{
		Use:   "merge DIR... --out DIR",
		Short: "Join shards, or the results of several datasets",
		Long: `Join result folders into what one run would have written.

The folders are all the shards of a run, or results with no record in common.
Nothing is written, and the exit code is 2, if a shard is missing, repeated or
unfinished, or if the settings differ. It is 1 if the joined result has inputs
that failed.`,
		Example: `  analyze merge results/night/shards/* --out results/night
  analyze merge results/ecg results/speech --out results/both`,
		RunE: func(cmd *cobra.Command, dirs []string) error {
			if len(dirs) == 0 || out == "" {
				return usageError(cmd, errors.New("give the result folders to join, and --out for the new one"))
			}
			if err := merge(cmd.Context(), dirs, out, !noReport); err != nil {
				return err
			}
			if err := nameFailures(cmd.ErrOrStderr(), out); err != nil {
				return err
			}
			return present(cmd, out, quiet)
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "write the joined result to `DIR`")
	cmd.Flags().BoolVar(&noReport, "no-report", false, noReportUsage)
	cmd.Flags().BoolVarP(&quiet, "quiet", "q", false, "write only errors to standard error")
	return cmd
}

// nameFailures tells again what failed in the runs that were merged.
func nameFailures(stderr io.Writer, dir string) error {
	results, err := stats.Open(dir)
	if err != nil {
		return err
	}
	console := newConsole(stderr, true)
	for row, err := range results.Skipped() {
		if err != nil {
			return err
		}
		if row.Failed {
			console.Fail(pipeline.Describe(row.Record, &row))
		}
	}
	return nil
}

func merge(ctx context.Context, dirs []string, out string, withPage bool) error {
	parts, err := result.OpenParts(dirs)
	if err != nil {
		return err
	}
	var exhibits exhibit.Keeper
	for _, dir := range dirs {
		if err := exhibits.Load(filepath.Join(dir, exhibit.FileName)); err != nil {
			return err
		}
	}
	settings := parts.Run.Settings
	folder, err := claim(out, format.Tables(settings.Diagrams, settings.Window != ""))
	if err != nil {
		return err
	}
	defer folder.Release()
	if err := parts.Merge(ctx, folder.Stage()); err != nil {
		return err
	}
	if err := folder.Put(exhibit.FileName, exhibits.Encode()); err != nil {
		return err
	}
	return publish(folder, withPage)
}
