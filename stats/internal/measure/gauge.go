package measure

import "sync"

// minStep is the smallest advance that is reported. No progress bar shows a finer one.
const minStep = 0.002

// A Gauge tells how far the work on a series is. The work has stages, and each stage may
// pass over the series more than once, and on several goroutines.
type Gauge struct {
	tell func(fraction float64) // It may be nil.

	mu         sync.Mutex
	start, end float64 // The fractions that are done before and after the current stage.
	shown      float64
}

// Expect begins a stage, after which the given fraction of the work is done.
func (g *Gauge) Expect(end float64) { g.start, g.end = g.shown, end }

// Show reports that a pass of the current stage has done so much of its total, unless
// another pass has already gone further.
func (g *Gauge) Show(done, total int) {
	if g.tell == nil {
		return
	}
	g.mu.Lock()
	defer g.mu.Unlock()
	now := min(g.start+(g.end-g.start)*float64(done)/float64(total), g.end)
	if now > g.shown+minStep {
		g.shown = now
		g.tell(now)
	}
}
