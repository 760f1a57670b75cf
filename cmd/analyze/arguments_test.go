package main

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestOverlappingPathsGiveEachRecordOnce(t *testing.T) {
	workIn(t, map[string]string{"in/a.txt": "1 3 2", "in/sub/b.hea": "b 1 100 4\nb.dat 80\n", "in/sub/b.dat": "adbc"})
	sub, err := filepath.Abs("in/sub")
	if err != nil {
		t.Fatal(err)
	}
	analyzeInput(t, "", 0, "in", "./in/a.txt", "in/", "in/sub/../a.txt", "./in/sub/b", sub, "--no-report")
	checkAccount(t, "results/in", "in/a.txt 0 ", "in/sub/b 0 ")
}

func TestWholeNumbersAreDecimal(t *testing.T) {
	for text, want := range map[string]string{
		"010": "10", "08": "8", "+7": "7", "-1": "-1", "10_000": "10000", "1e4": "10000", "2.5E+3": "2500", "010e1": "100",
		"18446744073709551615": "18446744073709551615",
		"":                     "", "0x10": "", "1.000": "", "1,000": "", "1.25e1": "", "1e999": "", "1/1": "", "10s": "",
	} {
		if got, whole := parseInteger(text); got != want || whole != (want != "") {
			t.Errorf("%q gives %q, %t; want %q", text, got, whole, want)
		}
	}

	workIn(t, map[string]string{"w.csv": "1 3 2"})
	analyze(t, 0, "w.csv --seed 010 --workers 08 --limit 1e4 --window 2e0 --step 02 --no-report")
	run := openResults(t, "results/w.csv").Run
	if s := run.Settings; s.Seed != 10 || s.Window != "2" || s.Step != "2" || run.Datasets[0].Limit != 10_000 {
		t.Errorf("%+v", run)
	}
}

func TestAnEmptyValueIsNoDefault(t *testing.T) {
	workIn(t, map[string]string{"w.csv": "1 3 2"})
	for _, flag := range strings.Fields("--out --window --step --dataset --channels --config --data-dir --separator --shard --memory") {
		checkContains(t, analyze(t, exitNoResults, "w.csv "+flag+"=").stderr, flag+" is empty")
	}
}

func TestAFileOfTheWrongKindCostsNoEarlierResult(t *testing.T) {
	for _, obstacle := range []string{"figures", "pairs.parquet/part-0.parquet", "report.html/index.html"} {
		workIn(t, map[string]string{"w.csv": "1 3 2"})
		analyze(t, 0, "w.csv --out out --no-report")
		putFile(t, "out/"+obstacle, "mine")
		checkContains(t, analyze(t, exitNoResults, "w.csv --out out --diagrams --seed 2").stderr, "move it")
		if openResults(t, "out").Run.Settings.Seed != 1 || readFile(t, "out/"+obstacle) != "mine" {
			t.Errorf("with %s in the way, the folder was changed", obstacle)
		}
	}
}

func TestATableLargerThanItLooksIsReadInPasses(t *testing.T) {
	// The wide rows at the start promise far fewer rows than there are.
	row := func(cell string) string { return strings.Repeat(cell+",", 39) + cell + "\n" }
	padding := strings.Repeat("0", 60)
	text := strings.Repeat(row("1."+padding)+row("0."+padding), 150) + strings.Repeat(row("3")+row("2"), 2000)
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	if _, err := io.WriteString(zip, text); err != nil || zip.Close() != nil {
		t.Fatal(err)
	}
	workIn(t, map[string]string{"t.csv.gz": packed.String(), "long.txt": strings.Repeat("3\n2\n", 2000)})
	analyze(t, 0, "t.csv.gz --memory 1MB --no-report --out out")
	if summary := openResults(t, "out").Summaries[0]; summary.Series != 40 || summary.Samples != 40*4300 {
		t.Errorf("%+v", summary)
	}
	checkContains(t, analyze(t, exitSomeFailed, "long.txt --memory 10kB --no-report").stderr, "needs about 1")
}

func TestAFailureToPrintSaysWhereTheResultsAre(t *testing.T) {
	workIn(t, map[string]string{"w.csv": "1 3 2"})
	stdout, err := os.Create("closed")
	if err != nil || stdout.Close() != nil {
		t.Fatal(err)
	}
	var stderr strings.Builder
	if code := execute(t.Context(), strings.Fields("w.csv --no-report --out out"), nil, stdout, &stderr); code != exitNoResults {
		t.Errorf("exit %d", code)
	}
	checkContains(t, stderr.String(), "the results are in out")
	checkAccount(t, "out", "w.csv 0 ")
}

func TestAnInterruptionDoesNotWaitForALongSeries(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Minute, cancel)
		began := time.Now()
		err := runInterruptibly(ctx, func() error { time.Sleep(time.Hour); return nil })
		if waited := time.Since(began); !errors.Is(err, context.Canceled) || waited != time.Minute+gracePeriod {
			t.Errorf("%v after %v", err, waited)
		}
		time.Sleep(time.Hour)
	})
}

func TestAPatternThatNamesNoFileIsExpanded(t *testing.T) {
	workIn(t, map[string]string{"in/a.txt": "1 3 2", "in/b.txt": "4 1 5 2", "in/.c.txt": "1 2"})
	analyze(t, 0, "in/*.txt --no-report --out all")
	checkAccount(t, "all", "in/a.txt 0 ", "in/b.txt 0 ")
	runShards(t, "in --no-report", 2)
	analyze(t, 0, "merge results/in/shards/* --no-report --out merged")
	checkSameResult(t, "all", "merged")
	checkContains(t, analyze(t, exitNoResults, "in/*.wav").stderr, "in/*.wav: ")
}
