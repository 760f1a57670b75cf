package main

import (
	"fmt"
	"io"
	"sync"

	"github.com/banana-tda/banana/internal/base/plain"
)

const (
	repeats      = 3   // for how many records one and the same warning is shown
	mostWarnings = 200 // different ones that are shown
)

// A console tells on standard error how a run goes. It is safe for concurrent use.
type console struct {
	out   io.Writer
	quiet bool

	mu       sync.Mutex
	bar      bar
	failures int
	warned   map[string]int
	withheld []string // the warnings that came more often than they were shown
	unseen   int      // warnings beyond mostWarnings
}

func newConsole(stderr io.Writer, quiet bool) *console {
	return &console{out: stderr, quiet: quiet, bar: newBar(stderr), warned: map[string]int{}}
}

// hear is a [plain.Listener].
func (c *console) hear(e plain.Event) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch e.Kind {
	case plain.Progress:
		if !c.quiet {
			c.bar.show(e)
		}
	case plain.Note:
		c.println("note: %s", plain.WithFlags(e.Err))
	case plain.Failure:
		c.failures++
		c.println("error: %s: %s", e.Subject, plain.WithFlags(e.Err))
	case plain.Warning:
		message := plain.WithFlags(e.Err)
		if c.warned[message] == 0 && len(c.warned) >= mostWarnings {
			c.unseen++
		} else if c.warned[message]++; c.warned[message] <= repeats {
			c.println("warning: %s: %s", e.Subject, message)
		} else if c.warned[message] == repeats+1 {
			c.withheld = append(c.withheld, message)
		}
	}
}

// println writes one line. The bar gives way, and comes back below it.
func (c *console) println(format string, args ...any) {
	c.bar.clear()
	fmt.Fprintln(c.out, plain.Line(fmt.Sprintf(format, args...)))
}

// finish removes the bar, and owns up to the warnings that were not shown.
func (c *console) finish() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.bar.clear()
	for _, message := range c.withheld {
		c.println("warning: %s: %s", plain.Noun(c.warned[message]-repeats, "more record", "more records"), message)
	}
	if c.unseen > 0 {
		c.println("warning: and %s; see the column notes of series.parquet", plain.Noun(c.unseen, "more warning", "more warnings"))
	}
	c.withheld, c.unseen = nil, 0
}
