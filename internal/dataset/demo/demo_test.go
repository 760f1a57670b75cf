package demo_test

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"testing"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/dataset/catalog"
	"github.com/banana-tda/banana/internal/dataset/demo"
	"github.com/banana-tda/banana/readers"
	"github.com/banana-tda/banana/readers/recording"
)

func TestReadersTakeEveryFile(t *testing.T) {
	dir := t.TempDir()
	paths, err := demo.Write(dir)
	if err != nil {
		t.Fatal(err)
	}
	c, err := catalog.Load(banana.DatasetsYAML, "")
	if err != nil {
		t.Fatal(err)
	}
	d, _ := c.Lookup("demo")
	listing, err := readers.Find(t.Context(), dir, readers.Query{Match: d.Match})
	if n := len(listing.Inputs); err != nil || n != len(paths) || int64(n) != d.Size.Records {
		t.Fatalf("found %d of %d records (%v); datasets.yaml says %d", n, len(paths), err, d.Size.Records)
	}
	lengths := map[int]int{}
	for _, input := range listing.Inputs {
		record, err := input.Open(recording.Options{Warn: func(message string) { t.Error(input.Name, message) }})
		if err != nil {
			t.Fatal(input.Name, err)
		}
		var wanted []int
		for _, channel := range record.Header().Channels {
			wanted = append(wanted, channel.Index)
		}
		series, err := record.Read(t.Context(), wanted)
		if err != nil {
			t.Fatal(input.Name, err)
		}
		for _, s := range series {
			lengths[s.Samples.Len()]++
		}
	}
	if want := map[int]int{20000: 6, 48000: 3, 3000: 40}; !maps.Equal(lengths, want) {
		t.Errorf("series by length: %v, want %v", lengths, want)
	}
}

func TestWriteMendsOnlyWhatDiffers(t *testing.T) {
	dir := t.TempDir()
	paths, err := demo.Write(dir)
	if err != nil {
		t.Fatal(err)
	}
	kept, spoilt := filepath.Join(dir, paths[2]), filepath.Join(dir, paths[3])
	before, _ := os.Stat(kept)
	want, _ := os.ReadFile(spoilt)
	if err := os.Truncate(spoilt, 10); err != nil {
		t.Fatal(err)
	}
	if _, err := demo.Write(dir); err != nil {
		t.Fatal(err)
	}
	if got, _ := os.ReadFile(spoilt); !bytes.Equal(got, want) {
		t.Error("a second run gives other bytes")
	}
	if after, _ := os.Stat(kept); !os.SameFile(before, after) {
		t.Error("a good file is written again, which would look like a changed input")
	}
}
