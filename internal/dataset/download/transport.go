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

// A transport gives up on a silent server. A time-out for the whole request
// would not do, since a large file may rightly take hours.
type transport struct {
	base           *http.Transport
	connectTimeout time.Duration // for the first connection; later ones get stallTimeout
	stallTimeout   time.Duration
	connected      atomic.Bool // at least once
}

func newTransport() *transport {
	return &transport{
		base: &http.Transport{
			Proxy:               http.ProxyFromEnvironment,
			MaxIdleConnsPerHost: connections,
			IdleConnTimeout:     time.Minute,
			// HTTP/1.1, where giving up on a request closes the connection that stalled.
			TLSClientConfig: &tls.Config{MinVersion: tls.VersionTLS12},
		},
		connectTimeout: 8 * time.Second,
		stallTimeout:   30 * time.Second,
	}
}

func (t *transport) RoundTrip(req *http.Request) (*http.Response, error) {
	ctx, cancel := context.WithCancelCause(req.Context())
	timeout := t.connectTimeout
	if t.connected.Load() {
		timeout = t.stallTimeout
	}
	watchdog := time.AfterFunc(timeout, func() { cancel(fmt.Errorf("%s is silent", req.URL.Host)) })
	body := &watchedBody{
		ctx:   ctx,
		alive: func() { watchdog.Reset(t.stallTimeout) },
		stop:  func() { watchdog.Stop(); cancel(nil) },
	}
	resp, err := t.base.RoundTrip(req.WithContext(httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GotConn: func(httptrace.GotConnInfo) {
			t.connected.Store(true)
			body.alive()
		},
	})))
	if err != nil {
		defer body.stop()
		return nil, cmp.Or(context.Cause(ctx), err)
	}
	body.ReadCloser, resp.Body = resp.Body, body
	return resp, nil
}

// A watchedBody tells the watchdog of every read, and marks its errors as the
// network's, to tell them from those of the disk.
type watchedBody struct {
	io.ReadCloser
	ctx         context.Context
	alive, stop func()
}

func (b *watchedBody) Read(p []byte) (int, error) {
	b.alive()
	n, err := b.ReadCloser.Read(p)
	if err != nil && !errors.Is(err, io.EOF) {
		err = setback{cmp.Or(context.Cause(b.ctx), err)}
	}
	return n, err
}

func (b *watchedBody) Close() error {
	defer b.stop()
	return b.ReadCloser.Close()
}
