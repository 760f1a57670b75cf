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

const (
	// listOverlap is the number of bytes of a list that are requested a second time when
	// its download resumes. They hold a few hashes, and so show that the list is the same.
	listOverlap = 256

	// maxRedirects is the limit that net/http has by default.
	maxRedirects = 10

	// A site that has never accepted a connection is retried only for this many times
	// the shortest wait, so that a machine without a network gets its error soon.
	unreachableWaits = 4

	// The first gap between requests to a busy site is the shortest wait divided by this.
	firstGapDivisor = 4
)

// resumeAt returns the offset from which to request the file, given how many of its
// bytes are here.
func (t transfer) resumeAt(have int64) int64 {
	if t.ended != nil {
		return have - min(listOverlap, have/2)
	}
	return have
}

// request asks a site for the rest of the file, and retries after temporary errors.
// It returns when the file is complete, when an attempt has taken it beyond furthest
// bytes, or when the retries are used up.
func (c *client) request(ctx context.Context, s *site, t transfer, furthest int64, maxPause time.Duration) error {
	req, err := retryablehttp.NewRequestWithContext(ctx, http.MethodGet, s.address(t.listed).String(), nil)
	if err != nil {
		return fileError{err}
	}
	req.Header.Set("User-Agent", "banana-analyze")
	if t.ended == nil { // Only a list is worth compressing.
		req.Header.Set("Accept-Encoding", "identity")
	}

	var (
		started time.Time // the start of the latest attempt
		outcome error     // the result of the latest attempt
	)
	prepare := func(req *http.Request) error {
		req.Header.Del("Range")
		if from := t.resumeAt(sizeOf(t.to)); from > 0 {
			req.Header.Set("Range", fmt.Sprintf("bytes=%d-", from))
		}
		outcome = s.awaitTurn(ctx, maxPause, c.meter)
		started = time.Now()
		return outcome
	}
	if err := prepare(req.Request); err != nil {
		return err
	}
	began := started
	// Only the body tells whether an attempt has succeeded, so it is read here.
	checkRetry := func(_ context.Context, resp *http.Response, err error) (bool, error) {
		if err != nil {
			outcome = connectionError(err)
		} else {
			c.adjustPace(s, resp, started)
			outcome = c.receive(resp, t)
			resp.Body.Close()
		}
		if !is[temporaryError](outcome) || ctx.Err() != nil {
			return false, nil
		}
		unreachable := !s.transport.connected.Load() && time.Since(began) > unreachableWaits*c.minWait
		progressed := sizeOf(t.to) > furthest
		return !unreachable && !progressed, nil
	}
	retrier := retryablehttp.Client{
		HTTPClient:   &http.Client{Transport: s.transport, CheckRedirect: checkRedirect},
		RetryWaitMin: c.minWait,
		RetryWaitMax: c.maxWait,
		RetryMax:     maxRetries,
		Backoff:      backoff,
		PrepareRetry: prepare,
		CheckRetry:   checkRetry,
	}
	_, _ = retrier.Do(req) // Its error says no more than outcome does.
	return outcome
}

// backoff returns the wait before a retry. It ignores Retry-After, which the site
// applies to all connections at once.
func backoff(minWait, maxWait time.Duration, attempt int, _ *http.Response) time.Duration {
	return retryablehttp.DefaultBackoff(minWait, maxWait, attempt, nil)
}

// adjustPace slows down all connections to a site if a reply asks for that. The reply
// answers a request that was made at the time started.
func (c *client) adjustPace(s *site, resp *http.Response, started time.Time) {
	// With waits of 0, DefaultBackoff returns only the server's Retry-After.
	wait := retryablehttp.DefaultBackoff(0, 0, 0, resp)
	s.holdFor(wait)
	namesWait := wait != 0 || resp.Header.Get("Retry-After") == "0"
	if resp.StatusCode == http.StatusTooManyRequests && !namesWait {
		s.slowDown(started, c.minWait/firstGapDivisor)
	}
}

// connectionError classifies the error of a request that got no reply.
func connectionError(err error) error {
	if e, ok := errors.AsType[*url.Error](err); ok {
		err = e.Err // The caller names the file.
	}
	if refused, ok := errors.AsType[fileError](err); ok {
		return refused
	}
	return temporaryError{err}
}

// checkRedirect refuses endless redirects, and redirects to a less secure scheme.
func checkRedirect(req *http.Request, via []*http.Request) error {
	if len(via) >= maxRedirects {
		return fileError{errors.New("too many redirects")}
	}
	staysHTTP := req.URL.Scheme == "http" && via[0].URL.Scheme != "https"
	if req.URL.Scheme != "https" && !staysHTTP {
		return fileError{fmt.Errorf("redirected to the insecure address %s", req.URL.Redacted())}
	}
	return nil
}

// receive appends the body of a reply to the file, or replaces the file with it.
func (c *client) receive(resp *http.Response, t transfer) error {
	have := sizeOf(t.to)
	from := t.resumeAt(have)
	switch resp.StatusCode {
	case http.StatusOK: // A server may ignore the range, and send the whole file.
		c.meter.addBytes(-have)
		return c.writeBody(resp.Body, t, 0, resp.ContentLength)
	case http.StatusPartialContent:
		total, err := checkRange(resp.Header.Get("Content-Range"), from)
		if err != nil {
			return err
		}
		if err := checkOverlap(resp.Body, t.to, from, have); err != nil {
			return err
		}
		return c.writeBody(resp.Body, t, have, total)
	case http.StatusRequestedRangeNotSatisfiable:
		if from < have {
			return corruptError{errors.New("it has become shorter")}
		}
		if have > 0 {
			return nil // The file is complete, or else its check will fail.
		}
	}
	return statusError(resp)
}

// checkRange returns an error unless a Content-Range header starts at the offset from.
// It returns the size of the whole file, or 0 if the header does not state it.
func checkRange(contentRange string, from int64) (total int64, err error) {
	var first, last int64
	fields, _ := fmt.Sscanf(strings.TrimSuffix(contentRange, "/*"), "bytes %d-%d/%d", &first, &last, &total)
	if fields < 2 || first != from {
		return 0, corruptError{fmt.Errorf("the server sent the range %q for one from byte %d", contentRange, from)}
	}
	return total, nil
}

// writeBody appends a body to the have bytes of the file, or empties the file first if
// have is 0. total is the size of the whole file, and is not positive if it is unknown.
func (c *client) writeBody(body io.Reader, t transfer, have, total int64) error {
	mode := os.O_APPEND
	if have == 0 {
		mode = os.O_TRUNC
	}
	file, err := os.OpenFile(t.to, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if err != nil {
		return err
	}
	if t.limit > 0 {
		body = io.LimitReader(body, t.limit-have+1) // One more byte shows that the file is too long.
	}
	n, copyErr := io.Copy(io.MultiWriter(file, c.meter), body)
	if err := cmp.Or(file.Close(), copyErr); err != nil {
		return err
	}
	size := have + n
	switch {
	case t.limit > 0 && size > t.limit:
		return corruptError{fmt.Errorf("the server sent more than %d bytes", t.limit)}
	case size < total:
		return temporaryError{io.ErrUnexpectedEOF}
	case t.ended != nil:
		return t.ended(total > 0)
	}
	return nil
}

// checkOverlap reads the bytes at the offsets [from, to) from the body. It returns an
// error unless the file at path ends with the same bytes.
func checkOverlap(body io.Reader, path string, from, to int64) error {
	if from == to {
		return nil
	}
	theirs := make([]byte, to-from)
	if _, err := io.ReadFull(body, theirs); err != nil {
		return temporaryError{err}
	}
	ours, err := os.ReadFile(path)
	if err == nil && !bytes.HasSuffix(ours, theirs) {
		return corruptError{errors.New("it has changed since its download began")}
	}
	return err
}

// statusError returns the error of a reply whose status is not a success.
func statusError(resp *http.Response) error {
	err := fmt.Errorf("the server replied %d %s", resp.StatusCode, http.StatusText(resp.StatusCode))
	temporary, _ := retryablehttp.DefaultRetryPolicy(context.Background(), resp, nil)
	if !temporary && resp.StatusCode != http.StatusRequestTimeout {
		return fileError{err}
	}
	return temporaryError{err}
}
