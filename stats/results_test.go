package stats_test

import (
	"errors"
	"io"
	"iter"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/banana-tda/banana/internal/base/safefile"
	"github.com/banana-tda/banana/stats"
)

// The fixture is a result of schema version 1, which every later program must read.
const fixture = "testdata/version1"

func collect[Row any](t *testing.T, rows iter.Seq2[Row, error]) (all []Row) {
	t.Helper()
	for row, err := range rows {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, row)
	}
	return all
}

// If this fails after a column was added, see "Add a column" in docs/architecture.md.
func TestFixtureIsReadAndMerged(t *testing.T) {
	old, err := stats.Open(fixture)
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	if err := stats.Merge(t.Context(), dir, []*stats.Results{old}); err != nil {
		t.Fatal(err)
	}
	merged, err := stats.Open(dir)
	if err != nil {
		t.Fatal(err)
	}

	key := stats.Key{Dataset: "local", Record: "example.csv", Channel: "x"}
	want := measure(t, 3, 9, 5, 7, 1, 8, 4, 6, 2, 10, 0.5)
	checkClose(t, []float64{math.NaN(), want.Up.LongestMidMaximaFraction},
		[]float64{old.Summaries[0].LongestMidMaximaFraction, merged.Summaries[0].LongestMidMaximaFraction})
	want.Up.LongestInMaximaFraction, want.Up.LongestMidMaximaFraction = math.NaN(), math.NaN() // are later columns
	for _, results := range []*stats.Results{old, merged} {
		checkClose(t, stats.Settings{Seed: 1, Ties: "position", Diagrams: true, Window: "4", Step: "4"}, results.Run.Settings)
		checkClose(t, []int{1, 1}, []int{results.Summaries[0].Series, results.Summaries[0].Skipped})
		series, skipped := collect(t, results.Series()), collect(t, results.Skipped())
		checkClose(t, []any{key, want.Up.Structure, want.TotalPersistence, "", new(1), "constant"},
			[]any{series[0].Key, series[0].Up.Structure, series[0].TotalPersistence, series[0].Notes, skipped[0].ChannelIndex, skipped[0].Reason})

		pairs, windows := collect(t, results.Pairs()), collect(t, results.Windows())
		checkClose(t, stats.Pair{Key: key, Kind: "essential", Birth: 0.5, Death: 10, Persistence: 9.5, BirthIndex: 10, DeathIndex: 9}, pairs[0])
		checkClose(t, []any{10, 2, 4, 8, 4.0, 0}, []any{len(pairs), len(windows), windows[1].Start, windows[1].End, windows[1].TotalPersistence, windows[1].Up.Bananas})
	}
}

// This fixture has the later tables of that version, for two synthetic waves of period 8.
func TestFixtureOfLaterTablesIsRead(t *testing.T) {
	const dir = "testdata/version1-later"
	r, err := stats.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	series, cycles, features := collect(t, r.Series()), collect(t, r.Cycles()), collect(t, r.Features())
	checkClose(t, []any{"a", "low", 8.0, 10, new(8), "high", -2.0, 2.0}, []any{
		series[0].Group, series[0].Label, series[0].PeriodSamples, cycles[1].PeakIndex, cycles[1].Length,
		features[1].Label, features[1].Values[0], features[1].Values[1],
	})
	out := filepath.Join(t.TempDir(), "distances.parquet")
	if _, err := r.Distances(t.Context(), stats.DistanceOptions{Query: stats.Query{Out: out}, Metric: "bottleneck"}); err != nil {
		t.Fatal(err)
	}
	for _, path := range []string{out, filepath.Join(dir, "distances-bottleneck.parquet")} {
		rows := collect(t, stats.ReadRows[stats.Distance](path))
		checkClose(t, []stats.Distance{{A: series[0].Key, B: series[1].Key, Distance: 1}}, rows)
	}
}

// This fixture has two labelled epochs of a synthetic hourly wave, with peaks and surrogates.
func TestFixtureOfEpochsIsRead(t *testing.T) {
	r, err := stats.Open("testdata/version1-epochs")
	if err != nil {
		t.Fatal(err)
	}
	second := collect(t, r.Series())[1]
	checkClose(t, []any{"synthetic.csv@1", "work", new(1), new(80), "2024-03-04 08:00:00", "peak"}, []any{
		second.Record, second.Label, second.Epoch, second.StartIndex, second.Start.Timestamp.Time().Format(time.DateTime), second.CycleMark,
	})
	peaks, tests := collect(t, r.Peaks()), collect(t, r.Surrogates())
	last := peaks[len(peaks)-1]
	checkClose(t, []any{154, 5.9, 154 * 3600.0}, []any{last.PeakIndex, last.Prominence, last.Seconds})
	checkClose(t, []any{"steps", 9, 0.1}, []any{tests[1].Model, tests[1].Surrogates, tests[1].PValue})
	checkClose(t, []float64{2.962, -2.988}, []float64{collect(t, r.Cycles())[19].Value, collect(t, r.Windows())[3].MinValue})
}

func TestOpenRefuses(t *testing.T) {
	summaryWith := func(metadata map[string]string) func(string) error {
		return func(dir string) error {
			return safefile.Write(filepath.Join(dir, "summary.parquet"), func(w io.Writer) error {
				return stats.WriteRows(w, []stats.Summary{{}}, metadata)
			})
		}
	}
	for want, spoil := range map[string]func(dir string) error{
		"there is no pairs.parquet": func(dir string) error { return os.Remove(filepath.Join(dir, "pairs.parquet")) },
		"not a table that analyze":  summaryWith(nil),
		`schema version "2"`:        summaryWith(map[string]string{"banana.schema_version": "2"}),
		"of different runs": func(dir string) error {
			other := t.TempDir()
			w, err := stats.Create(other, stats.Run{})
			if err != nil {
				return err
			}
			return errors.Join(w.Close(), os.Rename(filepath.Join(other, "series.parquet"), filepath.Join(dir, "series.parquet")))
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
