package result

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/stats"
)

func TestManyPartsAreJoinedInRounds(t *testing.T) {
	count := 2*fanIn + 3
	if testing.Short() {
		count = fanIn + 2
	}
	run := stats.Run{Datasets: []stats.Dataset{{Name: "d"}}}
	var dirs, want []string
	for i := range count {
		first, second := stats.Key{Dataset: "d", Record: fmt.Sprint("a", i)}, stats.Key{Dataset: "d", Record: fmt.Sprint("b", count-i)}
		dirs, want = append(dirs, filepath.Join(t.TempDir(), "part")), append(want, first.Record, second.Record)
		skipped := []stats.Skipped{{Dataset: "d", Record: first.Record}}
		if err := Write(dirs[i], run, []stats.Series{{Key: first}, {Key: second}}, skipped); err != nil {
			t.Fatal(err)
		}
	}
	merge := func(dirs []string) (out string, err error) {
		parts, err := OpenParts(dirs)
		if err != nil {
			t.Fatal(err)
		}
		out = t.TempDir()
		return out, parts.Merge(t.Context(), out)
	}

	out, err := merge(dirs)
	if err != nil {
		t.Fatal(err)
	}
	results, err := stats.Open(out)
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
	if left, _ := os.ReadDir(out); len(left) != 3 {
		t.Errorf("the folder holds %v", left)
	}

	if _, err := merge(append(dirs, dirs[0])); err == nil || !strings.Contains(err.Error(), "one of the folders from "+dirs[0]) {
		t.Errorf("with a part repeated: %v", err)
	}
}
