package download

import (
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

func countRequests(site *mirror.Site) map[string]int {
	counts := map[string]int{}
	for _, r := range site.Requests() {
		counts[filepath.Ext(r.Path)]++
	}
	return counts
}

func TestOnlySelectedRecordsAreFetched(t *testing.T) {
	files := records(100, 99, 300)
	files["db/r00.atr"], files["other/x.hea"] = []byte("notes"), []byte("x 0 500 50")
	site, d := listedSite(t, files)
	d.Format, d.Source.Shortlist = "wfdb", catalog.Shortlist{MinSamples: 100, Files: catalog.Patterns{"db/**"}}
	dataDir := t.TempDir()

	j := quickJob(d, Selection{MinSamples: 100}, dataDir)
	holds(t, mustRun(t, j).Dir, files, "db/r00.hea", "db/r00.mat", "db/r02.hea", "db/r02.mat")
	if got := countRequests(site); !maps.Equal(got, map[string]int{"": 1, ".hea": 3, ".mat": 2}) {
		t.Errorf("requests: %v", got)
	}
	folder, need := mustInspect(t, j)
	mustRun(t, j)
	if got := site.Requests(); need != nil || folder.Records != 2 || len(got) > 0 {
		t.Errorf("with everything in place: need %v, %d records, requests %v", need, folder.Records, got)
	}

	j = quickJob(d, Selection{MinSamples: 10}, dataDir)
	if _, need := mustInspect(t, j); need == nil {
		t.Error("a narrower download is taken for a wider one")
	}
	if folder := mustRun(t, j); !folder.Match("db/r01.hea") || !folder.Match("other/x.hea") {
		t.Error("a lower threshold does not look beyond the shortlist")
	}
}

func TestAnnotationsAreFetchedWhenAskedFor(t *testing.T) {
	files := records(100, 200)
	files["db/r00.atr"], files["db/r00.qrs"] = []byte("reference"), []byte("detected")
	site, d := listedSite(t, files)
	d.Format = "wfdb"
	dataDir := t.TempDir()
	signals := []string{"db/r00.hea", "db/r00.mat", "db/r01.hea", "db/r01.mat"}
	holds(t, mustRun(t, quickJob(d, Selection{}, dataDir)).Dir, files, signals...)
	site.Requests()

	j := quickJob(d, Selection{Annotator: "atr"}, dataDir)
	if _, need := mustInspect(t, j); need == nil {
		t.Error("the lacking annotation file is not noticed")
	}
	folder := mustRun(t, j)
	holds(t, folder.Dir, files, append(signals, "db/r00.atr")...)
	if got := countRequests(site); folder.Records != 2 || !maps.Equal(got, map[string]int{".atr": 1}) {
		t.Errorf("%d records from the requests %v", folder.Records, got)
	}
	if _, need := mustInspect(t, j); need != nil {
		t.Error("a record whose source has no annotations counts as incomplete")
	}
}

func TestPlusSignsAreEscaped(t *testing.T) {
	files := mirror.Files{"a+b/c + d.csv": []byte("1\n2\n")}
	site, d := manifestSite(t, files)
	site.Always("a+b/c + d.csv", func(w http.ResponseWriter, r *http.Request, content []byte) {
		if strings.Contains(r.RequestURI, "+") {
			t.Errorf("S3 would read the plus signs of %s as spaces", r.RequestURI)
		}
		mirror.Serve(w, r, content)
	})
	holds(t, mustRun(t, quickJob(d, Selection{}, t.TempDir())).Dir, files)
}

func TestLimit(t *testing.T) {
	site, d := listedSite(t, records(slices.Repeat([]int{10, 200}, 40)...))
	dataDir := t.TempDir()
	folder := mustRun(t, quickJob(d, Selection{Limit: 3, MinSamples: 100}, dataDir))
	got := countRequests(site)
	if got[".mat"] != 3 || got[".hea"] > 6+connections || folder.Records != 3 || !folder.Match("db/r05.hea") {
		t.Errorf("%d records from the requests %v", folder.Records, got)
	}
	for limit, complete := range map[int]bool{2: true, 3: true, 4: false, 0: false} {
		folder, need := mustInspect(t, quickJob(d, Selection{Limit: limit, MinSamples: 100}, dataDir))
		if (need == nil) != complete || (complete && folder.Records != limit) {
			t.Errorf("limit %d: need %v, %d records", limit, need, folder.Records)
		}
	}
}

func TestSegmentsComeWithTheirRecord(t *testing.T) {
	files := mirror.Files{
		"p/whole.hea":     []byte("whole/7 1 125 70\n31_layout 0\n31_0001 10\n~ 20\n31_0002 10\n31_0003 10\n31_0004 10\n31_0001 10\n"),
		"p/31_layout.hea": []byte("31_layout 1 125 0\n~ 0 200\n"),
		"q/next.hea":      []byte("next 0 125 500\n"),
	}
	for _, name := range []string{"31_0001", "31_0002", "31_0003", "31_0004"} {
		files["p/"+name+".hea"] = []byte(name + " 1 125 10\nelsewhere/" + name + ".dat 16x2\n")
		files["p/"+name+".dat"] = randomBytes(40)
	}
	_, d := listedSite(t, files)
	d.Format = "wfdb"
	delete(files, "q/next.hea")
	for _, s := range []Selection{{Limit: 1}, {Limit: 1, MinSamples: 140}} {
		folder := mustRun(t, quickJob(d, s, t.TempDir()))
		holds(t, folder.Dir, files)
		if folder.Records != 1 || !folder.Match("p/whole.hea") {
			t.Errorf("%+v does not select the whole record alone", s)
		}
	}
}

func TestMissingPartsAreReported(t *testing.T) {
	files := records(10, 10, 10, 10)
	delete(files, "db/r02.mat")
	site, d := listedSite(t, files)
	d.Format = "wfdb"
	site.Always("db/r00.hea", mirror.Status(404, 0))
	site.Always("db/r01.mat", mirror.Status(403, 0))
	j := quickJob(d, Selection{}, t.TempDir())
	ran := mustRun(t, j)
	holds(t, ran.Dir, files, "db/r03.hea", "db/r03.mat")
	inspected, need := mustInspect(t, j)
	if need == nil || !need.Retry || len(ran.Missing) != 3 || len(inspected.Missing) != 3 {
		t.Fatalf("need %v; missing %v, then %v", need, ran.Missing, inspected.Missing)
	}
	for i, want := range []string{"db/r00.hea: the server replied 404", "db/r01.mat: the server replied 403", "needs r02.mat"} {
		if got := ran.Missing[i].Err.Error(); !strings.Contains(got, want) || got != inspected.Missing[i].Err.Error() {
			t.Errorf("got %q, then %q; want %q", got, inspected.Missing[i].Err, want)
		}
	}
}

func TestListedPathsStayInside(t *testing.T) {
	files := mirror.Files{
		"../up.hea": {1}, "/root.hea": {1}, `..\back.hea`: {1}, ".download/state.json": {1}, "ok": {1},
		"sly.hea": []byte("sly 1 1 1\n../up.hea 16\n"),
	}
	site, d := listedSite(t, files)
	top := t.TempDir()
	folder := mustRun(t, quickJob(d, Selection{}, top))
	holds(t, folder.Dir, files, "ok")
	if entries, _ := os.ReadDir(top); len(entries) != 1 || len(folder.Missing) != 5 || len(site.Requests()) != 3 {
		t.Errorf("the data folder holds %v; missing %v", entries, folder.Missing)
	}
}

func TestHeaderDialects(t *testing.T) {
	files := mirror.Files{
		"100.hea": []byte("mitdb/100 1 360 2\n100.dat 16\n"), "100.dat": {1},
		"cr.hea": []byte("cr 2 360 2\rcr.dat 16\rnone.dat 0\r"), "cr.dat": {2},
		"OLD.HEA": []byte("old 1 360 2\nold.dat 16\n"), "OLD.DAT": {3},
		"dos.hea": []byte("dos 1 360 2\nc:\\db\\dos.dat 16\n"), "dos.dat": {4},
	}
	_, d := listedSite(t, files)
	d.Format = "wfdb"
	holds(t, mustRun(t, quickJob(d, Selection{}, t.TempDir())).Dir, files)
}

func TestFilesInPlaceAreChecked(t *testing.T) {
	files := mirror.Files{"good": randomBytes(50), "changed": randomBytes(60), "cut": randomBytes(70)}
	site, d := manifestSite(t, files)
	j := quickJob(d, Selection{}, t.TempDir())
	for name, content := range files {
		write(t, j.store.path(name), content)
	}
	if _, need := mustInspect(t, j); need != nil {
		t.Fatalf("a copy made by hand lacks %v", need)
	}
	write(t, j.store.path("cut"), files["cut"][:69])
	write(t, j.store.path("changed"), make([]byte, 60))
	if err := os.Chtimes(j.store.path("changed"), time.Time{}, time.Unix(1e9, 0)); err != nil {
		t.Fatal(err)
	}
	if _, need := mustInspect(t, j); need == nil || *need != (Need{Bytes: 130, Exact: true}) {
		t.Errorf("need = %v", need)
	}
	holds(t, mustRun(t, j).Dir, files)
	if got := site.Requests(); len(got) != 2 {
		t.Errorf("requests: %v", got)
	}
}

func TestJobsShareAFolder(t *testing.T) {
	files := records(slices.Repeat([]int{500}, 10)...)
	site, d := listedSite(t, files)
	dataDir := t.TempDir()
	var jobs sync.WaitGroup
	for range 3 {
		jobs.Go(func() {
			if folder, err := quickJob(d, Selection{}, dataDir).Run(t.Context()); err != nil || folder.Records != 10 {
				t.Errorf("%d records, %v", folder.Records, err)
			}
		})
	}
	jobs.Wait()
	holds(t, filepath.Join(dataDir, d.Name), files)
	if n := len(site.Requests()); n != 1+len(files) {
		t.Errorf("%d requests for a list and %d files", n, len(files))
	}
}

func TestFreeSpace(t *testing.T) {
	if free, known := freeSpace(t.TempDir()); !known || free <= 0 {
		t.Errorf("this disk has %d bytes free (known: %v)", free, known)
	}
	site, d := listedSite(t, records(1000))
	j := quickJob(d, Selection{}, t.TempDir())
	j.freeSpace = func(string) (int64, bool) { return 1500, true }
	_, err := j.Run(t.Context())
	if err == nil || !strings.Contains(err.Error(), "needs 2.0 kB and has 1.5 kB") || countRequests(site)[".mat"] > 0 {
		t.Errorf("got %v", err)
	}
}

func TestStoredState(t *testing.T) {
	d := catalog.Dataset{Name: "v1", Format: "wfdb", Source: catalog.Source{URL: mirror.DeadEnd, Checksums: "SUMS"}}
	dataDir := t.TempDir()
	if err := os.CopyFS(dataDir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	j := quickJob(d, Selection{MinSamples: 2}, dataDir)
	folder, need := mustInspect(t, j)
	if need == nil || !need.Retry || !folder.Match("here.hea") || len(folder.Missing) != 1 ||
		!strings.Contains(folder.Missing[0].Err.Error(), "gone.dat: the server replied 404") {
		t.Errorf("version 1: need %v, missing %v", need, folder.Missing)
	}

	// Version 1 may leave an unfinished list that no state accounts for.
	files := mirror.Files{"gone.hea": []byte("gone 1 100 2\ngone.dat 16\n"), "gone.dat": []byte("abcd")}
	site, online := listedSite(t, files)
	online.Name, online.Format = d.Name, d.Format
	other := quickJob(online, Selection{}, t.TempDir())
	if err := os.CopyFS(other.Dir(), os.DirFS("testdata/v1")); err != nil {
		t.Fatal(err)
	}
	write(t, other.store.private(partialList), files.Checksums()[:100])
	if folder, got := mustRun(t, other), site.Requests(); !folder.Match("gone.hea") || !slices.Equal(got, []mirror.Request{{Path: "SUMS"}, {Path: "gone.dat"}}) {
		t.Errorf("carrying on from version 1: missing %v, requests %v", folder.Missing, got)
	}

	write(t, j.store.private("state.json"), []byte(`{"version": 1, "verif`))
	if folder, need := mustInspect(t, j); need == nil || need.Retry || !folder.Match("here.hea") {
		t.Errorf("a damaged state: need %v, %d records", need, folder.Records)
	}
	write(t, j.store.private("state.json"), []byte(`{"version": 2, "verified": []}`))
	if _, _, err := j.Inspect(t.Context()); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("a newer state gives %v", err)
	}
}

func TestGenerateWithNoUsableCache(t *testing.T) {
	temp := t.TempDir()
	for _, name := range []string{"BANANA_DATA_DIR", "XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(name, "")
	}
	t.Setenv("TMPDIR", temp)
	t.Setenv("TMP", temp)
	write(t, filepath.Join(temp, "file"), nil)
	for _, dataDir := range []string{"", filepath.Join(temp, "file")} {
		folder, err := Generate(catalog.Dataset{Name: "made", Exclude: catalog.Patterns{"ecg/*"}}, dataDir)
		if err != nil || folder.Records != 3 || !strings.HasPrefix(folder.Dir, filepath.Join(temp, "banana-")) {
			t.Errorf("%d records in %s, %v", folder.Records, folder.Dir, err)
		}
	}
}

func FuzzOutline(f *testing.F) {
	f.Add("a 2 360 650000\na.dat 212\na.dat 212x4:3+7\n")
	f.Add("a/99999999999999999999 1 1 99999999999999999999\n~ 1\n")
	f.Fuzz(func(t *testing.T, header string) {
		if o := parseOutline(header, "a"); o.frames < 0 || o.frames*o.perFrame < o.frames {
			t.Errorf("%d frames of %d", o.frames, o.perFrame)
		}
	})
}
