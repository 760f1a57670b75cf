package main

import (
	"bytes"
	"fmt"
	"iter"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/banana-tda/banana/internal/base/generate"
	"github.com/banana-tda/banana/internal/base/testkit/tabletest"
	"github.com/banana-tda/banana/stats"
)

// printed is what a command wrote.
type printed struct{ stdout, stderr string }

// analyzeInput runs a command line on a standard input, and checks its exit code.
func analyzeInput(t *testing.T, stdin string, code int, args ...string) printed {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if got := execute(t.Context(), args, strings.NewReader(stdin), &stdout, &stderr); got != code {
		t.Fatalf("analyze %s: exit %d, want %d\n%s", strings.Join(args, " "), got, code, &stderr)
	}
	return printed{stdout.String(), stderr.String()}
}

// analyze runs a command line that has no spaces within its arguments.
func analyze(t *testing.T, code int, line string) printed {
	t.Helper()
	return analyzeInput(t, "", code, strings.Fields(line)...)
}

// workIn moves the test to an empty folder, and puts files there.
func workIn(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	t.Setenv("BANANA_DATA_DIR", t.TempDir())
	for name, content := range files {
		putFile(t, name, content)
	}
}

func putFile(t *testing.T, name, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

// walkTable returns a CSV file of synthetic walks with many ties.
func walkTable(seed uint64, rows int, names ...string) string {
	random := rand.New(rand.NewPCG(seed, 0))
	lines := make([]string, rows)
	for range names {
		for i, x := range generate.Walk(random, rows, 0, 3) {
			lines[i] += fmt.Sprintf(",%g", math.Round(x))
		}
	}
	for i := range lines {
		lines[i] = lines[i][1:]
	}
	return strings.Join(names, ",") + "\n" + strings.Join(lines, "\n") + "\n"
}

func collect[T any](t *testing.T, rows iter.Seq2[T, error]) (all []T) {
	t.Helper()
	for row, err := range rows {
		if err != nil {
			t.Fatal(err)
		}
		all = append(all, row)
	}
	return all
}

func openResults(t *testing.T, dir string) *stats.Results {
	t.Helper()
	results, err := stats.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	return results
}

// accountOf returns a short line for each row of series.parquet and skipped.parquet.
func accountOf(t *testing.T, dir string) (lines []string) {
	t.Helper()
	results := openResults(t, dir)
	for _, row := range collect(t, results.Series()) {
		lines = append(lines, fmt.Sprintf("%s %d %s", row.Record, row.ChannelIndex, row.Channel))
	}
	for _, row := range collect(t, results.Skipped()) {
		line := row.Record
		if row.Channel != nil {
			line += " " + *row.Channel
		}
		lines = append(lines, fmt.Sprintf("%s: %s, failed=%t", line, row.Reason, row.Failed))
	}
	return lines
}

func checkAccount(t *testing.T, dir string, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, accountOf(t, dir)); diff != "" {
		t.Error(diff)
	}
}

func wholeTable(t *testing.T, dir, name string) tabletest.Table {
	t.Helper()
	return tabletest.Read(t, filepath.Join(dir, name+".parquet"))
}

// checkSameResult checks that two folders have the same metadata and rows.
func checkSameResult(t *testing.T, wantDir, gotDir string) {
	t.Helper()
	want := openResults(t, wantDir).Run
	if diff := cmp.Diff(want, openResults(t, gotDir).Run); diff != "" {
		t.Fatal(diff)
	}
	for _, table := range want.Settings.Tables() {
		a, b := tabletest.Read(t, filepath.Join(wantDir, table.Name)), tabletest.Read(t, filepath.Join(gotDir, table.Name))
		if !maps.EqualFunc(a, b, slices.Equal) {
			t.Fatalf("%s: %s", table.Name, cmp.Diff(a, b))
		}
	}
}

func checkContains(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in:\n%s", want, text)
		}
	}
}

func checkAbsent(t *testing.T, paths ...string) {
	t.Helper()
	for _, path := range paths {
		if _, err := os.Stat(path); err == nil {
			t.Errorf("%s exists", path)
		}
	}
}
