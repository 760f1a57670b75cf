package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/internal/run/slurm"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

// newSlurmCommand returns the command "analyze slurm".
func newSlurmCommand() *cobra.Command {
	var (
		plan      slurm.Plan
		printOnly bool
	)
	cmd := &cobra.Command{
		Use:   "slurm --tasks N [flags] -- ARGS",
		Short: "Submit a sharded run and its merge to a Slurm cluster",
		Long: `Submit "analyze ARGS" as a job array of N shards, and a job that merges them.

Missing data is first downloaded on this machine, so the nodes need no network.
A requeued task resumes, and a bad input does not stop the merge. The shards and
the logs go to folders inside the result folder.`,
		Example: `  analyze slurm --tasks 16 --sbatch=--cpus-per-task=8 --sbatch=--time=30 -- recordings/ --out night
  analyze slurm --tasks 4 --print -- --dataset all --yes > submit.sh`,
		DisableFlagsInUseLine: true,
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.ArgsLenAtDash() != 0 {
				return usageError(cmd, errors.New("put the arguments of the run after --"))
			}
			if err := plan.Check(); err != nil {
				return usageError(cmd, err)
			}
			a, err := parseTask(cmd.Context(), args)
			if err != nil {
				return usageError(cmd, err)
			}
			if err := a.fillPlan(&plan); err != nil {
				return err
			}
			if printOnly {
				_, err := io.WriteString(cmd.OutOrStdout(), plan.Script())
				return err
			}
			return a.submit(cmd, plan)
		},
	}
	cmd.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if _, unknown := errors.AsType[*pflag.NotExistError](err); unknown {
			err = fmt.Errorf("%w\nan option of sbatch is passed as in --sbatch=--partition=short, and the flags of the run follow --", err)
		}
		return usageError(cmd, err)
	})
	f := cmd.Flags()
	f.SortFlags = false
	f.IntVar(&plan.Tasks, "tasks", 0, "split the run into `N` shards")
	f.IntVar(&plan.MaxRunning, "max-running", 0, "run at most `N` tasks at once")
	f.StringArrayVar(&plan.Sbatch, "sbatch", nil, "pass one `OPTION` to sbatch for both jobs, as in --sbatch=--mem=8G; may be repeated")
	f.StringArrayVar(&plan.MergeSbatch, "merge-sbatch", nil, "pass one `OPTION` to sbatch for the merge alone; may be repeated")
	f.BoolVar(&printOnly, "print", false, "print the shell script that submits the jobs, and do nothing else")
	return cmd
}

// parseTask parses and validates the command line that the tasks will run. A mistake
// is then reported before submission, instead of failing every task.
func parseTask(ctx context.Context, args []string) (*analysisFlags, error) {
	a := new(analysisFlags)
	flags := pflag.NewFlagSet("analyze", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	a.register(flags)
	if err := flags.Parse(args); err != nil {
		return nil, err
	}
	if err := a.check(flags.Args()); err != nil {
		return nil, err
	}
	if _, err := a.request.Select(); err != nil {
		return nil, err
	}
	if a.own.Shards > 0 || slices.Contains(a.request.Paths, "-") {
		return nil, errors.New("the tasks cannot read standard input, and cannot take --shard because it is set for them")
	}
	for _, path := range a.request.Paths {
		if _, err := os.Stat(path); err == nil {
			continue
		}
		// A path that is not a file may still be the name of a record without its extension.
		if _, err := readers.Find(ctx, path, readers.Query{}); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// planFlags lists the flags that are not simply passed on to the tasks, because
// fillPlan decides which job gets them.
var planFlags = []string{"out", "fresh", "no-report", "yes", "offline", "data-dir"}

// fillPlan adds the paths and flags of the run to a plan that already has the
// settings of the cluster.
func (a *analysisFlags) fillPlan(p *slurm.Plan) error {
	var programErr, dirErr, outErr error
	p.Program, programErr = os.Executable()
	p.WorkDir, dirErr = os.Getwd()
	p.Out, outErr = filepath.Abs(cmp.Or(a.own.Out, a.request.DefaultOut()))
	p.Paths = a.request.Paths
	p.Fresh = a.own.Fresh
	p.UseAllCPUs = !a.flags.Changed("workers")
	p.MergeFlags = a.givenFlags("no-report")

	var passed []string
	a.flags.Visit(func(f *pflag.Flag) {
		if !slices.Contains(planFlags, f.Name) {
			passed = append(passed, f.Name)
		}
	})
	p.Flags = append(a.givenFlags(passed...), "--no-report") // Only the merge writes a report.

	if len(a.request.Paths) == 0 {
		// The folder is passed explicitly, because a node may have a different default.
		dataDir, err := download.DataDir(a.request.DataDir)
		if err != nil {
			return err
		}
		p.Flags = append(p.Flags, "--offline", "--data-dir="+dataDir)
		fetchFlags := a.givenFlags("config", "limit", "min-samples", "events", "yes", "offline", "quiet")
		p.Fetch = slices.Concat([]string{"fetch", "--data-dir=" + dataDir}, fetchFlags, a.request.Datasets)
	}
	return errors.Join(programErr, dirErr, outErr)
}

// givenFlags returns an argument "--name=value" for each of the named flags that
// was given on the command line.
func (a *analysisFlags) givenFlags(names ...string) (args []string) {
	for _, name := range names {
		f := a.flags.Lookup(name)
		if !f.Changed {
			continue
		}
		value := f.Value.String()
		if list, ok := f.Value.(pflag.SliceValue); ok {
			value = strings.Join(list.GetSlice(), ",")
		}
		args = append(args, "--"+name+"="+value)
	}
	return args
}

// submit downloads any missing data, and then submits the jobs of the plan.
func (a *analysisFlags) submit(cmd *cobra.Command, plan slurm.Plan) error {
	if err := slurm.Available(); err != nil {
		return err
	}
	// This process downloads instead of the script, because it can ask on the terminal.
	if plan.Fetch != nil {
		plan.Fetch = nil
		a.request.Annotator = run.Annotator(stats.Settings{Events: a.own.Events})
		if err := fetch(cmd, a.request, a.quiet); err != nil && !errors.Is(err, errSomeFailed) {
			return err
		}
	}
	if err := slurm.Submit(cmd.Context(), plan, cmd.OutOrStdout(), cmd.ErrOrStderr()); err != nil {
		return err
	}
	fmt.Fprintf(cmd.OutOrStdout(), "The results will be in %s, and the logs in %s\n", plain.Line(plan.Out), plain.Line(plan.Logs()))
	return nil
}
