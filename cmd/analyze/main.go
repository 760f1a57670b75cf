// Analyze builds the banana trees of recordings and writes tables of their
// structure, set against random walks. Run "analyze help" for its use.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/banana-tda/banana/internal/base/plain"
)

// The exit codes.
const (
	exitDone        = 0
	exitSomeFailed  = 1
	exitNoResults   = 2
	exitInterrupted = 130
)

// errSomeFailed ends a command that did its work but for some inputs, which it
// has already named on standard error.
var errSomeFailed = errors.New("some inputs failed")

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second signal ends the process at once
	os.Exit(execute(ctx, os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// execute runs a command line and returns its exit code.
func execute(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	refuseUnknownTopics(root) // only now, for cobra ties its scripts to the output
	makeAllPlain(root)

	switch cmd, err := root.ExecuteContextC(ctx); {
	case err == nil:
		return exitDone
	case errors.Is(err, errSomeFailed):
		return exitSomeFailed
	case ctx.Err() != nil && cmd.Name() == "stream": // which is how it usually ends
		return exitInterrupted
	case ctx.Err() != nil:
		fmt.Fprintln(stderr, "analyze: interrupted; run the same command to carry on")
		return exitInterrupted
	default:
		lines := strings.Split(plain.WithFlags(err), "\n")
		for i, line := range lines {
			lines[i] = plain.Line(line)
		}
		fmt.Fprintln(stderr, "analyze:", strings.Join(lines, "\n  "))
		return exitNoResults
	}
}
