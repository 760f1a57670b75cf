package main

import (
	"fmt"
	"io"
	"sync"

	"github.com/banana-tda/banana/internal/base/plain"
)

// These limits keep the warnings of a large run from flooding the terminal.
const (
	maxRepeats  = 3   // how many times the same warning is shown
	maxWarnings = 200 // how many different warnings are shown
)

// A console prints the events of a run to standard error. It is safe for concurrent use.
type console struct {
	out     io.Writer
	quiet   bool // Show no progress.
	verbose bool // Show the notes about single inputs too.

	mu       sync.Mutex
	bar      bar
	failures int
	warned   map[string]int // how often each warning has occurred
	repeated []string       // the warnings that occurred more than maxRepeats times
	dropped  int            // the number of warnings that maxWarnings kept from being shown
}

func newConsole(stderr io.Writer, quiet bool) *console {
	return &console{out: stderr, quiet: quiet, bar: newBar(stderr), warned: map[string]int{}}
}

// report prints an event. It is a [plain.Listener].
func (c *console) report(e plain.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch e.Kind {
	case plain.Progress:
		if !c.quiet {
			c.bar.show(e)
		}
	case plain.Note:
		if e.Subject == "" || c.verbose {
			c.println("note: %s", withSubject(e.Subject, plain.WithFlags(e.Err)))
		}
	case plain.Failure:
		c.failures++
		c.println("error: %s: %s", e.Subject, plain.WithFlags(e.Err))
	case plain.Warning:
		c.warn(e.Subject, plain.WithFlags(e.Err))
	}
}

// warn prints a warning, or only counts it if a limit has been reached.
// The caller must hold c.mu.
func (c *console) warn(subject, message string) {
	isNew := c.warned[message] == 0
	if isNew && len(c.warned) >= maxWarnings {
		c.dropped++
		return
	}
	c.warned[message]++
	switch count := c.warned[message]; {
	case count <= maxRepeats:
		c.println("warning: %s", withSubject(subject, message))
	case count == maxRepeats+1:
		c.repeated = append(c.repeated, message)
	}
}

// println removes the progress bar and writes one line. The next progress event draws
// the bar again below that line. The caller must hold c.mu.
func (c *console) println(format string, args ...any) {
	c.bar.clear()
	fmt.Fprintln(c.out, plain.Line(fmt.Sprintf(format, args...)))
}

// finish removes the progress bar, and says how many warnings were not shown.
func (c *console) finish() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bar.clear()
	for _, message := range c.repeated {
		more := c.warned[message] - maxRepeats
		c.println("warning: %s: %s", plain.Noun(more, "more record", "more records"), message)
	}
	if c.dropped > 0 {
		c.println("warning: and %s; see the column warnings of series.parquet", plain.Noun(c.dropped, "more warning", "more warnings"))
	}
	c.repeated = nil
	c.dropped = 0
}

// withSubject puts the subject of an event, if there is one, in front of a text.
func withSubject(subject, text string) string {
	if subject == "" {
		return text
	}
	return subject + ": " + text
}
