package download

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync/atomic"
	"time"
)

// ErrUnreachable is in the chain of the error of a job that found no server, or
// lost it.
var ErrUnreachable = errors.New("the server cannot be reached")

// The ways in which a transfer goes wrong. Any other error is this machine's.
type (
	// A refusal is final, and concerns one file.
	refusal struct{ error }
	// An outage is final, and concerns every file of a site.
	outage struct{ error }
	// A setback may pass, and the bytes so far are good.
	setback struct{ error }
	// Damage is to bytes that have arrived; they must be fetched anew.
	damage struct{ error }
)

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

const (
	maxRetries = 6 // in a row that bring nothing new
	maxDamaged = 3 // copies of one file
	maxGivenUp = 2 * connections

	// The longest Retry-After that is waited out: at the last site, and at any other.
	maxWaitAtLast, maxWaitElsewhere = time.Hour, time.Minute

	// A site that has failed is asked last for this many times as long as the
	// failure took, which bounds the share of time that a bad mirror can waste.
	avoidFactor = 10
)

// A transfer is the download of one file.
type transfer struct {
	listed string                  // its path below a site's address; empty for that address itself
	to     string                  // resumed if it exists
	limit  int64                   // the most bytes that it can have; 0 for any number
	check  func(path string) error // returns damage if the whole is wrong

	// ended is set for a list, which is text that has no hash. It is called when
	// a reply ends, and returns a setback if the list may yet go on.
	ended func(lengthStated bool) error
}

// A client carries out transfers, several at once.
type client struct {
	sites            []*site
	meter            *meter
	minWait, maxWait time.Duration
	givenUp          atomic.Int32 // transfers in a row for which a server was of no use
}

func newClient(addresses []string, m *meter) *client {
	c := &client{meter: m, minWait: 250 * time.Millisecond, maxWait: 10 * time.Second}
	for _, address := range addresses {
		c.sites = append(c.sites, newSite(address))
	}
	return c
}

func (c *client) close() {
	for _, s := range c.sites {
		s.transport.base.CloseIdleConnections()
	}
}

// addresses returns the URLs of a listed file, without any password.
func (c *client) addresses(listed string) (urls []string) {
	for _, s := range c.sites {
		urls = append(urls, s.address(listed).Redacted())
	}
	return urls
}

// sitesInTurn returns the sites in their order, but those that have lately failed last.
func (c *client) sitesInTurn() []*site {
	var good, avoided []*site
	for _, s := range c.sites {
		if s.avoided() {
			avoided = append(avoided, s)
		} else {
			good = append(good, s)
		}
	}
	return append(good, avoided...)
}

// get leaves a checked file at t.to, or returns a refusal or an error that ends
// the job. It asks one site after another.
func (c *client) get(ctx context.Context, t transfer) error {
	var (
		causes            []string
		refusals, outages int
		onlyThisFile      bool // a site that has given other files refuses this one
	)
	for i, s := range c.sitesInTurn() {
		began, longestWait := time.Now(), maxWaitElsewhere
		if i == len(c.sites)-1 {
			longestWait = maxWaitAtLast
		}
		err := c.getFrom(ctx, s, t, longestWait)
		switch {
		case is[refusal](err):
			refusals++
			onlyThisFile = onlyThisFile || s.served.Load()
		case is[outage](err):
			outages++
		case is[setback](err):
			err = fmt.Errorf("%w, after %d retries", err, maxRetries)
		default:
			s.served.Store(true)
			c.givenUp.Store(0)
			return err
		}
		s.avoidFor(avoidFactor * time.Since(began))
		if len(c.sites) > 1 {
			err = fmt.Errorf("at %s, %w", s.base.Host, err)
		}
		causes = append(causes, err.Error())
	}

	cause := strings.Join(causes, "; ")
	if onlyThisFile || refusals == len(c.sites) {
		c.givenUp.Store(0)
	} else if outages == len(c.sites) || c.givenUp.Add(1) >= maxGivenUp {
		return fmt.Errorf("%w: %s", ErrUnreachable, cause)
	}
	return refusal{errors.New(cause)}
}

// getFrom returns a setback once the retries are spent, and never damage.
func (c *client) getFrom(ctx context.Context, s *site, t transfer, longestWait time.Duration) error {
	most := sizeOf(t.to)
	for damaged := 0; ; {
		err := c.request(ctx, s, t, most, longestWait)
		if err == nil {
			err = t.check(t.to)
		}
		switch size := sizeOf(t.to); {
		case ctx.Err() != nil:
			return ctx.Err()
		case is[damage](err):
			c.meter.add(-size, false)
			os.Remove(t.to)
			if damaged++; damaged == maxDamaged {
				return refusal{fmt.Errorf("%s, in %d downloads", err.Error(), damaged)}
			}
			most = 0
		case is[setback](err) && size > most:
			most = size // it got further than ever, which earns new retries
		case is[setback](err) && !s.transport.connected.Load():
			return outage{err}
		default:
			return err
		}
	}
}
