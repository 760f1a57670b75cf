package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/stats"
)

// newFetchCommand returns the command "analyze fetch".
func newFetchCommand() *cobra.Command {
	var (
		request    dataset.Request
		minSamples int64
		quiet      bool
		events     string
	)
	cmd := &cobra.Command{
		Use:   "fetch NAME[,NAME...]",
		Short: "Download datasets without analyzing them",
		Long: `Download the records that a dataset selects, and print the folder that holds them.

The command first shows the size and the licence, and asks whether to go on. An
interrupted download resumes where it stopped, and a complete dataset is not
requested again. The exit code is 1 if some records could not be downloaded.`,
		Example: `  analyze fetch NAME --limit 20
  analyze fetch all --yes --data-dir /scratch/data`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name a dataset to fetch; `analyze datasets` lists them")
			}
			return nil
		},
		ValidArgsFunction: completeNames(&request),
		RunE: func(cmd *cobra.Command, args []string) error {
			request.Datasets = strings.Split(strings.Join(args, ","), ",")
			if cmd.Flags().Changed("min-samples") {
				request.MinSamples = &minSamples
			}
			settings := stats.Settings{Events: events}
			if err := run.CheckEpochs(settings); err != nil {
				return usageError(cmd, err)
			}
			request.Annotator = run.Annotator(settings)
			return fetch(cmd, request, quiet)
		},
	}
	registerDownloadFlags(cmd.Flags(), &request)
	cmd.Flags().IntVar(&request.Limit, "limit", 0, "fetch only the first `N` selected records, in path order")
	cmd.Flags().Int64Var(&minSamples, "min-samples", 0, "leave out WFDB records shorter than `N` samples (default: the dataset's)")
	cmd.Flags().StringVar(&events, "events", "", "also fetch the annotation files that a run needs for `SOURCE`, such as annotations")
	cmd.Flags().BoolVarP(&quiet, "quiet", "q", false, "show no progress")
	return cmd
}

// fetch downloads the datasets of a request, and prints the folder of each dataset.
// It returns errSomeFailed if some records could not be downloaded.
func fetch(cmd *cobra.Command, request dataset.Request, quiet bool) error {
	if err := request.Check(); err != nil {
		return err
	}
	datasets, err := request.Select()
	if err != nil {
		return err
	}
	console := newConsole(cmd.ErrOrStderr(), quiet)
	folders, err := connectRequest(cmd, request, console).Fetch(cmd.Context(), datasets)
	console.finish()
	if err != nil {
		return err
	}
	for i, folder := range folders {
		name := datasets[i].Name
		for _, m := range folder.Missing {
			console.report(plain.Event{Kind: plain.Failure, Subject: m.Record, Err: m.Err})
			err = errSomeFailed
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%s: %s in %s\n", name, plain.Noun(folder.Records, "record", "records"), plain.Line(folder.Dir))
	}
	return err
}
