package dataset

import (
	"errors"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/internal/base/problem"
	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/download"
	"github.com/banana-tda/banana/readers"
)

func TestNothingIsRequestedWithoutConsent(t *testing.T) {
	r, site := remoteRequest(t)
	wantError(t, sourcesError(t, r), "there are files to download")

	declined := errors.New("declined")
	r.Ask = func(string) error { return declined }
	if err := sourcesError(t, r); !errors.Is(err, declined) {
		t.Errorf("got %v, want the user's answer", err)
	}

	r.Yes, r.Offline = true, true
	wantError(t, sourcesError(t, r), "forbids fetching")
	if got := site.Requests(); len(got) > 0 {
		t.Errorf("the server had the requests %v", got)
	}
}

func TestAllQuestionsComeBeforeTheFirstDownload(t *testing.T) {
	r, site := remoteRequest(t)
	r.Datasets = []string{"remote", "twin"}
	var questions []string
	r.Ask = func(question string) error {
		questions = append(questions, question)
		if got := site.Requests(); len(got) > 0 {
			t.Errorf("the requests %v came before a question", got)
		}
		return nil
	}
	for range 2 { // The second run finds everything in place, and asks nothing.
		if err := sourcesError(t, r); err != nil || len(questions) != 2 {
			t.Fatalf("got %v after %d questions, want 2", err, len(questions))
		}
	}
	if got := site.Requests(); len(got) != 4 {
		t.Errorf("got the requests %v, want two for each dataset", got)
	}
	for _, want := range []string{"(16 B)", "Remote logs", "not stated", site.URL, filepath.Join(r.DataDir, "remote")} {
		if !strings.Contains(questions[0], want) {
			t.Errorf("the question lacks %q:\n%s", want, questions[0])
		}
	}
}

func TestLimitBoundsTheDownload(t *testing.T) {
	r, site := remoteRequest(t)
	r.Yes, r.Limit = true, 1
	wantRecords(t, onlySource(t, r), "a.csv")
	if got := site.Requests(); len(got) != 1 {
		t.Errorf("got the requests %v, want one", got)
	}
}

func TestFailedRecordIsAnInputThatFails(t *testing.T) {
	r, site := remoteRequest(t)
	site.Always("a.csv", mirror.Status(http.StatusNotFound, 0))
	r.Yes = true
	s := onlySource(t, r)
	wantRecords(t, s, "b.csv", "a.csv")
	if _, err := s.Inputs[1].Open(readers.Options{}); problem.ReasonOf(err) != download.Failed {
		t.Errorf("opening the failed record gives %v", err)
	}

	r.Yes = false
	wantError(t, sourcesError(t, r), "these files failed before")
	r.Offline = true
	wantRecords(t, onlySource(t, r), "b.csv", "a.csv")
}

func TestDownloadWithoutAnyRecordFails(t *testing.T) {
	r, site := remoteRequest(t)
	site.Always("a.csv", mirror.Status(http.StatusForbidden, 0))
	r.Yes, r.Limit = true, 1
	wantError(t, sourcesError(t, r), "remote: no record could be downloaded: downloading a.csv: the server replied 403")
}

func TestProgressIsReported(t *testing.T) {
	r, site := remoteRequest(t)
	heard := make(chan struct{})
	markHeard := sync.OnceFunc(func() { close(heard) })
	r.Listener = func(e plain.Event) {
		if e.Kind != plain.Progress || e.Stage != "downloading" {
			return
		}
		if e.Subject != "remote" || e.Total != int64(2*len(series)) {
			t.Errorf("got the event %+v", e)
		}
		markHeard()
	}
	// The server holds back its reply until the listener has heard of the download.
	site.Script("a.csv", func(w http.ResponseWriter, request *http.Request, content []byte) {
		select {
		case <-heard:
		case <-request.Context().Done():
			t.Error("the download stalled without a progress event")
		}
		mirror.Serve(w, request, content)
	})
	r.Yes = true
	wantRecords(t, onlySource(t, r), "a.csv", "b.csv")
}

func TestGeneratedDatasetNeedsNoConsent(t *testing.T) {
	s := onlySource(t, &Request{BuiltIn: definitions, Datasets: []string{"made"}, DataDir: t.TempDir(), Offline: true})
	wantRecords(t, s, "audio/synthetic_duet.wav", "audio/synthetic_voice.wav")
	if !s.Dataset.Synthetic {
		t.Error("the dataset is not marked as synthetic")
	}
}

func TestDatasetWithoutASource(t *testing.T) {
	r := &Request{BuiltIn: definitions, Datasets: []string{"own"}, DataDir: t.TempDir()}
	r.Listener = func(e plain.Event) { t.Errorf("got the event %+v", e) }
	wantError(t, sourcesError(t, r), "no source to download from")

	writeFiles(t, filepath.Join(r.DataDir, "own"), "day/a.csv", "b.csv", "manual.pdf")
	wantRecords(t, onlySource(t, r), "b.csv", "day/a.csv")
	want := catalog.Size{Records: 2, Bytes: int64(2 * len(series))}
	if got := SizeHere(t.Context(), catalog.Dataset{Name: "own"}, r.DataDir); got != want {
		t.Errorf("got the size %+v, want %+v", got, want)
	}
}

func TestDescribeSize(t *testing.T) {
	for want, need := range map[string]download.Need{
		"size unknown": {},
		"about 3.0 MB": {Bytes: 3e6},
		"3.0 MB":       {Bytes: 3e6, Exact: true},
	} {
		if got := describeSize(&need); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
