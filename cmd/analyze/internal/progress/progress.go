// Package progress shows how far a run is, beside its warnings and errors.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"sync/atomic"
	"time"

	"github.com/dustin/go-humanize"
	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// How often progress is shown: as a bar on a terminal, and as a line elsewhere.
// A run that ends sooner shows none.
const (
	barInterval  = 200 * time.Millisecond
	lineInterval = 10 * time.Second
)

// A Display shares a writer between progress and messages. It is safe for
// concurrent use.
type Display struct {
	out      io.Writer
	terminal bool
	interval time.Duration
	done     atomic.Int64

	mu   sync.Mutex
	stop func()
	bar  *progressbar.ProgressBar // nil until it is first drawn
}

// New returns a display on out, which shows nothing until it is started.
func New(out io.Writer) *Display {
	d := &Display{out: out, interval: lineInterval, stop: func() {}}
	if file, ok := out.(*os.File); ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb" {
		d.terminal, d.interval = true, barInterval
	}
	return d
}

// Start shows the progress through so many bytes, until [Display.Stop].
func (d *Display) Start(total int64) {
	if total == 0 {
		return
	}
	began, stopped := time.Now(), make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		ticker := time.NewTicker(d.interval)
		defer ticker.Stop()
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
				d.show(min(d.done.Load(), total), total, time.Since(began))
			}
		}
	})
	d.mu.Lock()
	defer d.mu.Unlock()
	d.stop = sync.OnceFunc(func() {
		close(stopped)
		ticking.Wait()
	})
}

// Advance counts bytes as done.
func (d *Display) Advance(bytes int64) { d.done.Add(bytes) }

// Stop ends the progress, and removes its bar.
func (d *Display) Stop() {
	d.mu.Lock()
	stop := d.stop
	d.mu.Unlock()
	stop()

	d.mu.Lock()
	defer d.mu.Unlock()
	d.clear()
	d.bar = nil
}

// Println writes a line. The bar gives way, and comes back below it.
func (d *Display) Println(line string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.clear()
	fmt.Fprintln(d.out, line)
}

func (d *Display) clear() {
	if d.bar != nil {
		_ = d.bar.Clear() // a broken terminal is no reason to stop
	}
}

func (d *Display) show(done, total int64, elapsed time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if !d.terminal {
		fmt.Fprintf(d.out, "analyzed %d%%: %s\n", 100*done/total, status(done, total, elapsed))
		return
	}
	if d.bar == nil {
		d.bar = progressbar.NewOptions64(total,
			progressbar.OptionSetWriter(d.out),
			progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionShowDescriptionAtLineEnd())
	}
	d.bar.Describe(status(done, total, elapsed))
	// The bar would take the last byte for the end, although tables are still to come.
	_ = d.bar.Set64(min(done, total-1))
}

func status(done, total int64, elapsed time.Duration) string {
	if done == total {
		return "writing the results"
	}
	amount := humanize.Bytes(uint64(done)) + " of " + humanize.Bytes(uint64(total))
	if done == 0 {
		return amount
	}
	rate := float64(done) / elapsed.Seconds()
	left := time.Duration(float64(total-done)/rate+1) * time.Second
	return fmt.Sprintf("%s, %s/s, %v left", amount, humanize.Bytes(uint64(rate)), left)
}
