package main

import (
	"cmp"
	"fmt"
	"strings"
	"text/tabwriter"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/download"
)

// newDatasetsCommand returns the command "analyze datasets".
func newDatasetsCommand() *cobra.Command {
	var request dataset.Request
	cmd := &cobra.Command{
		Use:   "datasets",
		Short: "List the datasets, with their sizes and licences, and what is downloaded",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := request.Catalog()
			if err != nil {
				return err
			}
			// The list is still useful if there is no folder for downloads.
			dataDir, dataDirErr := download.DataDir(request.DataDir)
			out := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(out, "NAME\tSIZE\tLICENCE\tHERE\tTITLE")
			for _, d := range c.Datasets() {
				here := "nothing"
				if d.Source.Generator != "" {
					here = "made on demand"
				} else if dataDirErr == nil {
					here = cmp.Or(describeSize(dataset.SizeHere(cmd.Context(), d, dataDir)), here)
				}
				size := cmp.Or(describeSize(d.Size), "unknown")
				licence := cmp.Or(d.Licence, "not stated")
				fmt.Fprintf(out, "%s\t%s\t%s\t%s\t%s\n", d.Name, size, plain.Line(licence), here, plain.Line(d.Title))
			}
			if dataDirErr == nil {
				fmt.Fprintf(out, "\nDownloads go to %s\n", plain.Line(dataDir))
			}
			return out.Flush()
		},
	}
	registerCatalogFlags(cmd.Flags(), &request)
	return cmd
}

// describeSize returns a text such as "20 records, 3.1 MB", or "" for a size of zero.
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
