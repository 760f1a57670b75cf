package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/stats"
)

// run is the main command.
func (a *analysis) run(cmd *cobra.Command, paths []string) error {
	if err := a.check(paths); err != nil {
		return usageError(cmd, err)
	}
	console := newConsole(cmd.ErrOrStderr(), a.quiet)
	options := a.options(attach(cmd, a.request, console))
	options.OnEvent = func(e banana.Event) { console.hear(plain.Event(e)) }
	defer restrainHeap(options.Memory)()

	var results *stats.Results
	err := awaitOrLeave(cmd.Context(), func() (err error) {
		results, err = banana.Analyze(cmd.Context(), options)
		return err
	})
	console.finish()
	if e, ok := errors.AsType[*fs.PathError](err); ok && e.Op == "write" || errors.Is(err, syscall.ENOSPC) {
		return fmt.Errorf("%w\nfinished work is kept: make room, and run the same command again", err)
	} else if err != nil {
		return guessMeaning(cmd, err)
	}
	return present(cmd, results, a.quiet)
}

// restrainHeap makes the collector work harder as the heap nears the budget or the
// limit of the process, until the function that it returns is called.
func restrainHeap(budget int64) (restore func()) {
	const besides = 64 << 20 // for all that the budget does not count
	before := debug.SetMemoryLimit(min(run.UsableMemory()/10*9, budget+besides))
	return func() { debug.SetMemoryLimit(before) }
}

// windDown is how long an interrupted run has to stop.
const windDown = time.Second

// awaitOrLeave runs work, but once ctx is done waits for it only so long. The
// trees of a long series cannot be stopped halfway, and what the process leaves
// by ending under them is a checkpoint like any other.
func awaitOrLeave(ctx context.Context, work func() error) error {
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
	case <-time.After(windDown):
		return ctx.Err()
	}
}
