package download

import (
	"bytes"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
	"github.com/banana-tda/banana/internal/dataset/catalog"
)

var everything = catalog.Patterns{"**"}

func TestMain(m *testing.M) {
	mirror.Isolate()
	m.Run()
}

func randomBytes(n int) []byte {
	data := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{byte(n), byte(n >> 8)}).Read(data)
	return data
}

// records returns WFDB records of the given lengths, named db/r00 and so on.
func records(lengths ...int) mirror.Files {
	files := mirror.Files{}
	for i, n := range lengths {
		name := fmt.Sprintf("r%02d", i)
		files["db/"+name+".hea"] = fmt.Appendf(nil, "# made up\n%s 1 500 %d\n%s.mat 16x1+24 1000/mV\n", name, n, name)
		files["db/"+name+".mat"] = randomBytes(24 + 2*n)
	}
	return files
}

// listedSite serves the files with a list of checksums beside them.
func listedSite(t *testing.T, files mirror.Files) (*mirror.Site, catalog.Dataset) {
	served := maps.Clone(files)
	served["SUMS"] = files.Checksums()
	site := mirror.New(t, served)
	return site, catalog.Dataset{Name: "set", Files: everything, Source: catalog.Source{URL: site.URL, Checksums: "SUMS"}}
}

func manifestOf(t *testing.T, files mirror.Files) []catalog.File {
	t.Helper()
	list, err := catalog.ParseChecksums(string(files.Checksums()))
	if err != nil {
		t.Fatal(err)
	}
	for i, f := range list {
		list[i].Bytes = int64(len(files[f.Path]))
	}
	return list
}

// manifestSite serves files whose sizes and hashes the dataset knows.
func manifestSite(t *testing.T, files mirror.Files) (*mirror.Site, catalog.Dataset) {
	site := mirror.New(t, files)
	return site, catalog.Dataset{Name: "set", Files: everything, Source: catalog.Source{URL: site.URL, Manifest: manifestOf(t, files)}}
}

// quickJob returns a job that hardly waits between retries.
func quickJob(d catalog.Dataset, s Selection, dataDir string) *Job {
	j := New(d, s, dataDir)
	j.client.minWait, j.client.maxWait = time.Millisecond, time.Millisecond
	return j
}

func mustRun(t *testing.T, j *Job) Folder {
	t.Helper()
	folder, err := j.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func mustInspect(t *testing.T, j *Job) (Folder, *Need) {
	t.Helper()
	folder, need, err := j.Inspect(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return folder, need
}

// holds checks that dir shows exactly the named files, or with no names all of
// them, and that each has its content.
func holds(t *testing.T, dir string, files mirror.Files, names ...string) {
	t.Helper()
	if names == nil {
		names = slices.Collect(maps.Keys(files))
	}
	var found []string
	err := fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if name == stateDir {
			return fs.SkipDir
		}
		if err != nil || entry.IsDir() {
			return err
		}
		found = append(found, name)
		content, err := os.ReadFile(filepath.Join(dir, name))
		if !bytes.Equal(content, files[name]) {
			t.Errorf("%s has the wrong content", name)
		}
		return err
	})
	slices.Sort(found)
	slices.Sort(names)
	if err != nil || !slices.Equal(found, names) {
		t.Errorf("the folder holds %q (%v), want %q", found, err, names)
	}
}

func write(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
}
