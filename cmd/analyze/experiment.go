package main

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/banana-tda/banana/internal/base/memory"
	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/experiment"
	"github.com/banana-tda/banana/internal/run"
)

const experimentAbout = `Experiment reruns the study of the banana tree paper. Each experiment writes its
measurements to NAME.parquet. The page experiments.html then shows all the tables
in the folder, with the published figures beside ours. Our speed-ups compare an
update with building the trees again.

Without --quick, "all" takes about ten minutes, on one core.

Experiments:
`

const experimentExamples = `  analyze experiment all --quick
  analyze experiment structure --seed 7 --out results/walks
  analyze experiment real-updates recordings/
  analyze experiment real-updates --dataset physionet ~/challenge-2021 --limit 100`

// defaultRecordings is the dataset that the experiment real-updates uses if the command
// line names no recordings.
const defaultRecordings = "demo"

// experimentFlags holds the command line of "analyze experiment".
type experimentFlags struct {
	inputFlags
	selecting *pflag.FlagSet // the flags that apply only to experiments on recordings
	quick     bool
	out       string
}

// newExperimentCommand returns the command "analyze experiment".
func newExperimentCommand() *cobra.Command {
	s := experimentFlags{selecting: pflag.NewFlagSet("", pflag.ContinueOnError)}
	about := experimentAbout
	names := []string{"all"}
	for _, e := range experiment.All() {
		about += fmt.Sprintf("  %-16s%s\n", e.Name, e.Summary)
		names = append(names, cobra.CompletionWithDesc(e.Name, e.Summary))
	}
	cmd := &cobra.Command{
		Use:     "experiment NAME|all [PATH...]",
		Short:   "Rerun the paper's experiments",
		Long:    about + "\nreal-updates takes paths or --dataset, as the main command does. Without them it uses the\nsynthetic demo.",
		Example: experimentExamples,
		RunE:    s.run,
		ValidArgsFunction: func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
			if len(args) > 0 {
				return nil, cobra.ShellCompDirectiveDefault
			}
			return names, cobra.ShellCompDirectiveNoFileComp
		},
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.BoolVar(&s.quick, "quick", false, "use shorter series and few repeats")
	f.StringVarP(&s.out, "out", "o", filepath.Join("results", "experiments"), "write the tables and the page to `DIR`")
	f.BoolVarP(&s.quiet, "quiet", "q", false, "show no progress")

	// Of the input flags, --seed applies to every experiment, and --ties and --sample-rate
	// apply to none. The other flags select recordings.
	inputs := pflag.NewFlagSet("", pflag.ContinueOnError)
	inputs.SortFlags = false
	s.register(inputs)
	inputs.Lookup("seed").Usage = "draw the series and the updates from seed `N`"
	f.AddFlag(inputs.Lookup("seed"))
	inputs.VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains([]string{"seed", "ties", "sample-rate"}, flag.Name) {
			s.selecting.AddFlag(flag)
		}
	})
	f.AddFlagSet(s.selecting)
	return cmd
}

// check validates the command line, and returns the experiments that it names.
func (s *experimentFlags) check(args []string) ([]experiment.Experiment, error) {
	if len(args) == 0 {
		args = []string{""} // Select then returns an error that lists the experiments.
	}
	experiments, err := experiment.Select(args[0])
	if err != nil {
		return nil, err
	}
	paths := args[1:]
	given := slices.Clone(paths) // the arguments and flags that select recordings
	s.selecting.VisitAll(func(flag *pflag.Flag) {
		if flag.Changed {
			given = append(given, "--"+flag.Name)
		}
	})
	if len(paths) == 0 && len(s.request.Datasets) == 0 {
		s.request.Datasets = []string{defaultRecordings}
	}
	if s.out == "" {
		return nil, errors.New("--out is empty")
	}
	if len(given) > 0 && !usesRecordings(experiments) {
		return nil, fmt.Errorf("%s makes its own series, and does not use %s", args[0], strings.Join(given, ", "))
	}
	return experiments, s.inputFlags.check(paths)
}

// usesRecordings reports whether any of the experiments reads recordings.
func usesRecordings(experiments []experiment.Experiment) bool {
	return slices.ContainsFunc(experiments, func(e experiment.Experiment) bool { return e.OnRecordings })
}

// run executes the experiments that args names, and writes their tables and their page.
func (s *experimentFlags) run(cmd *cobra.Command, args []string) error {
	experiments, err := s.check(args)
	if err != nil {
		return usageError(cmd, err)
	}
	if err := experiment.CheckFolder(s.out, experiments); err != nil {
		return err
	}

	console := s.newConsole(cmd)
	options := experiment.Options{Quick: s.quick, Seed: s.seed, Version: run.Version()}
	options.Progress = func(name string, done, total int64) {
		const steps = 100 // The progress is shown as "N of 100".
		console.report(plain.Event{Kind: plain.Progress, Stage: name, Done: steps * done / max(total, 1), Total: steps, Files: true})
	}
	if usesRecordings(experiments) {
		plan, done, err := s.plan(cmd, console)
		defer done()
		if err != nil {
			return err
		}
		// Reading gets a quarter of the memory, and leaves the rest to the experiment's trees.
		reading := run.Options{Memory: memory.Usable() / 4, Listener: console.report}
		for _, r := range plan.Signals(reading) {
			options.Recordings = append(options.Recordings, experiment.Recording{
				Dataset: r.Dataset.Name, Synthetic: r.Dataset.Synthetic, Record: r.Record, Bytes: r.Bytes, Series: r.Series,
			})
		}
	}

	// Even after an error or an interruption, the page shows the experiments that finished.
	err = experiment.Run(cmd.Context(), experiments, options, s.out)
	page := experiment.ReadPage(s.out)
	for _, unread := range page.Unread {
		console.report(plain.Event{Kind: plain.Warning, Subject: "left off the page", Err: unread})
	}
	console.finish()
	if err := cmp.Or(err, page.Save(s.out)); err != nil {
		return err
	}

	printErr := page.Print(cmd.OutOrStdout(), experiments)
	_, pathErr := fmt.Fprintln(cmd.OutOrStdout(), "Figures:", plain.Line(filepath.Join(s.out, experiment.PageName)))
	if err := errors.Join(printErr, pathErr); err != nil {
		return err
	}
	if console.failures > 0 {
		return errSomeFailed
	}
	return nil
}
