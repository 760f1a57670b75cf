package readers_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/internal/binary/bulk/bulktest"
)

const (
	numbers = "3\n1\n2\n"
	samples = "\x01\x00\x03\x00\x02\x00"
)

func header(name, file string) string { return name + " 1 100 3\n" + file + " 16\n" }

// footer returns as much of a Parquet file as a walk looks at.
func footer(text string) string { return packed("PAR1", text, uint32(len(text)), "PAR1") }

var result = footer("banana.schema_version")

// tree writes files into a new folder, and makes that the working directory.
func tree(t testing.TB, files map[string]string) {
	t.Chdir(t.TempDir())
	for name, content := range files {
		bulktest.Write(t, ".", name, content)
	}
}

func find(t testing.TB, path string, q readers.Query) readers.Listing {
	t.Helper()
	listing, err := readers.Find(t.Context(), path, q)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { listing.Close() })
	return listing
}

func checkNames(t *testing.T, listing readers.Listing, want ...string) {
	t.Helper()
	var got []string
	for _, in := range listing.Inputs {
		got = append(got, in.Name)
	}
	if !slices.Equal(got, want) {
		t.Errorf("found %q, want %q", got, want)
	}
}

func TestWalkPassesOverWhatIsNoRecording(t *testing.T) {
	files := map[string]string{
		"d/B.CSV": numbers, "d/a b/心电.txt": numbers, "d/a.tsv.GZ": "damaged", "d/empty.wav": "",
		"d/rec.hea": header("rec", "rec.dat"), "d/rec.dat": samples, "d/orphan.dat": samples,
		"d/license_plates.csv": numbers, "d/labelled.txt": "when what v\nmon run 1\ntue run 2\nwed\trun\t3\nthu\trun\t1\nfri\trun\t2\n",
	}
	passedOver := map[string]string{
		"d/.hidden.csv": numbers, "d/._B.CSV": numbers, "d/.git/x.csv": numbers, "d/__MACOSX/x.csv": numbers,
		"d/rec.atr": samples, "d/RECORDS": "100\n101\n", "d/SHA256SUMS.txt": numbers, "d/ReadMe.txt": numbers,
		"d/LICENSE.txt": numbers, "d/100_annotations.txt": numbers, "d/photo.png": "\x89PNG",
		"d/notes.txt":               "Recorded in 2020, at home.\nVersion 2\n1. Sit down\n2. Breathe\n",
		"d/running/.unfinished/log": "", "d/out/series.parquet": result, "d/out/skipped.parquet": result,
		"d/trials/experiments.html": "", "d/trials/local.parquet": footer("banana.experiment_schema_version"),
	}
	for name, content := range passedOver {
		files[name] = content
	}
	tree(t, files)

	listing := find(t, "./d/", readers.Query{})
	checkNames(t, listing, "d/B.CSV", "d/a b/心电.txt", "d/a.tsv.GZ", "d/empty.wav", "d/labelled.txt", "d/license_plates.csv", "d/orphan.dat", "d/rec")
	if listing.PassedOver != len(passedOver) {
		t.Errorf("passed over %d files, want %d", listing.PassedOver, len(passedOver))
	}
	rec := listing.Inputs[len(listing.Inputs)-1]
	if rec.Rel != "rec" || len(rec.Files) != 2 || rec.Bytes != int64(len(files["d/rec.hea"]+samples)) || listing.Inputs[1].Rel != "a b/心电.txt" {
		t.Errorf("got %+v and %+v", rec, listing.Inputs[1])
	}
	for name := range passedOver {
		checkNames(t, find(t, name, readers.Query{}), name)
	}
}

func TestResultsBesideTheDataAreNoInput(t *testing.T) {
	tree(t, map[string]string{"a.csv": numbers, "mine.parquet": footer("banana.price"), "series.parquet": result, "renamed.parquet": result})
	checkNames(t, find(t, ".", readers.Query{}), "a.csv", "mine.parquet")
	tree(t, map[string]string{"sub/a.csv": numbers, "sub/series.parquet": result})
	checkNames(t, find(t, ".", readers.Query{}), "sub/a.csv")
}

func TestRecordsAreCountedOnce(t *testing.T) {
	tree(t, map[string]string{
		"m.hea": "m/2 1 100 6\nm_1 3\nsub/a 3\n", "m_1.hea": header("m_1", "m_1.dat"), "m_1.dat": samples,
		"sub/a.hea": header("a", "a.dat"), "sub/a.dat": samples,
		"R.HEA": header("R", "other.mat"), "other.mat": samples,
		"bad.hea": "?", "bad.dat": samples,
		"x.hea": "x/1 1 100 3\ny 3\n", "y.hea": "y/1 1 100 3\nx 3\n",
	})
	checkNames(t, find(t, ".", readers.Query{}), "R", "bad", "m", "x", "y")
	for path, want := range map[string]string{
		"m": "m", "m.hea": "m", "m_1.dat": "m_1", "sub/a.dat": "sub/a", "R": "R", "other.mat": "R", "bad.dat": "bad",
	} {
		checkNames(t, find(t, path, readers.Query{}), want)
	}
}

func TestQueryNarrowsAWalk(t *testing.T) {
	tree(t, map[string]string{
		"d/keep/a.log": numbers, "d/keep/README": numbers, "d/keep/r.hea": header("r", "r.dat"), "d/keep/r.dat": samples, "d/b.csv": numbers,
	})
	keep := func(rel string) bool { return strings.HasPrefix(rel, "keep/") }
	checkNames(t, find(t, "d", readers.Query{Match: keep}), "d/keep/r")
	checkNames(t, find(t, "d", readers.Query{Format: "table"}), "d/b.csv")
	checkNames(t, find(t, "d", readers.Query{Format: "wfdb", Match: keep}), "d/keep/r")
	logs := func(rel string) bool { return keep(rel) && !strings.HasPrefix(rel, "keep/r") }
	checkNames(t, find(t, "d", readers.Query{Format: "table", Match: logs}), "d/keep/a.log")
}

func TestFindErrors(t *testing.T) {
	tree(t, map[string]string{"a.csv": numbers})
	if _, err := readers.Find(t.Context(), "nowhere", readers.Query{}); !errors.Is(err, os.ErrNotExist) || !strings.HasPrefix(err.Error(), "nowhere: ") {
		t.Errorf("a missing path gave %v", err)
	}
	if _, err := readers.Find(t.Context(), ".", readers.Query{Format: "mp3"}); err == nil || !strings.Contains(err.Error(), "wfdb, wav") {
		t.Errorf("an unknown format gave %v", err)
	}
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	silent, w := io.Pipe()
	defer w.Close()
	for _, path := range []string{".", "-"} {
		if _, err := readers.Find(cancelled, path, readers.Query{Stdin: silent}); !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled search of %s gave %v", path, err)
		}
	}
}

func TestCloseRemovesTheCopyOfAStream(t *testing.T) {
	listing := find(t, "-", readers.Query{Stdin: strings.NewReader(numbers)})
	checkNames(t, listing, "-")
	if err := listing.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(listing.Inputs[0].Path); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("the copy is still there: %v", err)
	}
}

func TestRealFolders(t *testing.T) {
	for folder, want := range map[string]int{"physionet": 39, "wfdb": 29, "wav": 22, "edf": 2, "pamap2": 1} {
		if got := len(find(t, sharedtest.Path(t, "data", folder), readers.Query{}).Inputs); got != want {
			t.Errorf("%s has %d inputs, want %d", folder, got, want)
		}
	}
}

// Ten times the records should take the same time for each.
func BenchmarkFind(b *testing.B) {
	for _, records := range []int{10_000, 100_000} {
		b.Run(fmt.Sprint(records), func(b *testing.B) {
			dir := b.TempDir()
			for i := range records {
				name := fmt.Sprint("r", i)
				folder := filepath.Join(dir, fmt.Sprint("g", i/1000))
				bulktest.Write(b, folder, name+".hea", header(name, name+".mat"))
				bulktest.Write(b, folder, name+".mat", samples)
			}
			b.ReportAllocs()
			for b.Loop() {
				find(b, dir, readers.Query{})
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*records), "ns/record")
		})
	}
}
