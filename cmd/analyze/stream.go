package main

import (
	"cmp"
	"errors"
	"fmt"
	"os/signal"
	"runtime"
	"slices"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/banana-tda/banana/internal/base/selection"
	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/stats"
)

// newStreamCommand returns the command "analyze stream".
func newStreamCommand() *cobra.Command {
	var (
		input      inputFlags
		s          stats.Settings
		memoryText string
	)
	cmd := &cobra.Command{
		Use:   "stream --window N [--step M]",
		Short: "Print the windows of standard input while it arrives",
		Long: `Read a text table or a WAV file from standard input as it arrives. Print each window
when its last sample is in: one JSON object a line for each window and channel, with the
columns of windows.parquet. Nothing is stored, and memory grows only with the number of ids.`,
		Example: `  tail -n +1 -f log.csv | analyze stream --window 500 --step 10
  arecord -f cd | analyze stream --window 1s --channels first`,
		RunE: func(cmd *cobra.Command, args []string) error {
			s.Window = normalizeSpan(s.Window)
			s.Step = normalizeSpan(cmp.Or(s.Step, s.Window))
			s.Ties = input.ties
			s.Seed = input.seed
			s.SampleRate = input.sampleRate
			if err := checkStreamUsage(args, &input, s); err != nil {
				return usageError(cmd, err)
			}
			memory, err := parseMemory(memoryText)
			if err != nil {
				return usageError(cmd, err)
			}
			return stream(cmd, &input, s, memory)
		},
	}
	f := cmd.Flags()
	f.SortFlags = false
	f.StringVar(&s.Window, "window", "", "take windows of `N` samples, or of a duration such as 10s")
	f.StringVar(&s.Step, "step", "", stepUsage)
	f.BoolVar(&s.WindowStructure, "window-structure", false, windowStructureUsage)
	f.StringVar(&memoryText, "memory", "", "stop if the windows of all series need more than `SIZE`, such as 2GiB (default: half of what the process may use)")
	input.registerExcept(f, "dataset", "min-samples", "limit", "series-in", "label", "config", "data-dir", "yes", "offline")
	return cmd
}

// checkStreamUsage validates the command line of "analyze stream".
func checkStreamUsage(args []string, input *inputFlags, settings stats.Settings) error {
	stdinOnly := []string{"-"}
	if len(args) > 0 && !slices.Equal(args, stdinOnly) {
		return errors.New("stream reads standard input, and takes no paths")
	}
	if settings.Window == "" {
		return errors.New("stream needs --window")
	}
	if err := input.check(stdinOnly); err != nil {
		return err
	}
	return settings.Check()
}

// stream prints the windows of standard input until the input ends, the reader of
// the output goes away, or the command is interrupted.
func stream(cmd *cobra.Command, input *inputFlags, settings stats.Settings, memory int64) error {
	channels, err := selection.Parse(cmp.Or(input.request.Channels, "all"))
	if err != nil {
		return err
	}
	console := input.newConsole(cmd)
	live := run.Live{
		Settings: settings,
		Channels: channels,
		Reading:  input.request.Reading,
		Text:     input.request.Text,
		Listener: console.report,
		Memory:   memory,
	}

	// Without SIGPIPE, writing to a closed pipe returns an error instead of ending the process.
	signal.Ignore(syscall.SIGPIPE)
	err = runInterruptibly(cmd.Context(), func() error {
		return live.Run(cmd.Context(), cmd.InOrStdin(), cmd.OutOrStdout())
	})
	console.finish()
	switch {
	case err != nil && !isBrokenPipe(err):
		return fmt.Errorf("standard input: %w", err)
	case console.failures > 0:
		return errSomeFailed
	}
	return nil
}

// isBrokenPipe reports whether err comes from writing to a pipe that has no reader.
func isBrokenPipe(err error) bool {
	const (
		windowsBrokenPipe = syscall.Errno(109) // ERROR_BROKEN_PIPE
		windowsNoData     = syscall.Errno(232) // ERROR_NO_DATA: the pipe is being closed
	)
	if errors.Is(err, syscall.EPIPE) {
		return true
	}
	return runtime.GOOS == "windows" && (errors.Is(err, windowsBrokenPipe) || errors.Is(err, windowsNoData))
}
