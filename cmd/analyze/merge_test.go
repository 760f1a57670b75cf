package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

// unevenRecords returns tables of many sizes, including a bad table and a constant table.
func unevenRecords() map[string]string {
	files := map[string]string{"in/bad.wav": "", "in/flat.txt": "1 1 1"}
	sizes := []int{9000, 40, 700, 700, 5, 2500, 300}
	if testing.Short() {
		sizes = []int{400, 40, 150, 5}
	}
	for i, rows := range sizes {
		files[fmt.Sprintf("in/r%d.csv", i)] = walkTable(uint64(i), rows, "a", "b")
	}
	return files
}

// runShards runs a command line in count shards, and ignores inputs that fail.
func runShards(t *testing.T, line string, count int) (dirs string) {
	t.Helper()
	for i := range count {
		args := append(strings.Fields(line), "--shard", fmt.Sprintf("%d/%d", i, count))
		if code := execute(t.Context(), args, nil, io.Discard, io.Discard); code > exitSomeFailed {
			t.Fatalf("shard %d: exit %d", i, code)
		}
		dirs += fmt.Sprintf(" results/in/shards/%d", i)
	}
	return dirs
}

func TestShardsAndWorkersGiveTheRowsOfOneRun(t *testing.T) {
	workIn(t, unevenRecords())
	const line = "in --diagrams --window 20 --step 7 --window-structure --quantiles --no-report"
	analyze(t, exitSomeFailed, line+" --workers 1 --out one")
	analyze(t, exitSomeFailed, line+" --workers 5 --out five")
	checkSameResult(t, "one", "five")
	for _, count := range []int{3, len(unevenRecords()) + 1} { // the second leaves a shard empty
		merged := analyze(t, exitSomeFailed, "merge --no-report --out results/in"+runShards(t, line, count))
		checkContains(t, merged.stderr, "in/bad.wav: the file is empty")
		checkSameResult(t, "one", "results/in")
		for _, name := range []string{"summary.md", "exhibits.json"} {
			want, _ := os.ReadFile("one/" + name)
			if got, err := os.ReadFile("results/in/" + name); err != nil || string(got) != string(want) {
				t.Errorf("%s of %d shards differs (%v)", name, count, err)
			}
		}
	}
}

func TestMergeRefusesWhatDoesNotFit(t *testing.T) {
	workIn(t, map[string]string{"in/a.txt": "1 3 2", "in/b.txt": "4 1 5 2"})
	for out, flags := range map[string]string{
		"s0": "--shard 0/2", "s1": "--shard 1/2", "cut": "--shard 1/2", "of3": "--shard 1/3", "whole": "",
		"seed": "--shard 1/2 --seed 2", "long": "--shard 1/2 --min-samples 2",
	} {
		analyze(t, 0, "in --no-report --out "+out+" "+flags)
	}
	putFile(t, "cut/.unfinished/checkpoints/x.log", "")
	putFile(t, "in/c.txt", "1 2")
	analyze(t, 0, "in --no-report --out grown --shard 1/2")

	putFile(t, "in/b.txt", "")
	analyze(t, exitSomeFailed, "in/b.txt --no-report --out failed")

	for dirs, want := range map[string]string{
		"s0":           "missing shard 1/2",
		"s0 s1 s1":     "shard 1/2 is repeated",
		"s0 cut":       "cut is unfinished",
		"s0 of3":       "one of 3",
		"s0 seed":      "seed is 1 in one and 2 in the other",
		"s0 long":      "min_samples is unset in one and 2",
		"s0 grown":     "different inputs",
		"s0 s1 whole":  "is in both",
		"whole failed": "is in both",
		"s0 absent":    "absent holds no complete result",
	} {
		checkContains(t, analyze(t, exitNoResults, "merge --out out "+dirs).stderr, want)
		checkAbsent(t, "out")
	}
}

func TestTheFormatOfADatasetIsASetting(t *testing.T) {
	workIn(t, map[string]string{"in/a.txt": "1 3 2", "in/b.txt": "4 1 5 2"})
	for i, rule := range []string{"title: Mine", "title: Mine, format: table"} {
		putFile(t, "my.yaml", "version: 1\ndatasets:\n  mine: {"+rule+"}\n")
		analyze(t, 0, fmt.Sprintf("--config my.yaml --dataset mine in --no-report --shard %d/2 --out s%[1]d", i))
	}
	checkContains(t, analyze(t, exitNoResults, "merge s0 s1 --out out").stderr, "format is unset in one")
}

func TestRecordsOfOneNameStayInOneShard(t *testing.T) {
	workIn(t, map[string]string{"in/a.txt": "1 3 2", "in/a.txt.hea": "a 1 100 4\nb.dat 80\n", "in/b.dat": "adbc"})
	analyze(t, exitSomeFailed, "merge --no-report --out out"+runShards(t, "in --no-report", 2))
	checkAccount(t, "out", "in/a.txt 0 ", "in/a.txt: ambiguous, failed=true")
}

func TestMergeJoinsDatasets(t *testing.T) {
	workIn(t, map[string]string{"a.txt": "1 3 2"})
	analyze(t, 0, "a.txt --no-report --out mine")
	analyze(t, 0, "--dataset demo --limit 1 --no-report --out demo")
	checkContains(t, analyze(t, 0, "merge mine demo --out both").stdout, "synthetic")
	both := openResults(t, "both").Summaries
	demo := openResults(t, "demo").Summaries[0]
	if len(both) != 2 || !cmp.Equal(both[0], demo, cmpopts.EquateNaNs()) || both[1].Dataset != "local" || both[1].Series != 1 {
		t.Errorf("%+v", both)
	}
}

func TestAFinishedShardIsNotDoneAgain(t *testing.T) {
	workIn(t, map[string]string{"in/a.txt": "1 3 2", "in/bad.wav": ""})
	const line = "in --shard 0/1 --out out"
	redone := func(flags string) bool {
		before, _ := os.Stat("out/series.parquet")
		said := analyze(t, exitSomeFailed, line+flags).stderr
		checkContains(t, said, "in/bad.wav: the file is empty")
		after, _ := os.Stat("out/series.parquet")
		if os.SameFile(before, after) != strings.Contains(said, "this shard is complete") {
			t.Errorf("%s: %s", flags, said)
		}
		return !os.SameFile(before, after)
	}
	if !redone(" --no-report") || redone(" --no-report") || redone("") || readFile(t, "out/report.html") == "" {
		t.Error("the same shard is done again")
	}
	if !redone(" --fresh") || !redone(" --seed 2") || !redone("") {
		t.Error("a shard is skipped although it is to be fresh, or of other settings")
	}
	if putFile(t, "in/a.txt", "2 3 1"); !redone("") {
		t.Error("a shard is skipped although its input has changed")
	}
}
