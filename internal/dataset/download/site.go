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

// gapHalfLife is the time in which the gap between requests halves again, after a
// server has complained of too many requests.
const gapHalfLife = 5 * time.Second

// A site is one address of a source. It sets the pace of all connections to it.
type site struct {
	base      *url.URL
	transport *transport
	served    atomic.Bool // The site has delivered a file.

	mu         sync.Mutex
	avoidUntil time.Time     // until then, the other sites are asked first
	holdUntil  time.Time     // the end of the wait that the server has asked for
	gap        time.Duration // the time between requests, as of slowedAt
	slowedAt   time.Time     // when the gap was last widened
	lastStart  time.Time     // when the latest request started
}

func newSite(address string) *site {
	base, _ := url.Parse(address) // The catalog has checked the address.
	return &site{base: base, transport: newTransport()}
}

// address returns the URL of a listed file, or the site's own URL if listed is empty.
func (s *site) address(listed string) *url.URL {
	if listed == "" {
		return s.base
	}
	parts := strings.Split(listed, "/")
	for i, part := range parts {
		// A path may have a plus sign, but S3 reads it as a space.
		parts[i] = strings.ReplaceAll(url.PathEscape(part), "+", "%2B")
	}
	return s.base.JoinPath(parts...)
}

func (s *site) avoidFor(d time.Duration) { s.extend(&s.avoidUntil, d) }
func (s *site) holdFor(d time.Duration)  { s.extend(&s.holdUntil, d) }

// extend moves a deadline of the site to d from now, unless it is already later.
func (s *site) extend(until *time.Time, d time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if d > time.Until(*until) {
		*until = time.Now().Add(d)
	}
}

// avoided reports whether the site has failed recently.
func (s *site) avoided() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return time.Now().Before(s.avoidUntil)
}

// slowDown doubles the gap between requests, to at least minGap, because the server
// refused a request that was made at the time started. It ignores a request that
// started before the last slowdown, which says nothing about the new pace.
func (s *site) slowDown(started time.Time, minGap time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !started.Before(s.slowedAt) {
		s.gap = max(2*s.currentGap(), minGap)
		s.slowedAt = time.Now()
	}
}

// currentGap returns the gap between requests, which decays over time. The caller
// holds s.mu.
func (s *site) currentGap() time.Duration {
	halvings := float64(time.Since(s.slowedAt)) / float64(gapHalfLife)
	return time.Duration(float64(s.gap) / math.Exp2(halvings))
}

// awaitTurn waits until a request may start. It returns a siteError if the server has
// asked for a wait of more than maxPause.
func (s *site) awaitTurn(ctx context.Context, maxPause time.Duration, m *meter) error {
	for {
		s.mu.Lock()
		held := time.Until(s.holdUntil)
		wait := max(held, time.Until(s.lastStart.Add(s.currentGap())))
		if wait <= 0 {
			s.lastStart = time.Now()
		}
		s.mu.Unlock()

		if wait <= 0 {
			return nil
		}
		if held > maxPause {
			return siteError{fmt.Errorf("it asks us to try again in %v", held.Round(time.Minute))}
		}
		m.pauseFor(held)
		select {
		case <-time.After(wait):
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
