package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/banana-tda/banana/internal/base/testkit/sharedtest"
	"github.com/banana-tda/banana/internal/base/testkit/tabletest"
)

// parseWindow returns the cells of a line that stream has printed, as a tabletest.Table holds them.
func parseWindow(t *testing.T, line string) (row map[string]any) {
	t.Helper()
	if err := json.Unmarshal([]byte(line), &row); err != nil {
		t.Fatal(err)
	}
	if text, isDated := row["timestamp"].(string); isDated {
		date, err := time.Parse("2006-01-02T15:04:05.000000", text)
		if err != nil {
			t.Fatal(err)
		}
		row["timestamp"] = float64(date.UnixMicro())
	}
	return row
}

// checkStream checks that stream prints the same windows as an ordinary run, however
// the input is split into reads.
func checkStream(t *testing.T, input, flags string) {
	t.Helper()
	analyzeInput(t, input, 0, strings.Fields("- --out whole --no-report "+flags)...)
	want := wholeTable(t, "whole", "windows")
	if len(want["start"]) == 0 {
		t.Fatal("there are no windows to compare")
	}
	for _, in := range []io.Reader{strings.NewReader(input), iotest.OneByteReader(strings.NewReader(input))} {
		var stdout, stderr bytes.Buffer
		if code := execute(t.Context(), strings.Fields("stream "+flags), in, &stdout, &stderr); code != 0 {
			t.Fatalf("exit %d: %s", code, &stderr)
		}
		var rows []map[string]any
		for line := range strings.Lines(stdout.String()) {
			rows = append(rows, parseWindow(t, line))
		}
		key := func(row map[string]any) string { return fmt.Sprint(row["record"], row["channel_index"]) }
		slices.SortStableFunc(rows, func(a, b map[string]any) int { return strings.Compare(key(a), key(b)) })
		got := tabletest.Table{}
		for _, row := range rows {
			for column, cell := range row {
				got[column] = append(got[column], cell)
			}
		}
		if diff := cmp.Diff(want, got); diff != "" {
			t.Errorf("%s: %s", flags, diff)
		}
	}
}

func TestStreamPrintsTheRowsOfARun(t *testing.T) {
	workIn(t, nil)
	var timed, long strings.Builder
	timed.WriteString("\ufeff# a logger\r\ntime;\"say \"\"x\"\"\";note\r\n")
	long.WriteString("symbol,time,price\n")
	for i, v := range strings.Fields(walkTable(2, 200, "v"))[1:] {
		if i%17 == 16 {
			v = "-200"
		}
		fmt.Fprintf(&timed, "2024-01-01 00:%02d:%02d;%s,5;ok\r\n", i/60, i%60, v)
		fmt.Fprintf(&long, "%c,%d,%s\n", 'A'+i%2, i/2, v)
	}
	checkStream(t, walkTable(1, 600, "a", "b"), "--window 200 --step 1")
	checkStream(t, walkTable(1, 300, "a", "b"), "--window 40 --step 70 --channels b --window-structure --seed 4")
	checkStream(t, timed.String(), "--window 20s --step 3s --missing -200.5")
	checkStream(t, long.String(), "--window 30 --step 7")
	checkStream(t, "3 9 5 7 1 8 4", "--window 4 --step 1")
	checkStream(t, "1 5\n2 3\n7 4\n0 9\n", "--window 3 --step 1")
}

func TestStreamDatesTheWindowsOfAnUnevenTable(t *testing.T) {
	workIn(t, nil)
	var dated, zoned, long, numbered strings.Builder
	dated.WriteString("date,a\n")
	zoned.WriteString("date,a\n")
	long.WriteString("id,date,a\n")
	numbered.WriteString("time (ms),a\n")
	start := time.Date(2024, 2, 28, 23, 50, 0, 0, time.UTC)
	for i, v := range strings.Fields(walkTable(3, 90, "v"))[1:] {
		milliseconds := 1250 * i * i
		date := start.Add(time.Duration(milliseconds) * time.Millisecond)
		fmt.Fprintf(&dated, "%s,%s\n", date.Format("2006-01-02 15:04:05.000"), v)
		fmt.Fprintf(&zoned, "%s+02:00,%s\n", date.Format("2006-01-02T15:04:05.000"), v)
		fmt.Fprintf(&long, "%c,%s,%s\n", 'A'+i%3, date.Format("2006-01-02 15:04:05.000"), v)
		fmt.Fprintf(&numbered, "%d,%s\n", 500+milliseconds, v)
	}
	for _, flags := range []string{"--window 12 --step 1", "--window 12 --step 17"} {
		checkStream(t, dated.String(), flags)
		checkStream(t, zoned.String(), flags)
		checkStream(t, long.String(), flags+" --group-by id")
		checkStream(t, numbered.String(), flags)
	}
	out := analyzeInput(t, dated.String(), 0, "stream", "--window", "25")
	checkContains(t, out.stdout, `"seconds":781.25,"timestamp":"2024-02-29T00:03:01.250000"}`)
}

func TestStreamReadsWhatARunDoesOfRealWAVFiles(t *testing.T) {
	paths, _ := filepath.Glob(sharedtest.Path(t, "data", "wav", "*.wav"))
	workIn(t, nil)
	const minFiles = 10
	compared := 0
	for _, path := range paths {
		if testing.Short() && compared == minFiles {
			break
		}
		content := readFile(t, path)
		if len(content) < 20_000 && execute(t.Context(), []string{path, "--strict", "--no-report"}, nil, io.Discard, io.Discard) == 0 &&
			len(collect(t, openResults(t, filepath.Join("results", filepath.Base(path))).Skipped())) == 0 {
			checkStream(t, content, "--window 3 --step 2")
			compared++
		}
	}
	if compared < minFiles {
		t.Errorf("only %d files were compared", compared)
	}
}

func TestStreamPrintsEachWindowBeforeItWaits(t *testing.T) {
	const endlessWAV = "RIFF\xff\xff\xff\xffWAVEfmt \x10\x00\x00\x00\x01\x00\x01\x00\x40\x1f\x00\x00\x40\x1f\x00\x00\x01\x00\x08\x00data\xff\xff\xff\xff"
	for _, pieces := range [][]string{{"x\n3\n9\n5\n", "7\n", "1\n"}, {endlessWAV + "395", "7", "1"}} {
		stdin, feed := io.Pipe()
		printed, stdout, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		var stderr bytes.Buffer
		exit := make(chan int)
		go func() {
			exit <- execute(t.Context(), strings.Fields("stream --window 3 --step 1"), stdin, stdout, &stderr)
		}()
		lines := bufio.NewReader(printed)
		for i, piece := range pieces[:2] {
			fmt.Fprint(feed, piece)
			line, _ := lines.ReadString('\n')
			checkContains(t, line, fmt.Sprintf(`"start":%d,"end":%d,`, i, i+3))
		}
		printed.Close() // the reader goes away
		fmt.Fprint(feed, pieces[2])
		if code := <-exit; code != 0 || stderr.Len() > 0 {
			t.Errorf("exit %d: %s", code, &stderr)
		}
	}
}

func TestStreamShowsTheDeepestDip(t *testing.T) {
	for _, dip := range []string{"0", "-1000"} {
		out := analyzeInput(t, "0 2 0 2 "+dip+" 2 0 2", 0, "stream", "--window", "8")
		checkContains(t, out.stdout, `"min_value":`+dip+`.0,"max_value":2.0,"max_persistence":2.0,`)
	}
}

// idTable returns a synthetic long table in which the ids take turns.
func idTable(ids, rowsEach int) string {
	var table strings.Builder
	table.WriteString("id,x\n")
	for row := range ids * rowsEach {
		fmt.Fprintf(&table, "sensor%d,%d\n", row%ids, row*row%97)
	}
	return table.String()
}

func TestStreamKeepsToItsMemory(t *testing.T) {
	flags := strings.Fields("stream --group-by id --window 50 --step 1 --memory 16MiB")
	out := analyzeInput(t, idTable(2000, 51), 0, flags...)
	if lines := strings.Count(out.stdout, "\n"); lines != 2*2000 {
		t.Errorf("%d windows, want two for each id", lines)
	}

	// The first id has its windows before the crowd of other ids arrives.
	_, crowd, _ := strings.Cut(idTable(10_000, 1), "\n")
	out = analyzeInput(t, idTable(1, 60)+crowd, 2, append(flags, "--memory", "6MiB")...)
	checkContains(t, out.stderr, "ids need more than the 6.0 MiB that --memory allows; raise it")
	if lines := strings.Count(out.stdout, "}\n"); lines != 12 {
		t.Errorf("%d windows before the error, want 12", lines)
	}

	out = analyzeInput(t, idTable(1, 20_000), 2, strings.Fields("stream --group-by id --window 20000 --memory 2MiB")...)
	checkContains(t, out.stderr, "the windows need more than the 2.0 MiB that --memory allows")
	checkContains(t, analyze(t, 2, "stream --window 5 --memory lots").stderr, "want a size")
}

func TestStreamGetsPastAStrayCell(t *testing.T) {
	workIn(t, nil)
	const table, flags = "x\n3\n9\n5\n7\n1\n8\n2\n6\n4\n9\nERR\n0\n5\n", "--window 3 --step 1"
	out := analyzeInput(t, table, 2, strings.Fields("stream "+flags)...)
	checkContains(t, out.stderr, "line 12", "--stray-cells missing")
	if lines := strings.Count(out.stdout, "\n"); lines != 8 {
		t.Errorf("%d windows before the stray cell, want 8", lines)
	}
	checkStream(t, table, flags+" --stray-cells missing")
}

func TestStreamPrintsNotesOnlyIfVerbose(t *testing.T) {
	const table = "t,x\n1,3\n2,9\n3,5\n2.5,7\n5,1\n"
	flags := strings.Fields("stream --window 2 --time t")
	plain := analyzeInput(t, table, 0, flags...).stderr
	if !strings.HasPrefix(plain, "warning: -: the time steps back") || strings.Count(plain, "\n") != 1 {
		t.Errorf("want only the warning, got:\n%s", plain)
	}
	checkContains(t, analyzeInput(t, table, 0, append(flags, "--verbose")...).stderr, plain, "note: -: ")
	checkContains(t, analyzeInput(t, table, 0, append(flags, "-v", "--channels", "first")...).stderr, "left out channel 0 (t)")
	if clean := analyzeInput(t, idTable(3, 5), 0, "stream", "--group-by", "id", "--window", "2"); clean.stderr != "" {
		t.Errorf("a clean table printed:\n%s", clean.stderr)
	}
}

func TestStreamOnBadInput(t *testing.T) {
	out := analyzeInput(t, "t,a,b\n1,3,1\n2,9,2\n1.5,5,0\n4,7,oops\n5,1,3\n", 1, "stream", "--window", "2", "--time", "t")
	checkContains(t, out.stderr, `column "b" has 1 cell that is not a number, in line 5`, "steps back in line 4")
	if a, b := strings.Count(out.stdout, `"channel":"a"`), strings.Count(out.stdout, `"channel":"b"`); a != 2 || b != 1 {
		t.Errorf("%d and %d windows, want 2 and 1", a, b)
	}
	for input, want := range map[string]string{"": "empty", "RIFF\x00\x00\x00\x00AVI LIST\x00\x00\x00\x00": "not a WAV", "1\n2\n": "needs a sample rate", "\x00\x01\x02\x03\n": "binary"} {
		checkContains(t, analyzeInput(t, input, 2, "stream", "--window", "1s").stderr, want)
	}
	checkContains(t, analyze(t, 2, "stream").stderr, "needs --window")
}
