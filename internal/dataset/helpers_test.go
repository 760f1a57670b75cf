package dataset

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	mirror "github.com/banana-tda/banana/internal/base/testkit/mirrortest"
)

// definitions stands in for datasets.yaml. None of its datasets has an address.
const definitions = `datasets:
  own: {title: Own logs, format: table, channels: first, min_samples: 3, time: none, separator: tab, decimal: comma}
  made: {synthetic: true, files: ["**/*.wav"], source: {generator: signals}}
`

// series is the content of a small synthetic table.
const series = "1\n3\n2\n4\n"

func TestMain(m *testing.M) {
	mirror.Isolate()
	m.Run()
}

// writeFiles writes a synthetic table under each of the names below dir.
func writeFiles(t *testing.T, dir string, names ...string) {
	t.Helper()
	for _, name := range names {
		writeFile(t, filepath.Join(dir, name), series)
	}
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// remoteRequest starts a loopback server with the records a.csv and b.csv, and returns
// a request for its dataset "remote". The dataset "twin" has the same source.
func remoteRequest(t *testing.T) (*Request, *mirror.Site) {
	t.Helper()
	files := mirror.Files{"a.csv": []byte(series), "b.csv": []byte(series)}
	site := mirror.New(t, files)
	dir := t.TempDir()
	writeFile(t, filepath.Join(dir, "files.tsv"), string(files.Manifest()))
	config := filepath.Join(dir, "config.yaml")
	writeFile(t, config, fmt.Sprintf(`datasets:
  remote: &remote {title: Remote logs, source: {url: %q, manifest: files.tsv}}
  twin: *remote
`, site.URL))
	return &Request{BuiltIn: definitions, Config: config, Datasets: []string{"remote"}, DataDir: t.TempDir()}, site
}

// onlySource returns the source of a request that must have exactly one.
func onlySource(t *testing.T, r *Request) Source {
	t.Helper()
	sources, done, err := r.Sources(t.Context())
	t.Cleanup(done)
	if err != nil || len(sources) != 1 {
		t.Fatalf("got %d sources and the error %v, want one source", len(sources), err)
	}
	return sources[0]
}

// sourcesError returns the error of listing a request's records.
func sourcesError(t *testing.T, r *Request) error {
	t.Helper()
	_, done, err := r.Sources(t.Context())
	done()
	return err
}

func wantRecords(t *testing.T, s Source, want ...string) {
	t.Helper()
	var names []string
	for _, in := range s.Inputs {
		names = append(names, filepath.ToSlash(in.Name))
	}
	if !slices.Equal(names, want) {
		t.Fatalf("got the records %q, want %q", names, want)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an error with %q", err, text)
	}
}
