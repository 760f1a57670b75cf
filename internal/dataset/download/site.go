package download

import (
	"context"
	"fmt"
	"math"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// gapHalfLife is how soon requests speed up again after a server has had too many.
const gapHalfLife = 5 * time.Second

// A site is one address of a source. It sets the pace of all connections to it.
type site struct {
	base      *url.URL
	transport *transport
	served    atomic.Bool // some file

	mu         sync.Mutex
	avoidUntil time.Time     // until then, the other sites are asked first
	holdUntil  time.Time     // the end of the wait that the server has asked for
	gap        time.Duration // between requests, as of slowedAt
	slowedAt   time.Time
	lastStart  time.Time
}

func newSite(address string) *site {
	base, _ := url.Parse(address) // the catalog has checked it
	return &site{base: base, transport: newTransport()}
}

// address returns the URL of a listed file, or for "" that of the source itself.
func (s *site) address(listed string) *url.URL {
	if listed == "" {
		return s.base
	}
	parts := strings.Split(listed, "/")
	for i, part := range parts {
		parts[i] = url.PathEscape(part)
	}
	return s.base.JoinPath(parts...)
}

func (s *site) avoidFor(d time.Duration) { s.putOff(&s.avoidUntil, d) }
func (s *site) holdFor(d time.Duration)  { s.putOff(&s.holdUntil, d) }

func (s *site) putOff(until *time.Time, d time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if d > time.Until(*until) {
		*until = time.Now().Add(d)
	}
}

func (s *site) avoided() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Now().Before(s.avoidUntil)
}

// slowDown doubles the gap between requests, to no less than least, because the
// one that started then was one too many. Those that were already under way at
// the last slowing say nothing of the new pace.
func (s *site) slowDown(started time.Time, least time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !started.Before(s.slowedAt) {
		s.gap, s.slowedAt = max(2*s.gapNow(), least), time.Now()
	}
}

func (s *site) gapNow() time.Duration {
	halvings := float64(time.Since(s.slowedAt)) / float64(gapHalfLife)
	return time.Duration(float64(s.gap) / math.Exp2(halvings))
}

// awaitTurn returns when a request may start, or with an outage if the server
// has asked for a wait of more than longest.
func (s *site) awaitTurn(ctx context.Context, longest time.Duration, m *meter) error {
	for {
		s.mu.Lock()
		held := time.Until(s.holdUntil)
		wait := max(held, time.Until(s.lastStart.Add(s.gapNow())))
		if wait <= 0 {
			s.lastStart = time.Now()
		}
		s.mu.Unlock()

		if wait <= 0 {
			return nil
		} else if held > longest {
			return outage{fmt.Errorf("it asks us to come back in %v", held.Round(time.Minute))}
		}
		m.pauseFor(held)
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
