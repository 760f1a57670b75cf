package main

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/internal/plain"
	"github.com/banana-tda/banana/readers"
)

func newDatasetsCommand() *cobra.Command {
	var data dataFlags
	cmd := &cobra.Command{
		Use:   "datasets",
		Short: "List the datasets: size, licence, and how much of each is here",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := catalog.Load(banana.DatasetsYAML, data.config)
			if err != nil {
				return err
			}
			dataDir, noDataDir := download.DataDir(data.dir)
			out := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(out, "NAME\tSIZE\tLICENCE\tHERE\tTITLE")
			for _, d := range c.Datasets() {
				here := "nothing"
				if d.Source.Generator != "" {
					here = "made on demand"
				} else if noDataDir == nil {
					here = cmp.Or(describeSize(sizeHere(cmd.Context(), d, dataDir)), here)
				}
				fmt.Fprintf(out, "%s\t%s\t%s\t%s\t%s\n", d.Name, cmp.Or(describeSize(d.Size), "unknown"),
					plain.Line(cmp.Or(d.Licence, "not stated")), here, plain.Line(d.Title))
			}
			if noDataDir == nil {
				fmt.Fprintf(out, "\nDownloads go to %s\n", plain.Line(dataDir))
			}
			return out.Flush()
		},
	}
	data.registerPlaces(cmd.Flags())
	return cmd
}

// sizeHere measures the dataset's records in the data folder.
func sizeHere(ctx context.Context, d catalog.Dataset, dataDir string) (size catalog.Size) {
	listing, err := readers.Find(ctx, filepath.Join(dataDir, d.Name), readers.Query{Match: d.Match, Format: d.Format})
	if err != nil {
		return size
	}
	defer listing.Close()
	for _, input := range listing.Inputs {
		size.Records++
		size.Bytes += input.Bytes
	}
	return size
}

func describeSize(size catalog.Size) string {
	var parts []string
	if size.Records > 0 {
		parts = append(parts, plain.Noun(size.Records, "record", "records"))
	}
	if size.Bytes > 0 {
		parts = append(parts, humanize.Bytes(uint64(size.Bytes)))
	}
	return strings.Join(parts, ", ")
}
