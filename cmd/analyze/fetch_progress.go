package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"

	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/internal/plain"
)

// showDownload shows a job's progress until stop is called: as a bar on a
// terminal, and elsewhere as an occasional line.
func showDownload(w io.Writer, name string, job *download.Job, quiet bool) (stop func()) {
	if quiet {
		return func() {}
	}
	bar := downloadBar{w: w}
	interval, show := 200*time.Millisecond, bar.show
	if !isTerminal(w) || os.Getenv("TERM") == "dumb" {
		interval, show = 10*time.Second, func(title string, s download.Status) { fmt.Fprintln(w, title+amount(s)) }
	}
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		defer bar.clear()
		for tick := time.Tick(interval); ; {
			select {
			case <-stopping:
				return
			case <-tick:
			}
			s := job.Status()
			title := name + ": " + s.Stage
			if s.Pause > time.Second {
				title += fmt.Sprintf(" (the server asks us to wait %v)", s.Pause.Round(time.Second))
			}
			if s.Done = max(s.Done, 0); s.Stage != "" {
				show(title, s)
			}
		}
	}()
	return func() { close(stopping); <-stopped }
}

func amount(s download.Status) string {
	format := func(n int64) string { return humanize.Bytes(uint64(n)) }
	if s.Files {
		format = plain.Count
	}
	switch {
	case s.Total > 0:
		return ", " + format(s.Done) + " of " + format(max(s.Done, s.Total))
	case s.Done > 0:
		return ", " + format(s.Done)
	}
	return ""
}

// A downloadBar draws a new bar for each stage, since a bar's total is fixed.
type downloadBar struct {
	w     io.Writer
	stage string
	bar   *progressbar.ProgressBar
}

func (b *downloadBar) show(title string, s download.Status) {
	if b.bar == nil || s.Stage != b.stage {
		b.clear()
		const spinner = -1
		b.stage, b.bar = s.Stage, progressbar.NewOptions64(cmp.Or(s.Total, spinner),
			progressbar.OptionSetWriter(b.w), progressbar.OptionSetWidth(20), progressbar.OptionShowCount(),
			progressbar.OptionShowBytes(!s.Files), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	if s.Total > 0 {
		s.Done = min(s.Done, s.Total-1) // the total may be an estimate, and a full bar stops
	}
	b.bar.Describe(title)
	_ = b.bar.Set64(s.Done) // a bar that cannot be drawn harms nothing
}

func (b *downloadBar) clear() {
	if b.bar != nil {
		_ = b.bar.Clear()
	}
}
