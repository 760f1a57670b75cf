package main

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/worker"
)

func newWorkerCommand() *cobra.Command {
	return &cobra.Command{
		Use: "worker", Short: "Answer the Python package on standard input and output", Hidden: true, Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// The end of the input only shows between calls, and one may take long.
			ctx, leave := context.WithCancel(cmd.Context())
			defer leave()
			parent := os.Getppid()
			defer plain.Every(time.Second/2, func() {
				if os.Getppid() != parent {
					leave()
				}
			})()
			return awaitOrLeave(ctx, func() error { return worker.Serve(cmd.InOrStdin(), cmd.OutOrStdout()) })
		},
	}
}
