// Package mirrortest serves files to tests on the loopback interface, with the
// faults of real servers on request.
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

// Checksums lists the files as PhysioNet does.
func (f Files) Checksums() (list []byte) {
	for _, name := range slices.Sorted(maps.Keys(f)) {
		list = fmt.Appendf(list, "%x %s\n", sha256.Sum256(f[name]), name)
	}
	return list
}

// Manifest lists the files with their sizes.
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

// Serve is the right reply, ranges included.
func Serve(w http.ResponseWriter, r *http.Request, content []byte) {
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

// IgnoreRange sends the whole file, whatever is asked.
func IgnoreRange(w http.ResponseWriter, r *http.Request, content []byte) {
	r.Header.Del("Range")
	Serve(w, r, content)
}

// Corrupt changes a byte in the middle.
func Corrupt(w http.ResponseWriter, r *http.Request, content []byte) {
	content = bytes.Clone(content)
	content[len(content)/2] ^= 0xff
	Serve(w, r, content)
}

// Redirect sends the client to another address of the same file.
func Redirect(w http.ResponseWriter, r *http.Request, _ []byte) {
	http.Redirect(w, r, r.URL.EscapedPath()+"?moved", http.StatusFound)
}

// HangUp closes the connection without a word.
func HangUp(http.ResponseWriter, *http.Request, []byte) { panic(http.ErrAbortHandler) }

// Drop closes the connection halfway through the body.
func Drop(w http.ResponseWriter, r *http.Request, content []byte) {
	sendHalf(w, r, content)
	HangUp(w, r, content)
}

// Stall falls silent halfway through the body.
func Stall(w http.ResponseWriter, r *http.Request, content []byte) {
	sendHalf(w, r, content)
	<-r.Context().Done()
}

func sendHalf(w http.ResponseWriter, r *http.Request, content []byte) {
	whole := httptest.NewRecorder()
	Serve(whole, r, content)
	maps.Copy(w.Header(), whole.Header())
	w.WriteHeader(whole.Code)
	_, _ = w.Write(whole.Body.Next(whole.Body.Len() / 2))
	_ = http.NewResponseController(w).Flush()
}

// Status replies with a code and asks for a wait of so many seconds.
func Status(code, retryAfter int) Reply {
	return func(w http.ResponseWriter, _ *http.Request, _ []byte) {
		w.Header().Set("Retry-After", strconv.Itoa(retryAfter))
		w.WriteHeader(code)
	}
}

// Cut sends the first n bytes as if they were all, with no length and no regard for a range.
func Cut(n int) Reply {
	return func(w http.ResponseWriter, _ *http.Request, content []byte) {
		_ = http.NewResponseController(w).Flush() // before the server can count the body
		_, _ = w.Write(content[:n])
	}
}

// Ration serves one request in each interval, and answers the others with a bare 429.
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

// A Request is one that the site has had.
type Request struct{ Path, Range string }

// A Site serves files until its test ends.
type Site struct {
	URL string // ends with a slash

	mu       sync.Mutex
	files    Files
	scripts  map[string][]Reply
	requests []Request
}

// New starts a site.
func New(t testing.TB, files Files) *Site {
	s := &Site{files: files, scripts: map[string][]Reply{}}
	server := httptest.NewServer(http.HandlerFunc(s.handle))
	t.Cleanup(server.Close)
	s.URL = server.URL + "/"
	return s
}

// Script sets the replies to the next requests for a file. [Serve] follows them.
func (s *Site) Script(path string, replies ...Reply) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.scripts[path] = replies
}

// Always makes a file's every reply the same, until the next [Site.Script].
func (s *Site) Always(path string, reply Reply) {
	s.Script(path, slices.Repeat([]Reply{reply}, 1000)...)
}

// Requests returns those since the last call.
func (s *Site) Requests() []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	requests := s.requests
	s.requests = nil
	return requests
}

func (s *Site) handle(w http.ResponseWriter, r *http.Request) {
	path, reply := strings.TrimPrefix(r.URL.Path, "/"), Serve
	s.mu.Lock()
	s.requests = append(s.requests, Request{path, r.Header.Get("Range")})
	if script := s.scripts[path]; len(script) > 0 {
		reply, s.scripts[path] = script[0], script[1:]
	}
	s.mu.Unlock()
	if content, ok := s.files[path]; ok {
		reply(w, r, content)
	} else {
		http.NotFound(w, r)
	}
}
