package download

import (
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// mirrored serves the same files at two addresses.
func mirrored(t *testing.T, files mirror.Files) (first, second *mirror.Site, d catalog.Dataset) {
	first, d = listedSite(t, files)
	second, _ = listedSite(t, files)
	d.Source.Mirrors = []string{second.URL}
	return first, second, d
}

func TestMirrorIsAskedOnlyAfterAFailure(t *testing.T) {
	files := records(10, 20)
	_, second, d := mirrored(t, files)
	holds(t, mustRun(t, quickJob(d, Selection{}, t.TempDir())).Dir, files)
	if got := second.Requests(); len(got) > 0 {
		t.Errorf("the mirror had the requests %v", got)
	}
	for fault, reply := range map[string]mirror.Reply{
		"forbidden": mirror.Status(403, 0), "busy": mirror.Status(503, 0), "away": mirror.Status(503, 600),
		"corrupt": mirror.Corrupt, "hanging up": mirror.HangUp,
	} {
		for _, name := range []string{"SUMS", "db/r00.hea", "db/r01.mat"} {
			t.Run(fault+" "+name, func(t *testing.T) {
				first, _, d := mirrored(t, files)
				first.Always(name, reply)
				holds(t, mustRun(t, quickJob(d, Selection{}, t.TempDir())).Dir, files)
			})
		}
	}
}

func TestFailingSiteIsAvoided(t *testing.T) {
	files := records(slices.Repeat([]int{10}, 30)...)
	first, _, d := mirrored(t, files)
	for name := range files {
		first.Always(name, mirror.Status(502, 0))
	}
	j := quickJob(d, Selection{}, t.TempDir())
	j.client.minWait, j.client.maxWait = 50*time.Millisecond, 50*time.Millisecond
	holds(t, mustRun(t, j).Dir, files)
	if n := len(first.Requests()); n > len(files)*(1+maxRetries)/3 {
		t.Errorf("%d requests to a site that gives nothing", n)
	}
}

func TestSiteOutOfReachAndFilesThatTheOtherLacks(t *testing.T) {
	files := records(slices.Repeat([]int{10}, 3*maxFailedTransfers)...)
	_, second, d := mirrored(t, files)
	d.Source.URL = mirror.DeadEnd
	for name := range files {
		if !isHeader(name) && name != "db/r00.mat" {
			second.Always(name, mirror.Status(404, 0))
		}
	}
	folder := mustRun(t, quickJob(d, Selection{}, t.TempDir()))
	if cause := folder.Missing[0].Err.Error(); folder.Records != 1 || !strings.Contains(cause, "at 127.0.0.1:1,") || !strings.Contains(cause, "404") {
		t.Errorf("%d records; %s", folder.Records, cause)
	}
	d.Source.Mirrors = []string{mirror.DeadEnd}
	if _, err := quickJob(d, Selection{}, t.TempDir()).Run(t.Context()); !errors.Is(err, ErrUnreachable) {
		t.Errorf("with no site in reach, %v", err)
	}
}

func TestListOfAnySiteServes(t *testing.T) {
	first, second, d := mirrored(t, records(10, 10))
	dataDir, alone := t.TempDir(), d
	alone.Source.URL, alone.Source.Mirrors = second.URL, nil
	mustRun(t, quickJob(alone, Selection{Limit: 1}, dataDir))
	mustRun(t, quickJob(d, Selection{}, dataDir))
	if got := countRequests(first); !maps.Equal(got, map[string]int{".mat": 1}) {
		t.Errorf("requests: %v", got)
	}
}

func TestAllConnectionsSlowDownTogether(t *testing.T) {
	t.Parallel()
	files := records(slices.Repeat([]int{10}, 20)...)
	site, d := listedSite(t, files)
	ration := mirror.Ration(20 * time.Millisecond)
	for name := range files {
		site.Always(name, ration)
	}
	j := quickJob(d, Selection{}, t.TempDir())
	j.client.minWait = 8 * time.Millisecond
	holds(t, mustRun(t, j).Dir, files)
	if n := len(site.Requests()); n > 2*len(files) {
		t.Errorf("%d requests for %d files", n, len(files))
	}
}
