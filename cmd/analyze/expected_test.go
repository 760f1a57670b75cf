package main

import (
	"encoding/csv"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/internal/base/testkit/tabletest"
)

// cell returns a value of a table as text, or as a number that is NaN for null.
func cell(t *testing.T, table tabletest.Table, name string, row int) (text string, number float64) {
	t.Helper()
	if _, found := table[name]; !found {
		t.Fatalf("no column %s", name)
	}
	if number, ok := table[name][row].(float64); ok {
		return "", number
	}
	text, _ = table[name][row].(string)
	return text, math.NaN()
}

func readExpected(t *testing.T, name string) (columns []string, rows [][]string) {
	t.Helper()
	file, err := os.Open(sharedtest.Path(t, "expected", name+".csv"))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	rows, err = csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatal(len(rows), err)
	}
	return rows[0], rows[1:]
}

// The expected rows come from the program of the paper's authors.
func TestRowsEqualTheReference(t *testing.T) {
	for name, code := range map[string]int{"physionet": 0, "pamap2": 0, "speech": 0, "wfdb": 0, "wav": exitSomeFailed} {
		t.Run(name, func(t *testing.T) {
			columns, expected := readExpected(t, name)
			out := t.TempDir()
			t.Chdir(sharedtest.Path(t, "data", name))
			analyzeInput(t, "", code, ".", "--ties", "position", "--no-report", "--out", out)

			series := wholeTable(t, out, "series")
			rowOf, constant := map[[2]string]int{}, map[[2]string]bool{}
			for i, row := range collect(t, openResults(t, out).Series()) {
				rowOf[[2]string{row.Record, strconv.Itoa(row.ChannelIndex)}] = i
			}
			for _, row := range collect(t, openResults(t, out).Skipped()) {
				if row.Reason == "constant" && !row.Failed {
					constant[[2]string{row.Record, strconv.Itoa(*row.ChannelIndex)}] = true
				}
			}
			for _, want := range expected {
				key := [2]string(want)
				row, found := rowOf[key]
				if hasTrees := want[slices.Index(columns, "up_bananas")] != ""; found != hasTrees || constant[key] == hasTrees {
					t.Errorf("%v: has a row: %t, is constant: %t", key, found, constant[key])
				}
				for i := 0; found && i < len(columns); i++ {
					text, number := cell(t, series, columns[i], row)
					if !agrees(want[i], text, number) {
						t.Errorf("%v: %s = %q %v, want %q", key, columns[i], text, number, want[i])
					}
				}
			}
		})
	}
}

// agrees reports whether a cell equals the reference value, which is rounded to
// 9 decimals or 12 significant digits.
func agrees(want, text string, number float64) bool {
	if math.IsNaN(number) || text != "" {
		return text == want
	}
	x, err := strconv.ParseFloat(want, 64)
	return err == nil && math.Abs(x-number) <= max(1e-9, 1e-11*math.Abs(x))
}

// The bounds enclose the results of the authors' program for several seeds.
func TestSummariesWithNoise(t *testing.T) {
	type bounds map[string][2]float64
	for name, want := range map[string]bounds{
		"physionet": {
			"records": {32, 32}, "series": {384, 384}, "critical_fraction": {0.2615, 0.2625},
			"max_depth_ratio_mean": {1.21, 1.23}, "max_depth_ratio_critical_mean": {1.35, 1.39},
			"mean_in_trail": {0.476, 0.478}, "mean_mid_trail": {0.521, 0.523},
			"longest_in_fraction": {0.0039, 0.0041}, "longest_mid_fraction": {0.0039, 0.0041},
			"longest_in_maxima_fraction": {0.0078, 0.0082}, "longest_mid_maxima_fraction": {0.0078, 0.0082},
		},
		"pamap2": {
			"records": {1, 1}, "series": {40, 40}, "critical_fraction": {0.3535, 0.3545},
			"max_depth_ratio_mean": {1.38, 1.46}, "mean_in_trail": {0.44, 0.47}, "mean_mid_trail": {0.515, 0.545},
			"longest_in_fraction": {0.0075, 0.0095}, "longest_mid_fraction": {0.0095, 0.0125},
		},
	} {
		t.Run(name, func(t *testing.T) {
			data := sharedtest.Path(t, "data", name)
			workIn(t, nil)
			first := analyzeInput(t, "", 0, "--dataset", name, data, "--workers", "1", "--no-report")
			checkContains(t, first.stdout, "published")
			summary := wholeTable(t, "results/"+name, "summary")
			for column, within := range want {
				if _, got := cell(t, summary, column, 0); !(within[0] <= got && got <= within[1]) {
					t.Errorf("%s = %v, want it in %v", column, got, within)
				}
			}
			analyzeInput(t, "", 0, "--dataset", name, data, "--workers", "2", "--no-report", "--out", "two")
			checkSameResult(t, "results/"+name, "two")
		})
	}
}
