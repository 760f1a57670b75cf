package download

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
	"time"
)

// These are the times for which a server may stay silent. The first connection gets
// less time, so that a machine without a network gets its error soon.
const (
	defaultConnectTimeout = 8 * time.Second
	defaultStallTimeout   = 30 * time.Second
)

// A transport is an http.RoundTripper that gives up on a silent server. A timeout for
// the whole request would not do, since a large file may take hours.
type transport struct {
	base           *http.Transport
	connectTimeout time.Duration // for the first connection; later ones get stallTimeout
	stallTimeout   time.Duration
	connected      atomic.Bool // A connection has succeeded at least once.
}

func newTransport() *transport {
	return &transport{
		base: &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			MaxIdleConnsPerHost: connections,
			IdleConnTimeout:     time.Minute,
			// Setting this turns off HTTP/2. In HTTP/1.1, cancelling a request closes the
			// connection that stalled.
			TLSClientConfig: &tls.Config{MinVersion: tls.VersionTLS12},
		},
		connectTimeout: defaultConnectTimeout,
		stallTimeout:   defaultStallTimeout,
	}
}

// RoundTrip sends a request, and cancels it if the server stays silent for too long.
func (t *transport) RoundTrip(req *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(req.Context())
	timeout := t.connectTimeout
	if t.connected.Load() {
		timeout = t.stallTimeout
	}
	watchdog := time.AfterFunc(timeout, func() { cancel(fmt.Errorf("%s is silent", req.URL.Host)) })
	body := &watchedBody{
		alive: func() { watchdog.Reset(t.stallTimeout) },
		stop: func() {
			watchdog.Stop()
			cancel(nil)
		},
	}
	trace := &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) {
		t.connected.Store(true)
		body.alive()
	}}
	resp, err := t.base.RoundTrip(req.WithContext(httptrace.WithClientTrace(ctx, trace)))
	if err != nil {
		defer body.stop()
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	body.ReadCloser = resp.Body
	resp.Body = body
	return resp, nil
}

// A watchedBody is the body of a reply. It resets the watchdog at every read, and
// marks its errors as temporary, which tells them apart from errors of the disk. If
// the watchdog cancels the request, net/http makes its cause the error of the read.
type watchedBody struct {
	io.ReadCloser
	alive, stop func()
}

func (b *watchedBody) Read(p []byte) (int, error) {
	b.alive()
	n, err := b.ReadCloser.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = temporaryError{err}
	}
	return n, err
}

func (b *watchedBody) Close() error {
	defer b.stop()
	return b.ReadCloser.Close()
}
