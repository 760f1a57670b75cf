package stats_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/result"
	"github.com/banana-tda/banana/internal/safefile"
	"github.com/banana-tda/banana/internal/table"
	"github.com/banana-tda/banana/stats"
)

// The fixture is a result of schema version 1, which every later program must read.
const fixture = "testdata/version1"

func TestFixtureIsRead(t *testing.T) {
	results, err := stats.Open(fixture)
	if err != nil {
		t.Fatal(err)
	}
	checkClose(t, stats.Settings{Seed: 1, Ties: "position", Diagrams: true, Window: "4", Step: "4"}, results.Run.Settings)
	checkClose(t, []int{1, 1}, []int{results.Summaries[0].Series, results.Summaries[0].Skipped})

	var rows []any
	for row, err := range results.Series() {
		rows = append(rows, err, row.Key, row.Up.Structure, row.TotalPersistence)
	}
	for row, err := range results.Skipped() {
		rows = append(rows, err, row.ChannelIndex, row.Reason)
	}
	want := measure(t, 3, 9, 5, 7, 1, 8, 4, 6, 2, 10, 0.5)
	checkClose(t, []any{
		nil, stats.Key{Dataset: "local", Record: "example.csv", Channel: "x"}, want.Up.Structure, want.TotalPersistence,
		nil, new(1), "constant",
	}, rows)
}

func TestOpenRefuses(t *testing.T) {
	summaryWith := func(metadata map[string]string) func(string) error {
		return func(dir string) error {
			return safefile.Write(filepath.Join(dir, "summary.parquet"), func(w io.Writer) error {
				return table.Write(w, []stats.Summary{{}}, metadata)
			})
		}
	}
	for want, spoil := range map[string]func(dir string) error{
		"there is no pairs.parquet": func(dir string) error { return os.Remove(filepath.Join(dir, "pairs.parquet")) },
		"not a table that analyze":  summaryWith(nil),
		`schema version "2"`:        summaryWith(map[string]string{"banana.schema_version": "2"}),
		"of different runs": func(dir string) error {
			other := t.TempDir()
			if err := result.Write(other, stats.Run{}, nil, nil); err != nil {
				return err
			}
			return os.Rename(filepath.Join(other, "series.parquet"), filepath.Join(dir, "series.parquet"))
		},
	} {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(fixture)); err != nil {
			t.Fatal(err)
		}
		if err := spoil(dir); err != nil {
			t.Fatal(err)
		}
		if _, err := stats.Open(dir); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
