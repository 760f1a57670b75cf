package main

import (
	"fmt"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/run"
)

// newVersionCommand returns the command "analyze version".
func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the program's version",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintf(cmd.OutOrStdout(), "analyze %s (%s, %s/%s)\n",
				run.Version(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
			return err
		},
	}
}
