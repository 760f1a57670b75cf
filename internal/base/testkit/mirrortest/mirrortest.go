// Package mirrortest serves files to tests on the loopback interface. On request, it
// imitates the faults of real servers.
package mirrortest

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// DeadEnd is a loopback address at which nothing listens.
const DeadEnd = "http://127.0.0.1:1"

// Isolate makes [DeadEnd] the proxy of this process and its children. Go sends
// all but loopback traffic to the proxy, so no request can leave the machine.
// Call it before the first request, which is when Go reads these variables.
func Isolate() {
	for name, value := range map[string]string{"HTTP_PROXY": DeadEnd, "HTTPS_PROXY": DeadEnd, "NO_PROXY": ""} {
		for _, name := range []string{name, strings.ToLower(name)} {
			if err := os.Setenv(name, value); err != nil {
				panic(err)
			}
		}
	}
}

// Files maps paths to contents.
type Files map[string][]byte

// Checksums returns the SHA-256 sums of the files, in the format of PhysioNet's SHA256SUMS.txt.
func (f Files) Checksums() (list []byte) {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		list = fmt.Appendf(list, "%x %s\n", sha256.Sum256(f[name]), name)
	}
	return list
}

// Manifest returns a tab-separated table of the path, size and SHA-256 sum of each file.
func (f Files) Manifest() []byte {
	list := []byte("path\tbytes\tsha256\n")
	for _, name := range slices.Sorted(maps.Keys(f)) {
		list = fmt.Appendf(list, "%s\t%d\t%x\n", name, len(f[name]), sha256.Sum256(f[name]))
	}
	return list
}

// Zip returns an archive of the files.
func (f Files) Zip(t testing.TB) []byte {
	t.Helper()
	var archive bytes.Buffer
	z := zip.NewWriter(&archive)
	for _, name := range slices.Sorted(maps.Keys(f)) {
		w, err := z.Create(name)
		if err == nil {
			_, err = w.Write(f[name])
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := z.Close(); err != nil {
		t.Fatal(err)
	}
	return archive.Bytes()
}

// A Reply answers a request for a file that has the given content.
type Reply func(w http.ResponseWriter, r *http.Request, content []byte)

// Serve is the correct reply. It supports range requests.
func Serve(w http.ResponseWriter, r *http.Request, content []byte) {
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

// IgnoreRange sends the whole file, even if the request asks for a range.
func IgnoreRange(w http.ResponseWriter, r *http.Request, content []byte) {
	r.Header.Del("Range")
	Serve(w, r, content)
}

// Corrupt serves the file with its middle byte changed.
func Corrupt(w http.ResponseWriter, r *http.Request, content []byte) {
	content = bytes.Clone(content)
	content[len(content)/2] ^= 0xff
	Serve(w, r, content)
}

// Redirect sends the client to another address of the same file.
func Redirect(w http.ResponseWriter, r *http.Request, _ []byte) {
	http.Redirect(w, r, r.URL.EscapedPath()+"?moved", http.StatusFound)
}

// HangUp closes the connection without sending a response.
func HangUp(http.ResponseWriter, *http.Request, []byte) { panic(http.ErrAbortHandler) }

// Drop closes the connection halfway through the body.
func Drop(w http.ResponseWriter, r *http.Request, content []byte) {
	sendHalf(w, r, content)
	HangUp(w, r, content)
}

// Stall stops sending halfway through the body, and keeps the connection open.
func Stall(w http.ResponseWriter, r *http.Request, content []byte) {
	sendHalf(w, r, content)
	<-r.Context().Done()
}

// sendHalf sends the headers of the correct reply, and the first half of its body.
func sendHalf(w http.ResponseWriter, r *http.Request, content []byte) {
	whole := httptest.NewRecorder()
	Serve(whole, r, content)
	maps.Copy(w.Header(), whole.Header())
	w.WriteHeader(whole.Code)
	_, _ = w.Write(whole.Body.Next(whole.Body.Len() / 2))
	_ = http.NewResponseController(w).Flush()
}

// Status returns a reply that has the given status code, and asks the client to wait for
// retryAfter seconds.
func Status(code, retryAfter int) Reply {
	return func(w http.ResponseWriter, _ *http.Request, _ []byte) {
		w.Header().Set("Retry-After", strconv.Itoa(retryAfter))
		w.WriteHeader(code)
	}
}

// Cut returns a reply that sends the first n bytes as if they were the whole file. The
// reply has no Content-Length, and ignores any range.
func Cut(n int) Reply {
	return func(w http.ResponseWriter, _ *http.Request, content []byte) {
		_ = http.NewResponseController(w).Flush() // This keeps the server from adding a Content-Length.
		_, _ = w.Write(content[:n])
	}
}

// Ration returns a reply that serves one request in each interval. It answers the other
// requests with status 429 and no Retry-After header.
func Ration(interval time.Duration) Reply {
	var (
		mu   sync.Mutex
		last time.Time
	)
	return func(w http.ResponseWriter, r *http.Request, content []byte) {
		mu.Lock()
		defer mu.Unlock()
		if time.Since(last) < interval {
			w.WriteHeader(http.StatusTooManyRequests)
			return
		}
		last = time.Now()
		Serve(w, r, content)
	}
}

// A Request holds the path and the Range header of a request that a site has received.
type Request struct{ Path, Range string }

// A Site serves files until its test ends.
type Site struct {
	URL string // ends with a slash

	mu       sync.Mutex
	files    Files
	scripts  map[string][]Reply
	requests []Request
}

// New starts a site that serves the files.
func New(t testing.TB, files Files) *Site {
	s := &Site{files: files, scripts: map[string][]Reply{}}
	server := httptest.NewServer(http.HandlerFunc(s.handle))
	t.Cleanup(server.Close)
	s.URL = server.URL + "/"
	return s
}

// Script sets the replies to the next requests for a file. When these replies are used
// up, the site replies with [Serve].
func (s *Site) Script(path string, replies ...Reply) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.scripts[path] = replies
}

// Always makes the site give the same reply to every request for a file, until the next
// call of [Site.Script].
func (s *Site) Always(path string, reply Reply) {
	const plenty = 1000 // more requests than any test makes
	s.Script(path, slices.Repeat([]Reply{reply}, plenty)...)
}

// Requests returns the requests that the site has received since the last call of Requests.
func (s *Site) Requests() []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	requests := s.requests
	s.requests = nil
	return requests
}

func (s *Site) handle(w http.ResponseWriter, r *http.Request) {
	path := strings.TrimPrefix(r.URL.Path, "/")
	reply := Serve
	s.mu.Lock()
	s.requests = append(s.requests, Request{path, r.Header.Get("Range")})
	if script := s.scripts[path]; len(script) > 0 {
		reply = script[0]
		s.scripts[path] = script[1:]
	}
	s.mu.Unlock()
	if content, ok := s.files[path]; ok {
		reply(w, r, content)
	} else {
		http.NotFound(w, r)
	}
}
