package banana_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana"
	"github.com/banana-tda/banana/internal/base/testkit/mirrortest"
)

func init() { mirrortest.Isolate() }

func TestEventsTellWhatTheTablesKeep(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, content := range map[string]string{"a.csv": "time,x\n0,3\n1,9\n2,5\n", "b.wav": ""} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	var told []string
	var last banana.Event
	results, err := banana.Analyze(t.Context(), banana.Options{Paths: []string{"a.csv", "b.wav"}, Window: "2", Verbose: true, OnEvent: func(e banana.Event) {
		if e.Kind == banana.Progress {
			last = e
			return
		}
		told = append(told, e.Kind+" "+e.Subject)
		if strings.Contains(e.Err.Error(), "--") {
			t.Errorf("an event names a flag: %v", e.Err)
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	slices.Sort(told)
	if !slices.Equal(told, []string{"failure b.wav", "note a.csv"}) || last.Total == 0 || last.Done != last.Total {
		t.Errorf("told %q, and last %+v", told, last)
	}
	if s := results.Summaries[0]; results.Dir != filepath.Join("results", "a.csv") || s.Series != 1 || s.Failed != 1 || results.Run.Settings.Seed != 1 {
		t.Errorf("%+v", results)
	}
	var rows []string
	for row, err := range results.Series() {
		rows = append(rows, fmt.Sprint(strings.HasPrefix(row.Notes, "left out channel 0 (time)"), err))
	}
	for row, err := range results.Windows() {
		rows = append(rows, fmt.Sprint(row.Start, row.End, err))
	}
	if want := []string{"true <nil>", "0 2 <nil>"}; !slices.Equal(rows, want) {
		t.Errorf("rows %q, want %q", rows, want)
	}
}

func TestErrorsNameOptionsAndNoFlag(t *testing.T) {
	paths := []string{"testdata/synthetic"}
	for want, o := range map[string]banana.Options{
		"nothing to analyze":        {},
		"Options.Step":              {Paths: paths, Step: "5"},
		"Options.SampleRate":        {Paths: paths, Window: "1s"},
		"Options.Channels":          {Paths: paths, Channels: "a,,b"},
		"Options.Shard":             {Paths: paths, Shard: 2, Shards: 2},
		"Options.Config":            {Datasets: []string{"unknown"}},
		"Options.Yes":               {Datasets: []string{"pamap2"}},
		"Options.Offline":           {Datasets: []string{"pamap2"}, Offline: true},
		"refused after: pamap2 has": {Datasets: []string{"pamap2"}, Ask: func(offer string) error { return errors.New("refused after: " + offer) }},
	} {
		o.Out, o.DataDir = t.TempDir(), t.TempDir()
		_, err := banana.Analyze(t.Context(), o)
		if text := fmt.Sprint(err); !strings.Contains(text, want) || strings.Contains(text, " --") || strings.Contains(text, "`analyze") {
			t.Errorf("got %q, want %q and no flag", text, want)
		}
	}
}

func TestACancelledRunIsResumed(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var resumed bool
	o := banana.Options{Paths: []string{"testdata/synthetic"}, Out: t.TempDir(), Workers: 1, OnEvent: func(e banana.Event) {
		if e.Kind == banana.Note && strings.Contains(e.Err.Error(), "resuming") {
			resumed = true
		}
		if e.Done > 0 {
			cancel()
		}
	}}
	if _, err := banana.Analyze(ctx, o); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if results, err := banana.Analyze(t.Context(), o); err != nil || !resumed || results.Summaries[0].Series != 2 {
		t.Errorf("%+v, %v; resumed: %t", results, err, resumed)
	}
}

func TestShardsHaveSeparateDefaultFolders(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a.txt", []byte("3\n9\n5\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	for shard := range 2 {
		options := banana.Options{Paths: []string{"a.txt"}, Shard: shard, Shards: 2, Seed: new(uint64(0)), NoReport: true}
		results, err := banana.Analyze(t.Context(), options)
		if err != nil {
			t.Fatal(err)
		}
		if want := filepath.Join("results", "a.txt", "shards", fmt.Sprint(shard)); results.Dir != want {
			t.Errorf("the result is in %s, want %s", results.Dir, want)
		}
		if seed := results.Run.Settings.Seed; seed != 0 {
			t.Errorf("an explicit seed of 0 became %d", seed)
		}
	}
}
