package main

import (
	"fmt"
	"io"
	"sync"

	"github.com/banana-tda/banana/cmd/analyze/internal/progress"
	"github.com/banana-tda/banana/internal/plain"
)

// repeats is for how many records one and the same warning is shown.
const repeats = 3

// A console tells on standard error how a run goes.
type console struct {
	*progress.Display
	quiet bool

	mu       sync.Mutex
	warned   map[string]int
	withheld []string // the warnings that came more often than they were shown
}

func newConsole(stderr io.Writer, quiet bool) *console {
	return &console{Display: progress.New(stderr), quiet: quiet, warned: map[string]int{}}
}

func (c *console) Start(bytes int64) {
	if !c.quiet {
		c.Display.Start(bytes)
	}
}

func (c *console) Note(message string) { c.Println("note: " + plain.Line(message)) }
func (c *console) Fail(message string) { c.Println("error: " + plain.Line(message)) }

func (c *console) Warn(path, message string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch c.warned[message]++; {
	case c.warned[message] <= repeats:
		c.Println("warning: " + plain.Line(path+": "+message))
	case c.warned[message] == repeats+1:
		c.withheld = append(c.withheld, message)
	}
}

// finish ends the progress, and owns up to the warnings that were not shown.
func (c *console) finish() {
	c.Stop()
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, message := range c.withheld {
		more := plain.Noun(c.warned[message]-repeats, "more record", "more records")
		c.Println(fmt.Sprintf("warning: %s: %s", more, plain.Line(message)))
	}
	c.withheld = nil
}
