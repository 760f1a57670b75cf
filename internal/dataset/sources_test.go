package dataset

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/plain"
	"github.com/banana-tda/banana/readers"
)

func TestEachFileIsListedOnce(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	writeFiles(t, dir, "in/a.csv", "in/b.csv", "c.csv")
	paths := []string{"in/b.csv", "in", "in", "c.csv", filepath.Join(dir, "c.csv")}
	s := onlySource(t, &Request{BuiltIn: definitions, Paths: paths})
	wantRecords(t, s, "in/b.csv", "in/a.csv", "c.csv")
	if s.Dataset.Name != Local || s.Dataset.Channels != "all" || s.Dataset.Reading != "" {
		t.Errorf("the dataset is %+v", s.Dataset)
	}
	if _, err := s.Inputs[0].Open(readers.Options{}); err != nil {
		t.Error(err)
	}
}

func TestFolderWithoutRecordings(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFiles(t, ".", "papers/a.pdf", "papers/b.pdf", "a.csv")
	heard := map[string]plain.Event{}
	r := &Request{BuiltIn: definitions, Paths: []string{"papers"}, Listener: func(e plain.Event) { heard[e.Kind] = e }}
	wantError(t, sourcesError(t, r), "no recordings in papers")
	wantError(t, heard[plain.Note].Err, "passed over 2 other files")

	r.Paths = append(r.Paths, "a.csv")
	wantRecords(t, onlySource(t, r), "a.csv")
	if got := heard[plain.Warning]; got.Subject != "papers" {
		t.Errorf("got %+v, want a warning about the empty folder", got)
	}

	r.Paths, r.Datasets = []string{"papers"}, []string{"made"}
	wantError(t, sourcesError(t, r), "looked for **/*.wav")
}

func TestMissingPathIsAPathError(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent")
	for _, datasets := range [][]string{nil, {"own"}} {
		err := sourcesError(t, &Request{BuiltIn: definitions, Paths: []string{path}, Datasets: datasets})
		pathErr, ok := errors.AsType[*PathError](err)
		if !ok || pathErr.Path != path || !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("with the datasets %v, got %#v", datasets, err)
		}
		wantError(t, err, "absent")
	}
}

func TestDoneRemovesTheCopyOfAStream(t *testing.T) {
	r := &Request{BuiltIn: definitions, Paths: []string{"-"}, Stdin: strings.NewReader(series)}
	sources, done, err := r.Sources(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	in := sources[0].Inputs[0]
	if _, err := in.Open(readers.Options{}); err != nil || in.Path != "-" {
		t.Errorf("the stream has the path %q, and opening it gives %v", in.Path, err)
	}
	done()
	if _, err := os.Stat(in.Files[0]); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("the copy %s is left behind (%v)", in.Files[0], err)
	}
}

func TestCommonKinds(t *testing.T) {
	counts := map[string]int{"a": 1, "b": 1, "c": 1, "d": 1, "e": 1, "f": 1, "g": 1, "y": 2, "z": 1200}
	const want = "z: 1,200, y: 2, a: 1, b: 1, c: 1, d: 1, e: 1, f: 1, …"
	if got := commonKinds(counts); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
