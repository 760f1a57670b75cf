package checkpoint

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/banana-tda/banana/stats"
)

func open(t *testing.T, dir, settings string) (*Log, Earlier) {
	t.Helper()
	log, err := Open(dir, []byte(settings))
	if err != nil {
		t.Fatal(err)
	}
	return log, log.Earlier
}

// writeSample logs a record with one series, and returns the file and its entries.
func writeSample(t *testing.T, dir string) (path string, entries map[Ref]Entry) {
	t.Helper()
	log, _ := open(t, dir, "settings")
	defer log.Close()
	entries = map[Ref]Entry{}
	put := func(entry Entry) Ref {
		at, err := log.Put(entry)
		if err != nil {
			t.Fatal(err)
		}
		entries[at] = entry
		return at
	}
	key := Key{1, math.MaxUint64}
	of := Member{"é", "@07", 3}
	rows := put(Entry{Rows: &Rows{key, of, stats.Block{Table: "pairs.parquet", Rows: 2, Data: []byte{1, 2}}}})
	row := stats.Series{Key: stats.Key{Record: "r", ChannelIndex: 3}, SampleRate: math.NaN(), Items: 9, BaselineMaxDepth: 1.5}
	row.Midpoint.P75 = -2
	series := put(Entry{Series: &Measured{key, of, row, []Ref{rows}}})
	skipped := []stats.Skipped{{Record: "r", ChannelIndex: new(-1), Channel: new(""), Reason: "constant"}}
	put(Entry{Record: &Record{key, []Finished{{of, series}}, skipped, []Note{{key, of, "warning", "a doubt"}}}})
	return log.file.Name(), entries
}

func replace(t *testing.T, path string, content []byte) {
	t.Helper()
	if err := os.WriteFile(path, content, 0o666); err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// The fixtures are what writeSample left at each version.
func TestAStoredLogIsTakenUpOrRedoneButNeverMisread(t *testing.T) {
	for _, fixture := range []string{"testdata/version1.log", "testdata/version2.log", "testdata/version3.log"} {
		dir, content := t.TempDir(), read(t, fixture)
		path, _ := writeSample(t, dir)
		replace(t, path, content)
		log, earlier := open(t, dir, "settings")
		log.Close()
		if earlier.Empty() == strings.HasPrefix(string(content), header) {
			t.Errorf("%s: %+v", fixture, earlier)
		}
	}
}

func TestEntriesAreReadAsWritten(t *testing.T) {
	dir := t.TempDir()
	_, entries := writeSample(t, dir)
	log, earlier := open(t, dir, "settings")
	defer log.Close()
	if len(earlier.Records) != 1 || len(earlier.Series) != 0 {
		t.Errorf("%+v", earlier)
	}
	for at, want := range entries {
		got, err := log.Get(at)
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(&want, got, cmpopts.EquateNaNs(), cmpopts.EquateEmpty()); diff != "" {
			t.Error(diff)
		}
	}
}

func TestDamageCostsOnlyWhatFollowsIt(t *testing.T) {
	dir := t.TempDir()
	path, entries := writeSample(t, dir)
	whole := read(t, path)
	stride := 1
	if testing.Short() {
		stride = 7
	}
	for size := 0; size < len(whole); size += stride {
		flipped := append([]byte{}, whole...)
		flipped[size] ^= 0x10
		zeroed := slices.Concat(whole[:size], make([]byte, 12))
		want := int64(len(header))
		for at := range entries {
			if end := at.Offset + at.Size; end <= int64(size) {
				want = max(want, end)
			}
		}
		for i, content := range [][]byte{whole[:size], flipped, zeroed} {
			replace(t, path, content)
			log, earlier := open(t, dir, "settings")
			// Zeros can happen to be the bytes that were cut off, so more may be kept.
			mayKeepMore := i == 2
			keptMore := log.end > want || len(earlier.Records) > 0
			if log.end < want || (keptMore && !mayKeepMore) {
				t.Fatalf("damage %d at byte %d: kept %d bytes, want %d", i, size, log.end, want)
			}
			log.Close()
		}
	}
}

func TestOtherSettingsShareNothing(t *testing.T) {
	dir := t.TempDir()
	writeSample(t, dir)
	log, earlier := open(t, dir, "other settings")
	log.Close()
	if len(earlier.Records) != 0 || earlier.Others != 1 {
		t.Errorf("%+v", earlier)
	}
	log, earlier = open(t, dir, "settings")
	log.Close()
	if len(earlier.Records) != 1 || earlier.Others != 0 {
		t.Errorf("%+v", earlier)
	}
}

func TestKeyFollowsTheFiles(t *testing.T) {
	files := []string{filepath.Join(t.TempDir(), "f")}
	replace(t, files[0], []byte("a"))
	before := KeyOf("d", "r", files)
	if KeyOf("d", "r", files) != before || KeyOf("d", "s", files) == before {
		t.Error("the key does not follow the name")
	}
	if err := os.Chtimes(files[0], time.Time{}, time.Unix(1, 0)); err != nil || KeyOf("d", "r", files) == before {
		t.Error("the key does not follow the time of change", err)
	}
}
