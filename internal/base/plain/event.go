package plain

import (
	"sync"
	"time"
)

// An Event is news of a run. The root package's Event explains its fields.
type Event struct {
	Kind    string
	Subject string
	Err     error

	Stage       string
	Done, Total int64
	Files       bool
}

// The kinds of event.
const (
	Progress = "progress"
	Note     = "note"
	Warning  = "warning"
	Failure  = "failure"
)

// A Listener hears events. A nil Listener drops them.
type Listener func(Event)

// Tell passes on an event.
func (l Listener) Tell(e Event) {
	if l != nil {
		l(e)
	}
}

// Notef tells a remark on the run, formatted as by [Errorf].
func (l Listener) Notef(format string, args ...any) {
	l.Tell(Event{Kind: Note, Err: Errorf(format, args...)})
}

// Warn tells a doubt about an input.
func (l Listener) Warn(subject string, doubt error) {
	l.Tell(Event{Kind: Warning, Subject: subject, Err: doubt})
}

// Fail tells why an input or a series has failed.
func (l Listener) Fail(subject string, cause error) {
	l.Tell(Event{Kind: Failure, Subject: subject, Err: cause})
}

// InTurn returns a listener that many goroutines can tell at once.
func (l Listener) InTurn() Listener {
	var mu sync.Mutex
	return func(e Event) {
		mu.Lock()
		defer mu.Unlock()
		l.Tell(e)
	}
}

// Every calls tell at intervals, until stop returns.
func Every(interval time.Duration, tell func()) (stop func()) {
	stopping := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		for tick := time.Tick(interval); ; {
			select {
			case <-stopping:
				return
			case <-tick:
				tell()
			}
		}
	})
	return func() {
		close(stopping)
		ticking.Wait()
	}
}
