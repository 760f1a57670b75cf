package stats

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestManyPartsAreJoinedInRounds(t *testing.T) {
	count := 2*fanIn + 3
	if testing.Short() {
		count = fanIn + 2
	}
	run := Run{Datasets: []Dataset{{Name: "d"}}}
	var dirs, want []string
	for i := range count {
		first, second := Key{Dataset: "d", Record: fmt.Sprint("a", i)}, Key{Dataset: "d", Record: fmt.Sprint("b", count-i)}
		dirs, want = append(dirs, filepath.Join(t.TempDir(), "part")), append(want, first.Record, second.Record)
		w, err := Create(dirs[i], run)
		if err == nil {
			err = errors.Join(w.Add(&Series{Key: first}), w.Add(&Series{Key: second}), w.Skip(&Skipped{Dataset: "d", Record: first.Record}), w.Close())
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	merge := func(dirs []string) (out string, err error) {
		parts := make([]*Results, len(dirs))
		for i, dir := range dirs {
			if parts[i], err = Open(dir); err != nil {
				t.Fatal(err)
			}
		}
		out = t.TempDir()
		return out, Merge(t.Context(), out, parts)
	}

	out, err := merge(dirs)
	if err != nil {
		t.Fatal(err)
	}
	results, err := Open(out)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for row, err := range results.Series() {
		if err != nil {
			t.Fatal(err)
		}
		got = append(got, row.Record)
	}
	if slices.Sort(want); !slices.Equal(got, want) || results.Summaries[0].Skipped != count {
		t.Errorf("records %v, and %d skipped", got, results.Summaries[0].Skipped)
	}
	if left, _ := os.ReadDir(out); len(left) != 4 {
		t.Errorf("the folder holds %v", left)
	}

	if _, err := merge(append(dirs, dirs[0])); err == nil || !strings.Contains(err.Error(), "one of the folders from "+dirs[0]) {
		t.Errorf("with a part repeated: %v", err)
	}
}
