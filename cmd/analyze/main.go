// Analyze builds the banana trees of recordings, and writes tables that compare their
// structure with the structure of random walks. Run "analyze help" for its usage.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/banana-tda/banana/internal/base/plain"
)

// These are the exit codes. The help explains them in rootFooter.
const (
	exitDone        = 0
	exitSomeFailed  = 1
	exitNoResults   = 2
	exitInterrupted = 130 // 128 + SIGINT, as shells report it
)

// errSomeFailed is returned by a command that finished, although some inputs failed.
// The command has already named those inputs on standard error.
var errSomeFailed = errors.New("some inputs failed")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // A second signal ends the process at once.
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// execute runs a command line and returns its exit code.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...)) // Cobra would replace a nil slice by os.Args.
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	// This must follow SetOut: cobra binds the completion command to the current output.
	refuseUnknownTopics(root)
	wrapAllFlagValues(root)

	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, errSomeFailed):
		return exitSomeFailed
	case ctx.Err() != nil && cmd.Name() == "stream":
		// An interruption is the usual way to end a stream, and there is nothing to resume.
		return exitInterrupted
	case ctx.Err() != nil && slices.Contains([]string{"distances", "vectorize"}, cmd.Name()):
		fmt.Fprintln(stderr, "analyze: interrupted") // A query keeps no work to resume.
		return exitInterrupted
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "analyze: interrupted; run the same command to carry on")
		return exitInterrupted
	default:
		printError(stderr, err)
		return exitNoResults
	}
}

// printError writes err with its settings spelled as flags, its control characters
// escaped, and every line after the first indented.
func printError(w io.Writer, err error) {
	lines := strings.Split(plain.WithFlags(err), "\n")
	for i, line := range lines {
		lines[i] = plain.Line(line)
	}
	fmt.Fprintln(w, "analyze:", strings.Join(lines, "\n  "))
}
