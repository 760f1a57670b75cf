package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/stats"
)

// completeQueryCommand adds the flags and the RunE function that all queries share to
// cmd, and returns cmd. A query writes one table from the diagrams of a result. The
// shared flags are stored in q, and write makes the table and returns its path.
func completeQueryCommand(cmd *cobra.Command, q *stats.Query, requiredFlag string, write func(*stats.Results) (path string, err error)) *cobra.Command {
	var (
		memoryText string
		quiet      bool
	)
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVar(&q.Channels, "channels", "", "take all, first, or a `LIST` of names or of indices from 0 (default: all)")
	f.StringVarP(&q.Out, "out", "o", "", "write the table to `FILE` (default: in the result folder)")
	f.IntVar(&q.Workers, "workers", 0, workersUsage)
	f.StringVar(&memoryText, "memory", "", "let the diagrams take `SIZE`, such as 2GiB (default: half of what the process may use)")
	f.BoolVarP(&quiet, "quiet", "q", false, quietUsage)
	cmd.ValidArgsFunction = cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 || !f.Changed(requiredFlag) {
			return usageError(cmd, errors.New("name one result folder, and give --"+requiredFlag))
		}
		var memoryErr error
		q.Memory, memoryErr = parseMemory(memoryText)
		zeroErr := checkNoneZero(f, "workers", "resolution", "layers", "bandwidth", "nearest")
		if err := cmp.Or(checkNoneEmpty(f), zeroErr, memoryErr); err != nil {
			return usageError(cmd, err)
		}
		results, err := stats.Open(args[0])
		if err != nil {
			return err
		}
		console := newConsole(cmd.ErrOrStderr(), quiet)
		q.Note = func(note error) { console.report(plain.Event{Kind: plain.Note, Err: note}) }
		q.Warn = func(warning error) { console.report(plain.Event{Kind: plain.Warning, Subject: args[0], Err: warning}) }
		q.Progress = func(stage string, done, total int) {
			console.report(plain.Event{Kind: plain.Progress, Stage: stage, Done: int64(done), Total: int64(total), Files: true})
		}
		defer memory.LimitHeap(q.Memory)()
		var path string
		err = runQuery(cmd.Context(), func() (err error) {
			path, err = write(results)
			return err
		})
		console.finish()
		if err == nil && !quiet {
			fmt.Fprintln(cmd.ErrOrStderr(), "Wrote", plain.Line(path))
		}
		return err
	}
	return cmd
}

// runQuery is like [runInterruptibly], but a second signal does not end the process at once.
// The query stops in a moment anyway, and it needs that moment to remove its unfinished file.
func runQuery(ctx context.Context, work func() error) error {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	defer signal.Stop(signals)
	return runInterruptibly(ctx, work)
}

// newVectorizeCommand returns the command "analyze vectorize".
func newVectorizeCommand() *cobra.Command {
	var o stats.VectorOptions
	cmd := &cobra.Command{
		Use:   "vectorize DIR --kind betti|landscape|image",
		Short: "Turn the diagrams of a result into vectors",
		Long: `Turn the ordinary pairs of each series into a Betti curve, a landscape or an image, with
GUDHI's conventions. The result must have been made with --diagrams. The vectors go to
DIR/vectors-KIND.parquet, whose metadata has the grid.`,
		Example: `  analyze vectorize results/ecg --kind landscape --channels II
  analyze vectorize results/ecg --kind image --bandwidth 0.1 --range=-1:1,0:2`,
	}
	f := cmd.Flags()
	f.StringVar(&o.Kind, "kind", "", "make vectors of this `KIND`: betti, landscape or image")
	f.IntVar(&o.Resolution, "resolution", 0, "take `N` points (default: 100 for a curve, 20 a side for an image)")
	f.StringVar(&o.Range, "range", "", "let the grid span `A:B`; for an image, births and lifetimes as A:B,C:D (default: all pairs)")
	f.IntVar(&o.Layers, "layers", 0, "give a landscape `K` layers (default: 5)")
	f.Float64Var(&o.Bandwidth, "bandwidth", 0, "blur an image by `S`, in the series' unit (default: 1)")
	return completeQueryCommand(cmd, &o.Query, "kind", func(r *stats.Results) (string, error) { return r.Vectorize(cmd.Context(), o) })
}

// newDistancesCommand returns the command "analyze distances".
func newDistancesCommand() *cobra.Command {
	var o stats.DistanceOptions
	cmd := &cobra.Command{
		Use:   "distances DIR --metric bottleneck|wasserstein|sliced",
		Short: "Compare the diagrams of a result",
		Long: `Work out the distances between the diagrams of the series, with GUDHI's conventions. The
result must have been made with --diagrams. Each pair of series of the same unit gets a row of
DIR/distances-METRIC.parquet. By default only the ordinary pairs count, so the depth of a
series' deepest dip makes no difference; --pairs all includes it.`,
		Example: `  analyze distances results/ecg --metric bottleneck --channels II
  analyze distances results/ecg --metric wasserstein --nearest 5`,
	}
	cmd.Flags().StringVar((*string)(&o.Metric), "metric", "", "measure by `METRIC`: bottleneck, wasserstein or sliced")
	cmd.Flags().StringVar(&o.Pairs, "pairs", "", "match `WHICH` pairs: ordinary, or all three kinds (default: ordinary)")
	cmd.Flags().IntVar(&o.Nearest, "nearest", 0, "keep only the `K` nearest to each series, which is far quicker")
	return completeQueryCommand(cmd, &o.Query, "metric", func(r *stats.Results) (string, error) { return r.Distances(cmd.Context(), o) })
}
