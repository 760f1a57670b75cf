package main

import (
	"cmp"
	"errors"
	"fmt"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/stats"
)

func newStreamCommand() *cobra.Command {
	var (
		input inputFlags
		s     stats.Settings
	)
	cmd := &cobra.Command{
		Use:   "stream --window N [--step M]",
		Short: "Print the windows of standard input while it arrives",
		Long: `Read a text table or a WAV file from standard input as it arrives. Print each window
when its last sample is in: one JSON object a line for each window and channel, with the
columns of windows.parquet. Nothing is stored, and memory does not grow.`,
		Example: `  tail -n +1 -f log.csv | analyze stream --window 500 --step 10
  arecord -f cd | analyze stream --window 1s --channels first`,
		RunE: func(cmd *cobra.Command, args []string) error {
			s.Window, s.Step = plainSpan(s.Window), plainSpan(cmp.Or(s.Step, s.Window))
			s.Ties, s.Seed, s.SampleRate = input.ties, input.seed, input.sampleRate
			usage := firstBroken([]usageRule{
				{len(args) > 1 || len(args) == 1 && args[0] != "-", "stream reads standard input, and takes no paths"},
				{s.Window == "", "stream needs --window"},
			})
			if err := cmp.Or(usage, input.check([]string{"-"}), s.Check()); err != nil {
				return usageError(cmd, err)
			}
			return stream(cmd, &input, s)
		},
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVar(&s.Window, "window", "", "take windows of `N` samples, or of a duration such as 10s")
	f.StringVar(&s.Step, "step", "", stepUsage)
	f.BoolVar(&s.WindowStructure, "window-structure", false, windowStructureUsage)
	input.registerAllBut(f, "dataset", "min-samples", "limit", "series-in", "label", "config", "data-dir", "yes", "offline")
	return cmd
}

func stream(cmd *cobra.Command, input *inputFlags, settings stats.Settings) error {
	channels, err := selection.Parse(cmp.Or(input.request.Channels, "all"))
	if err != nil {
		return err
	}
	console := newConsole(cmd.ErrOrStderr(), false)
	live := run.Live{Settings: settings, Channels: channels, Reading: input.request.Reading, Text: input.request.Text, Listener: console.hear}
	signal.Ignore(syscall.SIGPIPE) // a reader that has gone is then an error like any other
	err = awaitOrLeave(cmd.Context(), func() error { return live.Run(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout()) })
	switch console.finish(); {
	case err != nil && !isBrokenPipe(err):
		return fmt.Errorf("standard input: %w", err)
	case console.failures > 0:
		return errSomeFailed
	}
	return nil
}

func isBrokenPipe(err error) bool {
	const ended, closing = syscall.Errno(109), syscall.Errno(232) // of Windows
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, ended) || errors.Is(err, closing))
}
