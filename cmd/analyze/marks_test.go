package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// sineTable returns a table of one synthetic sine, whose first peak is at sample 5.
func sineTable(samples int) string {
	var text strings.Builder
	text.WriteString("x\n")
	for i := range samples {
		fmt.Fprintf(&text, "%.6f\n", 2*math.Sin(2*math.Pi*float64(i)/20))
	}
	return text.String()
}

// checkCells compares the first cells of some columns of a table.
func checkCells(t *testing.T, dir, name string, want map[string][]any) {
	t.Helper()
	table := wholeTable(t, dir, name)
	for column, cells := range want {
		if diff := cmp.Diff(cells, table[column][:min(len(cells), len(table[column]))]); diff != "" {
			t.Errorf("%s of %s: %s", column, name, diff)
		}
	}
}

func TestCyclesWithAHint(t *testing.T) {
	workIn(t, map[string]string{"s.csv": sineTable(600)})
	stderr := analyze(t, 0, "s.csv --period 1s:3s --mark trough --sample-rate 10 --from 20 --no-report -o out").stderr
	if strings.Contains(stderr, "warning") {
		t.Error(stderr)
	}
	checkCells(t, "out", "series", map[string][]any{"cycle_mark": {"trough"}, "warnings": {nil}})
	checkCells(t, "out", "cycles", map[string][]any{
		"peak_index": {35.0, 55.0}, "seconds": {3.5, 5.5}, "value": {-2.0, -2.0}, "length_samples": {20.0, 20.0}, "timestamp": {nil},
	})
}

func TestCyclesInDoubtGetAWarning(t *testing.T) {
	workIn(t, map[string]string{"w.csv": walkTable(1, 2000, "x", "y")})
	stderr := analyze(t, 0, "w.csv --cycles --no-report -o out").stderr
	if !strings.Contains(stderr, "warning: w.csv: ") || !strings.Contains(stderr, "--period") {
		t.Error(stderr)
	}
	for _, row := range wholeTable(t, "out", "series").Rows() {
		if confidence, _ := row["cycle_confidence"].(float64); confidence >= 0.5 || row["warnings"] == nil {
			t.Errorf("a walk has the confidence %v, and the warnings %v", row["cycle_confidence"], row["warnings"])
		}
	}
}

func TestPeaks(t *testing.T) {
	workIn(t, map[string]string{"p.txt": "9 0 4 2 3 0 8 0"})
	analyze(t, 0, "p.txt --peaks --from 1 --sample-rate 2 --no-report -o out")
	checkCells(t, "out", "peaks", map[string][]any{
		"peak_index": {2.0, 4.0, 6.0}, "value": {4.0, 3.0, 8.0}, "prominence": {4.0, 1.0, 8.0}, "seconds": {1.0, 2.0, 3.0},
	})
	analyze(t, 0, "p.txt --min-prominence 50% --no-report -o out")
	checkCells(t, "out", "peaks", map[string][]any{"peak_index": {6.0}, "width_samples": {1.0}, "seconds": {nil}})
	analyze(t, 0, "p.txt --min-prominence 2 --mark trough --no-report -o out")
	checkCells(t, "out", "peaks", map[string][]any{"peak_index": {1.0, 5.0}, "prominence": {4.0, 8.0}})
	checkAbsent(t, "out/cycles.parquet")
}

func TestBadSettingsForCyclesAndPeaks(t *testing.T) {
	workIn(t, map[string]string{"s.csv": sineTable(100)})
	for args, want := range map[string]string{
		"--period 30:10":                     "MIN below MAX",
		"--period 2s:2s":                     "MIN below MAX",
		"--period 20":                        "want MIN:MAX",
		"--period :20":                       "want MIN:MAX",
		"--period 0:20":                      "want MIN:MAX",
		"--period 0.25:2":                    "such as 0.25s:2s",
		"--period 1s:2s":                     "--sample-rate",
		"--period 1ms:2ms --sample-rate 100": "--period",
		"--mark top":                         "--mark",
		"--peaks --mark event":               "lists peaks or troughs",
		"--min-prominence much":              "--min-prominence",
	} {
		checkContains(t, analyze(t, exitNoResults, "s.csv "+args).stderr, want)
	}
}
