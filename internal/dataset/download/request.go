package download

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/hashicorp/go-retryablehttp"
)

// listOverlap is how much of a list is asked for a second time when it resumes.
// These bytes hold a few hashes, and so show that it is the same list.
const listOverlap = 256

// resumeAt returns the byte from which to ask, given how many are here.
func (t transfer) resumeAt(have int64) int64 {
	if t.ended != nil {
		return have - min(listOverlap, have/2)
	}
	return have
}

// request asks for the rest of the file until it is whole, has grown beyond most,
// or the retries are spent.
func (c *client) request(ctx context.Context, s *site, t transfer, most int64, longestWait time.Duration) error {
	req, err := retryablehttp.NewRequestWithContext(ctx, http.MethodGet, s.address(t.listed).String(), nil)
	if err != nil {
		return refusal{err}
	}
	req.Header.Set("User-Agent", "banana-analyze")
	if t.ended == nil { // only a list is worth compressing
		req.Header.Set("Accept-Encoding", "identity")
	}

	var (
		started time.Time // the latest attempt
		outcome error     // of that attempt
	)
	prepare := func(req *http.Request) error {
		req.Header.Del("Range")
		if from := t.resumeAt(sizeOf(t.to)); from > 0 {
			req.Header.Set("Range", fmt.Sprintf("bytes=%d-", from))
		}
		outcome = s.awaitTurn(ctx, longestWait, c.meter)
		started = time.Now()
		return outcome
	}
	if err := prepare(req.Request); err != nil {
		return err
	}
	began := started
	retrier := retryablehttp.Client{
		HTTPClient:   &http.Client{Transport: s.transport, CheckRedirect: checkRedirect},
		RetryWaitMin: c.minWait, RetryWaitMax: c.maxWait, RetryMax: maxRetries,
		Backoff: func(least, longest time.Duration, attempt int, _ *http.Response) time.Duration {
			return retryablehttp.DefaultBackoff(least, longest, attempt, nil) // Retry-After is the site's matter
		},
		PrepareRetry: prepare,
		// Only the body tells whether an attempt has succeeded, so it is read here.
		CheckRetry: func(_ context.Context, resp *http.Response, err error) (bool, error) {
			if err != nil {
				outcome = connectionError(err)
			} else {
				c.heed(s, resp, started)
				outcome = c.receive(resp, t)
				resp.Body.Close()
			}
			noNetwork := !s.transport.connected.Load() && time.Since(began) > 4*c.minWait
			return is[setback](outcome) && !noNetwork && sizeOf(t.to) <= most && ctx.Err() == nil, nil
		},
	}
	_, _ = retrier.Do(req) // its error says no more than outcome
	return outcome
}

// heed passes on to all connections what a reply says of the pace.
func (c *client) heed(s *site, resp *http.Response, started time.Time) {
	// With no waits of our own, what is left is the server's Retry-After.
	wait := retryablehttp.DefaultBackoff(0, 0, 0, resp)
	s.holdFor(wait)
	if resp.StatusCode == http.StatusTooManyRequests && wait == 0 && resp.Header.Get("Retry-After") != "0" {
		s.slowDown(started, c.minWait/4)
	}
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
	from, flags := t.resumeAt(have), os.O_WRONLY|os.O_CREATE|os.O_APPEND
	var first, last, total int64
	switch status := resp.StatusCode; {
	case status == http.StatusOK: // a server may ignore the range
		c.meter.add(-have, false)
		flags, have, total = os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0, resp.ContentLength
	case status == http.StatusPartialContent:
		span := resp.Header.Get("Content-Range")
		if n, _ := fmt.Sscanf(strings.TrimSuffix(span, "/*"), "bytes %d-%d/%d", &first, &last, &total); n < 2 || first != from {
			return damage{fmt.Errorf("the server sent the range %q for one from byte %d", span, from)}
		}
		if err := checkOverlap(resp.Body, t.to, from, have); err != nil {
			return err
		}
	case status == http.StatusRequestedRangeNotSatisfiable && from < have:
		return damage{errors.New("it has become shorter")}
	case status == http.StatusRequestedRangeNotSatisfiable && have > 0:
		return nil // we have it all, or the check will say otherwise
	default:
		return statusError(resp)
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
	case t.ended != nil:
		return t.ended(total > 0)
	}
	return nil
}

// checkOverlap reads from the body the bytes that the file already has, those in [from, to).
func checkOverlap(body io.Reader, path string, from, to int64) error {
	if from == to {
		return nil
	}
	theirs := make([]byte, to-from)
	if _, err := io.ReadFull(body, theirs); err != nil {
		return setback{err}
	}
	ours, err := os.ReadFile(path)
	if err == nil && !bytes.HasSuffix(ours, theirs) {
		return damage{errors.New("it has changed since its download began")}
	}
	return err
}

func statusError(resp *http.Response) error {
	err := fmt.Errorf("the server replied %d %s", resp.StatusCode, http.StatusText(resp.StatusCode))
	passing, _ := retryablehttp.DefaultRetryPolicy(context.Background(), resp, nil)
	if !passing && resp.StatusCode != http.StatusRequestTimeout {
		return refusal{err}
	}
	return setback{err}
}
