package stats

import "sync"

// A gauge tells how far the work on a series is. That has stages, each of which may
// pass over the series more than once, and on several goroutines.
type gauge struct {
	tell func(fraction float64) // may be nil

	mu                sync.Mutex
	start, end, shown float64
}

// expect begins a stage, after which such a fraction of the work is done.
func (g *gauge) expect(end float64) { g.start, g.end = g.shown, end }

// show tells of a pass that has done so much of its whole, unless another went further.
func (g *gauge) show(done, whole int) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if now := min(g.start+(g.end-g.start)*float64(done)/float64(whole), g.end); now > g.shown+0.002 && g.tell != nil {
		g.shown = now
		g.tell(now)
	}
}
