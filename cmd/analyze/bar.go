package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/banana-tda/banana/internal/base/plain"
)

// These intervals say how often progress is shown: as a bar on a terminal, and as a
// line of text elsewhere. A stage that is shorter than the interval shows no progress.
const (
	barInterval  = 200 * time.Millisecond
	lineInterval = 10 * time.Second
)

// These constants set the layout of the bar, in terminal columns.
const (
	defaultColumns = 80 // assumed if the terminal does not report its width
	maxBarWidth    = 20
	barFrameWidth  = len(" 100% ||  ") // the text that the library puts around the bar
	barMargin      = 2                 // left empty, so that the line never wraps
)

// barSteps is the number of steps from an empty bar to a full bar.
const barSteps = 1000

// A bar shows progress. It draws only when it receives an event, and has no
// goroutine of its own, so it does not disturb the timings of an experiment.
type bar struct {
	out     io.Writer
	columns func() int // returns the terminal's width; nil if out is not a terminal

	stage     plain.Event // the first event of the current stage
	began     time.Time   // when the current stage began
	lastShown time.Time

	drawn        *progressbar.ProgressBar // nil while no bar is on the screen
	drawnColumns int                      // the terminal's width when drawn was created
}

func newBar(out io.Writer) bar {
	if !isTerminal(out) || os.Getenv("TERM") == "dumb" {
		return bar{out: out}
	}
	return bar{out: out, columns: func() int {
		width, _, _ := term.GetSize(int(out.(*os.File).Fd())) // The width is 0 after an error.
		return cmp.Or(width, defaultColumns)
	}}
}

// isTerminal reports whether a reader or writer is connected to a terminal.
func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

// show displays a progress event, unless progress was displayed very recently.
func (b *bar) show(e plain.Event) {
	now := time.Now()
	if e.Stage != b.stage.Stage || e.Subject != b.stage.Subject {
		b.clear()
		b.stage = e
		b.began = now
		b.lastShown = now
	}
	waited := now.Sub(b.lastShown)
	switch {
	case b.columns == nil && waited >= lineInterval:
		b.printLine(e)
		b.lastShown = now
	case b.columns != nil && waited >= barInterval:
		b.draw(e)
		b.lastShown = now
	}
}

// printLine writes the progress as a line of text, for a log file or a pipe.
func (b *bar) printLine(e plain.Event) {
	if e.Total > 0 {
		e.Stage += fmt.Sprintf(" %d%%", 100*min(e.Done, e.Total)/e.Total)
	}
	fmt.Fprintln(b.out, b.status(e))
}

// draw updates the bar on a terminal. It stays within the terminal's width, because
// a line that wraps cannot be redrawn.
func (b *bar) draw(e plain.Event) {
	columns := b.columns()
	width := min(max(columns/5, 1), maxBarWidth) // The status text gets most of the line.
	if b.drawn == nil || columns != b.drawnColumns {
		b.clear()
		b.drawnColumns = columns
		b.drawn = progressbar.NewOptions(barSteps,
			progressbar.OptionSetWriter(b.out),
			progressbar.OptionSetWidth(width),
			progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false))
	}
	var done int64
	if e.Total > 0 {
		// The library stops updating a bar that is full, so the last step is never taken.
		done = min(barSteps*e.Done/e.Total, barSteps-1)
	}
	statusWidth := max(columns-width-barFrameWidth-barMargin, 1)
	b.drawn.Describe(plain.Shorten(b.status(e), statusWidth))
	_ = b.drawn.Set64(done) // A broken terminal is no reason to stop the run.
}

// clear removes the bar from the screen.
func (b *bar) clear() {
	if b.drawn != nil {
		_ = b.drawn.Clear() // A broken terminal is no reason to stop the run.
		b.drawn = nil
	}
}

// status describes the current stage, how much of it is done, and the estimated time left.
func (b *bar) status(e plain.Event) string {
	parts := []string{withSubject(e.Subject, e.Stage)}
	amount := func(n int64) string { return humanize.Bytes(uint64(n)) }
	if e.Files {
		amount = plain.Count
	}
	if e.Total > 0 {
		parts = append(parts, amount(e.Done)+" of "+amount(max(e.Done, e.Total)))
	} else if e.Done > 0 {
		parts = append(parts, amount(e.Done))
	}
	rate := float64(e.Done-b.stage.Done) / time.Since(b.began).Seconds()
	if e.Err != nil {
		parts = append(parts, e.Err.Error())
	} else if rate > 0 && e.Done < e.Total {
		seconds := int64(float64(e.Total-e.Done)/rate + 1) // rounded up
		parts = append(parts, fmt.Sprintf("%v left", time.Duration(seconds)*time.Second))
	}
	return strings.Join(parts, ", ")
}
