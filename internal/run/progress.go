package run

import (
	"sync"
	"time"

	"github.com/banana-tda/banana/internal/base/plain"
)

// progress counts the bytes of input that a run has worked through.
type progress struct {
	listener plain.Listener
	stop     func()

	mu          sync.Mutex
	done, total int64
}

// startProgress tells the listener of every advance, and once a second in any case.
func startProgress(listener plain.Listener, total int64) *progress {
	p := &progress{listener: listener, total: total}
	idle := p.share(0)
	p.stop = plain.Every(time.Second, func() { idle.advance(0) })
	idle.advance(0)
	return p
}

// A share is the part of the progress that one task has yet to make.
type share struct {
	of   *progress
	left int64
}

func (p *progress) share(bytes int64) *share { return &share{p, bytes} }

// advance counts bytes as done, but no more than the share has left.
func (s *share) advance(bytes int64) {
	p := s.of
	p.mu.Lock()
	defer p.mu.Unlock()
	bytes = min(bytes, s.left)
	s.left -= bytes
	p.done += bytes
	p.listener.Tell(plain.Event{Kind: plain.Progress, Stage: "analyzing", Done: p.done, Total: p.total})
}

// part returns a function that advances the share as a piece of work of so many bytes
// goes from the fraction 0 to the fraction 1.
func (s *share) part(bytes int64) func(fraction float64) {
	var reported int64
	return func(fraction float64) {
		done := int64(fraction * float64(bytes))
		if done > reported {
			s.advance(done - reported)
			reported = done
		}
	}
}
