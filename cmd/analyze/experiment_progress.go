package main

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// A meter shows how far an experiment is: as a bar on a terminal, and elsewhere
// as an occasional line. It draws only between trials, so it disturbs no clock.
type meter struct {
	out          io.Writer
	bar          *progressbar.ProgressBar
	began, shown time.Time
}

func newMeter(out io.Writer) *meter { return &meter{out: out} }

func (m *meter) show(experiment string, done, total int64) {
	const lineInterval = 10 * time.Second
	now := time.Now()
	switch {
	case done == 0 && isTerminal(m.out):
		m.clear()
		m.bar = progressbar.NewOptions64(total+1,
			progressbar.OptionSetWriter(m.out),
			progressbar.OptionSetDescription(experiment),
			progressbar.OptionSetWidth(20),
			progressbar.OptionThrottle(200*time.Millisecond))
	case done == 0:
		m.began, m.shown = now, now
		fmt.Fprintln(m.out, "running", experiment)
	case m.bar != nil:
		_ = m.bar.Set64(done) // a broken terminal is no reason to stop
	case now.Sub(m.shown) >= lineInterval:
		m.shown = now
		left := time.Duration(now.Sub(m.began).Seconds()*float64(total-done)/float64(done)+1) * time.Second
		fmt.Fprintf(m.out, "%s: %d%%, %v left\n", experiment, 100*done/total, left)
	}
}

func (m *meter) clear() {
	if m.bar != nil {
		_ = m.bar.Clear() // as in show
	}
}

// Write writes a message in the bar's place.
func (m *meter) Write(message []byte) (int, error) {
	m.clear()
	return m.out.Write(message)
}
