package download

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-retryablehttp"
)

// ErrUnreachable is in the chain of the error of a job that found no server, or
// lost it.
var ErrUnreachable = errors.New("the server cannot be reached")

// The ways in which a transfer goes wrong. Any other error is this machine's.
type (
	// A refusal is final, and concerns one file.
	refusal struct{ error }
	// A setback may pass, and the bytes so far are good.
	setback struct{ error }
	// Damage is to bytes that have arrived; they must be fetched anew.
	damage struct{ error }
)

const (
	maxRetries    = 6 // in a row that bring nothing new
	maxDamaged    = 3 // copies of one file
	maxGivenUp    = 2 * connections
	maxRetryAfter = time.Hour
)

// A transfer is the download of one file.
type transfer struct {
	from         *url.URL
	to           string // resumed if it exists
	limit        int64  // the most bytes that it can have; 0 for any number
	compressible bool
	check        func(path string) error // returns damage if the whole is wrong
}

// A client carries out transfers, several at once.
type client struct {
	transport        *transport
	meter            *meter
	minWait, maxWait time.Duration
	givenUp          atomic.Int32 // transfers in a row that ran out of retries
}

func newClient(m *meter) *client {
	return &client{transport: newTransport(m), meter: m, minWait: 250 * time.Millisecond, maxWait: 10 * time.Second}
}

func (c *client) close() { c.transport.base.CloseIdleConnections() }

// get leaves a checked file at t.to, or returns a refusal or an error that ends
// the job.
func (c *client) get(ctx context.Context, t transfer) error {
	most := sizeOf(t.to)
	for damaged := 0; ; {
		err := c.request(ctx, t, most)
		if err == nil {
			err = t.check(t.to)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if _, ok := errors.AsType[damage](err); ok {
			c.meter.add(-sizeOf(t.to), false)
			os.Remove(t.to)
			if damaged++; damaged == maxDamaged {
				return refusal{fmt.Errorf("%s, in %d downloads", err.Error(), damaged)}
			}
			most = 0
			continue
		}
		if _, ok := errors.AsType[setback](err); !ok {
			c.givenUp.Store(0)
			return err
		}
		if size := sizeOf(t.to); size > most {
			most = size // it got further than ever, which earns new retries
			continue
		}
		if !c.transport.connected.Load() || c.givenUp.Add(1) >= maxGivenUp {
			return fmt.Errorf("%w: %s", ErrUnreachable, err.Error())
		}
		return refusal{fmt.Errorf("%w, after %d retries", err, maxRetries)}
	}
}

// request asks for the rest of the file until it is whole, has grown beyond most,
// or the retries are spent.
func (c *client) request(ctx context.Context, t transfer, most int64) error {
	req, err := retryablehttp.NewRequestWithContext(ctx, http.MethodGet, t.from.String(), nil)
	if err != nil {
		return refusal{err}
	}
	req.Header.Set("User-Agent", "banana-analyze")
	if !t.compressible {
		req.Header.Set("Accept-Encoding", "identity")
	}
	resume := func(req *http.Request) error {
		if size := sizeOf(t.to); size > 0 {
			req.Header.Set("Range", fmt.Sprintf("bytes=%d-", size))
		} else {
			req.Header.Del("Range")
		}
		return nil
	}
	_ = resume(req.Request)

	began := time.Now()
	var outcome error // of the latest attempt
	retrier := retryablehttp.Client{
		HTTPClient:   &http.Client{Transport: c.transport, CheckRedirect: checkRedirect},
		RetryWaitMin: c.minWait, RetryWaitMax: c.maxWait, RetryMax: maxRetries,
		Backoff:      retryablehttp.DefaultBackoff,
		PrepareRetry: resume,
		// Only the body tells whether an attempt has succeeded, so it is read here.
		CheckRetry: func(_ context.Context, resp *http.Response, err error) (bool, error) {
			if err != nil {
				outcome = connectionError(err)
			} else {
				outcome = c.receive(resp, t)
				resp.Body.Close()
			}
			_, passing := errors.AsType[setback](outcome)
			noNetwork := !c.transport.connected.Load() && time.Since(began) > 4*c.minWait
			return passing && !noNetwork && sizeOf(t.to) <= most && ctx.Err() == nil, nil
		},
	}
	_, _ = retrier.Do(req) // its error says no more than outcome
	return outcome
}

// connectionError sorts the errors of a request that got no reply.
func connectionError(err error) error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err // whoever reports it names the file
	}
	if refused, ok := errors.AsType[refusal](err); ok {
		return refused
	}
	return setback{err}
}

func checkRedirect(req *http.Request, via []*http.Request) error {
	switch {
	case len(via) >= 10:
		return refusal{errors.New("too many redirects")}
	case req.URL.Scheme != "https" && (via[0].URL.Scheme == "https" || req.URL.Scheme != "http"):
		return refusal{fmt.Errorf("redirected to the insecure address %s", req.URL.Redacted())}
	}
	return nil
}

// receive appends a reply's body to the file, or starts the file anew with it.
func (c *client) receive(resp *http.Response, t transfer) error {
	have := sizeOf(t.to)
	flags := os.O_WRONLY | os.O_CREATE | os.O_APPEND
	var first, last, total int64
	switch status := resp.StatusCode; {
	case status == http.StatusOK: // a server may ignore the range
		c.meter.add(-have, false)
		flags, have = os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0
	case status == http.StatusPartialContent:
		span := resp.Header.Get("Content-Range")
		if n, _ := fmt.Sscanf(strings.TrimSuffix(span, "/*"), "bytes %d-%d/%d", &first, &last, &total); n < 2 || first != have {
			return damage{fmt.Errorf("the server sent the range %q for one from byte %d", span, have)}
		}
	case status == http.StatusRequestedRangeNotSatisfiable && have > 0:
		return nil // we have it all, or the check will say otherwise
	default:
		return c.statusError(resp)
	}

	file, err := os.OpenFile(t.to, flags, 0o666)
	if err != nil {
		return err
	}
	var body io.Reader = resp.Body
	if t.limit > 0 {
		body = io.LimitReader(body, t.limit-have+1)
	}
	n, err := io.Copy(io.MultiWriter(file, c.meter), body)
	switch err = cmp.Or(file.Close(), err); {
	case err != nil:
		return err
	case t.limit > 0 && have+n > t.limit:
		return damage{fmt.Errorf("the server sent more than %d bytes", t.limit)}
	case have+n < total:
		return setback{io.ErrUnexpectedEOF}
	}
	return nil
}

func (c *client) statusError(resp *http.Response) error {
	err := fmt.Errorf("the server replied %d %s", resp.StatusCode, http.StatusText(resp.StatusCode))
	passing, _ := retryablehttp.DefaultRetryPolicy(context.Background(), resp, nil)
	if !passing && resp.StatusCode != http.StatusRequestTimeout {
		return refusal{err}
	}
	// With no waits of our own, what is left is the server's Retry-After. It holds
	// for all connections.
	wait := retryablehttp.DefaultBackoff(0, 0, 0, resp)
	if wait > maxRetryAfter {
		return fmt.Errorf("%w, and asks us to come back in %v", err, wait.Round(time.Minute))
	}
	c.meter.pauseFor(wait)
	return setback{err}
}
