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

// How often progress is shown: as a bar on a terminal, and as a line elsewhere.
// A stage that ends sooner shows none.
const (
	barInterval  = 200 * time.Millisecond
	lineInterval = 10 * time.Second
)

// A bar shows progress. It draws only when it is told of some, so it disturbs no
// experiment's clock.
type bar struct {
	out     io.Writer
	columns func() int // of the terminal; nil if out is none

	stage        plain.Event // the first of the present stage
	began, shown time.Time
	drawn        *progressbar.ProgressBar // nil while there is none on the screen
	drawnIn      int                      // columns
}

func newBar(out io.Writer) bar {
	if !isTerminal(out) || os.Getenv("TERM") == "dumb" {
		return bar{out: out}
	}
	return bar{out: out, columns: func() int {
		width, _, _ := term.GetSize(int(out.(*os.File).Fd())) // 0 if it does not tell
		return cmp.Or(width, 80)
	}}
}

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}

func (b *bar) show(e plain.Event) {
	now := time.Now()
	if e.Stage != b.stage.Stage || e.Subject != b.stage.Subject {
		b.clear()
		b.stage, b.began, b.shown = e, now, now
	}
	switch waited := now.Sub(b.shown); {
	case b.columns == nil && waited >= lineInterval:
		if e.Total > 0 {
			e.Stage += fmt.Sprintf(" %d%%", 100*min(e.Done, e.Total)/e.Total)
		}
		fmt.Fprintln(b.out, b.status(e))
		b.shown = now
	case b.columns != nil && waited >= barInterval:
		b.draw(e)
		b.shown = now
	}
}

// draw keeps within the terminal's width, since a line that wraps cannot be redrawn.
func (b *bar) draw(e plain.Event) {
	const steps, besides = 1000, len(" 100% ||  ")
	columns := b.columns()
	width := min(max(columns/5, 1), 20)
	if b.drawn == nil || columns != b.drawnIn {
		b.clear()
		b.drawnIn, b.drawn = columns, progressbar.NewOptions(steps,
			progressbar.OptionSetWriter(b.out), progressbar.OptionSetWidth(width), progressbar.OptionShowDescriptionAtLineEnd(),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
	}
	var done int64
	if e.Total > 0 {
		done = min(steps*e.Done/e.Total, steps-1) // a full bar would stop
	}
	b.drawn.Describe(plain.Shorten(b.status(e), max(columns-width-besides-2, 1)))
	_ = b.drawn.Set64(done) // a broken terminal is no reason to stop
}

func (b *bar) clear() {
	if b.drawn != nil {
		_ = b.drawn.Clear() // as in draw
		b.drawn = nil
	}
}

// status words what is being done, how much of it, and how long the rest may take.
func (b *bar) status(e plain.Event) string {
	parts := []string{strings.TrimPrefix(e.Subject+": "+e.Stage, ": ")}
	amount := func(n int64) string { return humanize.Bytes(uint64(n)) }
	if e.Files {
		amount = plain.Count
	}
	if e.Total > 0 {
		parts = append(parts, amount(e.Done)+" of "+amount(max(e.Done, e.Total)))
	} else if e.Done > 0 {
		parts = append(parts, amount(e.Done))
	}
	if rate := float64(e.Done-b.stage.Done) / time.Since(b.began).Seconds(); e.Err != nil {
		parts = append(parts, e.Err.Error())
	} else if rate > 0 && e.Done < e.Total {
		parts = append(parts, fmt.Sprintf("%v left", time.Duration(float64(e.Total-e.Done)/rate+1)*time.Second))
	}
	return strings.Join(parts, ", ")
}
