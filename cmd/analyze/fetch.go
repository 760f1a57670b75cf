package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/internal/plain"
)

func newFetchCommand() *cobra.Command {
	var (
		data  dataFlags
		quiet bool
	)
	cmd := &cobra.Command{
		Use:   "fetch NAME[,NAME...]",
		Short: "Download datasets without analyzing them",
		Long: `Download the records that a dataset selects, and print the folder that holds them.

The size and licence are shown first, with a question. An interrupted download
carries on where it stopped, and a complete one makes no request. The exit code
is 1 if some records could not be had.`,
		Example: `  analyze fetch NAME --limit 20
  analyze fetch all --yes --data-dir /scratch/data`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("name a dataset to fetch; `analyze datasets` lists them")
			}
			return nil
		},
		ValidArgsFunction: data.completeNames,
		RunE: func(cmd *cobra.Command, args []string) error {
			return data.fetch(cmd, strings.Split(strings.Join(args, ","), ","), cmd.Flags(), quiet)
		},
	}
	data.register(cmd.Flags())
	cmd.Flags().Int("limit", 0, "fetch only the first `N` selected records, in path order")
	cmd.Flags().Int64("min-samples", 0, "leave out WFDB records shorter than `N` samples (default: the dataset's)")
	cmd.Flags().BoolVarP(&quiet, "quiet", "q", false, "show no progress")
	return cmd
}

// fetch prepares the named datasets, as --limit and --min-samples in flags select
// them, and says how that went.
func (f *dataFlags) fetch(cmd *cobra.Command, names []string, flags *pflag.FlagSet, quiet bool) error {
	limit, limitErr := flags.GetInt("limit")
	minSamples, err := flags.GetInt64("min-samples")
	if err = errors.Join(limitErr, err); err != nil {
		return err
	}
	if limit < 0 || minSamples < 0 {
		return errors.New("--limit and --min-samples cannot be negative")
	}
	c, err := catalog.Load(banana.DatasetsYAML, f.config)
	if err != nil {
		return err
	}
	datasets, err := c.Select(names)
	if err != nil {
		return err
	}
	folders, err := f.prepareAll(cmd, datasets, func(d catalog.Dataset) download.Selection {
		if flags.Changed("min-samples") {
			d.MinSamples = minSamples
		}
		return download.Selection{Limit: limit, MinSamples: d.MinSamples}
	}, quiet)
	if err != nil {
		return err
	}
	for i, folder := range folders {
		name := datasets[i].Name
		for _, m := range folder.Missing {
			fmt.Fprintln(cmd.ErrOrStderr(), plain.Line(fmt.Sprintf("error: %s: %v", m.Record, m.Err)))
			err = errSomeFailed
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%s: %s in %s\n", name, plain.Noun(folder.Records, "record", "records"), plain.Line(folder.Dir))
	}
	return err
}
