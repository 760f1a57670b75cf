package download

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/banana-tda/banana/internal/base/problem"
	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

func wrongRange(w http.ResponseWriter, r *http.Request, content []byte) {
	r.Header.Set("Range", "bytes=7-")
	mirror.Serve(w, r, content)
}

func shortRange(w http.ResponseWriter, r *http.Request, content []byte) {
	r.Header.Set("Range", r.Header.Get("Range")+"2999")
	mirror.Serve(w, r, content)
}

func overlong(w http.ResponseWriter, r *http.Request, content []byte) {
	mirror.Serve(w, r, slices.Repeat(content, 3))
}

func TestFaultsThatPass(t *testing.T) {
	const name = "a b+c%20#?.wav"
	files := mirror.Files{name: randomBytes(4096)}
	for title, test := range map[string]struct {
		script []mirror.Reply
		from   []int // the byte from which each request asks
	}{
		"dropped":       {[]mirror.Reply{mirror.Drop, mirror.Drop}, []int{0, 2048, 3072}},
		"often dropped": {slices.Repeat([]mirror.Reply{mirror.Drop}, 9), []int{0, 2048, 3072, 3584, 3840, 3968, 4032, 4064, 4080, 4088}},
		"hung up":       {[]mirror.Reply{mirror.HangUp}, []int{0, 0}},
		"stalled":       {[]mirror.Reply{mirror.Stall}, []int{0, 2048}},
		"busy":          {[]mirror.Reply{mirror.Status(429, 0), mirror.Status(503, 0), mirror.Status(500, 0)}, []int{0, 0, 0, 0}},
		"redirected":    {[]mirror.Reply{mirror.Drop, mirror.Redirect}, []int{0, 2048, 2048}},
		"range ignored": {[]mirror.Reply{mirror.Drop, mirror.IgnoreRange}, []int{0, 2048}},
		"range wrong":   {[]mirror.Reply{mirror.Drop, wrongRange}, []int{0, 2048, 0}},
		"range short":   {[]mirror.Reply{mirror.Drop, shortRange}, []int{0, 2048, 3000}},
		"range refused": {[]mirror.Reply{mirror.Drop, mirror.Status(416, 0)}, []int{0, 2048, 0}},
		"corrupt":       {[]mirror.Reply{mirror.Corrupt, mirror.Corrupt}, []int{0, 0, 0}},
		"overlong":      {[]mirror.Reply{overlong}, []int{0, 0}},
	} {
		t.Run(title, func(t *testing.T) {
			t.Parallel()
			site, d := manifestSite(t, files)
			site.Script(name, test.script...)
			j := quickJob(d, Selection{}, t.TempDir())
			if title == "stalled" {
				j.client.sites[0].transport.stallTimeout = time.Second
			}
			holds(t, mustRun(t, j).Dir, files)

			var from []int
			for _, r := range site.Requests() {
				var first int
				_, _ = fmt.Sscanf(r.Range, "bytes=%d-", &first)
				from = append(from, first)
			}
			if !slices.Equal(from, test.from) {
				t.Errorf("asked from bytes %v, want %v", from, test.from)
			}
			if s := j.Status(); s.Done != 4096 || s.Total != 4096 {
				t.Errorf("progress ends at %d of %d", s.Done, s.Total)
			}
		})
	}
}

func TestFaultsThatStaySpoilOneRecord(t *testing.T) {
	files := mirror.Files{"a": randomBytes(100), "b": randomBytes(200), "c": randomBytes(300)}
	for want, reply := range map[string]mirror.Reply{
		"404 Not Found":      mirror.Status(404, 0),
		"503":                mirror.Status(503, 0),
		"SHA-256":            mirror.Corrupt,
		"more than 200":      overlong,
		"too many redirects": mirror.Redirect,
		"insecure": func(w http.ResponseWriter, r *http.Request, _ []byte) {
			http.Redirect(w, r, "ftp://127.0.0.1:1/b", http.StatusFound)
		},
		"unexpected EOF": func(w http.ResponseWriter, r *http.Request, content []byte) {
			r.Header.Del("Range")
			mirror.Drop(w, r, content)
		},
	} {
		t.Run(want, func(t *testing.T) {
			site, d := manifestSite(t, files)
			site.Always("b", reply)
			j := quickJob(d, Selection{}, t.TempDir())
			folder := mustRun(t, j)
			holds(t, folder.Dir, files, "a", "c")
			if m := folder.Missing; len(m) != 1 || m[0].Record != "b" || folder.Match("b") ||
				!strings.Contains(m[0].Err.Error(), want) || problem.ReasonOf(m[0].Err) != Failed {
				t.Errorf("missing: %v", m)
			}
			if _, need := mustInspect(t, j); need == nil || !need.Retry {
				t.Errorf("need = %v, want a retry", need)
			}
			site.Script("b")
			holds(t, mustRun(t, j).Dir, files)
		})
	}
}

func TestSilentServerIsNamedAsTheCause(t *testing.T) {
	site := mirror.New(t, mirror.Files{"a": randomBytes(100)})
	site.Script("a", mirror.Stall)
	transport := newTransport()
	defer transport.base.CloseIdleConnections()
	resp, err := (&http.Client{Transport: transport}).Get(site.URL + "a")
	if err != nil {
		t.Fatal(err)
	}
	defer resp.Body.Close()
	transport.stallTimeout = time.Millisecond
	if _, err := io.ReadAll(resp.Body); !is[temporaryError](err) || !strings.Contains(err.Error(), "is silent") {
		t.Errorf("got %v, want a temporary error that says that the server is silent", err)
	}
}

func TestRetryAfter(t *testing.T) {
	t.Parallel()
	site, d := manifestSite(t, mirror.Files{"a": randomBytes(10)})
	site.Script("a", mirror.Status(429, 1), mirror.Status(503, 86400))
	began := time.Now()
	_, err := quickJob(d, Selection{}, t.TempDir()).Run(t.Context())
	if waited := time.Since(began); waited < time.Second {
		t.Errorf("came back after %v", waited)
	}
	if err == nil || !strings.Contains(err.Error(), "try again in 24h") {
		t.Errorf("a wait of a day gives %v", err)
	}
}

func TestNoNetwork(t *testing.T) {
	for _, source := range []catalog.Source{
		{URL: mirror.DeadEnd, Checksums: "SUMS"},
		{URL: mirror.DeadEnd, Manifest: manifestOf(t, mirror.Files{"a": {1}})},
		{URL: mirror.DeadEnd, Manifest: manifestOf(t, mirror.Files{"a": {1}}), Archive: "zip"},
	} {
		_, err := quickJob(catalog.Dataset{Name: "set", Files: everything, Source: source}, Selection{}, t.TempDir()).Run(t.Context())
		if !errors.Is(err, ErrUnreachable) {
			t.Errorf("got %v", err)
		}
	}
}

func TestLostServerEndsTheJob(t *testing.T) {
	files := records(slices.Repeat([]int{10}, 60)...)
	site, d := listedSite(t, files)
	for name := range files {
		site.Always(name, mirror.Status(502, 0))
	}
	_, err := quickJob(d, Selection{}, t.TempDir()).Run(t.Context())
	if n := len(site.Requests()); !errors.Is(err, ErrUnreachable) || n > 20*(1+maxRetries) {
		t.Errorf("got %v after %d requests", err, n)
	}
}

// This makes no request. It also shows that no other test can leave the machine.
func TestProxyComesFromTheEnvironment(t *testing.T) {
	for _, address := range []string{"http://data.example/a", "https://data.example/a"} {
		req, _ := http.NewRequest(http.MethodGet, address, nil)
		if proxy, err := newTransport().base.Proxy(req); err != nil || fmt.Sprint(proxy) != mirror.DeadEnd {
			t.Errorf("%s goes through %v, %v", address, proxy, err)
		}
	}
}

func TestInterruptedDownloadResumes(t *testing.T) {
	files := records(5000)
	site, d := listedSite(t, files)
	ctx, interrupt := context.WithCancel(t.Context())
	site.Script("db/r00.mat", mirror.Drop, func(http.ResponseWriter, *http.Request, []byte) {
		interrupt()
		panic(http.ErrAbortHandler)
	})
	dataDir := t.TempDir()
	if _, err := quickJob(d, Selection{}, dataDir).Run(ctx); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	j := quickJob(d, Selection{}, dataDir)
	holds(t, j.Dir(), nil)
	if _, need := mustInspect(t, j); need == nil || need.Retry {
		t.Errorf("need = %v after half a file", need)
	}
	site.Requests()
	holds(t, mustRun(t, j).Dir, files)
	if got, want := site.Requests(), []mirror.Request{{Path: "db/r00.mat", Range: "bytes=5012-"}}; !slices.Equal(got, want) {
		t.Errorf("requests %v, want %v", got, want)
	}
}
