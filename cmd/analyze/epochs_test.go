package main

import (
	"strings"
	"testing"
)

func TestEpochsInShardsGiveTheRowsOfOneRun(t *testing.T) {
	files := unevenRecords()
	files["events.csv"] = "record,start,end,label\nr0,0,250,a\nr0,100,400,b\nr2,10,150,a\nr1,0,40,c\n"
	workIn(t, files)
	const line = "in --events events.csv --epochs 40 --diagrams --peaks --window 20 --surrogates steps --surrogate-count 3 --no-report"
	analyze(t, exitSomeFailed, line+" --workers 1 --out one")
	checkCells(t, "one", "series", map[string][]any{
		"record":      {"in/r0.csv@00", "in/r0.csv@00", "in/r0.csv@01", "in/r0.csv@01", "in/r0.csv@02", "in/r0.csv@02", "in/r0.csv@03"},
		"start_index": {0.0, 0.0, 40.0, 40.0, 80.0, 80.0, 100.0},
		"label":       {"a", "a", "a", "a", "a", "a", "b"},
	})
	analyze(t, exitSomeFailed, "merge --no-report --out merged"+runShards(t, line+" --workers 3", 3))
	checkSameResult(t, "one", "merged")
}

func TestChannelsOfDifferentRatesAreCutAtTheSameTimes(t *testing.T) {
	// Each frame has three samples of the first signal, and one of the second.
	workIn(t, map[string]string{"a.hea": "a 2 2 8\na.dat 80x3 100\na.dat 80 100\n", "a.dat": strings.Repeat("adbcgehf", 4)})
	for _, span := range []string{"2s", "12"} {
		analyze(t, 0, "a.hea --no-report -o out --epochs "+span)
		checkCells(t, "out", "series", map[string][]any{
			"samples": {12.0, 4.0, 12.0, 4.0}, "start_index": {0.0, 0.0, 12.0, 4.0}, "start_seconds": {0.0, 0.0, 2.0, 2.0},
		})
	}
}

func TestBadSettingsForEpochs(t *testing.T) {
	workIn(t, map[string]string{"s.csv": sineTable(100), "e.csv": "start,end,label\n500,600,a\n"})
	for args, want := range map[string]string{
		"--epochs 0":                          "--epochs",
		"--epochs 1s":                         "--sample-rate",
		"--epochs 1ms --sample-rate 10":       "less than one sample",
		"--around 0:5":                        "--around needs --events",
		"--events e.csv --around 5:-5":        "A before B",
		"--events absent.csv":                 "absent.csv",
		"--events column:":                    "a name must follow",
		"--events annotations:../../whatever": "annotator",
		"--events e.csv":                      "gives no stretch",
	} {
		checkContains(t, analyze(t, exitNoResults, "s.csv "+args).stderr, want)
	}
}
