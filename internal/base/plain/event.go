package plain

import (
	"sync"
	"time"
)

// An Event reports the progress of a run, or a note, a warning or a failure. It has the
// same fields as the public type banana.Event, which documents them.
type Event struct {
	Kind    string
	Subject string
	Err     error

	Stage       string
	Done, Total int64
	Files       bool
}

// These are the kinds of [Event].
const (
	Progress = "progress"
	Note     = "note"
	Warning  = "warning"
	Failure  = "failure"
)

// A Listener receives events. The methods of a nil Listener discard them.
type Listener func(Event)

// Tell sends an event to l.
func (l Listener) Tell(e Event) {
	if l != nil {
		l(e)
	}
}

// Notef sends a note about the run. The text is formatted as by [Errorf].
func (l Listener) Notef(format string, args ...any) {
	l.Tell(Event{Kind: Note, Err: Errorf(format, args...)})
}

// Warn sends a warning about an input or a series.
func (l Listener) Warn(subject string, doubt error) {
	l.Tell(Event{Kind: Warning, Subject: subject, Err: doubt})
}

// Fail reports that an input or a series has failed, and why.
func (l Listener) Fail(subject string, cause error) {
	l.Tell(Event{Kind: Failure, Subject: subject, Err: cause})
}

// Terse returns a listener that passes all events to l, except the notes about single
// inputs. Those record routine decisions, and would bury the warnings.
func (l Listener) Terse() Listener {
	return func(e Event) {
		if e.Kind != Note || e.Subject == "" {
			l.Tell(e)
		}
	}
}

// InTurn returns a listener that is safe for concurrent use. It passes the events to l
// one at a time.
func (l Listener) InTurn() Listener {
	var mu sync.Mutex
	return func(e Event) {
		mu.Lock()
		defer mu.Unlock()
		l.Tell(e)
	}
}

// Every calls f at each interval, in a new goroutine, until stop is called. When stop
// returns, f is not running and will not be called again.
func Every(interval time.Duration, f func()) (stop func()) {
	stopping := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		ticks := time.Tick(interval)
		for {
			select {
			case <-stopping:
				return
			case <-ticks:
				f()
			}
		}
	})
	return func() {
		close(stopping)
		ticking.Wait()
	}
}
