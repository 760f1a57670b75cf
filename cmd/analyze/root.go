package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

func newRootCommand() *cobra.Command {
	root := &cobra.Command{Use: "analyze"}
	root.Version = version()
	root.SetVersionTemplate("analyze {{.Version}}\n")
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w\nsee `%s --help`", err, cmd.CommandPath())
	})
	root.AddCommand(
		newDatasetsCommand(),
		newFetchCommand(),
		newReportCommand(),
		newVersionCommand(),
	)
	return root
}
