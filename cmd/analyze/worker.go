package main

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/worker"
)

// parentCheckInterval is how often the worker checks that its parent is still running.
const parentCheckInterval = time.Second / 2

// newWorkerCommand returns the hidden command "analyze worker", which the Python
// package starts.
func newWorkerCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "worker",
		Short:  "Answer the Python package on standard input and output",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// The worker notices the end of its input only between calls, and a call may
			// take a long time. It therefore also stops when its parent process is gone.
			ctx, cancel := context.WithCancel(cmd.Context())
			defer cancel()
			parent := os.Getppid()
			stopChecking := plain.Every(parentCheckInterval, func() {
				if os.Getppid() != parent {
					cancel()
				}
			})
			defer stopChecking()
			return runInterruptibly(ctx, func() error { return worker.Serve(cmd.InOrStdin(), cmd.OutOrStdout()) })
		},
	}
}
