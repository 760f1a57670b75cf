package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// run executes the main command, which analyzes the given paths or datasets.
func (a *analysisFlags) run(cmd *cobra.Command, paths []string) error {
	if err := a.check(paths); err != nil {
		return usageError(cmd, err)
	}
	console := a.newConsole(cmd)
	options := a.options(connectRequest(cmd, a.request, console))
	options.OnEvent = func(e banana.Event) { console.report(plain.Event(e)) }
	defer memory.LimitHeap(options.Memory)()

	var results *stats.Results
	err := runInterruptibly(cmd.Context(), func() (err error) {
		results, err = banana.Analyze(cmd.Context(), options)
		return err
	})
	console.finish()
	if isWriteFailure(err) {
		return fmt.Errorf("%w\nfinished work is kept: make room, and run the same command again", err)
	}
	if err != nil {
		return suggestForMissingPath(cmd, err)
	}
	return printResults(cmd, results, a.quiet)
}

// isWriteFailure reports whether err comes from a failed write or a full disk.
func isWriteFailure(err error) bool {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Op == "write" {
		return true
	}
	return errors.Is(err, syscall.ENOSPC)
}

// gracePeriod is how long the command waits for interrupted work to stop.
const gracePeriod = time.Second

// runInterruptibly runs work and returns its error. Once ctx is done, it waits at most
// gracePeriod for work to return, because building the trees of a long series cannot
// be stopped halfway. Exiting during that work is safe: it leaves a valid checkpoint.
func runInterruptibly(ctx context.Context, work func() error) error {
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
	}
	select {
	case err := <-done:
		return cmp.Or(err, ctx.Err())
	case <-time.After(gracePeriod):
		return ctx.Err()
	}
}
