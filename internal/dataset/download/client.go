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

// ErrUnreachable is wrapped by the error of a job that could reach no server, or that
// lost its servers.
var ErrUnreachable = errors.New("the server cannot be reached")

// These are the ways in which a transfer can fail. An error of any other type is local,
// such as a full disk, and ends the job.
type (
	// A fileError means that one file cannot be had. A retry would not help.
	fileError struct{ error }
	// A siteError means that a site can deliver no file. A retry would not help.
	siteError struct{ error }
	// A temporaryError may go away on a retry. The bytes received so far are good.
	temporaryError struct{ error }
	// A corruptError means that the received bytes are wrong, and must be fetched again.
	corruptError struct{ error }
)

// is reports whether err is or wraps an error of type E.
func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

const (
	// maxRetries is the number of retries in a row that may bring no new bytes.
	maxRetries = 6

	// maxCorruptCopies is the number of wrong copies after which a site's file is given up.
	maxCorruptCopies = 3

	// maxFailedTransfers is the number of failed transfers in a row that ends the job.
	// It lets every connection fail twice.
	maxFailedTransfers = 2 * connections

	// These are the longest waits that a server may ask for with Retry-After. The client
	// is more patient at the last site, because no other site is left to try.
	maxWaitAtLast, maxWaitElsewhere = time.Hour, time.Minute

	// The wait before a retry doubles from minRetryWait up to maxRetryWait.
	minRetryWait, maxRetryWait = 250 * time.Millisecond, 10 * time.Second

	// A site that has failed is tried last for this many times as long as the
	// failure took. This bounds the share of the time that a bad mirror can waste.
	avoidFactor = 10
)

// A transfer is the download of one file.
type transfer struct {
	listed string                  // the path below a site's address; empty for that address itself
	to     string                  // the local path; the download resumes if this file exists
	limit  int64                   // the largest valid size in bytes; 0 for no limit
	check  func(path string) error // returns a corruptError if the complete file is wrong

	// ended is set only for the list of checksums, which has no hash to check. It is
	// called when a reply ends, and returns a temporaryError if the list may be incomplete.
	ended func(lengthStated bool) error
}

// A client carries out transfers, several at once.
type client struct {
	sites            []*site
	meter            *meter
	minWait, maxWait time.Duration
	failedInARow     atomic.Int32 // counts the transfers that failed through a server's fault
}

func newClient(addresses []string, m *meter) *client {
	c := &client{meter: m, minWait: minRetryWait, maxWait: maxRetryWait}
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

// sitesInOrder returns the sites in the order in which to try them. Sites that have
// failed recently come last.
func (c *client) sitesInOrder() []*site {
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

// get tries one site after another, and leaves a checked file at t.to. It returns a
// fileError if only this file cannot be had. Any other error ends the job.
func (c *client) get(ctx context.Context, t transfer) error {
	var (
		causes                 []string
		fileErrors, siteErrors int
		onlyThisFile           bool // A site that has delivered other files refuses this file.
	)
	for i, s := range c.sitesInOrder() {
		began := time.Now()
		maxPause := maxWaitElsewhere
		if i == len(c.sites)-1 {
			maxPause = maxWaitAtLast
		}
		err := c.getFrom(ctx, s, t, maxPause)
		switch {
		case is[fileError](err):
			fileErrors++
			onlyThisFile = onlyThisFile || s.served.Load()
		case is[siteError](err):
			siteErrors++
		case is[temporaryError](err):
			err = fmt.Errorf("%w, after %d retries", err, maxRetries)
		default:
			s.served.Store(true)
			c.failedInARow.Store(0)
			return err
		}
		s.avoidFor(avoidFactor * time.Since(began))
		if len(c.sites) > 1 {
			err = fmt.Errorf("at %s, %w", s.base.Host, err)
		}
		causes = append(causes, err.Error())
	}

	cause := strings.Join(causes, "; ")
	if onlyThisFile || fileErrors == len(c.sites) {
		c.failedInARow.Store(0)
		return fileError{errors.New(cause)}
	}
	failures := c.failedInARow.Add(1)
	if siteErrors == len(c.sites) || failures >= maxFailedTransfers {
		return fmt.Errorf("%w: %s", ErrUnreachable, cause)
	}
	return fileError{errors.New(cause)}
}

// getFrom downloads and checks a file from one site. It returns a temporaryError when
// the retries are used up, and never returns a corruptError.
func (c *client) getFrom(ctx context.Context, s *site, t transfer, maxPause time.Duration) error {
	furthest := sizeOf(t.to) // the largest size that the file has reached
	corruptCopies := 0
	for {
		err := c.request(ctx, s, t, furthest, maxPause)
		if err == nil {
			err = t.check(t.to)
		}
		size := sizeOf(t.to)
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case is[corruptError](err):
			c.meter.addBytes(-size)
			os.Remove(t.to)
			corruptCopies++
			if corruptCopies == maxCorruptCopies {
				return fileError{fmt.Errorf("%s, in %d downloads", err.Error(), corruptCopies)}
			}
			furthest = 0
		case is[temporaryError](err) && size > furthest:
			furthest = size // Progress earns a new set of retries.
		case is[temporaryError](err) && !s.transport.connected.Load():
			return siteError{err}
		default:
			return err
		}
	}
}
