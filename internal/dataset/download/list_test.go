package download

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
)

func TestBadList(t *testing.T) {
	site, d := listedSite(t, records(10))
	site.Always("SUMS", func(w http.ResponseWriter, r *http.Request, _ []byte) { mirror.Serve(w, r, []byte("<html> Sign in")) })
	j := quickJob(d, Selection{MinSamples: 11}, t.TempDir())
	if _, err := j.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "not a list of checksums") {
		t.Errorf("a web page gives %v", err)
	}
	site.Script("SUMS", mirror.Drop)
	j.dataset.Format = "wfdb"
	if _, err := j.Run(t.Context()); err == nil || !strings.Contains(err.Error(), "none of the 2 files") {
		t.Errorf("an empty selection gives %v", err)
	}
}

func TestListThatStopsInsideALine(t *testing.T) {
	files := records(10, 10)
	site, d := listedSite(t, files)
	d.Format = "wfdb"
	less := func(n int) mirror.Reply {
		return func(w http.ResponseWriter, r *http.Request, list []byte) { mirror.Serve(w, r, list[:len(list)-n]) }
	}
	site.Script("SUMS", less(len(files.Checksums())/4+3)) // loses a header
	holds(t, mustRun(t, quickJob(d, Selection{}, t.TempDir())).Dir, files)
	site.Always("SUMS", less(1))
	holds(t, mustRun(t, quickJob(d, Selection{}, t.TempDir())).Dir, files)
}

func TestListThatLedToAFailureIsFetchedAgain(t *testing.T) {
	files := records(10)
	site, d := listedSite(t, files)
	site.Script("SUMS", func(w http.ResponseWriter, r *http.Request, list []byte) {
		mirror.Serve(w, r, bytes.ReplaceAll(list, []byte(".mat"), []byte(".mau")))
	})
	d.Format = "wfdb"
	j := quickJob(d, Selection{}, t.TempDir())
	if folder := mustRun(t, j); len(folder.Missing) != 1 {
		t.Errorf("missing: %v", folder.Missing)
	}
	holds(t, mustRun(t, j).Dir, files)
}

func TestListThatIsCutAtTheEndOfALine(t *testing.T) {
	files := records(slices.Repeat([]int{10}, 32)...)
	size := len(files.Checksums())
	quarter, half, all := mirror.Cut(size/4), mirror.Cut(size/2), mirror.Cut(size)
	for _, script := range [][]mirror.Reply{{quarter}, {quarter, all, all}, {half, quarter, quarter, all, all}} {
		site, d := listedSite(t, files)
		site.Script("SUMS", script...)
		if folder := mustRun(t, quickJob(d, Selection{}, t.TempDir())); folder.Records != 32 {
			t.Errorf("%d cut replies give %d records", len(script), folder.Records)
		}
	}
}

// interruptList runs a job until half of the list has come.
func interruptList(t *testing.T, site *mirror.Site, j *Job) {
	t.Helper()
	ctx, interrupt := context.WithCancel(t.Context())
	site.Script("SUMS", mirror.Drop, func(http.ResponseWriter, *http.Request, []byte) {
		interrupt()
		panic(http.ErrAbortHandler)
	})
	if _, err := j.Run(ctx); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	site.Requests()
}

func TestInterruptedListResumes(t *testing.T) {
	files := records(slices.Repeat([]int{10}, 10)...)
	site, d := listedSite(t, files)
	dataDir := t.TempDir()
	interruptList(t, site, quickJob(d, Selection{}, dataDir))
	if _, need := mustInspect(t, quickJob(d, Selection{}, dataDir)); need == nil {
		t.Error("half a list is believed")
	}
	holds(t, mustRun(t, quickJob(d, Selection{}, dataDir)).Dir, files)
	want := fmt.Sprintf("bytes=%d-", len(files.Checksums())/2-listOverlap)
	if got := site.Requests(); got[0].Range != want || got[1].Path == "SUMS" {
		t.Errorf("requests %v, want the list once, from %s", got[:2], want)
	}
}

func TestListThatChangedIsNotResumed(t *testing.T) {
	for _, count := range []int{2, 10} { // shorter than what has come, or as long as before
		files := records(slices.Repeat([]int{10}, count)...)
		site, d := listedSite(t, files)
		j := quickJob(d, Selection{}, t.TempDir())
		interruptList(t, site, j)
		write(t, j.store.private(partialList), records(slices.Repeat([]int{11}, 5)...).Checksums())
		holds(t, mustRun(t, j).Dir, files)
	}
}
