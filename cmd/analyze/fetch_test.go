package main

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/banana-tda/banana"
	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/stats"
)

// No test of this package can reach a dataset's real address.
func init() { mirror.Isolate() }

// A client runs commands against a mirror, with a data folder of its own.
type client struct {
	t   *testing.T
	dir string
}

// newClient writes the configuration and the files that it refers to.
func newClient(t *testing.T, config string, files mirror.Files) client {
	c := client{t, t.TempDir()}
	files["config.yaml"] = []byte(config)
	for name, content := range files {
		if err := os.WriteFile(c.path(name), content, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return c
}

func (c client) path(name string) string { return filepath.Join(c.dir, name) }

// expect checks a command's exit code, and that it prints each of the phrases.
func (c client) expect(args string, code int, phrases ...string) (output string) {
	c.t.Helper()
	line := append(strings.Fields(args), "--config", c.path("config.yaml"), "--data-dir", c.path("data"))
	if line[0] == "--dataset" {
		line = append(line, "--no-report", "--out", c.path("out"))
	}
	var out bytes.Buffer
	if got := execute(c.t.Context(), line, strings.NewReader("y\n"), &out, &out); got != code {
		c.t.Fatalf("analyze %s exits %d, want %d:\n%s", args, got, code, &out)
	}
	for _, phrase := range phrases {
		if !strings.Contains(out.String(), phrase) {
			c.t.Errorf("analyze %s does not print %q:\n%s", args, phrase, &out)
		}
	}
	return out.String()
}

func (c client) results() *stats.Results {
	c.t.Helper()
	results, err := stats.Open(c.path("out"))
	if err != nil {
		c.t.Fatal(err)
	}
	return results
}

func TestFetchBringsTheAnnotationsThatARunNeeds(t *testing.T) {
	const beatAtSample2, end = "\x02\x04", "\x00\x00"
	files := mirror.Files{"a.hea": []byte(oneLead), "a.dat": []byte("adbc"), "a.atr": []byte(beatAtSample2 + end)}
	site := mirror.New(t, files)
	c := newClient(t, fmt.Sprintf("datasets: {mine: {format: wfdb, source: {url: %q, manifest: list.tsv}}}", site.URL),
		mirror.Files{"list.tsv": files.Manifest()})
	c.expect("fetch mine --yes --events annotations", exitDone)
	c.expect("--dataset mine --offline --events annotations --around -1:2", exitDone, "a@0")
}

func TestFetchAsksFirstAndOnlyOnce(t *testing.T) {
	files := mirror.Files{"a.csv": []byte("1\n3\n2\n"), "b.csv": []byte("5\n4\n6\n")}
	site := mirror.New(t, files)
	c := newClient(t, fmt.Sprintf("datasets: {mine: {licence: CC0, source: {url: %q, manifest: list.tsv}}}", site.URL),
		mirror.Files{"list.tsv": files.Manifest()})
	requests := func(want int) {
		t.Helper()
		if got := site.Requests(); len(got) != want {
			t.Errorf("requests %v, want %d", got, want)
		}
	}
	c.expect("fetch mine", exitNoResults, "(12 B)", "CC0", "--yes")
	c.expect("--dataset mine", exitNoResults, "--yes", "analyze --dataset mine DIR")
	requests(0)
	c.expect("fetch mine --yes --limit 1", exitDone, "mine: 1 record in")
	c.expect("datasets", exitDone, "1 record, 6 B", "2,704 records, 3.0 GB")
	c.expect("--dataset mine --limit 1", exitDone)
	c.expect("--dataset mine --offline", exitNoResults, "analyze fetch mine")
	requests(1)

	site.Script("b.csv", mirror.Status(404, 0))
	c.expect("fetch mine --yes", exitSomeFailed, "b.csv: the server replied 404")
	c.expect("--dataset mine", exitNoResults, "--offline")
	c.expect("--dataset mine --offline", exitSomeFailed, "b.csv: the server replied 404")
	requests(1)
	c.expect("--dataset mine --yes", exitDone)
	c.expect("--dataset mine", exitDone)
	requests(1)
}

func TestDatasetWithoutASource(t *testing.T) {
	c := newClient(t, "datasets: {mine: {format: table}}", mirror.Files{})
	c.expect("--dataset mine", exitNoResults, "no source", c.path("data/mine"))
	files := fstest.MapFS{"a.csv": {Data: []byte("1\n3\n2\n")}, "notes.pdf": {Data: []byte("%PDF")}}
	if err := os.CopyFS(c.path("data/mine"), files); err != nil {
		t.Fatal(err)
	}
	if out := c.expect("--dataset mine", exitDone, "1 series from 1 record"); strings.Contains(out, "passed over") {
		t.Errorf("the data folder's other files are mentioned:\n%s", out)
	}
	c.expect("--dataset mine "+c.path("data/mine"), exitDone, "passed over 1 other file")
}

func TestFetchWithNoNetwork(t *testing.T) {
	t.Parallel()
	c := newClient(t, fmt.Sprintf("datasets: {physionet: {source: {url: %q}}}", mirror.DeadEnd), mirror.Files{})
	c.expect("--dataset physionet --yes", exitNoResults, "cannot be reached", "analyze --dataset physionet DIR")
}

// The download and the reader must agree on what a record is made of.
func TestDownloadFindsWhatTheReaderFinds(t *testing.T) {
	t.Parallel()
	files := readShared(t, "wfdb")
	files["SHA256SUMS.txt"] = files.Checksums()
	config := fmt.Sprintf("datasets: {mine: {format: wfdb, source: {url: %q, checksums: SHA256SUMS.txt}}}", mirror.New(t, files).URL)
	c := newClient(t, config, mirror.Files{})
	c.expect("fetch mine --yes", exitDone)
	describe := func(dir string) (records []string) {
		listing, err := readers.Find(t.Context(), dir, readers.Query{})
		if err != nil {
			t.Fatal(err)
		}
		for _, input := range listing.Inputs {
			records = append(records, fmt.Sprint(input.Rel, " ", input.Bytes))
		}
		return records
	}
	want := describe(sharedtest.Path(t, "data", "wfdb"))
	if got := describe(c.path("data/mine")); !slices.Equal(got, want) {
		t.Errorf("downloaded %q\nwant %q", got, want)
	}
	c.expect("fetch mine", exitDone, fmt.Sprint("mine: ", len(want), " records"))
}

func readShared(t *testing.T, folder string) mirror.Files {
	root, files := os.DirFS(sharedtest.Path(t, "data", folder)), mirror.Files{}
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[name], err = fs.ReadFile(root, name)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

// The test server uses the same paths as the three real sites. Its audio is not from
// EasyCom and it has only a part of PAMAP2, so both datasets get their own manifests.
func TestAllDatasetsFromAnEmptyFolder(t *testing.T) {
	t.Parallel()
	const (
		ecgRoot   = "files/challenge-2021/1.0.3/"
		audioRoot = "media/facebookresearch/EasyComDataset/main/"
		archive   = "static/public/231/pamap2+physical+activity+monitoring.zip"
		lost      = "training/ptb/g1/S0003"
	)
	builtIn, err := catalog.Load(banana.DatasetsYAML, "")
	if err != nil {
		t.Fatal(err)
	}
	easycom, _ := builtIn.Lookup("easycom")
	ecg, motion := readShared(t, "physionet"), readShared(t, "pamap2")
	audio := mirror.Files{easycom.Source.Manifest[0].Path: readShared(t, "speech")["blaukreuz-165187.wav"]}
	served := mirror.Files{
		ecgRoot + "SHA256SUMS.txt": ecg.Checksums(),
		archive:                    mirror.Files{"PAMAP2_Dataset.zip": motion.Zip(t), "readme.pdf": nil}.Zip(t),
	}
	for root, files := range map[string]mirror.Files{ecgRoot: ecg, audioRoot: audio} {
		for name, content := range files {
			served[root+name] = content
		}
	}
	site := mirror.New(t, served)
	faults := [][]mirror.Reply{
		{mirror.Drop, mirror.Redirect}, {mirror.Status(429, 0), mirror.Corrupt}, {mirror.Drop, mirror.IgnoreRange, mirror.Status(503, 0)},
	}
	for i, name := range slices.Sorted(maps.Keys(served)) {
		site.Script(name, faults[i%len(faults)]...)
	}
	site.Script(archive, mirror.Corrupt, mirror.Drop, mirror.Status(503, 0), mirror.Redirect)
	site.Always(ecgRoot+lost+".mat", mirror.Status(404, 0))

	c := newClient(t, fmt.Sprintf(`datasets:
  physionet: {source: {url: %q}}
  easycom: {source: {url: %q, manifest: audio.tsv}}
  pamap2: {source: {url: %q, manifest: motion.tsv, archive_bytes: 2 MB}}`, site.URL+ecgRoot, site.URL+audioRoot, site.URL+archive),
		mirror.Files{"audio.tsv": audio.Manifest(), "motion.tsv": motion.Manifest()})
	expectSeries := func(physionet int) {
		t.Helper()
		got := map[string]int{}
		for _, s := range c.results().Summaries {
			got[s.Dataset] = s.Series
		}
		if want := map[string]int{"physionet": physionet, "easycom": 1, "pamap2": 40}; !maps.Equal(got, want) {
			t.Errorf("series: %v, want %v", got, want)
		}
	}

	c.expect("--dataset all --yes", exitSomeFailed, "about 3.0 GB", "CC BY-NC 4.0", lost+".mat: the server replied 404")
	expectSeries(31 * 12)
	var skipped []string
	for row, err := range c.results().Skipped() {
		skipped = append(skipped, fmt.Sprint(row.Record, " ", row.Reason, " ", row.Failed, " ", err))
	}
	if want := []string{lost + " download_failed true <nil>"}; !slices.Equal(skipped, want) {
		t.Errorf("skipped: %q, want %q", skipped, want)
	}
	for _, r := range site.Requests() {
		if name := path.Base(r.Path); name == "A0001.mat" || name == "E00001.hea" {
			t.Errorf("%s is not selected, but is requested", name)
		}
	}

	site.Script(ecgRoot + lost + ".mat")
	c.expect("fetch all --yes", exitDone, "physionet: 32 records")
	site.Requests()
	c.expect("--dataset all", exitDone)
	expectSeries(32 * 12)
	if got := site.Requests(); len(got) > 0 {
		t.Errorf("with everything in place, the requests %v", got)
	}
}
