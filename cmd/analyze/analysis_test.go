package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/banana-tda/banana/internal/run"
	"github.com/banana-tda/banana/internal/run/folder"
)

func TestDemoNeedsNothing(t *testing.T) {
	workIn(t, nil)
	checkContains(t, analyze(t, 0, "--dataset demo").stdout, "synthetic")
	for _, name := range []string{"summary.md", "summary.tex", "report.html"} {
		if info, err := os.Stat("results/demo/" + name); err != nil || info.Size() == 0 {
			t.Errorf("%s: %v", name, err)
		}
	}
	checkAbsent(t, "results/demo/.unfinished", "results/demo/pairs.parquet")
}

func TestWorkedExample(t *testing.T) {
	workIn(t, nil)
	analyzeInput(t, "3 9 9 5 nan 7 1 8 4 6 2 10 0.5", 0, "-", "--diagrams", "--min-persistence", "2", "--no-report")
	pairs := wholeTable(t, "results/stdin", "pairs")
	var got []string
	for row := range pairs["kind"] {
		var cells []string
		for _, column := range []string{"kind", "birth_index", "death_index", "parent_birth_index", "depth"} {
			cells = append(cells, fmt.Sprint(pairs[column][row]))
		}
		if cells[0] != "relative" {
			got = append(got, strings.Join(cells, " "))
		}
	}
	checkContains(t, strings.Join(got, "\n"), "essential 12 11 <nil> 0", "ordinary 6 11 12 1", "ordinary 0 1 6 2", "ordinary 10 7 6 2")
	if len(got) != 4 {
		t.Errorf("the pairs of persistence 2 are not left out: %q", got)
	}
}

func TestBadFilesCostOnlyThemselves(t *testing.T) {
	workIn(t, map[string]string{
		"in/a.csv": "x,flat,gone\n1,5,nan\n3,5,nan\n2,5,nan\n", "in/b.wav": "", "in/c.wav": "RIFF\x24\x00\x00\x00WAVE",
		"in/d.txt": "3 1 2", "in/README.md": "words",
	})
	stderr := analyze(t, exitSomeFailed, "in --no-report --channels all").stderr
	checkContains(t, stderr, "b.wav: the file is empty", "c.wav: ", "passed over 1 other file")
	checkContains(t, strings.Join(accountOf(t, "results/in"), "\n"),
		"in/a.csv 0 x", "in/d.txt 0", "in/a.csv flat: constant, failed=false",
		"in/b.wav: empty, failed=true", "in/c.wav: truncated, failed=true")
	if summary := openResults(t, "results/in").Summaries[0]; summary.Records != 2 || summary.Failed != 2 {
		t.Errorf("%+v", summary)
	}

	checkContains(t, analyze(t, exitNoResults, "in --strict --workers 1 --out strict").stderr, "b.wav: the file is empty", "--strict")
	checkAbsent(t, "strict/series.parquet")
}

func TestChannels(t *testing.T) {
	workIn(t, map[string]string{"t.csv": "time,aVR,0,v\n0,1,5,2\n1,3,4,9\n2,2,6,1\n"})
	for choice, want := range map[string][]string{
		"all":      {"t.csv 1 aVR", "t.csv 2 0", "t.csv 3 v"},
		"first":    {"t.csv 1 aVR"},
		"v,time":   {"t.csv 0 time", "t.csv 3 v"},
		"3,avr,v":  {"t.csv 1 aVR", "t.csv 3 v"},
		"0":        {"t.csv 2 0"},
		"v,nobody": {"t.csv 3 v", "t.csv nobody: no_such_channel, failed=false"},
	} {
		stderr := analyze(t, 0, "t.csv --header yes --no-report -v --out out --channels "+choice).stderr
		checkAccount(t, "out", want...)
		if noted := strings.Contains(stderr, "left out"); noted != (choice == "all" || choice == "first") {
			t.Errorf("--channels %s: %s", choice, stderr)
		}
	}
	checkContains(t, analyze(t, exitNoResults, "t.csv --header yes --channels w").stderr, `no channel "w"`, "1 (aVR)")
	checkAbsent(t, "results")
}

func TestFirstChannelMayFollowManyOtherColumns(t *testing.T) {
	workIn(t, map[string]string{"t.csv": "a,b,c,d,e,x,y,z,u,v\n" + "p,q,r,s,t,3,1,1,1,1\np,q,r,s,t,1,2,2,2,2\np,q,r,s,t,2,0,0,0,0\n"})
	analyze(t, 0, "t.csv --channels first --no-report --out out")
	checkAccount(t, "out", "t.csv 5 x")
}

func TestLimitCountsSelectedRecords(t *testing.T) {
	workIn(t, map[string]string{
		"in/a.hea": "a 1 100 2\na.dat 80\n", "in/a.dat": "ab",
		"in/b.hea": "b 1 100 4\nb.dat 80\n", "in/b.dat": "adbc",
		"in/c.hea": "c 1 100 4\nc.dat 80\n", "in/c.dat": "adbc",
	})
	analyze(t, 0, "in in/b.dat --min-samples 3 --limit 1 --no-report")
	checkAccount(t, "results/in", "in/b 0 ", "in/a : too_short, failed=false")
}

func TestWindows(t *testing.T) {
	workIn(t, map[string]string{"w.csv": walkTable(1, 50, "x"), "flat.txt": "1 1 1 2 1 3"})
	checkContains(t, analyze(t, exitNoResults, "w.csv --window 2s").stderr, "--sample-rate")

	analyze(t, 0, "w.csv --window 2s --step 500ms --sample-rate 10 --no-report")
	windows := wholeTable(t, "results/w.csv", "windows")
	if _, end := cell(t, windows, "end", 6); len(windows["end"]) != 7 || end != 50 {
		t.Errorf("%d windows, the seventh ending at %v", len(windows["end"]), end)
	}

	analyze(t, 0, "w.csv --window 50 --window-structure --no-report")
	windows, series := wholeTable(t, "results/w.csv", "windows"), wholeTable(t, "results/w.csv", "series")
	for column, cells := range windows {
		if column == "start" || column == "end" {
			continue
		}
		want := slices.Concat(series[column], series["start_"+column])
		if len(want) != 1 || cells[0] != want[0] {
			t.Errorf("%s of a window over the whole series = %v, want %v", column, cells, want)
		}
	}

	analyze(t, 0, "flat.txt --window 3 --window-structure --no-report")
	windows = wholeTable(t, "results/flat.txt", "windows")
	for _, column := range []string{"persistence_entropy", "up_bananas", "down_mean_in_trail"} {
		if _, got := cell(t, windows, column, 0); !math.IsNaN(got) {
			t.Errorf("%s of a constant window = %v", column, got)
		}
	}
}

func TestARunReplacesOnlyItsOwnFiles(t *testing.T) {
	workIn(t, map[string]string{"w.csv": walkTable(1, 50, "x"), "out/notes.txt": "mine", "out/figures/mine.svg": "mine"})
	analyze(t, 0, "w.csv --diagrams --out out")
	analyze(t, 0, "w.csv --no-report --out out")
	checkAbsent(t, "out/pairs.parquet", "out/report.html", "out/figures/depth-by-length.svg")
	for _, name := range []string{"out/notes.txt", "out/figures/mine.svg"} {
		if content, _ := os.ReadFile(name); string(content) != "mine" {
			t.Errorf("%s holds %q", name, content)
		}
	}

	for _, name := range []string{"a/summary.md", "b/series.parquet"} {
		putFile(t, name, "mine")
		checkContains(t, analyze(t, exitNoResults, "w.csv --out "+name[:1]).stderr, "would be overwritten")
	}
}

func TestOneRunAtATime(t *testing.T) {
	workIn(t, map[string]string{"w.csv": walkTable(1, 50, "x")})
	held, err := folder.Claim("out")
	if err != nil {
		t.Fatal(err)
	}
	checkContains(t, analyze(t, exitNoResults, "w.csv --out out").stderr, "another run")
	held.Release()
	if out := analyze(t, 0, "w.csv --out out --no-report --quiet"); out.stderr != "" {
		t.Errorf("a quiet run said: %s", out.stderr)
	}
}

func TestInterruptionKeepsTheEarlierResult(t *testing.T) {
	workIn(t, map[string]string{"w.csv": walkTable(1, 50, "x")})
	analyze(t, 0, "w.csv --out out --no-report")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if code := execute(ctx, strings.Fields("w.csv --out out --seed 2"), nil, io.Discard, io.Discard); code != exitInterrupted {
		t.Errorf("exit %d", code)
	}
	if seed := openResults(t, "out").Run.Settings.Seed; seed != 1 {
		t.Errorf("the result has seed %d", seed)
	}
}

func TestWrongUsage(t *testing.T) {
	workIn(t, map[string]string{"w.csv": "1 3 2", "empty/README": "", "file": ""})
	for line, want := range map[string]string{
		"":                           "nothing to analyze",
		"missing":                    "missing: ",
		"empty":                      "looked for wfdb (.hea)",
		"merg":                       "did you mean `analyze merge`",
		"demo":                       "did you mean `analyze --dataset demo`",
		"--dataset nothing":          "nothing",
		"--dataset demo empty":       "no recordings of dataset demo",
		"--dataset all empty":        "one dataset",
		"w.csv --out file/out":       "cannot write results",
		"w.csv --frobnicate":         "unknown flag",
		"w.csv --workers 0":          "--workers",
		"w.csv --memory lots":        "--memory",
		"w.csv --ties coin":          "--ties",
		"w.csv --limit 0":            "--limit",
		"w.csv --min-samples -1":     "--min-samples",
		"w.csv --channels a,,b":      "--channels",
		"w.csv --shard 2/2":          "--shard",
		"w.csv --window 0":           "--window",
		"w.csv --window 5 --step x":  "--step",
		"w.csv --step 5":             "needs --window",
		"w.csv --min-persistence 1":  "needs --diagrams",
		"w.csv --sample-rate NaN":    "--sample-rate",
		"w.csv --separator dash":     "separator",
		"w.csv --seed -1":            "out of range",
		"w.csv --limit some":         "want a whole number",
		"w.csv --sample-rate 1kHz":   "want a number",
		"slurm --tasks 0x2 -- w.csv": "want a whole number",
		"help me":                    "no help on",
		"completion tcsh":            "name the shell",
		"merge empty":                "--out",
		"merge empty --out results":  "no complete result",
	} {
		out := analyze(t, exitNoResults, line)
		checkContains(t, out.stderr, want)
		if out.stdout != "" {
			t.Errorf("analyze %s wrote to standard output: %s", line, out.stdout)
		}
		checkAbsent(t, "results")
	}
}

func TestNamesStayText(t *testing.T) {
	workIn(t, map[string]string{"t.csv": "\"a\u202eb\",x\n1,5\n3,4\n2,6\n"})
	out := analyze(t, 0, "t.csv --no-report --channels 0,\x1b[2J")
	if text := out.stdout + out.stderr; strings.ContainsAny(text, "\x1b\u202e") {
		t.Errorf("%q", text)
	}
}

func TestVersionAndCompletion(t *testing.T) {
	checkContains(t, analyze(t, 0, "version").stdout, "analyze "+run.Version()+" (go")
	checkContains(t, analyze(t, 0, "completion bash").stdout, "__start_analyze")
	for flag, want := range map[string]string{
		"--dataset": "demo", "--ties": "position", "--channels": "first", "--separator": "tab",
		"--decimal": "point", "--header": "yes", "--encoding": "utf-8",
	} {
		checkContains(t, analyzeInput(t, "", 0, "__complete", flag, "").stdout, want)
	}
}
