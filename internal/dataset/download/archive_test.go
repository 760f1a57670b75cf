package download

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

// archiveSite serves an archive that holds an archive of the packed files.
func archiveSite(t *testing.T, listed, packed mirror.Files) (*mirror.Site, catalog.Dataset) {
	outer := mirror.Files{"readme.pdf": {1}, "inner.zip": packed.Zip(t)}
	site := mirror.New(t, mirror.Files{"a+b.zip": outer.Zip(t)})
	return site, catalog.Dataset{Name: "set", Files: everything, Source: catalog.Source{
		URL: site.URL + "a+b.zip", Archive: "zip", Manifest: manifestOf(t, listed),
	}}
}

func TestNestedArchive(t *testing.T) {
	files := records(900, 1000)
	files["logs/1.dat"] = randomBytes(3000)
	site, d := archiveSite(t, files, files)
	site.Script("a+b.zip", mirror.Corrupt, mirror.Drop, mirror.Status(503, 0))
	dataDir := t.TempDir()
	folder := mustRun(t, quickJob(d, Selection{Limit: 1}, dataDir))
	holds(t, folder.Dir, files)
	if got := site.Requests(); folder.Records != 1 || len(got) != 4 || got[3].Range == "" {
		t.Errorf("%d records from the requests %v", folder.Records, got)
	}
	if left, _ := filepath.Glob(filepath.Join(folder.Dir, stateDir, "*.part")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
	if folder := mustRun(t, quickJob(d, Selection{}, dataDir)); folder.Records != 3 || len(site.Requests()) > 0 {
		t.Error("the archive is fetched a second time")
	}
}

func TestArchiveLeftByAnInterruptedRun(t *testing.T) {
	files := records(900, 1000)
	whole := mirror.Files{"inner.zip": files.Zip(t)}.Zip(t)
	damaged := bytes.Clone(whole)
	damaged[len(whole)/2] ^= 0xff
	for _, test := range []struct {
		left     []byte
		requests int
	}{{whole, 0}, {whole[:len(whole)/2], 1}, {damaged, 1}} {
		site, d := archiveSite(t, files, files)
		site.Always("a+b.zip", mirror.IgnoreRange)
		j := quickJob(d, Selection{}, t.TempDir())
		write(t, j.store.partial(j.archive()), test.left)
		holds(t, mustRun(t, j).Dir, files)
		if got := site.Requests(); len(got) != test.requests || sizeOf(j.store.partial(j.archive())) > 0 {
			t.Errorf("with %d of %d bytes here, the requests %v", len(test.left), len(whole), got)
		}
	}
}

func TestArchiveThatDiffersFromItsManifest(t *testing.T) {
	listed := mirror.Files{"absent": {1}, "changed": {2}, "good": {3}, "longer": {4}}
	site, d := archiveSite(t, listed, mirror.Files{
		"changed": {9}, "good": {3}, "longer": {4, 4}, "../up": {5}, "../../good": {6}, "/root": {7}, "unlisted": {8},
	})
	top := t.TempDir()
	folder := mustRun(t, quickJob(d, Selection{}, top))
	holds(t, folder.Dir, listed, "good")
	if entries, _ := os.ReadDir(top); len(entries) != 1 || len(folder.Missing) != 3 || len(site.Requests()) != 1 {
		t.Fatalf("the data folder holds %v; missing %v", entries, folder.Missing)
	}
	for i, want := range []string{"a+b.zip: it does not hold", "SHA-256", "2 bytes"} {
		if err := folder.Missing[i].Err; !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMissingArchiveIsNamed(t *testing.T) {
	site, d := archiveSite(t, mirror.Files{"a.wav": {1}}, nil)
	site.Always("a+b.zip", mirror.Status(404, 0))
	folder := mustRun(t, quickJob(d, Selection{}, t.TempDir()))
	if len(folder.Missing) != 1 || !strings.Contains(folder.Missing[0].Err.Error(), "a+b.zip: the server replied 404") {
		t.Errorf("missing: %v", folder.Missing)
	}
}
