package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/format"
	"github.com/banana-tda/banana/internal/pipeline"
	"github.com/banana-tda/banana/stats"
)

// run is the main command.
func (a *analysis) run(cmd *cobra.Command, paths []string) error {
	if err := a.check(paths); err != nil {
		return usageError(cmd, err)
	}
	if err := a.produce(cmd); err != nil {
		if e, ok := errors.AsType[*fs.PathError](err); ok && e.Op == "write" || errors.Is(err, syscall.ENOSPC) {
			return fmt.Errorf("%w\nfinished work is kept: make room, and run the same command again", err)
		}
		return err
	}
	return present(cmd, a.out, a.quiet)
}

// produce writes the result folder.
func (a *analysis) produce(cmd *cobra.Command) error {
	defer restrainHeap()()
	datasets, err := a.selectDatasets()
	if err != nil {
		return err
	}
	tables := format.Tables(a.settings.Diagrams, a.settings.Window != "")
	if len(a.paths) == 0 { // a bad --out should not wait for a download
		folder, err := claim(a.out, tables)
		if err != nil {
			return err
		}
		folder.Release()
	}

	console := newConsole(cmd.ErrOrStderr(), a.quiet)
	defer console.finish()
	finder := &finder{cmd: cmd, console: console}
	defer finder.close()
	sources, err := a.sources(finder, datasets)
	if err != nil {
		return err
	}
	plan, err := pipeline.NewPlan(cmd.Context(), stats.Run{Version: version(), Settings: a.settings, Shard: a.shard}, sources)
	if err != nil {
		return err
	}

	folder, err := claim(a.out, tables)
	if err != nil {
		return err
	}
	defer folder.Release()
	if a.fresh {
		if err := os.RemoveAll(folder.Checkpoints()); err != nil {
			return err
		}
	}
	a.options.Observer = console
	execute := func() error { return plan.Execute(cmd.Context(), folder, a.options) }
	if err := awaitOrLeave(cmd.Context(), execute); err != nil {
		return err
	}
	return publish(folder, !a.noReport)
}

// patience is how long an interrupted run has to wind down.
const patience = time.Second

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
	case <-time.After(patience):
		return ctx.Err()
	}
}
